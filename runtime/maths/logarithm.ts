// log and the functions made from it. Each takes the logarithm of a ratio 2^k a / b with a near b, which is
// k log(2) plus an odd series in s = (a - b) / (a + b).

import type { V128 } from "../wasm/instructions.js";
import { bitsOf, EXPONENT_BIAS, FRACTION_BITS, type Arithmetic, type Operand } from "./arithmetic.js";
import { LOG_RATIO } from "./coefficients.js";
import type { GuardedFormula } from "./elementwise.js";

const SMALLEST_NORMAL = 2 ** -1022;
const FRACTION_MASK = (1n << 52n) - 1n;
const HALF_AN_OCTAVE = 1n << 51n;

/** The power of two that makes every subnormal normal. */
const SUBNORMAL_SHIFT = 54;

/** A normal double that stands for `value` / 2^shift. */
interface Shifted {
  readonly value: V128;
  readonly shift?: V128;
}

export function normalise({ keep, multiply, less, and, choose }: Arithmetic, x: V128): Shifted {
  const subnormal = keep(less(x, SMALLEST_NORMAL));
  return {
    value: keep(choose(subnormal, multiply(x, 2 ** SUBNORMAL_SHIFT), x)),
    shift: and(subnormal, SUBNORMAL_SHIFT),
  };
}

/** Writes x as 2^k mantissa, with the mantissa from `least` (given as bits) up to twice that. */
export function decompose(arithmetic: Arithmetic, x: Shifted, least: V128 | bigint): { k: V128; mantissa: V128 } {
  const { keep, subtract, and, or, addBits, subtractBits, shiftRight } = arithmetic;
  const offset: Operand = typeof least === "bigint" ? bitsOf(1) - least : subtractBits(1, least);
  const bits = keep(addBits(x.value, offset));
  // Under the exponent of 2^52, the lowest bits of a double count in ones.
  const k = subtract(or(shiftRight(bits, FRACTION_BITS), 2 ** 52), 2 ** 52 + EXPONENT_BIAS);
  return { k: x.shift ? subtract(k, x.shift) : k, mantissa: keep(addBits(and(bits, FRACTION_MASK), least)) };
}

function logRatio({ keep, add, multiply, divide, polynomial }: Arithmetic, k: V128, difference: V128, sum: V128): V128 {
  const s = keep(divide(difference, sum));
  return add(multiply(k, Math.LN2), multiply(s, polynomial(LOG_RATIO, keep(multiply(s, s)))));
}

function finiteLog(arithmetic: Arithmetic, x: Shifted): V128 {
  const { k, mantissa } = decompose(arithmetic, x, bitsOf(0.75));
  return logRatio(arithmetic, k, arithmetic.subtract(mantissa, 1), arithmetic.add(mantissa, 1));
}

function finiteLogit(arithmetic: Arithmetic, p: V128, shifted: Shifted): V128 {
  const { keep, add, subtract, subtractBits } = arithmetic;
  const complement = keep(subtract(1, p));
  // Near p = 1/2, what 1 - p loses in rounding is as large as the result.
  const lost = subtract(subtract(1, complement), p);
  const { k, mantissa } = decompose(arithmetic, shifted, keep(subtractBits(complement, HALF_AN_OCTAVE)));
  return logRatio(arithmetic, k, subtract(subtract(mantissa, complement), lost), add(mantissa, complement));
}

/** `inside` for x between 0 and `end`, infinite at both, and NaN beyond. */
export function withPoles({ less, equal, and, choose }: Arithmetic, x: V128, end: number, inside: V128): V128 {
  const outside = choose(equal(x, 0), -Infinity, choose(equal(x, end), Infinity, NaN));
  return choose(and(less(0, x), less(x, end)), inside, outside);
}

export const log: GuardedFormula = {
  isOrdinary: ({ and, less, lessOrEqual }, x) => and(lessOrEqual(SMALLEST_NORMAL, x), less(x, Infinity)),
  fast: (arithmetic, x) => finiteLog(arithmetic, { value: x }),
  careful: (arithmetic, x) => withPoles(arithmetic, x, Infinity, finiteLog(arithmetic, normalise(arithmetic, x))),
};

export const logit: GuardedFormula = {
  isOrdinary: ({ and, less, lessOrEqual }, p) => and(lessOrEqual(SMALLEST_NORMAL, p), less(p, 1)),
  fast: (arithmetic, p) => finiteLogit(arithmetic, p, { value: p }),
  careful: (arithmetic, p) => withPoles(arithmetic, p, 1, finiteLogit(arithmetic, p, normalise(arithmetic, p))),
};

export function log1p(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, divide, equal, choose } = arithmetic;
  const sum = keep(add(x, 1));
  const lost = subtract(x, subtract(sum, 1));
  const result = add(finiteLog(arithmetic, { value: sum }), divide(lost, sum));
  return choose(equal(sum, 1), x, withPoles(arithmetic, sum, Infinity, result));
}
