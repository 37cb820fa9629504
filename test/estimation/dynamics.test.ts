// Autoregressions and panels as a user writes them, with lags and coefficients over dimensions, against R.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose, ROOT, run, valuesOf } from "../support.js";

const casesIn = (name) => JSON.parse(readFileSync(`${ROOT}test/${name}.json`, "utf8")).cases;
const DATA = `${ROOT}test/estimators/data/`;

test.each(Object.entries(casesIn("estimation/autoregressions")))("%s and its forecast", async (_, expected) => {
  const { columns, estimates, errors, covariance, forecast } = expected;
  const result = await run(`time 2021..2024
data d from "${DATA}series.csv" {
  key t from "year"
  ${columns.map((name) => `${name}: number`).join("\n")}
}
dim factor = ${JSON.stringify(columns)}
dim lag = 1..2
dim source = factor
estimate fit by ols {
  coef drift over factor, slope over (factor, lag, source)
  init x over factor = [${columns.map((name) => `d.${name}`)}]
  output x = drift + sum(slope * x[t - lag, factor = source] over (lag, source))
}
output estimates_drift = fit.drift
output estimates_slope = fit.slope
output errors_drift = fit.se.drift
output errors_slope = fit.se.slope
output fit.covariance`);
  for (const [name, rows] of Object.entries({ estimates, errors })) {
    expectClose(
      valuesOf(result, `${name}_drift`),
      rows.map((row) => row[0]),
      1e-9,
    );
    expectClose(
      valuesOf(result, `${name}_slope`),
      rows.flatMap((row) => row.slice(1)),
      1e-9,
    );
  }
  expectClose(valuesOf(result, "fit.covariance"), covariance, 1e-9);
  expectClose(valuesOf(result, "x"), forecast, 1e-9);
  expect(result.warnings).toEqual([]);
});

test.each([
  ["fixed effects", ""],
  ["cross-section weights", 'with weights: "cross-section"'],
])("an unbalanced panel with %s, its effects over a dimension", async (name, options) => {
  const { coefficients, standardErrors } = casesIn("estimators/references")[name].expected;
  const result = await run(`time 2020..2020
dim bank = 1..6
data d from "${DATA}panel.csv" {
  key bank
  key t from "year"
  x1: number
  x2: number
  y: number
}
estimate fit by ols {
  ${options}
  coef b1, b2, effect over bank
  init y = d.y
  y = effect + b1 * d.x1 + b2 * d.x2
}
${["", "se."].flatMap((measure) => ["b1", "b2", "effect"].map((one) => `output fit.${measure}${one}`)).join("\n")}`);
  const found = result.outputs.flatMap(({ series }) => [...series[0].values]);
  expectClose(found, [...coefficients, ...standardErrors], 1e-9);
});
