// Code that the planner and the kernels write for special cases, each against a plain calculation.

import { describe, expect, test } from "vitest";
import { compile, emit } from "../../api/node.js";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const emitted = async (text, stage) => emit(await compile({ path: "main.dur", text }), stage);
const upTo = (last) => Array.from({ length: last }, (_, at) => at + 1);
const sum = (values) => values.reduce((a, b) => a + b);

describe("a product with a table that is mostly zeros", () => {
  const product = (x) => `dim n = 1..277\ndim i = 1..20\ndim j = 1..19
m = if mod(i + 2 * j, 5) == 0 and j != 4 then sin(i * j) else 0
x = ${x}
output y = sum(m * x over i)`;

  const entry = (i, j) => ((i + 2 * j) % 5 === 0 && j !== 4 ? Math.sin(i * j) : 0);
  const plainly = (x) => upTo(277).flatMap((n) => upTo(19).map((j) => sum(upTo(20).map((i) => entry(i, j) * x(n, i)))));

  test("agrees with a plain sum, also where a label has no entry", async () => {
    const expected = plainly((n, i) => Math.cos(n + i));
    expectClose(valuesOf(await runWith(product("cos(n + i)")), "y"), expected, 1e-13, 1);
  });

  test.each([
    ["all lanes are alike", "n > 0", () => true],
    ["the lanes alternate", "mod(n, 2) == 0", (n) => n % 2 === 0],
    ["only the last cell of a tile differs", "n == 256 and i == 20", (n, i) => n === 256 && i === 20],
    ["only the first cell differs", "n == 1 and i == 1", (n, i) => n === 1 && i === 1],
  ])("is right where %s", async (_, condition, holds) => {
    const expected = plainly((n, i) => Math.cos(i + holds(n, i)));
    expectClose(valuesOf(await runWith(product(`cos(i + (${condition}))`)), "y"), expected, 1e-13, 1);
  });

  test.each([
    ["n == 200", "n = 200"],
    ["n > 0", "n = 1"],
  ])("does not let a zero hide a value that is not finite where %s", async (condition, place) => {
    const text = product(`exp(if ${condition} and i == 1 then 1000 else 0)`);
    const [{ notes }] = await errorsOf(text.replace("mod(i + 2 * j, 5) == 0", "i > 17"));
    expect(notes.join()).toContain(place);
  });
});

describe("a product on a tile with one lane", () => {
  const product = (labels, every, x) => `dim n = 1..257\ndim i = 1..20\ndim j = 1..${labels}
m = if mod(i + j, ${every}) == 0 then sin(i * j) else 0
x = ${x}
output y = sum(m * x over i)`;

  test.each([1, 2, 3, 12, 13, 50, 900].flatMap((labels) => [1, 2, 7].map((every) => [labels, every])))(
    "has the bits of a full tile, with %d labels and one entry in %d",
    async (labels, every) => {
      const y = valuesOf(await runWith(product(labels, every, "cos(mod(n, 256) + i)")), "y");
      const plain = (j) => sum(upTo(20).map((i) => ((i + j) % every === 0 ? Math.sin(i * j) * Math.cos(1 + i) : 0)));
      expectClose(y.slice(-labels), upTo(labels).map(plain), 1e-13, 1);
      expect(y.slice(-labels)).toEqual(y.slice(0, labels));
    },
  );

  test("does not let a zero hide a value that is not finite", async () => {
    const text = product(13, 2, "exp(if n == 257 and i == 1 then 1000 else 0)").replace("mod(i + j, 2) == 0", "i > 9");
    const [{ notes }] = await errorsOf(text);
    expect(notes.join()).toContain("n = 257");
  });

  // A settled lane shares its vector with the slow one, and must keep its values. Lanes move only if x is no output.
  test.each(["", "output inflow = 2 * received"])(
    "solves an iteration's slowest lane, with `%s`",
    async (byproduct) => {
      const result = await runWith(`dim n = 1..300\ndim i = 1..21\ndim j = i
m = if mod(i + j, 3) == 0 then 1 / 7 else 0
rate = if n == 2 or n == 290 then 0.99 else n / 1000
solve by iteration {
  start x = 0
  received = sum(m * x over i)[j = i]
  x = log(n + 1) + rate * received + 0 * i
}
output y = 2 * x
${byproduct}`);
      const expected = upTo(300).flatMap((n) =>
        Array(21).fill((2 * Math.log(n + 1)) / (1 - (n === 2 || n === 290 ? 0.99 : n / 1000))),
      );
      for (const { name } of result.outputs) expectClose(valuesOf(result, name), expected, 1e-11);
    },
  );
});

describe("a guard against negative values", () => {
  const guarded = (x) => `dim n = 1..9\nw = sin(n)\nx = ${x}\noutput y = require(x, x >= 0, "at least 0")`;

  test.each(["abs(w) + exp(w)", "max(0, w) * 2", "sum(abs(w) over n)"])("is dropped for %s", async (x) => {
    expect(await emitted(guarded(x), "graph")).not.toContain("require");
  });

  test.each(["abs(w) - 0.5", "min(abs(w), w)", "sqrt(w)", "1 / -(0 * abs(w))"])("still stops %s", async (x) => {
    expect(await errorsOf(guarded(x))).toHaveLength(1);
  });
});

describe("a choice that is the same for a whole tile, in a task with much to do", () => {
  const choice = (condition) => `dim n = 1..70_000\ndim k = 1..4
x = (if ${condition} then n / 7 else 3 - n) + (if k == 2 then 1 else n * k) * (if k > 3 then n else 2)
output y = x`;

  test("takes each side where it should", async () => {
    const x = (n, k) => (k < 3 ? n / 7 : 3 - n) + (k === 2 ? 1 : n * k) * (k > 3 ? n : 2);
    const expected = upTo(70_000).flatMap((n) => upTo(4).map((k) => x(n, k)));
    expectClose(valuesOf(await runWith(choice("k < 3")), "y"), expected, 0);
  });

  test("has no value where its condition has none", async () => {
    const [{ notes }] = await errorsOf(choice("sqrt(3.5 - k) > 1"));
    expect(notes.join()).toContain("k = 4");
  });
});

describe("an iteration in a tile", () => {
  const block = (lines) => `dim n = 1..301\nsolve by iteration {\n${lines}\n}\noutput x`;

  test("computes beforehand what is the same in every turn", async () => {
    const plan = await emitted(block("start x = 0\nx = (n * 3 + 1) * (n - 2) + x / 2"), "plan");
    expect(plan).toMatch(/= multiply[^]*until/);
  });

  test("moves unknowns that are each other's next value all at once", async () => {
    // One after the other, the two would agree on 2 in the first turn.
    const [{ message }] = await errorsOf(block("start x = n\nstart y = 2 + 0 * n\nx = y\ny = x"));
    expect(message).toContain("goes round in a cycle");
    const lagging = block("start x = n\nstart y = 0 * n\nstart z = 0 * n\nx = n + (y + z) / 4\ny = x\nz = y");
    expectClose(
      valuesOf(await run(lagging), "x"),
      upTo(301).map((n) => 2 * n),
      1e-11,
    );
  });

  test("judges its last lane by the slowest cell, and sums all cells for it", async () => {
    const text = block(`start x = 0 * i
rate = if n == 77 and i == 5 then 0.98 else 0
total = sum(x * (i > 10) over i)
x = i + rate * x + (i == 2) * total`);
    const x = (n, i) => (n === 77 && i === 5 ? 250 : i === 2 ? 2 + 155 : i);
    const expected = upTo(20).flatMap((i) => upTo(301).map((n) => 2 * x(n, i)));
    const result = await runWith(`dim i = 1..20\n${text.replace("output x", "output y = 2 * x")}`);
    expectClose(valuesOf(result, "y"), expected, 1e-11);
  });

  test("finds one lane's long cycle while slow lanes settle and change places with it", async () => {
    const text = block("start x = 0\nx = if n == 250 then mod(x + 1, 100) else 1 + (0.6 + n / 1000) * x");
    const [{ message, notes }] = await errorsOf(text);
    expect(message).toContain("goes round in a cycle");
    expect(notes.join()).toContain("n = 250");
    const others = text.replace("output x", "output y = if n == 250 then 0 else x");
    const expected = upTo(301).map((n) => (n === 250 ? 0 : 1 / (0.4 - n / 1000)));
    expectClose(valuesOf(await runWith(others), "y"), expected, 1e-11);
  });
});

test.each([
  ["no solver", "x = exp(u)"],
  ["an iteration", "solve by iteration {\nstart x = 0\nx = u + u * x / 2\n}"],
  ["Newton's method", "solve {\nx = u + cos(x) / 2\n}"],
  ["a bracket", "solve for x in 0..2 {\nx * x == u\n}"],
])("a pass that holds little gets wide tiles, and they change no bit, with %s", async (_, equation) => {
  const light = `simulate 140_003 paths seed 3
u ~ uniform(0, 1)
hit ~ bernoulli(u)
${equation}
each = hit + normal_quantile(u) + x + (if path > 1 then u[path = path - 1] else 0)
output total = sum(each over path)
output middle = quantile(each over path, 50%)`;
  const heavy = `${light}
dim k = 1..200
size = exp(each / k)
output spread = sum((size / sum(size over k)) ^ 2 over (k, path))`;
  expect(await emitted(light, "plan")).not.toContain("tiles of 256");
  expect(await emitted(heavy, "plan")).toMatch(/tiles of 256:[^]*= add over path/);
  const [wide, narrow] = [await runWith(light), await runWith(heavy)];
  for (const name of ["total", "middle"]) expect(valuesOf(wide, name)).toEqual(valuesOf(narrow, name));
});
