// The incomplete gamma and beta functions near the mean for large shapes, where series and continued fractions are
// slow. This is the uniform expansion of Temme (1979, 1982), with its coefficients found by recurrence.
//
// Let v be the standardised variable and w its signed root deviance. The density of w is the normal one times w / v,
// and v v' = w (1 + skew v - bend v^2). So the cdf is normalCdf(w) less the normal density times a power series in w.

import type { Elementary } from "./elementary.js";

/** Both tails of a distribution at one point. */
export interface Tails {
  lower: number;
  upper: number;
  /** The density of the logarithm of the variable, or for the beta distribution of its logit. */
  density: number;
}

export interface LargeShapes {
  /** Whether the expansion reaches full precision, given the smaller shape. */
  readonly applies: (shape: number, deviance: number) => boolean;
  /** The probability beyond a point, away from the mean, times exp(deviance). An infinite b means the gamma. */
  readonly scaledTail: (a: number, b: number, deviance: number, above: boolean) => number;
}

export function makeLargeShapes({ scaledNormalTail }: Elementary): LargeShapes {
  const ORDER = 14;
  const variable = new Float64Array(ORDER + 2);
  const square = new Float64Array(ORDER + 3);
  const weight = new Float64Array(ORDER + 1);
  const series = new Float64Array(ORDER + 2);
  const cached = { a: NaN, b: NaN, scale: NaN };
  variable[1] = square[2] = weight[0] = 1;

  /** Finds the power series of w / v. */
  function expand(skew: number, bend: number): void {
    for (let k = 1; k <= ORDER; k++) {
      square[k + 2] = (skew * variable[k] - bend * square[k]) * (2 / (k + 2));
      let products = 0;
      let quotient = 0;
      for (let index = 2; index <= k; index++) {
        products += variable[index] * variable[k + 2 - index];
        quotient += variable[index] * weight[k + 1 - index];
      }
      variable[k + 1] = 0.5 * (square[k + 2] - products);
      weight[k] = -quotient - variable[k + 1];
    }
  }

  expand(1, 0);
  const gammaWeight = weight.slice();

  function prepare(a: number, b: number): void {
    if (b < Infinity) {
      expand((b - a) / Math.sqrt(a + b) / Math.sqrt(a) / Math.sqrt(b), 1 / (a + b));
    } else {
      const skew = 1 / Math.sqrt(a);
      for (let k = 1, power = skew; k <= ORDER; k++, power *= skew) weight[k] = gammaWeight[k] * power;
    }
    for (let k = ORDER; k >= 1; k--) series[k - 1] = weight[k] + (k + 1) * series[k + 1];
    cached.a = a;
    cached.b = b;
    cached.scale = 0.3989422804014327 / (1 + series[1]);
  }

  function scaledTail(a: number, b: number, deviance: number, above: boolean): number {
    if (a !== cached.a || b !== cached.b) prepare(a, b);
    const distance = Math.sqrt(2 * deviance);
    const root = above ? distance : -distance;
    let sum = 0;
    for (let k = ORDER - 1; k >= 0; k--) sum = sum * root + series[k];
    return scaledNormalTail(distance) + (above ? sum : -sum) * cached.scale;
  }

  return { applies: (shape, deviance) => shape >= 100 && deviance <= 0.045 * shape, scaledTail };
}
