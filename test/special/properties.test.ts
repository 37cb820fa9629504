// Quantiles invert their cdfs and both rise, over seeded operands from the whole documented range.

import fc from "fast-check";
import { describe, test } from "vitest";
import { ELEMENTARY, SPECIAL } from "../../runtime/special/index.js";
import { chances, correlations, errorBound, levels, SEEDED, shapes, thresholds } from "./cases.js";

describe.each(["student_t", "gamma", "beta", "inverse_gaussian"] as const)("%s", (family) => {
  const cdf = SPECIAL[`${family}_cdf`];
  const quantile = SPECIAL[`${family}_quantile`];
  const cdfBound = errorBound(`${family}_cdf`);
  const quantileBound = errorBound(`${family}_quantile`);

  test("the cdf crosses p at the quantile", () => {
    const property = fc.property(levels, shapes, shapes, (p, a, b) => {
      const x = Math.min(Math.max(quantile(p, a, b), -Number.MAX_VALUE), Number.MAX_VALUE);
      const slack = Math.max(quantileBound * Math.abs(x), 1e-300);
      return cdf(x - slack, a, b) <= p * (1 + cdfBound) && cdf(x + slack, a, b) >= p * (1 - cdfBound);
    });
    fc.assert(property, SEEDED);
  });

  test("the quantile and the cdf rise", () => {
    const property = fc.property(levels, shapes, shapes, (p, a, b) => {
      const [low, high] = [p - 1e-6 * Math.min(p, 1 - p), p].map((level) => quantile(level, a, b));
      return low <= high && cdf(low, a, b) <= cdf(high, a, b) * (1 + cdfBound);
    });
    fc.assert(property, SEEDED);
  });
});

describe.each([
  ["poisson", shapes],
  ["binomial", shapes.map(Math.ceil)],
] as const)("%s", (family, sizes) => {
  const cdf = SPECIAL[`${family}_cdf`];
  const quantile = SPECIAL[`${family}_quantile`];

  test("the quantile is the least count whose cdf reaches the level", () => {
    const property = fc.property(levels, sizes, chances, (level, size, p) => {
      const count = quantile(level, size, p);
      return cdf(count - 1, size, p) < level && level <= cdf(count, size, p);
    });
    fc.assert(property, SEEDED);
  });

  test("a level that ties with the cdf gives that count", () => {
    const property = fc.property(levels, sizes, chances, (level, size, p) => {
      const count = quantile(level, size, p);
      const tie = cdf(count, size, p);
      return tie === 1 || quantile(tie, size, p) === count;
    });
    fc.assert(property, SEEDED);
  });
});

describe("bivariate normal", () => {
  const cdf = SPECIAL.bivariate_normal_cdf;
  const bound = errorBound("bivariate_normal_cdf");

  test("the two quadrants below x add up to its marginal", () => {
    const property = fc.property(thresholds, thresholds, correlations, (x, y, rho) => {
      return Math.abs((cdf(x, y, rho) + cdf(x, -y, -rho)) / ELEMENTARY.normalCdf(x) - 1) <= bound;
    });
    fc.assert(property, SEEDED);
  });

  test("the quadrant at the origin follows Sheppard's formula", () => {
    const property = fc.property(correlations, (rho) => {
      return Math.abs((2 * Math.PI * cdf(0, 0, rho)) / Math.acos(-rho) - 1) <= bound;
    });
    fc.assert(property, SEEDED);
  });
});
