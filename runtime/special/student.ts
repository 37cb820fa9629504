// Student's t distribution, for any positive degrees of freedom. df / t^2 is the odds of a beta(df / 2, 1/2) variable.

import type { Beta } from "./beta.js";
import type { Elementary } from "./elementary.js";
import type { IncompleteBeta } from "./incomplete-beta.js";
import type { Invert } from "./inversion.js";

export interface Student {
  readonly cdf: (x: number, freedom: number) => number;
  readonly quantile: (p: number, freedom: number) => number;
}

export function makeStudent(
  { exp, expm1, log, normalCdf, normalQuantile }: Elementary,
  { tails, logLeading }: IncompleteBeta,
  { measure }: Beta,
  invert: Invert,
): Student {
  /** With more degrees of freedom, the distribution is normal to full precision. */
  const NORMAL_FREEDOM = 1e23;
  /** Beyond this t / sqrt(df), whose square may overflow, the tail is a power of it to full precision. */
  const POWER_TAIL = 1e9;

  function cdf(x: number, freedom: number): number {
    if (!(freedom > 0) || Number.isNaN(x)) return NaN;
    if (freedom > NORMAL_FREEDOM) return normalCdf(x);
    const shape = 0.5 * freedom;
    const square = x * x;
    const total = freedom + square;
    const both =
      square > POWER_TAIL * POWER_TAIL * freedom
        ? exp(logLeading(shape, 0.5) + shape * log(shape) - freedom * log(Math.abs(x)))
        : tails(freedom / total, square / total, shape, 0.5).lower;
    return x < 0 ? 0.5 * both : 1 - 0.5 * both;
  }

  /** The odds from the expansion about the normal of Hill (1970). */
  function nearNormal(tail: number, freedom: number): number {
    const z = normalQuantile(tail);
    const square = z * z;
    const shifted = Math.max(freedom - 0.5, 0.75 * freedom);
    const damping = (94.5 + square * (36 + square * (6.3 + 0.4 * square))) / (square + 3);
    const root = z * (1 - (square + 3) / (48 * shifted * shifted + damping));
    return 1 / expm1((root * root) / shifted);
  }

  function distance(tail: number, freedom: number): number {
    const shape = 0.5 * freedom;
    let guess = NaN;
    if (freedom < 2 || tail < 1e-3) {
      const logPower = (log(2 * tail) - logLeading(shape, 0.5)) / shape + Math.LN2;
      if (logPower < -2 * log(POWER_TAIL)) return exp(0.5 * (log(freedom) - logPower));
      const power = exp(logPower);
      if (power < 0.3) guess = power / (1 - (power * (shape + 0.5)) / (shape + 1));
    }
    const start = guess > 0 ? guess : nearNormal(tail, freedom);
    return Math.sqrt(freedom / invert(measure, start, 2 * tail, 1 - 2 * tail, shape, 0.5));
  }

  function quantile(p: number, freedom: number): number {
    if (!(freedom > 0 && p >= 0 && p <= 1)) return NaN;
    if (freedom > NORMAL_FREEDOM || p === 0 || p === 0.5 || p === 1) return normalQuantile(p);
    return p < 0.5 ? -distance(p, freedom) : distance(1 - p, freedom);
  }

  return { cdf, quantile };
}
