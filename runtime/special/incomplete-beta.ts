// Both tails of the beta distribution, each accurate in relative terms. The continued fraction is that of DiDonato
// and Morris (1992), which works from the distance to the mean and so keeps its digits when a shape is large.

import type { Elementary } from "./elementary.js";
import type { LargeShapes, Tails } from "./large-shapes.js";
import type { LogGamma } from "./log-gamma.js";

export interface IncompleteBeta {
  /** For finite, positive shapes, and y = 1 - x. The smaller of x and y counts. The next call overwrites the result. */
  readonly tails: (x: number, y: number, a: number, b: number) => Tails;
  /** The logarithm of the limit of cdf(x) / (b x)^a at 0. */
  readonly logLeading: (a: number, b: number) => number;
}

export function makeIncompleteBeta(
  { exp, expm1, log, deviance }: Elementary,
  { logFactorial, logGammaRise, stirlingError }: LogGamma,
  largeShapes: LargeShapes,
): IncompleteBeta {
  const PRECISION = 1e-16;
  const result: Tails = { lower: NaN, upper: NaN, density: NaN };
  const peak = { a: NaN, b: NaN, value: NaN };
  /** One entry for each end of the distribution. */
  const leading = [0, 1].map(() => ({ a: NaN, b: NaN, value: NaN }));

  function peakDensity(a: number, b: number): number {
    if (a !== peak.a || b !== peak.b) {
      peak.a = a;
      peak.b = b;
      const correction = exp(stirlingError(a + b) - stirlingError(a) - stirlingError(b));
      peak.value = 0.3989422804014327 * Math.sqrt(a * (b / (a + b))) * correction;
    }
    return peak.value;
  }

  function logLeading(a: number, b: number): number {
    const entry = leading[a < b ? 0 : 1];
    if (a !== entry.a || b !== entry.b) {
      entry.a = a;
      entry.b = b;
      entry.value = logGammaRise(b, a) - logFactorial(a);
    }
    return entry.value;
  }

  function store(tail: number, rest: number, density: number, above: boolean): Tails {
    result.lower = above ? rest : tail;
    result.upper = above ? tail : rest;
    result.density = density;
    return result;
  }

  function upperHalf(x: number): number {
    const spread = x * 134217729;
    return spread < Infinity ? spread - (spread - x) : x;
  }

  /** (a + b) x - a, with the rounding errors of the sum and the product put back (Dekker 1971). */
  function gapToMean(x: number, a: number, b: number): number {
    const total = a + b;
    const product = total * x;
    if (total < 50) return product - a;
    const totalHigh = upperHalf(total);
    const totalLow = total - totalHigh;
    const high = upperHalf(x);
    const low = x - high;
    const lost = totalHigh * high - product + totalHigh * low + totalLow * high + totalLow * low;
    return product - a + (lost + (Math.min(a, b) - (total - Math.max(a, b))) * x);
  }

  /** For a small a much of the mass is close to 0, so the other tail cannot be had as a complement. */
  function smallShape(x: number, y: number, a: number, b: number, mirrored: boolean): Tails {
    const exponent = a * (x > 1e-200 ? log(b * x) : log(b) + log(x)) + logLeading(a, b);
    const power = exp(exponent);
    let sum = 0;
    for (let n = 1, term = (1 - b) * x; Math.abs(term) > PRECISION; n++, term *= ((n - b) * x) / n) {
      sum += term / (a + n);
    }
    const rest = power * a * sum;
    const beyond = (power < 0.5 ? 1 - power : -expm1(exponent)) - rest;
    const density = a * power * exp(-b * (x + deviance(1, y, -x)));
    return store(beyond < 0.5 ? 1 - beyond : power + rest, beyond, density, mirrored);
  }

  /** The lower tail over the density, where (a + b) x is `shortfall` below a. Scaled so no convergent overflows. */
  function fraction(x: number, y: number, a: number, b: number, shortfall: number): number {
    const scale = 1 / (shortfall + 1);
    let inverse = 1 / (a + 1);
    let top = 1;
    let bottom = a * inverse;
    let previousTop = 0;
    let previousBottom = 1;
    for (let n = 1, change = 1; Math.abs(change) > PRECISION * top * previousBottom; n++) {
      const shared = n * (b - n) * x * inverse * scale;
      const numerator = shared * (a + (n - 1)) * ((a + b + (n - 1)) * x * inverse * scale);
      inverse = 1 / (a + 2 * n + 1);
      const denominator = n * scale + shared + (a + n) * inverse * (1 + n * (1 + y) * scale);
      const nextTop = denominator * top + numerator * previousTop;
      const nextBottom = denominator * bottom + numerator * previousBottom;
      previousTop = top;
      previousBottom = bottom;
      top = nextTop;
      bottom = nextBottom;
      change *= numerator;
      if (bottom > 1e100) {
        top *= 1e-100;
        bottom *= 1e-100;
        previousTop *= 1e-100;
        previousBottom *= 1e-100;
        change *= 1e-200;
      }
    }
    return (scale * top) / bottom;
  }

  function tails(x: number, y: number, a: number, b: number): Tails {
    if (a < 1 && x <= y && b * x < 2) return smallShape(x, y, a, b, false);
    if (b < 1 && y <= x && a * y < 2) return smallShape(y, x, b, a, true);
    const gap = x <= y ? gapToMean(x, a, b) : -gapToMean(y, b, a);
    const exponent = deviance(a, (a + b) * x, gap) + deviance(b, (a + b) * y, -gap);
    const decay = exp(-exponent);
    const density = peakDensity(a, b) * decay;
    const above = gap > 0;
    let tail = 0;
    if (a === b && x === y) {
      tail = 0.5;
    } else if (largeShapes.applies(Math.min(a, b), exponent)) {
      tail = decay * largeShapes.scaledTail(a, b, exponent, above);
    } else if (density > 0) {
      tail = density * (above ? fraction(y, x, b, a, gap) : fraction(x, y, a, b, -gap));
    }
    return store(tail, 1 - tail, density, above);
  }

  return { tails, logLeading };
}
