// Compares std/factors with R's prcomp and factanal (scripts/library-references.R), and tries what it must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/factors-${name}`, "utf8");
const R = JSON.parse(read("references.json"));
const files = { "panel.csv": read("data.csv") };
const PANEL = `import "std/factors"
import "std/statistics"
dim n = 1..80
dim series = ["a", "b", "c", "d", "e", "f", "g"]
dim factor = series
data panel from "panel.csv" {
  key n
  key series across
  x: number across
}
correlation = statistics.correlation_matrix(panel.x, n, series, factor)
`;

test.each(["scaled", "unscaled"])("%s principal components are prcomp's", async (kind) => {
  const program = `${PANEL}
pca = factors.principal_components(panel.x, n, series, factor, standardise: ${kind === "scaled"})
${Object.keys(R[kind])
  .map((name) => `output pca.${name}`)
  .join("\n")}`;
  const result = await run(program, { files });
  for (const [name, expected] of Object.entries(R[kind])) {
    // Only the first five observations' scores are stored.
    expectClose(valuesOf(result, `pca.${name}`).slice(0, expected.length), expected, 1e-11, 1);
  }
});

test.each([1, 2, 3])("a factor analysis with %i factors is factanal's", async (kept) => {
  const program = `${PANEL}
fit = factors.factor_analysis(correlation, series, factor, ${kept})
output uniqueness = fit.uniqueness
output loadings = fit.loadings where position(factor) <= ${kept}
output discrepancy = fit.discrepancy
output p_value = factors.p_value(fit.discrepancy, count(series), ${kept}, count(n))`;
  const result = await runWith(program, { files });
  const expected = R.analyses[kept - 1];
  const loadings = valuesOf(result, "loadings").filter((_, at) => at % 7 < kept);
  expectClose(valuesOf(result, "discrepancy"), expected.discrepancy, 1e-9, 1);
  expectClose(valuesOf(result, "p_value"), expected.p_value, 1e-8, 1);
  // R's optimiser stops on the objective, which leaves about half as many digits in the estimates.
  expectClose(valuesOf(result, "uniqueness"), expected.uniqueness, 1e-5, 1);
  expectClose(loadings, expected.loadings, 1e-5, 1);
});

test("a contrast, whose entries cancel, starts with a positive entry", async () => {
  const result = await run(`import "std/factors"
dim series = 1..2
dim factor = series
parts = factors.components(if series == factor then 1 else 0.6, series, factor)
output parts.vectors`);
  expectClose(valuesOf(result, "parts.vectors"), [Math.SQRT1_2, Math.SQRT1_2, Math.SQRT1_2, -Math.SQRT1_2]);
});

test("a rotation is undone", async () => {
  const result = await run(`import "std/factors"
dim series = 1..3
dim factor = 1..2
dim other = factor
target over (series, factor) = [[1, 2], [3, -1], [0.5, 4]]
turn over (factor, other) = [[0.6, -0.8], [0.8, 0.6]]
output back = factors.rotate_towards(sum(target * turn over factor)[other = factor], target, series, factor)`);
  expectClose(valuesOf(result, "back"), [1, 2, 3, -1, 0.5, 4]);
});

test.each([
  ["factor_analysis(correlation, series, factor, 4)", "so few series can identify, and has 4"],
  ["factor_analysis(2 * correlation, series, factor, 2)", "ones on its diagonal"],
  ["factor_analysis(if series == factor then 1 else -0.5, series, factor, 2)", "positive definite"],
  ["components(if series == factor then 1 else -0.5, series, factor)", "no negative eigenvalue"],
  ["components(correlation + (series < factor), series, factor)", "a symmetric matrix"],
  ['principal_components(panel.x * (series != "c"), n, series, factor)', "values that vary"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${PANEL}fit = factors.${call}\noutput fit.loadings`, { files });
  expect(message).toContain(cause);
});
