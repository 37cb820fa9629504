import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, run, valuesOf } from "../support.js";

const MACRO = 'time 2026Q1..2026Q4\ndata macro from "macro.csv" {\n key t\n gdp: number\n}\n';
const files = { "macro.csv": "t,gdp\n2025Q3,80\n2025Q4,100\n2026Q1,110\n2026Q2,99\n2026Q3,99\n2026Q4,198\n" };
const seriesOf = async (program) => valuesOf(await run(MACRO + program, { files }), "x");

describe("over time", () => {
  test("a variable's history comes from its own equation where the data reach", async () => {
    expect(await seriesOf("output x = double[t-2]\ndouble = 2 * macro.gdp")).toEqual([160, 200, 220, 198]);
    expect(await seriesOf("output x = diff(macro.gdp, 2)")).toEqual([30, -1, -11, 99]);
    expectClose(await seriesOf("output x = exp(dlog(macro.gdp))"), [1.1, 0.9, 1, 2]);
  });

  test("an init may vary over time", async () => {
    expect(await seriesOf("init x = macro.gdp\noutput x = x[t-2] + 1")).toEqual([81, 101, 82, 102]);
  });

  test("one init starts a loop of several variables, in any order", async () => {
    expect(await seriesOf("output x = y[t-1] + 1\ny = 2 * x\ninit x = 1")).toEqual([3, 7, 15, 31]);
  });

  test("a recursion can refer to its own base period", async () => {
    expect(await seriesOf("init x = macro.gdp\noutput x = x[t-1] + index\nindex = x[t-1] / x[2025Q4]")).toEqual([
      101, 102.01, 103.0301, 104.060401,
    ]);
  });

  test("a transformed left side is inverted", async () => {
    expect(await seriesOf("init x = 5\noutput diff(x) = 2")).toEqual([7, 9, 11, 13]);
    expectClose(await seriesOf("init x = 1\ndlog(x) = log(2)\noutput x"), [2, 4, 8, 16]);
    expectClose(await seriesOf("log(x) = log(macro.gdp) - log(2)\noutput x"), [55, 49.5, 49.5, 99]);
    expectClose(await seriesOf("logit(x) = log(3)\noutput x"), [0.75]);
  });

  test("running forms and totals cover the horizon only", async () => {
    expect(await seriesOf("output x = cumsum(macro.gdp)")).toEqual([110, 209, 308, 506]);
    expect(await seriesOf("output x = cumprod(quarter(t))[t-1]")).toEqual([1, 1, 2, 6]);
    expect(await seriesOf("output x = sum(macro.gdp over t) + 0 * macro.gdp[2025Q3]")).toEqual([506]);
  });

  test("a lag can be a parameter, or differ by label", async () => {
    expect(await seriesOf("param lag = 2\ninit x = 0\noutput x = x[t - lag] + 1")).toEqual([1, 1, 2, 2]);
    expect(await seriesOf("dim k = 1..2\noutput x = macro.gdp[t - k][2026Q1]")).toEqual([100, 80]);
  });

  test("years are plain numbers", async () => {
    expect(
      cellsOf(await run("time 2026..2028\ninit x = 1\noutput x = x[t-1] * (t - 2025) + (t == 2028) * x[2025]"), "x"),
    ).toEqual({ 2026: 1, 2027: 2, 2028: 7 });
  });

  test("pitfall 1: nothing missing is taken as zero", async () => {
    expect((await errorsOf(`${MACRO}output x = x[t-2] + 1`, { files }))[0].message).toBe(
      "`x` needs a value in 2025Q3..2025Q4 to start from",
    );
    expect((await errorsOf(`${MACRO}init x = macro.gdp\noutput x = x[t-4]`, { files }))[0].message).toBe(
      "`macro.gdp` has no value for t = 2025Q1",
    );
  });

  test("pitfall 9: month 10 is not month 1, in a program or in data", async () => {
    const program =
      'time 2026M9..2026M11\ndata d from "d.csv" {\n key t\n v: number\n}\noutput x = d.v + 100 * d.v[2026M10] + 10_000 * d.v[2026M1]';
    const result = await run(program, { files: { "d.csv": "t,v\n2026M1,1\n2026M9,9\n2026M10,10\n2026M11,11\n" } });
    expect(cellsOf(result, "x")).toEqual({ "2026M9": 11009, "2026M10": 11010, "2026M11": 11011 });
  });

  test("pitfall 10: a file with no rows, or with years for quarters, is an error", async () => {
    for (const text of ["t,gdp\n", "t,gdp\n2025,1\n2026,2\n"]) {
      const [{ place }] = await errorsOf(`${MACRO}output macro.gdp`, { files: { "macro.csv": text } });
      expect(place.file).toBe("macro.csv");
    }
  });
});

describe("pitfall 19: recursion along any ordered dimension", () => {
  test("a loss waterfall, in each period", async () => {
    const result = await run(`time 2026..2027
dim tranche = ["equity", "mezzanine", "senior"]
param size over tranche = [5, 10, 85]
loss = 12 * (t - 2025)
init left = loss
output absorbed = min(left[tranche-1], size)
left = left[tranche-1] - absorbed`);
    expect(valuesOf(result, "absorbed")).toEqual([5, 5, 7, 10, 0, 9]);
  });

  test("a waterfall inside a recursion over time", async () => {
    const result = await run(`time 2026..2028
dim tranche = ["junior", "senior"]
init size over tranche = [10, 100]
init left = 6
absorbed = min(left[tranche-1], size[t-1])
left = left[tranche-1] - absorbed
output size = size[t-1] - absorbed`);
    expect(valuesOf(result, "size")).toEqual([4, 0, 0, 100, 98, 92]);
  });

  test("the number of defaults among independent banks is binomial", async () => {
    const result = await run(`dim bank = 1..4
dim k = 0..4
init chance = k == 0
chance = chance[bank-1] * 0.75 + chance[bank-1, k-1] * 0.25
output x = chance[bank = 4]`);
    expectClose(
      valuesOf(result, "x"),
      [81, 108, 54, 12, 1].map((ways) => ways / 256),
    );
  });

  test("a true cycle is printed in source names, with a place for each step", async () => {
    const [{ message, labels }] = await errorsOf("model m(a) {\n  b = a + 1\n}\ncorp = m(z)\nz = 2 * y\ny = corp.b");
    expect(message).toContain("corp.b → z → y → corp.b");
    expect(labels).toHaveLength(3);
  });
});

test("a recursion takes its lags from a dimension", async () => {
  const result = await run(`time 2021..2024
dim lag = 1..2
param phi over lag = [1, 10]
init x = 1
output x = sum(phi * x[t - lag] over lag)`);
  expect(valuesOf(result, "x")).toEqual([11, 21, 131, 341]);
});

test("an `init` that is lagged only through another variable holds before its own periods", async () => {
  const result = await run(`time 2019..2020
dim q = 2019Q1..2019Q2
init p = 1
p = 2 + 0 * quarter(q)
r = 10 * p
output y = r[q-1]`);
  expect(valuesOf(result, "y")).toEqual([10, 20]);
});
