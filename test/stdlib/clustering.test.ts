// Compares std/clustering with SciPy (scripts/series-references.py), and tries what it must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/${name}`, "utf8");
const SCIPY = JSON.parse(read("series-references.json"));
const files = { "points.csv": read("clustering-data.csv") };
const POINTS = `import "std/clustering"
dim n = 1..30
dim feature = ["a", "b", "c"]
dim cluster = 1..3
data points from "points.csv" {
  key n
  key feature across
  x: number across
}
`;

test("Ward's groups are SciPy's, wherever the tree is cut", async () => {
  const program = `${POINTS}dim groups = [${Object.keys(SCIPY.ward)}]
tree = clustering.ward(points.x, n, feature, groups)
output tree.group
output tree.sum_of_squares`;
  const result = await runWith(program, { files });
  const cuts = Object.values(SCIPY.ward);
  const byThing = cuts[0].group.flatMap((_, thing) => cuts.map((cut) => cut.group[thing]));
  expectClose(valuesOf(result, "tree.group"), byThing);
  const squares = cuts.flatMap((cut) => cut.sum_of_squares);
  expectClose(valuesOf(result, "tree.sum_of_squares"), squares, 1e-11, 1);
});

test("k-means ends where SciPy's does from the same start", async () => {
  const names = Object.keys(SCIPY.k_means);
  const program = `${POINTS}fit = clustering.k_means(points.x, n, feature, cluster, mod(n - 1, 3) + 1)
${names.map((name) => `output fit.${name}`).join("\n")}`;
  const result = await run(program, { files });
  for (const name of names) expectClose(valuesOf(result, `fit.${name}`), SCIPY.k_means[name], 1e-11, 1);
});

test("of equal pairs, Ward's method joins the first", async () => {
  const result = await run(`import "std/clustering"
dim firm = ["w", "x", "y", "z"]
dim feature = ["size"]
size over (firm, feature) = position(firm)
tree = clustering.ward(size, firm, feature, 3)
output tree.group`);
  expectClose(valuesOf(result, "tree.group"), [1, 1, 2, 3]);
});

test.each([
  ["ward(points.x, n, feature, 0)", "from 1 group to one each"],
  ["ward(points.x, n, feature, 31)", "from 1 group to one each"],
  ["ward(points.x, n, feature, 2.5)", "from 1 group to one each"],
  ["ward(log(points.x), n, feature, 3)", "log"],
  ["k_means(points.x, n, feature, cluster, n)", "a group's number"],
  ["k_means(points.x, n, feature, cluster, min(n, 2))", "a member in every group"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${POINTS}fit = clustering.${call}\noutput fit.group`, { files });
  expect(message).toContain(cause);
});
