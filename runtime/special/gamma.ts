// The gamma distribution with scale 1.

import type { Elementary } from "./elementary.js";
import type { IncompleteGamma } from "./incomplete-gamma.js";
import type { Invert, Probe } from "./inversion.js";

export interface Gamma {
  readonly cdf: (x: number, shape: number) => number;
  readonly quantile: (p: number, shape: number) => number;
  /** A rough quantile, from the sizes of both tails. */
  readonly guess: (lower: number, upper: number, shape: number) => number;
}

export function makeGamma(
  { exp, log, normalQuantile }: Elementary,
  { tails, logLeading }: IncompleteGamma,
  invert: Invert,
): Gamma {
  /** Below this, the series in `guess` has full precision. */
  const EXACT_GUESS = 1e-4;

  function cdf(x: number, shape: number): number {
    if (!(shape > 0 && shape < Infinity) || Number.isNaN(x)) return NaN;
    return x <= 0 ? 0 : x === Infinity ? 1 : tails(x, shape).lower;
  }

  function measure(probe: Probe, x: number, shape: number): void {
    const { lower, upper, density } = tails(x, shape);
    probe.lower = lower;
    probe.upper = upper;
    probe.density = density;
    probe.first = x - shape;
    probe.second = probe.third = probe.fourth = probe.fifth = x;
  }

  /** Wilson and Hilferty (1931), with the next term of the Cornish-Fisher expansion where that helps. */
  function nearNormal(z: number, shape: number): number {
    const spread = 1 / (3 * Math.sqrt(shape));
    const next = z * z < 9 * shape ? (z * (3 - z * z) * spread) / 12 : 0;
    const root = 1 + spread * (z + spread * (next - 1));
    return shape * root * root * root;
  }

  function guess(lower: number, upper: number, shape: number): number {
    if (shape < 5 ? shape < 1 || lower < 0.2 : lower < 1e-3) {
      // The power series of the cdf, reverted (DiDonato and Morris 1986).
      const power = exp((log(lower) - logLeading(shape)) / shape);
      const ratio = power / (shape + 1);
      if (ratio < (shape < 1 ? 0.45 : 0.2)) {
        const second = (3 * shape + 5) / (2 * (shape + 2));
        const third = (shape * (8 * shape + 33) + 31) / (3 * (shape + 2) * (shape + 3));
        return power * (1 + ratio * (1 + ratio * (second + (ratio * third) / (1 - 2 * ratio * ratio))));
      }
    }
    if (shape < 0.5 || (shape < 2 && upper < 1e-3)) {
      // The first convergent of the upper tail's continued fraction.
      const exponent = log(shape / upper) + logLeading(shape);
      const start = Math.max(exponent - 0.5 * (1 - shape), 0.6);
      const residual = start - shape * log(start) + log(start + (1 - shape) * (1 - 1 / (start + 3 - shape))) - exponent;
      return start - residual / (1 + (1 - shape) / (start + 1));
    }
    return nearNormal(lower < upper ? normalQuantile(lower) : -normalQuantile(upper), shape);
  }

  function quantile(p: number, shape: number): number {
    if (!(shape > 0 && shape < Infinity && p >= 0 && p <= 1)) return NaN;
    if (p === 0 || p === 1) return p === 0 ? 0 : Infinity;
    const start = guess(p, 1 - p, shape);
    return start >= 0 && start < EXACT_GUESS ? start : invert(measure, start, p, 1 - p, shape, 0);
  }

  return { cdf, quantile, guess };
}
