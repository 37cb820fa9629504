// exp and the functions made from it. Each writes x as k log(2) + r, and takes exp(r) = (even + odd) / (even - odd),
// a form whose division can be shared with one that the function needs anyway.

import type { V128 } from "../wasm/instructions.js";
import { EXPONENT_BIAS, FRACTION_BITS, ROUNDER, type Arithmetic } from "./arithmetic.js";
import { HALF_TANH, LOG_TWO } from "./coefficients.js";
import type { StagedFormula } from "./staged.js";

/** exp is 0 below minus this, and infinite above it. */
export const EXP_LIMIT = 750;

/** Above this, 1 is lost in rounding beside exp(x). */
const DWARFS_ONE = 40;

/** Working 2^LIFT too high keeps a tiny result normal until the last operation, which then rounds it once. */
export const LIFT = 128;

/** k as a double, and a vector with k + bias in its lowest bits. */
export function nearestPower(
  { keep, add, subtract, multiply }: Arithmetic,
  x: V128,
  bias: number,
): [k: V128, exponent: V128] {
  const exponent = keep(add(multiply(x, Math.LOG2E), ROUNDER + bias));
  return [keep(subtract(exponent, ROUNDER + bias)), exponent];
}

/** Reduces x + correction, where the correction is below 1e-4. */
export function reduce(arithmetic: Arithmetic, x: V128, bias: number, correction?: V128): [r: V128, exponent: V128] {
  const { keep, subtract, multiply } = arithmetic;
  const [k, exponent] = nearestPower(arithmetic, x, bias);
  const exact = subtract(x, multiply(k, LOG_TWO[0]));
  const excess = multiply(k, LOG_TWO[1]);
  return [keep(subtract(exact, correction ? subtract(excess, correction) : excess)), exponent];
}

export function evenAndOdd({ keep, multiply, polynomial }: Arithmetic, r: V128): [even: V128, odd: V128] {
  const square = keep(multiply(r, r));
  return [keep(polynomial(HALF_TANH.denominator, square)), keep(multiply(r, polynomial(HALF_TANH.numerator, square)))];
}

/** The bias that `scaleByHalves` expects: one for each of its two factors. */
export const HALVES_BIAS = 2 * EXPONENT_BIAS;

/** x 2^k, in two steps because 2^k itself may overflow or underflow where the product does not. */
export function scaleByHalves(arithmetic: Arithmetic, x: V128, exponent: V128): V128 {
  const { keep, multiply, subtractBits, shiftLeft, shiftRight } = arithmetic;
  const half = keep(shiftRight(exponent, 1));
  return multiply(multiply(x, shiftLeft(half, FRACTION_BITS)), shiftLeft(subtractBits(exponent, half), FRACTION_BITS));
}

function reducedExpm1(arithmetic: Arithmetic, r: V128): V128 {
  const { add, subtract, divide } = arithmetic;
  const [even, odd] = evenAndOdd(arithmetic, r);
  return divide(add(odd, odd), subtract(even, odd));
}

export function carefulExp(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, clamp } = arithmetic;
  const [r, exponent] = reduce(arithmetic, keep(clamp(x, -EXP_LIMIT, EXP_LIMIT)), HALVES_BIAS);
  return scaleByHalves(arithmetic, add(reducedExpm1(arithmetic, r), 1), exponent);
}

export const exp: StagedFormula = {
  stages: [
    { vectors: 2, compute: (arithmetic, [x]) => reduce(arithmetic, x, EXPONENT_BIAS) },
    {
      vectors: 4,
      compute(arithmetic, [r, exponent]) {
        const { add, multiply, shiftLeft } = arithmetic;
        return [multiply(add(reducedExpm1(arithmetic, r), 1), shiftLeft(exponent, FRACTION_BITS))];
      },
    },
  ],
  guard: { size: ({ absolute }, x) => absolute(x), limit: 700, careful: carefulExp },
};

/** exp(x) - 1 with x held to +-DWARFS_ONE. */
function boundedExpm1(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, multiply, clamp, shiftLeft } = arithmetic;
  const [r, exponent] = reduce(arithmetic, keep(clamp(x, -DWARFS_ONE, DWARFS_ONE)), EXPONENT_BIAS);
  const scale = keep(shiftLeft(exponent, FRACTION_BITS));
  return add(multiply(reducedExpm1(arithmetic, r), scale), subtract(scale, 1));
}

/** Below this, expm1(x) rounds to x. Returning x itself keeps the sign of a zero. */
const TINY = 2 ** -54;

export function expm1(arithmetic: Arithmetic, x: V128): V128 {
  const { less, choose, absolute } = arithmetic;
  const result = choose(less(DWARFS_ONE, x), carefulExp(arithmetic, x), boundedExpm1(arithmetic, x));
  return choose(less(absolute(x), TINY), x, result);
}

export function tanh(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, multiply, divide, absolute, withSignOf } = arithmetic;
  const growth = keep(boundedExpm1(arithmetic, multiply(absolute(x), 2)));
  return withSignOf(x, divide(growth, add(growth, 2)));
}

export const logistic: StagedFormula = {
  stages: [
    {
      vectors: 2,
      compute(arithmetic, [x]) {
        const { keep, clamp } = arithmetic;
        return reduce(arithmetic, keep(clamp(x, -EXP_LIMIT, DWARFS_ONE)), EXPONENT_BIAS + LIFT);
      },
    },
    {
      vectors: 4,
      compute(arithmetic, [r, exponent]) {
        const { keep, add, subtract, multiply, divide, shiftLeft } = arithmetic;
        const [even, odd] = evenAndOdd(arithmetic, r);
        const top = keep(multiply(add(even, odd), shiftLeft(exponent, FRACTION_BITS)));
        return [divide(top, add(top, multiply(subtract(even, odd), 2 ** LIFT)))];
      },
    },
  ],
};
