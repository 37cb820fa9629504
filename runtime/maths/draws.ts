// Uniform and Bernoulli draws. A draw depends only on its key, cell and path, as docs/numerics.md defines.

import { threadBase, type FunctionBuilder, type ModuleBuilder, type Routine } from "../wasm/builder.js";
import { i32, i32x4, v128, type Code, type I32, type I64, type V128 } from "../wasm/instructions.js";
import { ALL_BITS, Arithmetic } from "./arithmetic.js";
import { loadVectors, storeVectors, VECTOR_BYTES } from "./elementwise.js";
import { halves, philox, pickWords } from "./philox.js";
import { CARRIED } from "./scratch.js";

/** Four counters of four words serve sixteen paths. */
const GROUP_BYTES = 16 * 8;

/** The upper word of the double 2^20, under which the lower word counts in steps of 2^-32. */
const WORD_EXPONENT = 0x41300000;

const UNIFORM_PARAMETERS = ["i32", "i32", "i32", "i64", "i64"] as const;
const BERNOULLI_PARAMETERS = ["i32", ...UNIFORM_PARAMETERS] as const;

type Draw = readonly [firstPath: I32, key: I64, cell: I64];

/** Loops over `groups` groups of sixteen paths a step. `words(stream)` emits that stream's words, in path order. */
function forEachGroup(
  builder: FunctionBuilder,
  groups: number,
  bytes: I32,
  [firstPath, key, cell]: Draw,
  body: (offset: I32, words: (stream: number) => V128[]) => void,
): void {
  const generate = philox(builder, key);
  const [cellLow, cellHigh] = halves(cell).map((half) => builder.let(i32x4.splat(half)));
  const first = i32x4.splat(i32.shrUnsigned(firstPath, i32.const(2)));
  const next = builder.let(i32x4.add(first, v128.const(Uint32Array.of(0, 1, 2, 3))));
  const four = builder.let(i32x4.splat(i32.const(4)));
  builder.loop(i32.const(0), bytes, groups * GROUP_BYTES, (offset) => {
    const counters = Array.from({ length: groups }, () => {
      const counter = builder.let(next);
      builder.set(next, i32x4.add(next, four));
      return counter;
    });
    body(offset, (stream) =>
      counters.flatMap((counter) => generate([counter, i32x4.splat(i32.const(stream)), cellLow, cellHigh])),
    );
  });
}

/** Joins four low and four high words into two vectors of 64-bit lanes. */
function joinWords(low: V128, high: V128): V128[] {
  return [pickWords(low, high, [0, 4, 1, 5]), pickWords(low, high, [2, 6, 3, 7])];
}

function uniformKernel(module: ModuleBuilder): Routine<typeof UNIFORM_PARAMETERS> {
  return module.routine("maths.uniform", UNIFORM_PARAMETERS, (builder, target, bytes, ...draw) => {
    const { subtract, or, shiftRight } = new Arithmetic(builder);
    forEachGroup(builder, 1, bytes, draw, (offset, words) => {
      const [high, low] = [words(0), words(1)];
      const lanes = high.flatMap((word, index) => joinWords(low[index], word));
      // With m as its fraction a double is 1 + m / 2^52, and the subtraction is exact.
      const draws = lanes.map((bits) => subtract(or(shiftRight(bits, 12), 1), 1 - 2 ** -53));
      storeVectors(builder, i32.add(target, offset), draws);
    });
  });
}

/** Bernoulli draws by their definition. */
function carefulBernoulliKernel(module: ModuleBuilder): Routine<typeof BERNOULLI_PARAMETERS> {
  return module.routine("maths.bernoulli.careful", BERNOULLI_PARAMETERS, (builder, target, source, bytes, ...draw) => {
    const { less, lessOrEqual, and, choose } = new Arithmetic(builder);
    builder.emit(callUniform(module, target, bytes, ...draw));
    builder.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
      const [uniform] = loadVectors(builder, i32.add(target, offset), 1);
      const [p] = loadVectors(builder, i32.add(source, offset), 1);
      const valid = and(lessOrEqual(0, p), lessOrEqual(p, 1));
      storeVectors(builder, i32.add(target, offset), [choose(valid, and(less(uniform, p), 1), NaN)]);
    });
  });
}

/** Stream 0 places the uniform within 2^-33 of a midpoint, which settles the draw unless p is as close. */
function bernoulliKernel(module: ModuleBuilder): Routine<typeof BERNOULLI_PARAMETERS> {
  return module.routine("maths.bernoulli", BERNOULLI_PARAMETERS, (builder, target, source, bytes, ...draw) => {
    const { vector, keep, subtract, absolute, atLeast, atMost, less, and, or } = new Arithmetic(builder);
    const exponent = builder.let(i32x4.splat(i32.const(WORD_EXPONENT)));
    const settled = builder.let(vector(ALL_BITS));
    const [least, most] = [builder.let(vector(0)), builder.let(vector(1))];
    const stored = builder.let(i32.add(threadBase, i32.const(CARRIED[0])));
    const wordsAt = (offset: I32): I32 => i32.add(stored, i32.shrUnsigned(offset, i32.const(1)));
    // Two groups a step hide each other's waits. The last step may make one too many, which the scratch area absorbs.
    forEachGroup(builder, 2, bytes, draw, (offset, words) => storeVectors(builder, wordsAt(offset), words(0)));
    builder.loop(i32.const(0), bytes, 4 * VECTOR_BYTES, (offset) => {
      const lanes = loadVectors(builder, wordsAt(offset), 2).flatMap((word) => joinWords(word, exponent));
      const probabilities = loadVectors(builder, i32.add(source, offset), lanes.length);
      const draws = probabilities.map((p, index) => {
        const margin = keep(subtract(p, subtract(lanes[index], 2 ** 20 - 2 ** -33)));
        // A NaN fails this comparison too.
        builder.set(settled, and(settled, less(2 ** -33, absolute(margin))));
        return and(less(0, margin), 1);
      });
      const [a, b, c, d] = probabilities;
      builder.set(least, atMost(least, atMost(atMost(a, b), atMost(c, d))));
      builder.set(most, atLeast(most, atLeast(atLeast(a, b), atLeast(c, d))));
      storeVectors(builder, i32.add(target, offset), draws);
    });
    builder.if(v128.anyTrue(or(v128.not(settled), or(less(least, 0), less(1, most)))), () => {
      builder.emit(carefulBernoulliKernel(module).call(target, source, bytes, ...draw));
    });
  });
}

/** Fills `target` with draws from (0, 1). `bytes` is a positive multiple of 128, and `firstPath` one of 16. */
export function callUniform(module: ModuleBuilder, target: I32, bytes: I32, firstPath: I32, key: I64, cell: I64): Code {
  return uniformKernel(module).call(target, bytes, firstPath, key, cell);
}

/** As `callUniform`, but writes `uniform < p` as 1 or 0, and NaN where p is not a probability. */
export function callBernoulli(
  module: ModuleBuilder,
  target: I32,
  probabilities: I32,
  bytes: I32,
  firstPath: I32,
  key: I64,
  cell: I64,
): Code {
  return bernoulliKernel(module).call(target, probabilities, bytes, firstPath, key, cell);
}
