import { describe, expect, test } from "vitest";
import { errorsOf, cellsOf, run, valuesOf } from "../support.js";

describe("functions", () => {
  test("take defaults and named arguments, and work over any dimensions", async () => {
    const result = await run(`dim n = 1..2
fn f(a, b = a + 1, c = 100) = a + 10 * b + c
fn g(x) {
  return half + quarter
  quarter = half / 2
  half = x / 2
}
output a = f(1)
output b = f(n, c: 0)
output c = g(g(16 * n))`);
    expect(["a", "b", "c"].map((name) => valuesOf(result, name))).toEqual([[121], [21, 32], [9, 18]]);
  });

  test("take dimensions and functions, and may hold a recursion", async () => {
    const result = await run(`time 2026..2028
dim n = 1..3
fn share(x, among) = x / sum(x over among)
fn twice(f, x) = f(f(x))
fn square(x) = x ^ 2
fn smooth(x) {
  init level = 0
  level = (level[t-1] + x) / 2
  return level
}
output a = share(n + 1, n)[3]
output b = twice(square, 3)
output c = smooth(8)`);
    expect(["a", "b", "c"].map((name) => valuesOf(result, name))).toEqual([[4 / 9], [81], [4, 6, 7]]);
  });
});

describe("models", () => {
  const BANK = `time 2026..2027
param inflow = 10
model book(flow, start = 0) {
  param decay = 50%
  init stock = start
  stock = decay * stock[t-1] + flow
  check "not negative": stock >= 0
}
corp = book(inflow, start: 100)
retail = book(inflow)
output corp.stock
output retail.stock
`;

  test("each use has variables of its own, which can be output, shocked and set", async () => {
    const result = await run(`${BANK}scenario s {\n corp.flow += 5\n retail.stock -= 20 during 2027\n}`, {
      set: { "corp.decay": "1" },
    });
    expect([valuesOf(result, "corp.stock"), valuesOf(result, "corp.stock", "s")]).toEqual([
      [110, 120],
      [115, 130],
    ]);
    expect([valuesOf(result, "retail.stock"), valuesOf(result, "retail.stock", "s")]).toEqual([
      [10, 15],
      [10, -5],
    ]);
    expect(result.checks.filter(({ passed }) => !passed).map(({ name }) => name)).toEqual(["retail: not negative"]);
  });

  test("one use can feed another, and back through a lag", async () => {
    const result = await run(
      "time 2026..2028\nmodel part(x) {\n init y = 1\n y = x + 1\n}\na = part(b.y[t-1])\nb = part(2 * a.y)\noutput b.y",
    );
    expect(valuesOf(result, "b.y")).toEqual([5, 13, 29]);
  });
});

describe("imports", () => {
  const files = {
    "lib/macro.dur": `time 2026..2030
unit EUR
dim country
data history from "gdp.csv" {
  key country
  gdp: EUR
}
gdp = history.gdp
output hidden = 1
shock slump(size) { gdp *= 1 - size }
scenario severe { apply slump(50%) }`,
    "lib/gdp.csv": "country,gdp\nNL,10\nDE,40\n",
    "lib/other.dur": 'import "./macro.dur"\ntotal = sum(macro.gdp over country)',
  };
  const MAIN = `import "./lib/macro.dur" as macro
import "lib/other.dur"
time 2026..2026
scenario worse extends macro.severe { apply macro.slump(50%) }
output macro.gdp in EUR
output fall = other.total@macro.severe - other.total`;

  test("bring variables, shocks, scenarios, units and dimensions, with paths relative to each file", async () => {
    const result = await run(MAIN, { files });
    expect(result.outputs.map(({ name }) => name)).toEqual(["macro.gdp", "fall"]);
    expect(result.outputs[0].series.map(({ scenario }) => scenario)).toEqual(["baseline", "worse", "macro.severe"]);
    expect(cellsOf(result, "macro.gdp", "worse")).toEqual({ NL: 2.5, DE: 10 });
    expect(valuesOf(result, "fall")).toEqual([-25]);
  });

  test("an imported scenario can be selected by its short name", async () => {
    const result = await run(MAIN, { files, scenarios: ["severe"] });
    expect(result.outputs[0].series.map(({ scenario }) => scenario)).toEqual(["macro.severe"]);
  });
});

test("a function has dimensions of its own", async () => {
  const result = await run(`dim row = 1..2
dim column = row
param m over (row, column) = [[1, 2], [3, 4]]
fn multiply(a, b, i, j) {
  dim inner = i
  return sum(a[j = inner] * b[i = inner] over inner)
}
fn unused(x) {
  dim z = normal_nodes(3)
  return mean(x * z over z)
}
output cube = multiply(multiply(m, m, row, column), m, row, column)`);
  expect(valuesOf(result, "cube")).toEqual([37, 54, 81, 118]);
});

test("an importer sets a parameter, and `--set` does so without the prefix", async () => {
  const files = {
    "inner.dur": "param rate = 1\nparam size = 1\nx = rate * size\n",
    "middle.dur": 'import "./inner.dur"\nparam inner.rate = 2\n',
  };
  const program = 'import "./middle.dur"\nimport "./inner.dur"\nparam inner.rate = 3\noutput x = inner.x';
  expect(valuesOf(await run(program, { files }), "x")).toEqual([3]);
  expect(valuesOf(await run(program, { files, set: { size: "5" } }), "x")).toEqual([15]);
  const [{ message }] = await errorsOf('import "./inner.dur"\nparam inner.x = 3', { files });
  expect(message).toContain("`inner.x`");
});

describe("a member read in place", () => {
  const MODELS = `time 2026..2028
model book(inflow, opening = 0) {
  init stock = opening
  output stock = stock[t-1] + inflow
  check "it grows": inflow > 0
}
model pair(size) { large = book(10 * size) }
`;

  test.each([
    ["book(2).stock", [2, 4, 6]],
    ["book(2, opening: 1).stock[t-1] + book(1).inflow", [2, 4, 6]],
    ["pair(1).large.stock", [10, 20, 30]],
    ["book(book(1).stock).stock", [1, 3, 6]],
  ])("%s", async (value, expected) => {
    const result = await run(`${MODELS}output x = ${value}`);
    expect(valuesOf(result, "x")).toEqual(expected);
    expect(result.outputs.map(({ name }) => name)).toEqual(["x"]);
  });

  test("its checks hold", async () => {
    const { checks } = await run(`${MODELS}output x = book(-1).stock`);
    expect(checks.map(({ passed }) => passed)).toEqual([false]);
  });

  test("each use has its own draws", async () => {
    const result = await run("simulate 20 paths\nmodel m { z ~ normal(0, 1) }\noutput x = m().z - m().z");
    expect(valuesOf(result, "x")).not.toContain(0);
  });
});

describe("a parameter with a dimension as its type", () => {
  const TYPED = `dim grade = ["B", "A", "C"]
dim mine = ["A", "B"]
fn place(grade: grade = "C") = position(grade) + 10 * (grade < "C")
fn place_in(d, label: d) = position(label)
model rated(g: grade) { next_place = position(g + 1) }
corp = rated("B")
`;

  test.each([
    ['place("A")', [12]],
    ["place()", [3]],
    ["place(mine)", [12, 11]],
    ["place(grade)", [11, 12, 3]],
    ['place_in(mine, "B")', [2]],
  ])("%s", async (value, expected) => {
    expect(valuesOf(await run(`${TYPED}output x = ${value}`), "x")).toEqual(expected);
  });

  test("can be shocked in a model", async () => {
    const result = await run(`${TYPED}output x = corp.next_place\nscenario s { corp.g = "A" }`);
    expect([valuesOf(result, "x"), valuesOf(result, "x", "s")]).toEqual([[2], [3]]);
  });
});
