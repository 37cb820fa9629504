// The standard bivariate normal cdf, as its value at a correlation of 0 or -1 plus the integral of the density over
// the correlation (Plackett 1954). Both parts are positive, so the result keeps its digits however small it is.

import type { Elementary } from "./elementary.js";

export type BivariateNormal = (x: number, y: number, correlation: number) => number;

export function makeBivariateNormal({ exp, normalCdf }: Elementary): BivariateNormal {
  /** The positive half of the 16-point Gauss-Legendre rule. */
  const NODES = [
    0.09501250983763744, 0.2816035507792589, 0.45801677765722737, 0.6178762444026438, 0.755404408355003,
    0.8656312023878318, 0.9445750230732326, 0.9894009349916499,
  ];
  const WEIGHTS = [
    0.1894506104550685, 0.18260341504492358, 0.16915651939500254, 0.14959598881657674, 0.12462897125553388,
    0.09515851168249279, 0.062253523938647894, 0.027152459411754096,
  ];
  /** Both tails beyond this round to zero. */
  const LIMIT = 39;

  /** The probability that a normal variable is between -y and x, for x <= y. */
  function between(x: number, y: number): number {
    const half = 0.5 * (x + y);
    const centre = 0.5 * (x - y);
    if (half <= 0) return 0;
    if (half * (1 - centre) > 1) return normalCdf(x) - normalCdf(-y);
    let sum = 0;
    for (let index = 0; index < NODES.length; index++) {
      const left = centre - half * NODES[index];
      const right = centre + half * NODES[index];
      sum += WEIGHTS[index] * (exp(-0.5 * left * left) + exp(-0.5 * right * right));
    }
    return 0.3989422804014327 * half * sum;
  }

  /** The positive s at which apart s - together / s equals w. */
  function position(w: number, apart: number, together: number): number {
    const root = Math.sqrt(w * w + 4 * apart * together);
    return w > 0 ? (w + root) / (2 * apart) : (2 * together) / (root - w);
  }

  /**
   * The integral of the density over the correlation r, between two values of s = sqrt((1 + r) / (1 - r)). With
   * w = |x - y| s / 2 - |x + y| / (2 s), the integrand is exp(-(max(x^2, y^2) + w^2) / 2) / (pi (1 + s^2)).
   */
  function integral(x: number, y: number, from: number, to: number): number {
    const apart = 0.5 * Math.abs(x - y);
    const together = 0.5 * Math.abs(x + y);
    const least = Math.max(from > 0 ? apart * from - together / from : 0, together / to - apart * to, 0);
    const peak = exp(-0.5 * (Math.max(x * x, y * y) + least * least));
    if (peak === 0) return 0;
    const reach = Math.sqrt(least * least + 80);
    const last = Math.min(to, position(reach, apart, together));
    let start = Math.max(from, position(-reach, apart, together), 1e-17 * last);
    let total = 0;
    while (start < last) {
      // A panel is short in s, in w and in w^2, which makes the rule exact to rounding.
      const w = apart * start - together / start;
      const end = Math.min(last, 2.5 * start, position(w + Math.min(3, 18 / Math.abs(w)), apart, together));
      const half = 0.5 * (end - start);
      let sum = 0;
      for (let index = 0; index < 2 * NODES.length; index++) {
        const s = start + half * (index & 1 ? 1 + NODES[index >> 1] : 1 - NODES[index >> 1]);
        const root = apart * s - together / s;
        sum += (WEIGHTS[index >> 1] * exp(0.5 * (least - root) * (least + root))) / (1 + s * s);
      }
      total += half * sum;
      start = end;
    }
    return (peak * total) / Math.PI;
  }

  return function bivariateNormalCdf(first, second, correlation) {
    const x = Math.min(first, second);
    const y = Math.max(first, second);
    if (Number.isNaN(x) || !(Math.abs(correlation) <= 1)) return NaN;
    const marginal = normalCdf(x);
    if (correlation === 1 || x < -LIMIT || y > LIMIT) return marginal;
    if (correlation === -1) return between(x, y);
    const to = Math.sqrt((1 + correlation) / (1 - correlation));
    if (correlation < 0) return Math.min(between(x, y) + integral(x, y, 0, to), marginal);
    return Math.min(marginal * normalCdf(y) + integral(x, y, 1, to), marginal);
  };
}
