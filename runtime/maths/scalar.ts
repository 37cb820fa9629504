// Plain JavaScript twins of the kernels, for the reference interpreter. They share the kernels' special cases but
// none of their fitted coefficients, so they agree within rounding. Draws agree exactly.

import type { MathsRoutine } from "./library.js";
import { KEY_STEPS, MULTIPLIERS, ROUNDS, STREAMS } from "./philox.js";
import { LARGEST_ANGLE } from "./trigonometry.js";

const ROOT_TWO_PI = 2.5066282746310007;

/** Nearer to zero than this the series is used, and further out the continued fraction. */
const SERIES_LIMIT = 0.75;

function normalDensity(x: number): number {
  // The square of a single-precision number is exact, so exp has no rounding to magnify.
  const high = Math.fround(x);
  return (Math.exp((-high * high) / 2) * Math.exp(((high - x) * (high + x)) / 2)) / ROOT_TWO_PI;
}

/** (cdf(x) - 1/2) / density(x) = x + x^3/3 + x^5/(3 5) + ... */
function centralRatio(x: number): number {
  let sum = 1;
  for (let n = 35; n > 1; n -= 2) sum = 1 + (sum * x * x) / n;
  return x * sum;
}

/** cdf(-x) / density(x) = 1 / (x + 1 / (x + 2 / (x + ...))), Laplace's continued fraction. */
function tailRatio(x: number): number {
  let fraction = x;
  for (let n = Math.ceil(400 / (x * x)) + 12; n > 0; n--) fraction = x + n / fraction;
  return 1 / fraction;
}

function normalCdf(x: number): number {
  const distance = Math.min(Math.abs(x), 40);
  if (distance < SERIES_LIMIT) return 0.5 + normalDensity(x) * centralRatio(x);
  const tail = normalDensity(distance) * tailRatio(distance);
  return x < 0 ? tail : 1 - tail;
}

/** Newton's method doubles the correct digits, so the step after one this small would change nothing. */
function newton(start: number, step: (x: number) => number): number {
  const change = step(start);
  return Math.abs(change) > 1e-9 * Math.abs(start) ? newton(start + change, step) : start + change;
}

function normalQuantile(p: number): number {
  if (p > 0.5) return -normalQuantile(1 - p);
  if (p === 0) return -Infinity;
  if (p >= 0.25) return newton(0, (x) => (p - 0.5) / normalDensity(x) - centralRatio(x));
  // Solving for the logarithm of the tail keeps subnormal probabilities in range.
  return -newton(Math.sqrt(-2 * Math.log(2 * p)), (x) => {
    const ratio = tailRatio(x);
    const excess =
      p > 1e-300 ? Math.log((normalDensity(x) * ratio) / p) : Math.log(ratio / ROOT_TWO_PI) - (x * x) / 2 - Math.log(p);
    return excess * ratio;
  });
}

function logit(p: number): number {
  return p < 0.25 ? Math.log(p / (1 - p)) : 2 * Math.atanh(2 * p - 1);
}

function logistic(x: number): number {
  return x < 0 ? Math.exp(x) / (1 + Math.exp(x)) : 1 / (1 + Math.exp(-x));
}

function pow(x: number, y: number): number {
  return Number.isNaN(x) || (x < 0 && Math.trunc(y) !== y) ? NaN : x ** y;
}

const ofAngle =
  (routine: (x: number) => number) =>
  (x: number): number =>
    Math.abs(x) <= LARGEST_ANGLE ? routine(x) : NaN;

export const SCALAR_MATHS: Readonly<Record<MathsRoutine, (...x: number[]) => number>> = {
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  log10: Math.log10,
  logit,
  logistic,
  normal_cdf: normalCdf,
  normal_quantile: normalQuantile,
  sin: ofAngle(Math.sin),
  cos: ofAngle(Math.cos),
  tan: ofAngle(Math.tan),
  atan: Math.atan,
  tanh: Math.tanh,
  pow,
};

/** The upper word of a product of two words, by halves so that no double needs more than 48 bits. */
function multiplyHigh(a: number, b: number): number {
  return Math.floor((a * (b >>> 16) + Math.floor((a * (b & 0xffff)) / 0x10000)) / 0x10000);
}

/** Philox4x32-7 on a counter of four unsigned words and a key of two. */
export function philoxWords(counter: readonly number[], key: readonly number[]): number[] {
  let [a, b, c, d] = counter;
  for (let round = 0; round < ROUNDS; round++) {
    [a, b, c, d] = [
      (multiplyHigh(c, MULTIPLIERS[1]) ^ b ^ (key[0] + round * KEY_STEPS[0])) >>> 0,
      Math.imul(c, MULTIPLIERS[1]) >>> 0,
      (multiplyHigh(a, MULTIPLIERS[0]) ^ d ^ (key[1] + round * KEY_STEPS[1])) >>> 0,
      Math.imul(a, MULTIPLIERS[0]) >>> 0,
    ];
  }
  return [a, b, c, d];
}

const wordsOf = (value: bigint): number[] => [value, value >> 32n].map((word) => Number(BigInt.asUintN(32, word)));

const uniformOf = (high: number, low: number): number => (high * 2 ** 20 + (low >>> 12) + 0.5) / 2 ** 52;

export function uniformDraw(key: bigint, cell: bigint, path: number): number {
  const index = 4 * Math.floor(path / 16) + (path % 4);
  const word = (stream: number): number =>
    philoxWords([index, stream, ...wordsOf(cell)], wordsOf(key))[Math.floor(path / 4) % 4];
  return uniformOf(word(STREAMS.high), word(STREAMS.low));
}

/** A Bernoulli draw is 1 where these two add up to less than 256 times its probability. */
export function bernoulliParts(key: bigint, cell: bigint, path: number): { byte: number; fraction: number } {
  const words = (index: number, stream: number): number[] =>
    philoxWords([index, stream, ...wordsOf(cell)], wordsOf(key));
  const word = words(Math.floor(path / 16), STREAMS.bytes)[Math.floor(path / 4) % 4];
  const [high, low] = words(path, STREAMS.ties);
  return { byte: (word >>> (8 * (path % 4))) & 0xff, fraction: uniformOf(high, low) };
}
