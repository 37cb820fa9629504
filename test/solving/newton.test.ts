import { describe, expect, test } from "vitest";
import { compile, emit } from "../../api/node.js";
import { errorsOf, expectClose, messageOf, run, runWith, valuesOf } from "../support.js";

const solved = async (program, name = "x", options) => valuesOf(await run(program, options), name);
const planOf = async (text) => emit(await compile({ path: "main.dur", text }), "plan");

describe("solve", () => {
  test("a multiplier model, in each period and cell", async () => {
    const program = `time 2026..2027
dim country = 1..2
solve {
  output x = spending + 10 * country
  spending = 0.5 * x + 0.25 * x[t-1]
  init x = 40
}`;
    expectClose(await solved(program), [40, 40, 60, 70]);
  });

  test("finds the minimal blocks, and tears as little as it can", async () => {
    const plan = await planOf(
      "solve {\n a = 1 + b / 2\n b = c / 2\n c = sqrt(a)\n mid = 2 * a\n p = mid - q\n q = p / 3\n}\noutput q",
    );
    expect(plan.match(/newton for [^;]*? from/g).map((line) => line.split("[").length - 1)).toEqual([1, 1]);
  });

  test("cells that hang together through a total are solved together", async () => {
    const program = "dim n = 1..3\nsolve {\n  output x = n + 0.1 * total\n  total = sum(x over n)\n}";
    expectClose(
      await solved(program),
      [1, 2, 3].map((n) => n + 0.6 / 0.7),
    );
  });

  test("a network, whose unknown is a whole vector", async () => {
    const program =
      "dim i = 1..2\ndim j = i\na over (i, j) = [[0.1, 0.2], [0.3, 0.4]]\nsolve {\n  output x = i + sum(a * x[i = j] over j)\n}";
    expectClose(await solved(program), [1 / 0.48, 2.1 / 0.48]);
  });

  test.each([
    ["huge", "x = 1e15 + 0.5 * x", 2e15],
    ["tiny", "x = 1e-12 + 0.5 * x", 2e-12],
    ["repelling", "x = 3 * x - 4", 2],
    ["transcendental", "x = cos(x)", 0.7390851332151607],
    ["undefined at 1", "x = 2 + log(1 - x) - log(3) - 4", -2],
    ["infinitely steep at its start", "x = 3 - sqrt(x - 1)", 2],
    ["through a function", "x = half(x) + 1", 2],
  ])("a solution that is %s", async (_, equation, expected) => {
    expectClose(
      await solved(`fn half(a) {\n b = a / 2\n return b\n}\nsolve {\n  output ${equation}\n}`),
      [expected],
      1e-11,
    );
  });

  test("starts from the previous period, and so stays on one branch", async () => {
    const program = (init) => `time 2026..2028\ninit x = ${init}\nsolve {\n  output x = x ^ 2 + x - (t - 2024) ^ 2\n}`;
    expectClose(await solved(program(-1)), [-2, -3, -4]);
    expectClose(await solved(program(1)), [2, 3, 4]);
  });

  test("a shock too large for Newton is let in by degrees", async () => {
    // From (0, 0), Newton's first step is 1e12 long, and even a ten-thousandth of it overflows.
    // Then x starts where its equation is flat to rounding.
    const program = `time 2026..2026
init x = 0
init y = 0
solve {
  output x = x - tanh(x - y) + 0.5
  y = y - (exp(y) - 1) + 1e12
}`;
    expectClose(await solved(program), [Math.log(1e12 + 1) + Math.atanh(0.5)], 1e-11);
  });

  test("per path, with the same bits on any number of threads and beside any neighbours", async () => {
    const program = `time 2026..2028
simulate 700 paths seed 1
z ~ normal(0, 2) over t
init x = 0
solve {
  output x = z + 0.5 * x[t-1] - rate
  rate = max(0, 0.5 * x + x ^ 3)
}
check "it holds": near(x + max(0, 0.5 * x + x ^ 3), z + 0.5 * x[t-1], abs: 1e-10)`;
    const [one, three] = await Promise.all(
      [1, 3].map((threads) => runWith(program, { threads, parallelFromNanoseconds: 0 })),
    );
    expect(one.checks[0].passed).toBe(true);
    expect(three.outputs).toEqual(one.outputs);
    expect(valuesOf(await run(program, { paths: 5 }), "x").slice(10)).toEqual(valuesOf(one, "x").slice(1400, 1405));
  });

  test("rows that hang together through their total, over many tiles", async () => {
    const program =
      "dim n = 1..3000\nsolve {\n  output price = 1 - sum(sales over n) / 1e7\n  sales = n * (2 - price)\n}";
    const share = 4_501_500 / 1e7;
    expectClose(await solved(program, "price"), [(1 - 2 * share) / (1 - share)], 1e-11);
  });

  test("pitfall 6: kinks solve, and a true NaN names the operation that made it", async () => {
    const program =
      "dim n = 1..4\nsolve {\n  output x = 2 * (n - 2.5) - rate\n  rate = if x > 1 then 2 * x - 1 else max(0, x)\n}";
    expectClose(await solved(program), [-3, -1, 0.5, 4 / 3]);
    const [{ message }] = await errorsOf(
      "time 2026..2027\nbad = log(2026.5 - t)\nsolve {\n  output x = max(0, x / 2) + bad\n}",
    );
    expect(message).toBe("`bad` is not a number (NaN): log(-0.5)");
  });

  test("pitfall 7: the order of equations changes no bit", async () => {
    const lines = ["output a = 1 + b * c / 9", "b = sqrt(a + c)", "c = 2 - a / 4 + b / 5"];
    const results = await Promise.all(
      [lines, lines.toReversed(), [lines[1], lines[0], lines[2]]].map((order) =>
        solved(`solve {\n${order.join("\n")}\n}`, "a"),
      ),
    );
    expect(new Set(results.flat()).size).toBe(1);
  });

  test("pitfall 5: a failure names the block, period, path and worst equation, and no path is dropped", async () => {
    const program = `time 2026..2027
simulate 50 paths
lift = if path == 37 and t == 2027 then 1 else -1
solve {
  x = x + y ^ 2 + lift
  y = 2 * x
}
output average = mean(coalesce(x, 0) over path)`;
    const message = await messageOf(program);
    expect(message).toMatch(/error\[D510\]: no solution for `[xy]`/);
    expect(message).toMatch(/main\.dur:4:1[^]*off by[^]*in scenario baseline, t = 2027, path = 37/);
  });

  test.each(["x = x", "x = x + 1", "x = y / 3\ny = 3 * x + 1"])(
    "%s has no unique solution, and gets none",
    async (equations) => {
      expect((await errorsOf(`solve {\n${equations}\n}\noutput x`))[0].code).toBe("D510");
    },
  );
});

describe("solve for", () => {
  test("a root in a bracket, for each cell", async () => {
    expectClose(
      await solved("dim n = 1..300\nsolve for x in 0..20 {\n  x ^ 2 == n\n}\noutput x"),
      Array.from({ length: 300 }, (_, at) => Math.sqrt(at + 1)),
    );
  });

  test.each([
    ["in 0..1", "x == 0", 0],
    ["in 0..1", "1 == x", 1],
    ["in -3..0", "x ^ 2 == 4", -2],
    ["in -1..3", "(x - 1) ^ 3 == 0.001", 1.1],
    ["in 0..1", "log(x) == -20", Math.exp(-20)],
    ["in 0..", "sqrt(x) == 30", 900],
    ["", "start x = -1\nx ^ 2 == 4", -2],
    ["", "start x = 0\nx ^ 2 == 4", 2],
    ["", "atan(x - 50) == 0", 50],
  ])("x %s with %s", async (bracket, body, expected) => {
    expectClose(await solved(`solve for x ${bracket} {\n${body}\n}\noutput x`), [expected], 1e-11);
  });

  test("asset value and volatility from equity, as in Hull's example of the Merton model", async () => {
    const result = await run(`solve for value, vol in 0.001..5 {
  start value = 13
  start vol = 0.2
  d1 = (log(value / 10) + 5% + vol ^ 2 / 2) / vol
  value * normal_cdf(d1) - 10 * exp(-5%) * normal_cdf(d1 - vol) == 3
  0.8 * 3 == normal_cdf(d1) * vol * value
}
output value
output vol`);
    expect(["value", "vol"].map((name) => valuesOf(result, name)[0].toFixed(6))).toEqual(["12.395387", "0.212305"]);
  });

  test("pitfalls 7 and 8: supply and demand both have quantity on one side, either side, in any order", async () => {
    const [demand, supply] = [
      ["quantity", "100 - 2 * price"],
      ["quantity", "10 + price"],
    ];
    for (const equations of [
      [demand, supply],
      [supply, demand],
      [demand.toReversed(), supply],
    ]) {
      const program = `solve for price, quantity {\n${equations.map((sides) => sides.join(" == ")).join("\n")}\n}\noutput x = 1000 * price + quantity`;
      expectClose(await solved(program), [30_040]);
    }
  });

  test("in a function, in a portfolio, with units", async () => {
    const program = `unit EUR
fn yield(price, coupon) {
  solve for rate in -50%..1 { price == (100 EUR + coupon) / (1 + rate) }
  return rate
}
portfolio bonds from "bonds.csv" {
  price: EUR
  output x = yield(price, 5 EUR)
}`;
    expectClose(await solved(program, "bonds.x", { files: { "bonds.csv": "price\n100\n84\n" } }), [0.05, 0.25]);
  });

  test("a calibration to a statistic over paths, and one through a quantile", async () => {
    const result = await run(`simulate 300 paths seed 2
z ~ normal(0, 1)
solve for a { mean(logistic(a + z) over path) == 20% }
solve for b { quantile(b * exp(z) over path, 90%) == 5 }
output x = mean(logistic(a + z) over path) + b * quantile(exp(z) over path, 90%)`);
    expectClose(valuesOf(result, "x"), [5.2]);
  });

  test("a root around a block, and a root inside a root", async () => {
    expectClose(await solved("solve {\n y = g + 0.8 * y\n}\nsolve for g { y == 100 }\noutput x = g"), [20]);
    expectClose(
      await solved(
        "dim n = 1..3\nsolve for r in 0..50 { r ^ 2 == x * n ^ 2 }\nsolve for x { sum(r over n) == 12 }\noutput x",
      ),
      [4],
      1e-11,
    );
  });

  test.each([
    ["x ^ 2 == -1", "both ends"],
    ["(if x > 1 then 1 else -1) == 0", "jumps over"],
    ["1 / (x - 1.3) == 0", "jumps over"],
  ])("%s has no root, and says so", async (equation, reason) => {
    expect((await errorsOf(`solve for x in 0..3 {\n${equation}\n}\noutput x`))[0].message).toContain(reason);
  });
});

describe("minimise", () => {
  test.each([
    ["x in 0..5", "(x - 2) ^ 2 + 7", [2]],
    ["x in 3..5", "(x - 2) ^ 2", [3]],
    ["x in 0.01..100", "x - 3 * log(x)", [3]],
    ["x, y", "100 * (y - x ^ 2) ^ 2 + (3 - x) ^ 2", [3]],
    ["x, y in 0..1", "(x - y - 1) ^ 2 + (y - 4) ^ 2", [2]],
    ["x over n in 0..2.5", "sum((x - n) ^ 2 over n)", [1, 2, 2.5]],
    ["x", "(x - 1000 * n) ^ 2", [1000, 2000, 3000]],
  ])("%s: %s", async (unknowns, objective, expected) => {
    expectClose(
      await solved(`dim n = 1..3\nsolve for ${unknowns} {\n minimise ${objective}\n}\noutput x`),
      expected,
      1e-9,
    );
  });

  test("around a block, and through eigenvalues, by differences", async () => {
    expectClose(await solved("solve {\n y = x + y / 2\n}\nsolve for x { minimise (y - 6) ^ 2 }\noutput x"), [3], 1e-8);
    const program =
      "dim i = 1..2\ndim j = i\nm over (i, j) = [[x, 1], [1, 4 - x]]\nsolve for x in 0..3 { minimise eigenvalues(m)[1] }\noutput x";
    expectClose(await solved(program), [2], 1e-8);
  });

  test("an objective without a minimum is an error", async () => {
    expect((await errorsOf("solve for x { minimise 2 * x }\noutput x"))[0].code).toBe("D510");
  });
});
