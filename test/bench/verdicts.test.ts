// What the benchmark concludes from its runs, and what it says when it cannot run.

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { scalarLoops } from "../../bench/c.js";
import { sharesOf } from "../../bench/profile.js";
import { disagreements, matrixOf, otherRowsOf, profilesOf, WORKLOADS } from "../../bench/workloads.js";
import { ROOT } from "../support.js";

const runs = (times, result = 100) => times.map((run) => ({ run, load: run, wall: run, result, peak: 1e8 }));

const measured = (name, changes = {}) => ({
  name,
  numpy: runs([9, 8]),
  numba: runs([3]),
  c: runs([1]),
  one: runs([3.6, 5]),
  two: runs([2]),
  whole: runs([6]),
  ...changes,
});

test("a ratio is of the best times, and a miss is marked", () => {
  const matrix = matrixOf([measured("book"), measured("migration", { c: undefined, two: runs([5]) })]);
  expect(matrix.slice(6, 10)).toEqual([
    ["NumPy / 2 threads", "≥ 2", "4.00", "1.60 **no**"],
    ["1 thread / faster of NumPy, Numba", "≤ 1", "1.20 **no**", "1.20 **no**"],
    ["1 thread / C", "≤ 4", "3.60", ""],
    ["1 thread / 2 threads", "≥ 1.6", "1.80", "(0.72)"],
  ]);
});

test("the geometric mean is of all the workloads or of none", () => {
  const all = WORKLOADS.map((name, at) => measured(name, { two: runs([2 ** at]) }));
  expect(otherRowsOf(all)[0]).toMatchObject({ figure: "2.00", target: "≥ 3", met: false });
  expect(otherRowsOf(all.slice(1))).toEqual([]);
});

test.each([
  ["book", {}, []],
  ["paths", { c: runs([1], 101) }, []],
  ["book", { c: runs([1], 101) }, ["book: C gives 101, and NumPy 100"]],
  ["paths", { numba: runs([1], NaN) }, ["paths: Numba gives NaN, and NumPy 100"]],
  ["paths", { two: runs([1], 100.1) }, ["paths: the result differs between runs: 100, 100.1"]],
])("results of %s are compared", (name, changes, messages) => {
  expect(disagreements(measured(name, changes))).toEqual(messages);
});

test("a hot loop that gcc leaves scalar is named", () => {
  const [first, ...others] = scalarLoops("");
  expect(first).toMatch(/^book\.c:\d+$/);
  expect(scalarLoops(`bench/c/${first}:5: optimized: loop vectorized using 64 byte vectors`)).toEqual(others);
});

test.each([
  [["bench/run.js", "clearing"], { PYTHON: "no-such-python" }, /apt-get install .*python3-numba/],
  [["-e", 'import("./bench/c.js").then((c) => c.buildTwins())'], { GCC: "no-such-gcc" }, /apt-get install gcc/],
  [["bench/run.js", "nothing"], {}, /^usage: .*\[migration\]/],
])("node %s says what is needed", (args, settings, message) => {
  const options = { cwd: ROOT, env: { ...process.env, ...settings }, encoding: "utf8" };
  const { status, stderr } = spawnSync(process.execPath, args, options);
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

test("a profile counts only what runs in a kernel, by name", () => {
  const frame = (id, functionName, children) => ({ id, callFrame: { functionName }, children });
  const nodes = [frame(1, "(root)", [2, 3]), frame(2, "parse"), frame(3, "kernel1", [4, 5]), frame(4, "exp", [6])];
  nodes.push(frame(5, "divide"), frame(6, "maths.exp.careful"));
  const shares = sharesOf([{ nodes, samples: [2, 2, 2, 4, 5, 6, 6] }]);
  expect(profilesOf([measured("book", { shares })])[1]).toEqual(["book", "exp 75%, divide 25%", "0.34"]);
});
