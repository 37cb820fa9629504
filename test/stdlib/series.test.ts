// Compares std/time_series with statsmodels and std/seasonal with a plain calculation (scripts/series-references.py),
// and tries what they must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/series-${name}`, "utf8");
const REFERENCES = JSON.parse(read("references.json"));
const files = { "series.csv": read("data.csv") };
const SERIES = `import "std/seasonal"
import "std/time_series"
time 2000Q1..2019Q2
dim n = 1..78
dim short = 1..12
dim series = ["walk", "noise", "smooth", "seasons"]
dim lag = 1..3
data seen from "series.csv" {
  key n
  key series across
  x: number across
}
x = seen.x
quarterly = x[n = position(t)]
`;

async function expectMembers(call, expected, runner = run) {
  const names = Object.keys(expected);
  const outputs = names.map((name) => `output found.${name}`).join("\n");
  const result = await runner(`${SERIES}found = ${call}\n${outputs}`, { files });
  for (const name of names) expectClose(valuesOf(result, `found.${name}`), expected[name], 1e-8, 1);
}

test.each(Object.keys(REFERENCES.dickey_fuller))("the Dickey-Fuller test with %s is statsmodels'", async (kind) => {
  const [terms, criterion] = kind.split(" ");
  const call = `time_series.dickey_fuller(x, n, "${terms}", 6, "${criterion}")`;
  await expectMembers(call, REFERENCES.dickey_fuller[kind], runWith);
});

test("it runs along time too, and reads no history", async () => {
  const call = "time_series.dickey_fuller(quarterly, t, most_lags: 6)";
  await expectMembers(call, REFERENCES.dickey_fuller["constant schwarz"]);
});

test.each(Object.keys(REFERENCES.p_values))("its p-values with %s are statsmodels' in both tails", async (terms) => {
  const result = await run(`import "std/time_series"
dim statistic = -20..4
output p = time_series.dickey_fuller_p_value(statistic, "${terms}")`);
  expectClose(valuesOf(result, "p"), REFERENCES.p_values[terms], 1e-10, 1e-300);
});

test("autoregressions of four orders are statsmodels'", async () => {
  const { forecast, ...estimates } = REFERENCES.autoregression;
  const call = "time_series.autoregression(x, n, lag, position(series) - 1)";
  await expectMembers(call, estimates);
  const result = await run(`${SERIES}fit = ${call}\ndim later = 4..78\noutput next = fit.forecast[n = later]`, {
    files,
  });
  expectClose(valuesOf(result, "next"), forecast, 1e-8, 1);
});

test.each(["x, n", "quarterly, t"])("the Ljung-Box test of %s is statsmodels'", async (series) => {
  await expectMembers(`time_series.ljung_box(${series}, 8, fitted: 2)`, REFERENCES.ljung_box);
});

test.each([
  ['quarterly["seasons"], t', 4],
  ['x["seasons"], n', 12],
])("X-11 of %s with %i seasons is the plain calculation's, to both ends", async (series, seasons) => {
  await expectMembers(`seasonal.x11(${series}, ${seasons})`, REFERENCES.x11[seasons]);
});

test.each([
  ["time_series.dickey_fuller(x, n, most_lags: 13).p_value", "0 to 12 lags"],
  ["time_series.dickey_fuller(x[n = short], short).p_value", "fewer lags, or more periods"],
  ['time_series.dickey_fuller(x, n, "drift").p_value', "drift"],
  ["time_series.dickey_fuller(n, n, most_lags: 0).p_value", "leaves some residual"],
  ["time_series.dickey_fuller(0 * n, n).p_value", "positive definite"],
  ["time_series.autoregression(x, n, lag, 4).drift", "an order from 0 to the lags"],
  ["time_series.autoregression(x, n, lag).forecast", "`n`"],
  ["time_series.ljung_box(x, n, 78).p_value", "one less than the periods"],
  ["time_series.ljung_box(x, n, 4, fitted: 4).p_value", "an order below the lags"],
  ["seasonal.x11(x, n, 6).adjusted", "4 or 12 seasons"],
  ["seasonal.x11(x[n = short], short).adjusted", "six for 3x5"],
])("%s is refused", async (use, cause) => {
  const [, call, member] = use.match(/(.*)\.(\w+)$/);
  const [{ message }] = await errorsOf(`${SERIES}found = ${call}\noutput found.${member}`, { files });
  expect(message).toContain(cause);
});
