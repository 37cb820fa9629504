// The standard normal distribution function and its inverse, both accurate in relative terms far into the tails.

import type { ModuleBuilder } from "../wasm/builder.js";
import { f64x2, type V128 } from "../wasm/instructions.js";
import { bitsOf, EXPONENT_BIAS, FRACTION_BITS, ROUNDER, type Arithmetic, type Polynomial } from "./arithmetic.js";
import { CENTRAL_QUANTILE, NORMAL_TAIL, TAIL_QUANTILE } from "./coefficients.js";
import { elementwise, type UnaryKernel } from "./elementwise.js";
import { carefulExp, evenAndOdd, LIFT, reduce } from "./exponential.js";
import { log } from "./logarithm.js";
import { split } from "./power.js";
import { TABLE, TABLES } from "./scratch.js";
import { staged, type StagedFormula } from "./staged.js";
import { tabulated, type Tabulated } from "./tabulated.js";

/** The tail beyond this rounds to zero. */
const CDF_LIMIT = 39;

/** The central formula holds while (p - 1/2)^2 is at most this. */
const CENTRAL_LIMIT = 3 / 16;

/** Where the tail formula starts, in sqrt(-log p). */
const TAIL_START = 1.625;

const ROOT_TWO_PI = 2.5066282746310007;

/** The nearer tail is exp(-x^2/2) times a rational, and the two share one division. */
const generalCdf: StagedFormula = {
  stages: [
    {
      vectors: 1,
      compute(arithmetic, [x]) {
        const { keep, add, multiply, atMost, absolute } = arithmetic;
        const distance = keep(atMost(absolute(x), CDF_LIMIT));
        // exp would magnify the rounding of x^2 up to 700 times, so the square is taken in two parts.
        const [high, low] = split(arithmetic, distance);
        const correction = multiply(multiply(low, -0.5), add(distance, high));
        return [
          ...reduce(arithmetic, keep(multiply(multiply(high, high), -0.5)), EXPONENT_BIAS + LIFT, correction),
          distance,
        ];
      },
    },
    {
      vectors: 2,
      compute(arithmetic, [r, exponent, distance]) {
        const { add, subtract, multiply, shiftLeft } = arithmetic;
        const [even, odd] = evenAndOdd(arithmetic, r);
        return [
          multiply(add(even, odd), shiftLeft(exponent, FRACTION_BITS)),
          multiply(subtract(even, odd), 2 ** LIFT),
          distance,
        ];
      },
    },
    {
      vectors: 4,
      compute({ subtract, multiply, divide, polynomial, absolute, less, and }, [top, bottom, distance], x) {
        const numerator = multiply(top, polynomial(NORMAL_TAIL.numerator, distance));
        const denominator = multiply(bottom, polynomial(NORMAL_TAIL.denominator, distance));
        return [absolute(subtract(and(less(0, x), 1), divide(numerator, denominator)))];
      },
    },
  ],
};

const nearerTail = ({ atMost, subtract }: Arithmetic, p: V128): V128 => atMost(p, subtract(1, p));

function generalQuantile(arithmetic: Arithmetic, p: V128): V128 {
  const { keep, subtract, multiply, rational, equal, less, choose, withSignOf } = arithmetic;
  const q = keep(subtract(p, 0.5));
  const room = keep(subtract(CENTRAL_LIMIT, multiply(q, q)));
  const logarithm = keep(log.guard!.careful(arithmetic, keep(nearerTail(arithmetic, p))));
  const distance = keep(subtract(f64x2.sqrt(subtract(0, logarithm)), TAIL_START));
  const tail = choose(equal(logarithm, -Infinity), Infinity, rational(TAIL_QUANTILE, distance));
  return choose(less(room, 0), withSignOf(q, tail), multiply(q, rational(CENTRAL_QUANTILE, room)));
}

/**
 * The Taylor coefficients of both functions are a polynomial in the normal variate x, times a factor that each table
 * supplies. The first polynomial is -1, and the n-th, P, is followed by (P' + growth(n) x P) / (n + 1).
 */
function derivatives(growth: (order: number) => number): Polynomial[] {
  const all: Polynomial[] = [[-1]];
  for (let order = 1; order < TABLE.terms - 1; order++) {
    const last = all[order - 1];
    const term = (power: number): number =>
      (power + 1) * (last[power + 1] ?? 0) + growth(order) * (last[power - 1] ?? 0);
    all.push(Array.from({ length: order + 1 }, (_, power) => term(power) / (order + 1)));
  }
  return all;
}

const CDF_STEP = 2 ** -6;

/** Holds the nearer tail. Further out, the series would need more terms. */
const cdfTable: Tabulated = {
  table: TABLES.cdf,
  reduce: ({ absolute }, x) => absolute(x),
  range: { most: 5.5 },
  nearest({ keep, add, subtract }, distance) {
    const row = keep(add(distance, ROUNDER * CDF_STEP));
    return [keep(subtract(row, ROUNDER * CDF_STEP)), row];
  },
  rowBit: 0,
  operandAt: ({ multiply }, count) => multiply(count, -CDF_STEP),
  series(arithmetic, point, tail) {
    const { keep, multiply, divide, polynomial } = arithmetic;
    const density = keep(divide(carefulExp(arithmetic, multiply(multiply(point, point), -0.5)), ROOT_TWO_PI));
    return [tail, ...derivatives(() => -1).map((factor) => multiply(polynomial(factor, point), density))];
  },
  restore: ({ absolute, subtract, and, less }, tail, x) => absolute(subtract(and(less(0, x), 1), tail)),
};

/** The points are the probabilities that have five bits of fraction, from 1/2 down. */
const POINT_BIT = FRACTION_BITS - 5;

/** Holds the size of the quantile, by the nearer tail's probability. */
const quantileTable: Tabulated = {
  table: TABLES.quantile,
  reduce: nearerTail,
  // The lowest of the 512 points is 2^-17 (1 + 1/32).
  range: { least: 8e-6 },
  nearest({ keep, and, addBits }, tail) {
    const point = keep(and(addBits(tail, 1n << BigInt(POINT_BIT - 1)), (1n << 64n) - (1n << BigInt(POINT_BIT))));
    return [point, point];
  },
  rowBit: POINT_BIT,
  operandAt: ({ add, subtractBits, shiftLeft }, count) =>
    subtractBits(bitsOf(0.5), shiftLeft(add(count, ROUNDER), POINT_BIT)),
  series(arithmetic, _, quantile) {
    const { keep, multiply, absolute, polynomial } = arithmetic;
    const slope = keep(multiply(carefulExp(arithmetic, multiply(multiply(quantile, quantile), 0.5)), ROOT_TWO_PI));
    let power: V128 | undefined;
    const terms = derivatives((order) => order).map((factor) =>
      multiply(polynomial(factor, quantile), (power = power ? keep(multiply(power, slope)) : slope)),
    );
    return [absolute(quantile), ...terms];
  },
  restore: ({ subtract, withSignOf }, size, p) => withSignOf(subtract(p, 0.5), size),
};

export const normalCdfKernel = (module: ModuleBuilder, name: string): UnaryKernel =>
  tabulated(module, name, cdfTable, staged(module, `${name}.general`, generalCdf));

export const normalQuantileKernel = (module: ModuleBuilder, name: string): UnaryKernel =>
  tabulated(module, name, quantileTable, elementwise(module, `${name}.general`, generalQuantile));
