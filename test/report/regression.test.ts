// The tables that `output fit` prints.

import { expect, test } from "vitest";
import { statisticFormat } from "../../report/regression.js";
import { tableText } from "../../report/tables.js";
import { ROOT, runWith } from "../support.js";

const PROGRAM = `time 2021..2021
data d from "${ROOT}test/estimators/data/series.csv" {
  key t from "year"
  x1: number
  x2: number
  y1: number
}
estimate fit by ols {
  coef a, b, c
  init y = d.y1
  y = a + b * d.x1 + c * d.x2
}
output fit
scenario same { }
`;

const shown = async (program: string): Promise<string> =>
  [...tableText(await runWith(program), { width: 100, colour: false })].join("");

// The figures are R's, from the case "ols" of test/estimators/references.json.
test("a fit that the scenarios share is shown once, with its summary beneath", async () => {
  expect(await shown(PROGRAM)).toBe(`fit
Coefficients, estimated by ols
coefficient  estimate  std. error       t       p
─────────────────────────────────────────────────
a             1.47571    0.362857   4.067  0.0001
b             0.83826    0.123827   6.770  7.7e-9
c            -0.75556    0.157655  -4.792  1.2e-5

fit.summary
Fit, estimated by ols
equation  observations  from    to      R2  adj. R2    sigma  Durbin-Watson  log-likelihood
───────────────────────────────────────────────────────────────────────────────────────────
y                   60  1961  2020  0.5475   0.5316  1.22256          1.366         -95.654
`);
});

test("a scenario that estimates again has rows of its own", async () => {
  const text = await shown(`${PROGRAM}scenario early { reestimate fit during ..2000 }`);
  expect(text).toMatch(/^baseline +y +60 [^]*^early +y +40 /m);
  expect(text).not.toContain("same");
});

test.each([
  ["estimate", [-3482258.6346, 15.06187, -0.0358192], ["-3,482,258.63460", "15.06187", "-0.03582"]],
  ["estimate", [2.5, 1.23456e-14, 0], ["2.50000", "1.235e-14", "0.00000"]],
  ["std. error", [3.21e-9], ["3.210e-9"]],
  ["p", [0.51234, 0.00004, 1e-40, 0], ["0.5123", "4.0e-5", "<1e-16", "<1e-16"]],
  ["observations", [1_000_000], ["1,000,000"]],
])("a column of %s shows %j as %j", (statistic, values, texts) => {
  expect(values.map(statisticFormat(statistic, values))).toEqual(texts);
});
