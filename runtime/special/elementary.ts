// Scalar exp, log and the normal distribution, from operations that IEEE 754 defines exactly, so every JavaScript
// engine gives the same bits. They use the coefficients fitted for the WebAssembly kernels.

import type { Polynomial, Rational } from "../maths/arithmetic.js";

export interface Coefficients {
  readonly logTwo: readonly [number, number];
  readonly halfTanh: Rational;
  readonly logRatio: Polynomial;
  readonly normalTail: Rational;
  readonly centralQuantile: Rational;
  readonly tailQuantile: Rational;
}

export interface Elementary {
  readonly exp: (x: number) => number;
  readonly expm1: (x: number) => number;
  readonly log: (x: number) => number;
  readonly log1p: (x: number) => number;
  /** gap - centre log(value / centre). The caller gives gap = value - centre, free of cancellation. */
  readonly deviance: (centre: number, value: number, gap: number) => number;
  /** normalCdf(-x) exp(x^2 / 2), for x >= 0. */
  readonly scaledNormalTail: (x: number) => number;
  readonly normalCdf: (x: number) => number;
  readonly normalQuantile: (p: number) => number;
}

export function makeElementary(coefficients: Coefficients): Elementary {
  const { normalTail, centralQuantile, tailQuantile } = coefficients;
  const [logTwoHigh, logTwoLow] = coefficients.logTwo;
  const [odd0, odd1, odd2] = coefficients.halfTanh.numerator;
  const [even0, even1] = coefficients.halfTanh.denominator;
  const [, log1, log2, log3, log4, log5, log6, log7] = coefficients.logRatio;
  const bits = new DataView(new ArrayBuffer(8));

  /** 2^k is at index k + 1022. */
  const powers = new Float64Array(2046);
  powers[0] = 2.2250738585072014e-308;
  for (let index = 1; index < powers.length; index++) powers[index] = 2 * powers[index - 1];

  /** expm1(x - k log(2)), where k is the whole number nearest to x / log(2). */
  function reducedExpm1(x: number, k: number): number {
    const r = x - k * logTwoHigh - k * logTwoLow;
    const square = r * r;
    const odd = r * (odd0 + square * (odd1 + square * odd2));
    return (2 * odd) / (even0 + square * (even1 + square) - odd);
  }

  function exp(x: number): number {
    if (!(Math.abs(x) < 746)) return x < 0 ? 0 : x + Infinity;
    const k = Math.floor(x * Math.LOG2E + 0.5) | 0;
    const mantissa = 1 + reducedExpm1(x, k);
    if (Math.abs(k) <= 1022) return mantissa * powers[k + 1022];
    return mantissa * powers[(k >> 1) + 1022] * powers[k - (k >> 1) + 1022];
  }

  function expm1(x: number): number {
    if (!(Math.abs(x) < 36)) return exp(x) - 1;
    if (Math.abs(x) < 1e-17) return x;
    const k = Math.floor(x * Math.LOG2E + 0.5) | 0;
    return powers[k + 1022] * reducedExpm1(x, k) + (powers[k + 1022] - 1);
  }

  /** log((1 + s) / (1 - s)) / s - 2, for |s| <= 0.2. */
  function logRemainder(s: number): number {
    const z = s * s;
    const w = z * z;
    return z * (log1 + z * log2 + w * (log3 + z * log4) + w * w * (log5 + z * log6 + w * log7));
  }

  function log(x: number): number {
    if (!(x >= 2.2250738585072014e-308 && x < Infinity)) return unusualLog(x);
    bits.setFloat64(0, x);
    // The mantissa is taken from 0.75 up to 1.5.
    const k = (bits.getInt32(0) - 0x3fe80000) >> 20;
    const excess = (k > 1022 ? x * powers[0] * powers[2044 - k] : x * powers[1022 - k]) - 1;
    const s = excess / (2 + excess);
    return k * logTwoHigh + (excess - (s * (excess - logRemainder(s)) - k * logTwoLow));
  }

  function unusualLog(x: number): number {
    if (!(x > 0)) return x === 0 ? -Infinity : NaN;
    return x === Infinity ? x : log(x * powers[1022 + 64]) - 64 * Math.LN2;
  }

  function log1p(x: number): number {
    const sum = 1 + x;
    if (sum === 1) return x;
    return sum > 0 && sum < Infinity ? log(sum) + (x - (sum - 1)) / sum : unusualLog(sum);
  }

  function deviance(centre: number, value: number, gap: number): number {
    const s = gap / (centre + value);
    if (Math.abs(s) <= 0.2) return s * (gap - centre * logRemainder(s));
    if (Math.abs(s) <= 0.4 && centre > 500) {
      // A large centre would magnify the rounding of the logarithm, so the series is taken further.
      let remainder = 0;
      for (let n = 41; n > 1; n -= 2) remainder = s * s * (2 / n + remainder);
      return s * (gap - centre * remainder);
    }
    const ratio = value / centre;
    return gap - centre * (ratio < Infinity ? log(ratio) : log(value) - log(centre));
  }

  function rational({ numerator, denominator }: Rational, x: number): number {
    let top = 0;
    let bottom = 0;
    for (let index = numerator.length - 1; index >= 0; index--) top = top * x + numerator[index];
    for (let index = denominator.length - 1; index >= 0; index--) bottom = bottom * x + denominator[index];
    return top / bottom;
  }

  function scaledNormalTail(x: number): number {
    if (x <= 39) return rational(normalTail, x);
    // Laplace's continued fraction.
    return 0.3989422804014327 / (x + 1 / (x + 2 / (x + 3 / (x + 4 / (x + 5 / (x + 6 / x))))));
  }

  function normalCdf(x: number): number {
    const distance = Math.min(Math.abs(x), 39);
    // exp would magnify the rounding of x^2 up to 700 times, so the square is taken in two parts.
    const high = Math.floor(distance * 1048576) / 1048576;
    const rest = 0.5 * (high - distance) * (high + distance);
    const scaled = rational(normalTail, distance);
    const tail = (scaled + scaled * rest * (1 + rest * (0.5 + rest / 6))) * exp(-0.5 * high * high);
    return x < 0 ? tail : 1 - tail;
  }

  function normalQuantile(p: number): number {
    const offset = p - 0.5;
    const room = 3 / 16 - offset * offset;
    if (room >= 0) return offset * rational(centralQuantile, room);
    const tail = Math.min(p, 1 - p);
    const distance = tail === 0 ? Infinity : rational(tailQuantile, Math.sqrt(-log(tail)) - 1.625);
    return offset < 0 ? -distance : distance;
  }

  return { exp, expm1, log, log1p, deviance, scaledNormalTail, normalCdf, normalQuantile };
}
