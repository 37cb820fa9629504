// exp and the functions made from it. Each writes x as k log(2) + r, and takes exp(r) = (even + odd) / (even - odd),
// a form whose division can be shared with one that the function needs anyway.

import type { V128 } from "../wasm/instructions.js";
import { EXPONENT_BIAS, FRACTION_BITS, ROUNDER, type Arithmetic } from "./arithmetic.js";
import { HALF_TANH, LOG_TWO } from "./coefficients.js";

/** exp is 0 below minus this, and infinite above it. */
export const EXP_LIMIT = 750;

/** Above this, 1 is lost in rounding beside exp(x). */
const DWARFS_ONE = 40;

/** Working 2^LIFT too high keeps a tiny result normal until the last operation, which then rounds it once. */
export const LIFT = 128;

interface Reduction {
  /** Holds k + bias in its lowest bits. */
  readonly exponent: V128;
  readonly k: V128;
  /** x - k LOG_TWO[0], which is exact. */
  readonly rest: V128;
}

export function reduce({ keep, add, subtract, multiply }: Arithmetic, x: V128, bias: number): Reduction {
  const exponent = keep(add(multiply(x, Math.LOG2E), ROUNDER + bias));
  const k = keep(subtract(exponent, ROUNDER + bias));
  return { exponent, k, rest: subtract(x, multiply(k, LOG_TWO[0])) };
}

interface Parts {
  readonly exponent: V128;
  readonly even: V128;
  readonly odd: V128;
}

/** The parts of exp(x + correction), where the correction is below 1e-4. */
export function expParts(arithmetic: Arithmetic, x: V128, bias: number, correction?: V128): Parts {
  const { keep, subtract, multiply, polynomial } = arithmetic;
  const { exponent, k, rest } = reduce(arithmetic, x, bias);
  const excess = multiply(k, LOG_TWO[1]);
  const r = keep(subtract(rest, correction ? subtract(excess, correction) : excess));
  const square = keep(multiply(r, r));
  const even = keep(polynomial(HALF_TANH.denominator, square));
  return { exponent, even, odd: keep(multiply(r, polynomial(HALF_TANH.numerator, square))) };
}

/** The bias that `scaleByHalves` expects: one for each of its two factors. */
export const HALVES_BIAS = 2 * EXPONENT_BIAS;

/** x 2^k, in two steps because 2^k itself may overflow or underflow where the product does not. */
export function scaleByHalves(arithmetic: Arithmetic, x: V128, exponent: V128): V128 {
  const { keep, multiply, subtractBits, shiftLeft, shiftRight } = arithmetic;
  const half = keep(shiftRight(exponent, 1));
  return multiply(multiply(x, shiftLeft(half, FRACTION_BITS)), shiftLeft(subtractBits(exponent, half), FRACTION_BITS));
}

function reducedExpm1({ add, subtract, divide }: Arithmetic, { even, odd }: Parts): V128 {
  return divide(add(odd, odd), subtract(even, odd));
}

export function exp(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, clamp } = arithmetic;
  const parts = expParts(arithmetic, keep(clamp(x, -EXP_LIMIT, EXP_LIMIT)), HALVES_BIAS);
  return scaleByHalves(arithmetic, add(reducedExpm1(arithmetic, parts), 1), parts.exponent);
}

/** exp(x) - 1 with x held to +-DWARFS_ONE. */
function boundedExpm1(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, multiply, clamp, shiftLeft } = arithmetic;
  const parts = expParts(arithmetic, keep(clamp(x, -DWARFS_ONE, DWARFS_ONE)), EXPONENT_BIAS);
  const scale = keep(shiftLeft(parts.exponent, FRACTION_BITS));
  return add(multiply(reducedExpm1(arithmetic, parts), scale), subtract(scale, 1));
}

/** Below this, expm1(x) rounds to x; computing it would halve x, which a subnormal cannot bear. */
const TINY = 2 ** -54;

export function expm1(arithmetic: Arithmetic, x: V128): V128 {
  const { less, choose, absolute } = arithmetic;
  const result = choose(less(DWARFS_ONE, x), exp(arithmetic, x), boundedExpm1(arithmetic, x));
  return choose(less(absolute(x), TINY), x, result);
}

export function tanh(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, multiply, divide, absolute, withSignOf } = arithmetic;
  const growth = keep(boundedExpm1(arithmetic, multiply(absolute(x), 2)));
  return withSignOf(x, divide(growth, add(growth, 2)));
}

export function logistic(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, multiply, divide, clamp, shiftLeft } = arithmetic;
  const { exponent, even, odd } = expParts(arithmetic, keep(clamp(x, -EXP_LIMIT, DWARFS_ONE)), EXPONENT_BIAS + LIFT);
  const top = keep(multiply(add(even, odd), shiftLeft(exponent, FRACTION_BITS)));
  return divide(top, add(top, multiply(subtract(even, odd), 2 ** LIFT)));
}
