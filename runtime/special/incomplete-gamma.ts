// Both tails of the gamma distribution, each accurate in relative terms. The choice of series and continued fraction
// follows Gautschi (1979), and the density is written through the deviance as in Loader (2000).

import type { Elementary } from "./elementary.js";
import type { LargeShapes, Tails } from "./large-shapes.js";
import type { LogGamma } from "./log-gamma.js";

export interface IncompleteGamma {
  /** For a finite, positive x and shape. The next call overwrites the result. */
  readonly tails: (x: number, shape: number) => Tails;
  /** The logarithm of the limit of cdf(x) / x^shape at 0. */
  readonly logLeading: (shape: number) => number;
}

export function makeIncompleteGamma(
  { exp, expm1, log, deviance }: Elementary,
  { logFactorial, stirlingError }: LogGamma,
  largeShapes: LargeShapes,
): IncompleteGamma {
  const PRECISION = 1e-16;
  const result: Tails = { lower: NaN, upper: NaN, density: NaN };
  const peak = { shape: NaN, value: NaN };
  const leading = { shape: NaN, value: NaN };

  function peakDensity(shape: number): number {
    if (shape !== peak.shape) {
      peak.shape = shape;
      peak.value = 0.3989422804014327 * Math.sqrt(shape) * exp(-stirlingError(shape));
    }
    return peak.value;
  }

  function logLeading(shape: number): number {
    if (shape !== leading.shape) {
      leading.shape = shape;
      leading.value = -logFactorial(shape);
    }
    return leading.value;
  }

  /** For a small shape nearly all the mass is close to 0, so the upper tail cannot be had as 1 - lower. */
  function smallShape(x: number, shape: number): Tails {
    const exponent = shape * log(x) + logLeading(shape);
    const power = exp(exponent);
    let sum = 0;
    for (let n = 1, term = -x; Math.abs(term) > PRECISION; n++, term *= -x / n) sum += term / (shape + n);
    const rest = power * shape * sum;
    result.upper = (power < 0.5 ? 1 - power : -expm1(exponent)) - rest;
    result.lower = result.upper < 0.5 ? 1 - result.upper : power + rest;
    result.density = shape * power * exp(-x);
    return result;
  }

  /** The lower tail over the density. */
  function series(x: number, shape: number): number {
    let sum = 1;
    for (let n = 1, term = 1; term > PRECISION * sum; n++) {
      term *= x / (shape + n);
      sum += term;
    }
    return sum / shape;
  }

  /** The upper tail over the density, by Legendre's continued fraction, scaled so that no convergent overflows. */
  function fraction(x: number, shape: number): number {
    const scale = 1 / (x - shape + 1);
    let top = 1;
    let bottom = 1;
    let previousTop = 0;
    let previousBottom = 1;
    for (let n = 1, change = 1; Math.abs(change) > PRECISION * top * previousBottom; n++) {
      const numerator = n * (shape - n) * scale * scale;
      const denominator = 1 + 2 * n * scale;
      const nextTop = denominator * top + numerator * previousTop;
      const nextBottom = denominator * bottom + numerator * previousBottom;
      previousTop = top;
      previousBottom = bottom;
      top = nextTop;
      bottom = nextBottom;
      change *= numerator;
    }
    return (scale * top) / bottom;
  }

  function tails(x: number, shape: number): Tails {
    if (shape < 1 && x < 2.5) return smallShape(x, shape);
    const exponent = deviance(shape, x, x - shape);
    const decay = exp(-exponent);
    const density = peakDensity(shape) * decay;
    let above = x > shape;
    let tail = 0;
    if (largeShapes.applies(shape, exponent)) {
      tail = decay * largeShapes.scaledTail(shape, Infinity, exponent, above);
    } else if (density > 0) {
      above = shape < 1 || x > shape + 1.5 + Math.sqrt(shape);
      tail = density * (above ? fraction(x, shape) : series(x, shape));
    }
    result.lower = above ? 1 - tail : tail;
    result.upper = above ? tail : 1 - tail;
    result.density = density;
    return result;
  }

  return { tails, logLeading };
}
