// The standard normal distribution function and its inverse, both accurate in relative terms far into the tails.

import { threadBase, type FunctionBuilder, type ModuleBuilder } from "../wasm/builder.js";
import { f64, f64x2, i32, i64, i64x2, type I32, type V128 } from "../wasm/instructions.js";
import { Arithmetic, EXPONENT_BIAS, FRACTION_BITS } from "./arithmetic.js";
import { CENTRAL_QUANTILE, NORMAL_TAIL, TAIL_QUANTILE } from "./coefficients.js";
import {
  elementwise,
  INTERLEAVED,
  loadVectors,
  storeVectors,
  UNARY_PARAMETERS,
  VECTOR_BYTES,
  type UnaryKernel,
} from "./elementwise.js";
import { evenAndOdd, LIFT, reduce } from "./exponential.js";
import { log } from "./logarithm.js";
import { split } from "./power.js";
import { TAIL_FLAGS, TAIL_OFFSETS, TAIL_PROBABILITIES, TAIL_RESULTS } from "./scratch.js";
import { staged, type StagedFormula } from "./staged.js";

/** The tail beyond this rounds to zero. */
const CDF_LIMIT = 39;

/** The central formula holds while (p - 1/2)^2 is at most this, which is 87% of uniform draws. */
const CENTRAL_LIMIT = 3 / 16;

/** Where the tail formula starts, in sqrt(-log p). */
const TAIL_START = 1.625;

const STEP_BYTES = INTERLEAVED * VECTOR_BYTES;

/** The nearer tail is exp(-x^2/2) times a rational, and the two share one division. */
export const normalCdf: StagedFormula = {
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

/** The size of the quantile, from the logarithm of the nearer tail's probability. */
function tailQuantile(arithmetic: Arithmetic, logarithm: V128): V128 {
  const { keep, subtract, rational, equal, choose } = arithmetic;
  const distance = keep(subtract(f64x2.sqrt(subtract(0, logarithm)), TAIL_START));
  return choose(equal(logarithm, -Infinity), Infinity, rational(TAIL_QUANTILE, distance));
}

const scratch = (offset: number): I32 => i32.add(threadBase, i32.const(offset));

/** Applies the central formula to every element, and flags those for which it is wrong. NaN needs no flag. */
function writeCentre(builder: FunctionBuilder, target: I32, source: I32, bytes: I32): void {
  const { keep, subtract, multiply, rational, less } = new Arithmetic(builder);
  builder.loop(i32.const(0), bytes, STEP_BYTES, (offset) => {
    const lanes = loadVectors(builder, i32.add(source, offset), INTERLEAVED).map((p, index) => {
      const q = keep(subtract(p, 0.5));
      const room = keep(subtract(CENTRAL_LIMIT, multiply(q, q)));
      const flags = i32.shl(i64x2.bitmask(less(room, 0)), i32.const(2 * index));
      return { flags, result: multiply(q, rational(CENTRAL_QUANTILE, room)) };
    });
    // A step has one byte of flags. Storing eight also clears the stale ones that follow the last step.
    const flags = i64.fromUnsignedI32(lanes.map((lane) => lane.flags).reduce((a, b) => i32.or(a, b)));
    builder.emit(i64.store(i32.add(threadBase, i32.shrUnsigned(offset, i32.const(6))), flags, TAIL_FLAGS));
    storeVectors(
      builder,
      i32.add(target, offset),
      lanes.map((lane) => lane.result),
    );
  });
}

/** Lists the flagged elements and returns the length of the list in bytes. */
function gatherTails(builder: FunctionBuilder, source: I32, bytes: I32): I32 {
  const end = builder.let(threadBase);
  builder.loop(i32.const(0), bytes, 64 * 8, (start) => {
    builder.eachBit(i64.load(i32.add(threadBase, i32.shrUnsigned(start, i32.const(6))), TAIL_FLAGS), (place) => {
      const offset = builder.let(i32.add(start, i32.shl(place, i32.const(3))));
      const p = builder.let(f64.load(i32.add(source, offset)));
      builder.emit(i32.store(end, offset, TAIL_OFFSETS));
      builder.emit(f64.store(end, p, TAIL_PROBABILITIES));
      builder.set(end, i32.add(end, i32.const(8)));
    });
  });
  // Padding with an ordinary probability keeps log on its fast path.
  storeVectors(builder, i32.add(end, i32.const(TAIL_PROBABILITIES)), Array<V128>(INTERLEAVED).fill(f64x2.const(0.5)));
  return builder.let(i32.sub(end, threadBase));
}

/** The tail formula costs three times the central one, so it runs only on a list of the elements that need it. */
export function normalQuantileKernel(module: ModuleBuilder): UnaryKernel {
  const nearerTail = elementwise(module, "nearer_tail", ({ atMost, subtract }, p) => atMost(p, subtract(1, p)));
  const logarithm = staged(module, "log", log);
  const tail = elementwise(module, "tail_quantile", tailQuantile, INTERLEAVED);
  return module.routine("maths.normal_quantile", UNARY_PARAMETERS, (builder, target, source, bytes) => {
    writeCentre(builder, target, source, bytes);
    const listed = gatherTails(builder, source, bytes);
    builder.if(listed, () => {
      const padded = builder.let(i32.and(i32.add(listed, i32.const(STEP_BYTES - 1)), i32.const(-STEP_BYTES)));
      const [probabilities, results] = [scratch(TAIL_PROBABILITIES), scratch(TAIL_RESULTS)];
      builder.emit(nearerTail.call(probabilities, probabilities, padded));
      builder.emit(logarithm.call(results, probabilities, padded));
      builder.emit(tail.call(results, results, padded));
      builder.loop(threadBase, i32.add(threadBase, listed), 8, (entry) => {
        const offset = builder.let(i32.load(entry, TAIL_OFFSETS));
        const side = f64.add(f64.load(i32.add(source, offset)), f64.const(-0.5));
        builder.emit(f64.store(i32.add(target, offset), f64.copySign(f64.load(entry, TAIL_RESULTS), side)));
      });
    });
  });
}
