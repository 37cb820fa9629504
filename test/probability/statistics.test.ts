import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const TABLE =
  'dim k = ["a", "b", "c", "d"]\nx over k = [30, 10, 40, 10]\nw over k = [0.2, 0.3, 0.1, 0.4]\nedge over k = [0, 1, 2.5, 7]\n';

describe("along a dimension", () => {
  test.each([
    ["rank(x over k)", [3, 1, 4, 2]],
    ["sum(x over k where rank(-x over k) <= 2)", [70]],
    ["band(x / 10 - 0.5, edge over k)", ["c", "a", "c", "a"]],
    ["band(99, edge over k)", ["d"]],
    ["mean(x over k, weights: w)", [17]],
    ["quantile(x over k, 70%, weights: w)", [10]],
    ["quantile(x over k, 71%, weights: w)", [30]],
    ["quantile(x over k, 90%, weights: 10 * w)", [30]],
    ["quantile(x over k where x < 35, 1, weights: w)", [30]],
    ['categorical_cdf("b", w over k)', [0.5]],
    ["categorical_quantile(0.55, w over k)", ["c"]],
  ])("%s", async (expression, expected) =>
    expectClose(valuesOf(await run(`${TABLE}output y = ${expression}`), "y"), expected),
  );

  test.each([
    ["band(-1, edge over k)", "below the first band"],
    ["band(1, x over k)", "ascending order"],
    ["band(log(-1), edge over k)", "log(-1)"],
    ["mean(x over k, weights: w - 0.2)", "weights of zero or more"],
  ])("%s is refused", async (expression, reason) =>
    expect((await errorsOf(`${TABLE}output y = ${expression}`))[0].message).toContain(reason),
  );
});

describe("quadrature", () => {
  test.each([
    ["mean(z ^ 4 over z)", 3],
    ["mean(exp(z) over z)", Math.exp(0.5)],
    ["mean(u ^ 7 over u)", 1 / 8],
    ["mean(u over u, weights: u)", 2 / 3],
    ["sd(3 * z over z)", 3],
    ["sd(u over u)", Math.sqrt(1 / 12)],
    ["sd(u over u, weights: u)", Math.sqrt(1 / 18)],
    ["mean(normal_cdf((normal_quantile(2%) - sqrt(0.2) * z) / sqrt(0.8)) over z)", 0.02],
    ["mean(mean((z + y) ^ 2 over y) ^ 2 over z)", 6],
    ["mean(u * (z - y) ^ 2 over (u, y, z))", 1],
  ])("%s", async (expression, expected) => {
    expectClose(
      valuesOf(
        await run(`dim z = normal_nodes(40)\ndim y = z\ndim u = uniform_nodes(5)\noutput x = ${expression}`),
        "x",
      ),
      [expected],
      1e-13,
    );
  });
});

describe("standard errors", () => {
  const PATHS = 64_000;
  const program = (statistic) =>
    `simulate ${PATHS} paths seed 3\nz ~ normal(0, 2)\ntail = quantile(z over path, 95%)\noutput x = standard_error(${statistic})`;

  /** 32 batches give a standard error to within 13%, so 40% is three of its own. */
  test.each([
    ["mean(z over path)", 2, 0.012],
    ["sd(z over path)", Math.SQRT2, 0.4],
    ["tail", (2 * Math.sqrt(0.05 * 0.95)) / 0.10313564, 0.4],
    ["exp(mean(z over path)) * 10", 20, 0.4],
  ])("of %s agrees with theory", async (statistic, spread, tolerance) => {
    expectClose(valuesOf(await runWith(program(statistic)), "x"), [spread / Math.sqrt(PATHS)], tolerance);
    await run(program(statistic), { paths: 200 });
  });

  test("a quantile with fewer than ten paths beyond it warns", async () => {
    const warnings = async (paths) => (await runWith(program("tail"), { paths })).warnings.map(({ code }) => code);
    expect([await warnings(199), await warnings(200)]).toEqual([["D249"], []]);
  });
});
