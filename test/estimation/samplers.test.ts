// Goodness of fit of the samplers that draw labels or vectors; test/probability has that of the scalar families.

import { expect, test } from "vitest";
import { runWith, valuesOf } from "../support.js";

const PATHS = 50_000;
/** By degrees of freedom: `scipy.stats.chi2.ppf(0.999, df)`. */
const LIMITS = { 3: 16.266, 7: 24.322, 9: 27.877 };
const TENTHS = Array(10).fill(0.1);

/** Pearson's test at the 0.1% level, of the shares that the program leaves in `hit`. */
async function expectFit(program, expected) {
  const result = await runWith(`simulate ${PATHS} paths seed 11\n${program}\noutput found = mean(hit over path)`);
  const found = valuesOf(result, "found");
  expect(found).toHaveLength(expected.length);
  const statistic = expected.reduce((sum, share, at) => sum + (PATHS * (found[at] - share) ** 2) / share, 0);
  expect(statistic).toBeLessThan(LIMITS[expected.length - 1]);
}

test("categorical", () =>
  expectFit(
    'dim d = ["a", "b", "c", "d"]\nw over d = [1, 12, 0.5, 6.5]\nx ~ categorical(w over d)\nhit = x == d',
    [0.05, 0.6, 0.025, 0.325],
  ));

test("choice", () => expectFit("dim pool = 2000Q1..2001Q4\nx ~ choice(pool)\nhit = x == pool", Array(8).fill(1 / 8)));

const PAIR = 'dim i = ["a", "b"]\ndim j = i\ndim bin = 1..10\nr = 0.6 + 0.4 * (i == j)\n';
/** The Mahalanobis distance of the pair z, squared. */
const DISTANCE = 'q = (z["a"] ^ 2 - 1.2 * z["a"] * z["b"] + z["b"] ^ 2) / 0.64';

// A normal pair's squared distance is exponential, and a t pair's has the cdf 1 - (1 + q / df) ^ (-df / 2).
test.each([
  ["multivariate_normal", "x ~ multivariate_normal(4 * r, 1)\nz = (x - 1) / 2", "exp(-q / 2)"],
  ["gaussian_copula", "u ~ gaussian_copula(r)\nz = normal_quantile(u)", "exp(-q / 2)"],
  ["t_copula", "u ~ t_copula(r, 4)\nz = student_t_quantile(u, 4)", "(1 + q / 4) ^ -2"],
])("%s, by the distance from its centre", (_, draw, tail) =>
  expectFit(`${PAIR}${draw}\n${DISTANCE}\nhit = ceil(10 * ${tail}) == bin`, TENTHS),
);

test.each(["a", "b"])("the grouped t_copula, by its margin %s", (label) =>
  expectFit(`${PAIR}df over i = [3, 30]\nu ~ t_copula(r, df)\nhit = ceil(10 * u["${label}"]) == bin`, TENTHS),
);
