// log and the functions made from it. Each takes the logarithm of a ratio 2^k a / b with a near b, which is
// k log(2) plus an odd series in s = (a - b) / (a + b).

import type { V128 } from "../wasm/instructions.js";
import { bitsOf, FRACTION_BITS, type Arithmetic, type Operand } from "./arithmetic.js";
import { LOG_RATIO } from "./coefficients.js";
import type { StagedFormula } from "./staged.js";

/** `decompose` is right down to this power of two. */
const LEAST_POWER = -1021;
const FRACTION_MASK = (1n << 52n) - 1n;
const HALF_AN_OCTAVE = 1n << 51n;

/** The power of two that lifts every subnormal to that range. */
const SUBNORMAL_SHIFT = 64;

/** A normal double that stands for `value` / 2^shift. */
interface Shifted {
  readonly value: V128;
  readonly shift?: V128;
}

export function normalise({ keep, multiply, less, and, choose }: Arithmetic, x: V128): Shifted {
  const tiny = keep(less(x, 2 ** LEAST_POWER));
  return {
    value: keep(choose(tiny, multiply(x, 2 ** SUBNORMAL_SHIFT), x)),
    shift: and(tiny, SUBNORMAL_SHIFT),
  };
}

/**
 * Writes x as 2^k mantissa, with the mantissa from `least` (given as bits) up to twice that. An x that is too small,
 * negative, infinite or NaN gives a k above 1020, so one test of k finds them all.
 */
export function decompose(arithmetic: Arithmetic, x: Shifted, least: V128 | bigint): { k: V128; mantissa: V128 } {
  const { keep, subtract, and, or, addBits, subtractBits, shiftRight } = arithmetic;
  const bias = BigInt(-LEAST_POWER) << 52n;
  const offset: Operand = typeof least === "bigint" ? bias - least : subtractBits(bias, least);
  const bits = keep(addBits(x.value, offset));
  // Under the exponent of 2^52, the lowest bits of a double count in ones.
  const k = subtract(or(shiftRight(bits, FRACTION_BITS), 2 ** 52), 2 ** 52 - LEAST_POWER);
  return { k: x.shift ? subtract(k, x.shift) : k, mantissa: keep(addBits(and(bits, FRACTION_MASK), least)) };
}

type Ratio = readonly [s: V128, k: V128];

function logOfRatio({ keep, add, multiply, polynomialByHalves }: Arithmetic, [s, k]: readonly V128[]): V128 {
  return add(multiply(k, Math.LN2), multiply(s, polynomialByHalves(LOG_RATIO, keep(multiply(s, s)))));
}

function ratioToOne(arithmetic: Arithmetic, x: Shifted): Ratio {
  const { keep, add, subtract, divide } = arithmetic;
  const { k, mantissa } = decompose(arithmetic, x, bitsOf(0.75));
  return [keep(divide(subtract(mantissa, 1), add(mantissa, 1))), k];
}

function odds(arithmetic: Arithmetic, shifted: Shifted, p: V128): Ratio {
  const { keep, add, subtract, divide, subtractBits } = arithmetic;
  const complement = keep(subtract(1, p));
  // Near p = 1/2, what 1 - p loses in rounding is as large as the result.
  const lost = subtract(subtract(1, complement), p);
  const { k, mantissa } = decompose(arithmetic, shifted, keep(subtractBits(complement, HALF_AN_OCTAVE)));
  return [keep(divide(subtract(subtract(mantissa, complement), lost), add(mantissa, complement))), k];
}

/** `inside` for x between 0 and `end`, infinite at both, and NaN beyond. */
export function withPoles({ less, equal, and, choose }: Arithmetic, x: V128, end: number, inside: V128): V128 {
  const outside = choose(equal(x, 0), -Infinity, choose(equal(x, end), Infinity, NaN));
  return choose(and(less(0, x), less(x, end)), inside, outside);
}

function logarithmOf(ratio: (arithmetic: Arithmetic, shifted: Shifted, x: V128) => Ratio, end: number): StagedFormula {
  return {
    stages: [
      { vectors: 1, compute: (arithmetic, [x]) => ratio(arithmetic, { value: x }, x) },
      { vectors: 4, compute: (arithmetic, values) => [logOfRatio(arithmetic, values)] },
    ],
    guard: {
      size: (arithmetic, x) => ratio(arithmetic, { value: x }, x)[1],
      limit: 1020,
      careful: (arithmetic, x) =>
        withPoles(arithmetic, x, end, logOfRatio(arithmetic, ratio(arithmetic, normalise(arithmetic, x), x))),
    },
  };
}

export const log: StagedFormula = logarithmOf(ratioToOne, Infinity);
export const logit: StagedFormula = logarithmOf(odds, 1);

export function log1p(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, divide, equal, choose } = arithmetic;
  const sum = keep(add(x, 1));
  const lost = subtract(x, subtract(sum, 1));
  const result = add(logOfRatio(arithmetic, ratioToOne(arithmetic, { value: sum })), divide(lost, sum));
  return choose(equal(sum, 1), x, withPoles(arithmetic, sum, Infinity, result));
}
