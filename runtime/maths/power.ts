// pow and log10, on a logarithm carried in two doubles. Their error before the last rounding is under half a unit in
// the last place, so a result that a double can hold, such as 10^2 or log10(1000), comes out exactly.

import type { ModuleBuilder, Routine } from "../wasm/builder.js";
import { f64x2, i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { ALL_BITS, Arithmetic, bitsOf, SIGN_BIT, type Operand, type Polynomial } from "./arithmetic.js";
import { LOG10_E, LOG_RATIO_REMAINDER, LOG_TWO, TWO_THIRDS } from "./coefficients.js";
import { loadVectors, storeVectors, VECTOR_BYTES } from "./elementwise.js";
import { EXP_LIMIT, HALVES_BIAS, nearestPower, scaleByHalves } from "./exponential.js";
import { decompose, normalise, withPoles } from "./logarithm.js";
import { CARRIED, scratch } from "./scratch.js";

/** A number as the sum of two doubles, the second much the smaller. */
type Extended = readonly [high: V128, low: V128];

const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));

/** The Taylor series of (exp(r) - 1 - r) / r^2. */
const EXP_REMAINDER: Polynomial = Array.from({ length: 13 }, (_, power) => 1 / factorial(power + 2));

/** Any base but 1 overflows or underflows at this exponent, and products with it stay finite. */
const HUGE_EXPONENT = 2 ** 70;

/** The high part has 26 bits, so its product with either part of another number is exact. */
export function split({ keep, subtract, and }: Arithmetic, x: Operand): Extended {
  const high = keep(and(x, ALL_BITS << 27n));
  return [high, keep(subtract(x, high))];
}

/** Exact, provided that `larger` is zero or no smaller than `smaller` in magnitude. */
function extendedSum({ keep, add, subtract }: Arithmetic, larger: Operand, smaller: V128): Extended {
  const sum = keep(add(larger, smaller));
  return [sum, keep(add(subtract(larger, sum), smaller))];
}

function extendedProduct(arithmetic: Arithmetic, a: V128, b: Operand): Extended {
  const { keep, add, subtract, multiply } = arithmetic;
  const [aHigh, aLow] = split(arithmetic, a);
  const [bHigh, bLow] = split(arithmetic, b);
  const product = keep(multiply(a, b));
  const excess = subtract(multiply(aHigh, bHigh), product);
  return [product, keep(add(add(excess, multiply(aHigh, bLow)), multiply(aLow, b)))];
}

/** log(x) for positive finite x, as k log(2) + 2s + 2s^3/3 + a remainder small enough for plain doubles. */
function extendedLog(arithmetic: Arithmetic, x: V128): Extended {
  const { keep, add, subtract, multiply, divide, polynomial } = arithmetic;
  const parts = decompose(arithmetic, normalise(arithmetic, x), bitsOf(Math.SQRT1_2));
  const k = keep(parts.k);
  const difference = keep(subtract(parts.mantissa, 1));
  const [sum, sumLow] = extendedSum(arithmetic, 2, difference);
  const s = keep(divide(difference, sum));
  const [back, backLow] = extendedProduct(arithmetic, s, sum);
  const residual = subtract(subtract(subtract(difference, back), backLow), multiply(s, sumLow));

  const [square, squareLow] = extendedProduct(arithmetic, s, s);
  const [cube, cubeLow] = extendedProduct(arithmetic, square, s);
  const [cubic, cubicLow] = extendedProduct(arithmetic, cube, TWO_THIRDS[0]);
  const cubicCorrection = add(
    multiply(add(cubeLow, multiply(squareLow, s)), TWO_THIRDS[0]),
    multiply(cube, TWO_THIRDS[1]),
  );
  // The residual over the sum is what s lacks, and the series has the slope 2 / (1 - s^2).
  const slopeCorrection = divide(add(residual, residual), multiply(sum, subtract(1, square)));
  const remainder = multiply(multiply(cube, square), polynomial(LOG_RATIO_REMAINDER, square));

  const [linear, linearLow] = extendedSum(arithmetic, keep(multiply(k, LOG_TWO[0])), keep(add(s, s)));
  const [total, totalLow] = extendedSum(arithmetic, linear, cubic);
  const small = [cubicCorrection, cubicLow, slopeCorrection, linearLow, totalLow, multiply(k, LOG_TWO[1]), remainder];
  return extendedSum(arithmetic, total, keep(small.reduce((a, b) => add(a, b))));
}

function extendedExp(arithmetic: Arithmetic, [high, low]: Extended): V128 {
  const { keep, add, subtract, multiply, polynomial, clamp, equal, and } = arithmetic;
  const bounded = keep(clamp(high, -EXP_LIMIT, EXP_LIMIT));
  const [k, exponent] = nearestPower(arithmetic, bounded, HALVES_BIAS);
  const correction = subtract(and(equal(bounded, high), low), multiply(k, LOG_TWO[1]));
  const [r, rLow] = extendedSum(arithmetic, keep(subtract(bounded, multiply(k, LOG_TWO[0]))), keep(correction));
  const [linear, linearLow] = extendedSum(arithmetic, 1, r);
  const curve = multiply(multiply(r, r), polynomial(EXP_REMAINDER, r));
  return scaleByHalves(arithmetic, add(linear, add(curve, add(linearLow, multiply(rLow, linear)))), exponent);
}

export function log10(arithmetic: Arithmetic, x: V128): V128 {
  const { add, multiply } = arithmetic;
  const [high, low] = extendedLog(arithmetic, x);
  const [product, productLow] = extendedProduct(arithmetic, high, LOG10_E[0]);
  const correction = add(productLow, add(multiply(high, LOG10_E[1]), multiply(low, LOG10_E[0])));
  return withPoles(arithmetic, x, Infinity, add(product, correction));
}

/** `logarithm` is that of |x|. */
function pow(arithmetic: Arithmetic, x: V128, y: V128, [high, low]: Extended): V128 {
  const { keep, add, multiply, absolute, clamp, equal, less, and, or, xor, choose } = arithmetic;
  const base = keep(absolute(x));
  const atPole = keep(or(equal(base, 0), equal(base, Infinity)));
  const exponent = keep(clamp(y, -HUGE_EXPONENT, HUGE_EXPONENT));
  const [product, productLow] = extendedProduct(arithmetic, high, exponent);
  const general = extendedExp(arithmetic, [product, add(productLow, multiply(low, exponent))]);
  const limit = choose(equal(y, 0), 1, choose(xor(less(base, 1), less(y, 0)), 0, Infinity));

  const whole = keep(equal(f64x2.trunc(y), y));
  const half = keep(multiply(y, 0.5));
  const odd = v128.andNot(whole, equal(f64x2.trunc(half), half));
  const signed = or(choose(atPole, limit, general), and(odd, and(x, SIGN_BIT)));
  const undefinedWhere = [
    or(f64x2.ne(x, x), f64x2.ne(y, y)),
    v128.andNot(less(x, 0), whole),
    and(equal(base, 1), equal(absolute(y), Infinity)),
  ];
  return choose(
    undefinedWhere.reduce((a, b) => or(a, b)),
    NaN,
    signed,
  );
}

export function powKernel(module: ModuleBuilder): Routine<readonly ["i32", "i32", "i32", "i32"]> {
  return module.routine("maths.pow", ["i32", "i32", "i32", "i32"], (builder, target, bases, exponents, bytes) => {
    const arithmetic = new Arithmetic(builder);
    const lows = builder.let(scratch(CARRIED[0]));
    const pass = (outputs: I32[], inputs: I32[], compute: (...values: V128[]) => readonly V128[]): void =>
      builder.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
        const results = compute(...inputs.flatMap((input) => loadVectors(builder, i32.add(input, offset), 1)));
        outputs.forEach((output, index) => storeVectors(builder, i32.add(output, offset), [results[index]]));
      });
    pass([target, lows], [bases], (x) => extendedLog(arithmetic, arithmetic.keep(arithmetic.absolute(x))));
    pass([target], [bases, exponents, target, lows], (x, y, high, low) => [pow(arithmetic, x, y, [high, low])]);
  });
}
