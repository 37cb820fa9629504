import { describe, expect, test } from "vitest";
import { cellsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const PATHS = 200_000;
const SPACE = `simulate ${PATHS} paths seed 4\ndim i = ["a", "b", "c"]\ndim j = i\n`;
const COVARIANCE = [4, 1.2, -0.6, 1.2, 1, 0, -0.6, 0, 0.25];
const VECTOR = `${SPACE}sigma over (i, j) = [[4, 1.2, -0.6], [1.2, 1, 0], [-0.6, 0, 0.25]]
x ~ multivariate_normal(sigma, position(i))
output centre = mean(x over path)
output spread = mean((x - centre) * (x - centre)[i = j] over path)
`;
/** Four standard errors of an average of values whose own spread is at most `sd`. */
const expectNear = (actual, expected, sd) => expectClose(actual, expected, (4 * sd) / Math.sqrt(PATHS), 1);

describe("dependence", () => {
  test("a multivariate normal has its mean and covariance", async () => {
    const result = await runWith(VECTOR);
    expectNear(valuesOf(result, "centre"), [1, 2, 3], 2);
    expectNear(valuesOf(result, "spread"), COVARIANCE, 2.4);
    await run(VECTOR, { paths: 4 });
  });

  test("`given` conditions the other components, and `=` only pins", async () => {
    const program = `${VECTOR}scenario given { given x["b"] = 0 }\nscenario pinned { x["b"] = 0 }\nscenario both {\n given x["b"] = 0\n given x["c"] = 4\n}`;
    const result = await runWith(program);
    expectNear(valuesOf(result, "centre", "pinned"), [1, 0, 3], 2);
    expectNear(valuesOf(result, "centre", "given"), [1 + 1.2 * -2, 0, 3], 2);
    expectNear([valuesOf(result, "spread", "given")[0]], [4 - 1.44], 1.5);
    expectNear(valuesOf(result, "centre", "both"), [1 + 1.2 * -2 - 2.4, 0, 4], 2);
    expectNear([valuesOf(result, "spread", "both")[0]], [4 - 1.44 - 1.44], 1.5);
    await run(program, { paths: 4 });
  });

  test("`given` holds only in its window", async () => {
    const result = await run(
      `time 2026..2027\n${SPACE}x ~ multivariate_normal(0.5 + 0.5 * (i == j)) over t\noutput gap = (x - x@baseline)[path = 1]\nscenario s { given x["a"] = x["a"]@baseline + 2 during 2027 }`,
      { paths: 2 },
    );
    expectClose(valuesOf(result, "gap", "s"), [0, 2, 0, 1, 0, 1], 1e-12, 1);
  });

  test.each([
    // P(both below the 5% point) at correlation 0.5, by scipy.integrate.quad over the common factor and the chi-square.
    ["gaussian_copula(r)", 0.012189],
    ["t_copula(r, 4)", 0.016937],
  ])("%s has uniform margins and its joint tail", async (draw, both) => {
    const result = await runWith(
      `${SPACE}r = 0.5 + 0.5 * (i == j)\nu ~ ${draw}\noutput low = mean(u < 5% over path)\noutput both = mean(u["a"] < 5% and u["b"] < 5% over path)`,
    );
    expectNear(valuesOf(result, "low"), [0.05, 0.05, 0.05], Math.sqrt(0.05));
    expectNear(valuesOf(result, "both"), [both], Math.sqrt(both));
  });

  test("a grouped t copula has uniform margins, and more tail dependence in its heavier group", async () => {
    const result = await runWith(
      `${SPACE}df over i = [3, 3, 30]\nu ~ t_copula(1 * (i == j), df)\noutput low = mean(u < 5% over path)\noutput both = mean(u["a"] < 1% and u < 1% over path)`,
    );
    expectNear(valuesOf(result, "low"), [0.05, 0.05, 0.05], Math.sqrt(0.05));
    const { b, c } = cellsOf(result, "both");
    expect([b > 2 * c, c > 0.0001]).toEqual([true, true]);
  });

  test("rows are resampled within their groups, each as likely as its weight", async () => {
    const program = `simulate ${PATHS} paths seed 1
dim segment
portfolio loans from "loans.csv" {
  key id
  segment: segment
  weight: number
}
row ~ categorical(loans.weight * (loans.segment == segment) over loans)
output share = mean(row == loans over path)`;
    const files = { "loans.csv": "id,segment,weight\np,x,1\nq,y,2\nr,x,3\ns,y,0\nu,y,2\n" };
    const shares = valuesOf(await runWith(program, { files }), "share");
    expectNear(shares, [0.25, 0, 0.75, 0, 0, 0, 0.5, 0, 0, 0.5], 0.5);
    expect(shares.filter((share) => share === 0)).toHaveLength(6);
    await run(program, { files, paths: 5 });
  });

  test("`noise off` puts every draw at its median", async () => {
    const result = await run(
      "simulate 3 paths\na ~ normal(2, 1)\nb ~ exponential(1)\nc ~ bernoulli(0.2)\noutput x = mean(a + b + c over path)\nscenario s { noise off }",
    );
    expectClose(valuesOf(result, "x", "s"), [2 + Math.LN2]);
  });
});
