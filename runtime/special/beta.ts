// The beta distribution. Its quantile is found as the odds x / (1 - x), which keep their digits at both ends.

import type { Elementary } from "./elementary.js";
import type { Gamma } from "./gamma.js";
import type { IncompleteBeta } from "./incomplete-beta.js";
import type { Invert, Measure, Probe } from "./inversion.js";

export interface Beta {
  readonly cdf: (x: number, a: number, b: number) => number;
  readonly quantile: (p: number, a: number, b: number) => number;
  /** The distribution at given odds. */
  readonly measure: Measure;
}

export function makeBeta(
  { exp, expm1, log, normalQuantile }: Elementary,
  { tails, logLeading }: IncompleteBeta,
  gamma: Gamma,
  invert: Invert,
): Beta {
  /** `nearEnd` errs by about the square of its correction, so below this it has full precision. */
  const EXACT_CORRECTION = 1e-8;

  const areShapes = (a: number, b: number): boolean => a > 0 && b > 0 && a + b < Infinity;

  function cdf(x: number, a: number, b: number): number {
    if (!areShapes(a, b) || Number.isNaN(x)) return NaN;
    return x <= 0 ? 0 : x >= 1 ? 1 : tails(x, 1 - x, a, b).lower;
  }

  function measure(probe: Probe, odds: number, a: number, b: number): void {
    const x = odds / (1 + odds);
    const y = 1 / (1 + odds);
    const { lower, upper, density } = tails(x, y, a, b);
    probe.lower = lower;
    probe.upper = upper;
    probe.density = density;
    probe.first = b * x - a * y;
    probe.second = (a + b) * x * y;
    probe.third = probe.second * (y - x);
    probe.fourth = probe.second * (1 - 6 * x * y);
    probe.fifth = probe.third * (1 - 12 * x * y);
  }

  /** The x at which the leading term of the cdf's power series equals `tail`. */
  function nearEnd(tail: number, a: number, b: number): number {
    return exp((log(tail) - logLeading(a, b)) / a - log(b));
  }

  /** The odds from the Cornish-Fisher expansion of Fisher's z (Carter 1947). */
  function nearNormal(z: number, a: number, b: number): number {
    const left = 1 / (2 * a - 1);
    const right = 1 / (2 * b - 1);
    const inverse = 0.5 * (left + right);
    const excess = (z * z - 3) / 6;
    const skew = (right - left) * (excess + 5 / 6 - (2 / 3) * inverse);
    return (a / b) * exp(2 * (z * Math.sqrt(inverse * (1 + excess * inverse)) + skew));
  }

  /** The odds for b >= a, where -log(1 - x) is nearly a gamma variable. */
  function nearGamma(lower: number, upper: number, a: number, b: number): number {
    return expm1(gamma.guess(lower, upper, a) / (b + 0.5 * (a - 1)));
  }

  function guessOdds(p: number, a: number, b: number): number {
    const smaller = Math.min(a, b);
    const larger = Math.max(a, b);
    if (larger < 1) return a / b;
    if (smaller < 1.5 || (smaller < 20 && larger > 2 * smaller)) {
      return a < b ? nearGamma(p, 1 - p, a, b) : 1 / nearGamma(1 - p, p, b, a);
    }
    return nearNormal(normalQuantile(p), a, b);
  }

  function quantile(p: number, a: number, b: number): number {
    if (!(areShapes(a, b) && p >= 0 && p <= 1)) return NaN;
    if (p === 0 || p === 1) return p;
    let guess = NaN;
    if (Math.min(a, b) < 1.5 || p < 1e-3 || p > 0.999) {
      const x = nearEnd(p, a, b);
      const left = (x * (a + b)) / (a + 1);
      if (Math.max(x, left) < EXACT_CORRECTION) return x + x * (left - x);
      const y = nearEnd(1 - p, b, a);
      const right = (y * (a + b)) / (b + 1);
      if (Math.max(y, right) < EXACT_CORRECTION) return 1 - (y + y * (right - y));
      if (Math.min(left, right) < (a + b < 2 ? 0.8 : 0.2)) guess = left < right ? x / (1 - left) : (1 - right) / y;
    }
    const odds = invert(measure, guess > 0 ? guess : guessOdds(p, a, b), p, 1 - p, a, b);
    return odds < 1 ? odds / (1 + odds) : 1 - 1 / (1 + odds);
  }

  return { cdf, quantile, measure };
}
