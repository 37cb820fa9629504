// Compares std/statistics with R (scripts/library-references.R), and tries what it must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/statistics-${name}`, "utf8");
const R = JSON.parse(read("references.json"));
const files = { "sample.csv": read("data.csv") };
const SAMPLE = `import "std/statistics" as s
dim n = 1..40
dim series = ["x", "y", "w", "defaults"]
dim other = series
dim lag = 0..3
dim at = [-1, 0, 0.5, 2, 3.5, 7, 9]
dim bin = [1, 3, 10]
dim knot = [0, 2, 3, 7]
data sample from "sample.csv" {
  key n
  key series across
  value: number across
}
x = sample.value[series = "x"]
y = sample.value[series = "y"]
w = sample.value[series = "w"]
defaults = sample.value[series = "defaults"]
height over knot = [5, 1, 4, -2]
bars = s.histogram(defaults, n, bin, from: 0, upper: bin)
`;
const valueOf = async (call) => valuesOf(await run(`${SAMPLE}output result = ${call}`, { files }), "result");

test.each(
  Object.entries({
    sample_variance: "s.variance(y, n, sample: true)",
    weighted_variance: "s.variance(x, n, weights: w)",
    fifth_moment: "s.central_moment(x, n, 5)",
    skewness: "s.skewness(x, n, weights: w)",
    kurtosis: "s.kurtosis(x, n, weights: w)",
    standardised: "s.standardise(y, n, sample: true)",
    correlation: "s.correlation(x, y, n)",
    covariances: "s.covariance_matrix(sample.value, n, series, other, sample: true)",
    weighted_covariances: "s.covariance_matrix(sample.value, n, series, other, weights: w, sample: true)",
    correlations: "s.correlation_matrix(sample.value, n, series, other, weights: w)",
    autocorrelations: "s.autocorrelation(x, n, lag)",
    conditional_mean: "mean(y over n where x > 2, weights: w)",
    cdf: "s.empirical_cdf(defaults, n, at, weights: w)",
    counts: "bars.counts",
    density: "bars.density",
    top_sum: "s.top_sum(defaults, n, 7)",
    top_share: "s.top_share(x, n, 5)",
    herfindahl: "s.herfindahl(x, n)",
    lines: 's.piecewise_linear(at, knot, height, knot, outside: "flat")',
  }),
)("%s is R's", async (name, call) => {
  expectClose(await valueOf(call), R[name], 1e-12, 1);
});

test("a table's end lines can be continued", async () => {
  const values = await valueOf('s.piecewise_linear(at, knot, height, knot, outside: "extend")');
  expectClose(values, [7, 5, 4, 1, 3.25, -2, -5]);
});

test("amounts keep their units, over time and paths", async () => {
  const result = await run(`import "std/statistics" as s
unit EUR
time 2026Q1..2026Q4
simulate 3 paths
dim bin = 1..2
loss = position(t) * path * 1 EUR
bars = s.histogram(loss, t, bin, 0 EUR, bin * 6 EUR)
output width = sqrt(s.variance(loss, path, sample: true)) in EUR
output memory = s.autocorrelation(loss, t)
output line = s.piecewise_linear(1.5 EUR, bin * 1 EUR, bin * 4 EUR, bin) in EUR
output bars.counts`);
  expectClose(valuesOf(result, "width"), [1, 2, 3, 4]);
  expectClose(valuesOf(result, "memory"), [0.25, 0.25, 0.25]);
  expectClose(valuesOf(result, "line"), [6]);
  expectClose(valuesOf(result, "bars.counts"), [4, 3, 2, 0, 1, 2]);
});

test("a conditional statistic needs values only where its condition holds", async () => {
  const gaps = "if defaults > 0 then x else log(-x)";
  expectClose(
    await valueOf(`s.kurtosis(${gaps}, n, weights: defaults > 0)`),
    await valueOf("s.kurtosis(x, n, weights: defaults > 0)"),
  );
});

test.each([
  ["s.herfindahl(x - 1, n)", "values of 0 or more"],
  ["s.top_share(0 * x, n, 2)", "some value above 0"],
  ["s.top_sum(x, n, 1.5)", "a whole number"],
  ["s.variance(x, n, weights: n == 1, sample: true)", "a sample of two or more"],
  ["s.variance(x, n, weights: w - 3)", "weights of zero or more"],
  ["s.empirical_cdf(x, n, 2, weights: w - 3)", "weights of zero or more"],
  ["s.correlation(x, 0.1 + 0 * x, n)", "values that vary"],
  ["s.autocorrelation(x, n, 40)", "a lag from 0"],
  ["s.beta_parameters(50%, 50%).a", "a standard deviation that a share can have"],
  ["s.beta_parameters(1, 1%).a", "a mean above 0 and below 1"],
  ["s.piecewise_linear(8, knot, height, knot)", "a value within the table, and has 8"],
  ["s.piecewise_linear(2, height, knot, knot)", "in rising order"],
  ['s.piecewise_linear(2, knot, height, knot, outside: "level")', '"level" is not a label'],
  ["backward.counts\nbackward = s.histogram(x, n, knot, 0, height)", "edges that rise"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${SAMPLE}output result = ${call}`, { files });
  expect(message).toContain(cause);
});
