import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

/** A family, its parameters, a point, and the cdf there by `scipy.stats.FAMILY(...).cdf(x)`. */
const POINTS = [
  ["normal", "1, 2", -0.5, 0.2266273523768682],
  ["lognormal", "0.5, 0.8", 3, 0.7728499431612219],
  ["uniform", "-1, 3", 0.5, 0.375],
  ["student_t", "4", -2.5, 0.03338327240599406],
  ["chi_square", "3", 1.2, 0.246995688343542],
  ["gamma", "0.125, 8", 0.3, 0.7014976014809137],
  ["beta", "0.6, 2.5", 0.2, 0.6276746814116171],
  ["exponential", "0.4", 1.5, 0.4511883639059736],
  ["inverse_gaussian", "2, 3", 1.1, 0.33389354450039566],
  ["bernoulli", "0.3", 0, 0.7],
  ["binomial", "40, 0.2", 6, 0.28589136983130775],
  ["poisson", "3.5", 4, 0.7254449533096043],
];

describe("each family", () => {
  test.each(POINTS)(
    "%s(%s) has SciPy's cdf at %s, and a quantile that inverts it",
    async (family, parameters, x, cdf) => {
      const result = await run(
        `output p = ${family}_cdf(${x}, ${parameters})\noutput x = 0 + ${family}_quantile(${cdf} * (1 - 1e-13), ${parameters})`,
      );
      expectClose(valuesOf(result, "p"), [cdf]);
      expectClose(valuesOf(result, "x"), [x], 1e-10);
    },
  );

  /** Pearson's test on twenty bins, or on a count's own values, at the 0.1% level. */
  test.each(POINTS)("%s(%s) is drawn as its cdf says", async (family, parameters) => {
    const paths = 50_000;
    const result = await runWith(`simulate ${paths} paths seed 11
dim bin = 1..19
x ~ ${family}(${parameters})
edge = 0 + ${family}_quantile(bin / 20, ${parameters})
output expected = ${family}_cdf(edge, ${parameters})
output found = mean(x <= edge over path)`);
    const [expected, found] = ["expected", "found"].map((name) =>
      [...valuesOf(result, name), 1].map((share, at, all) => share - (all[at - 1] ?? 0)),
    );
    const terms = expected.flatMap((share, at) => (share > 0 ? [(paths * (found[at] - share) ** 2) / share] : []));
    const limit = valuesOf(await runWith(`output x = chi_square_quantile(99.9%, ${terms.length - 1})`), "x")[0];
    expect(terms.reduce((a, b) => a + b)).toBeLessThan(limit);
  });

  test("takes parameters that vary by cell and path, with the same bits in workers", async () => {
    const program =
      "simulate 600 paths\ndim n = 1..2\nshape ~ uniform(0.01, 3)\nx ~ gamma(shape * n)\nk ~ poisson(x)\noutput y = x + k";
    expect((await runWith(program, { threads: 3, parallelFromNanoseconds: 0 })).outputs).toEqual(
      (await run(program)).outputs,
    );
  });

  test.each([
    "gamma_cdf(1, 0)",
    "beta_quantile(1.5, 1, 1)",
    "binomial_cdf(1, 2.5, 0.5)",
    "poisson_quantile(0.5, -1)",
    "uniform_quantile(0.5, 2, 1)",
  ])("refuses %s", async (call) => {
    expect((await errorsOf(`output x = ${call}`))[0].code).toBe("D502");
  });

  test("the bivariate normal has its closed form at the origin", async () => {
    expectClose(valuesOf(await run("output x = bivariate_normal_cdf(0, 0, 0.5)"), "x"), [1 / 3]);
  });
});
