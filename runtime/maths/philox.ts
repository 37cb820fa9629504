// Philox4x32-7 (Salmon, Moraes, Dror and Shaw, 2011), the counter-based generator behind every draw, on four
// counters at once.

import type { FunctionBuilder } from "../wasm/builder.js";
import { i32, i32x4, i64, i64x2, v128, type I32, type I64, type V128 } from "../wasm/instructions.js";

export const ROUNDS = 7;
export const MULTIPLIERS = [0xd2511f53, 0xcd9e8d57] as const;
export const KEY_STEPS = [0x9e3779b9, 0xbb67ae85] as const;

/** The second word of a counter says what its bits are for. */
export const STREAMS = { high: 0, low: 1, bytes: 2, ties: 3 } as const;

/** The four words of a counter or a result. Each vector holds that word for four counters. */
export type Block = readonly [V128, V128, V128, V128];

/** Picks four of the eight 32-bit words of `a` and `b`. */
export function pickWords(a: V128, b: V128, words: readonly number[]): V128 {
  return v128.shuffle(
    a,
    b,
    words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte)),
  );
}

export function halves(value: I64): [low: I32, high: I32] {
  return [i32.fromI64(value), i32.fromI64(i64.shrUnsigned(value, i64.const(32n)))];
}

/** Emits the set-up for a key, and returns the function that emits the rounds. */
export function philox(builder: FunctionBuilder, key: I64): (counter: Block) => Block {
  const multipliers = MULTIPLIERS.map((multiplier) => builder.let(i32x4.splat(i32.const(multiplier))));
  const roundKeys = Array.from({ length: ROUNDS }, (_, round) =>
    halves(key).map((half, index) => builder.let(i32x4.splat(i32.add(half, i32.const(round * KEY_STEPS[index]))))),
  );
  const multiply = (word: V128, multiplier: V128): { low: V128; high: V128 } => {
    const first = builder.let(i64x2.mulLowUnsigned(word, multiplier));
    const second = builder.let(i64x2.mulHighUnsigned(word, multiplier));
    return { low: pickWords(first, second, [0, 2, 4, 6]), high: pickWords(first, second, [1, 3, 5, 7]) };
  };
  const round = (block: Block, keys: readonly V128[]): Block => {
    const left = multiply(block[0], multipliers[0]);
    const right = multiply(block[2], multipliers[1]);
    return [
      builder.let(v128.xor(right.high, v128.xor(block[1], keys[0]))),
      builder.let(right.low),
      builder.let(v128.xor(left.high, v128.xor(block[3], keys[1]))),
      builder.let(left.low),
    ];
  };
  return (counter) => roundKeys.reduce(round, counter);
}

/** Emits the rounds for one counter, which plain integers do in half the instructions. */
export function philoxOnce(builder: FunctionBuilder, key: I64, counter: readonly I32[]): readonly I32[] {
  const keys = halves(key).map((half) => builder.let(half));
  const multiply = (word: I32, multiplier: number): I32[] =>
    halves(builder.let(i64.mul(i64.fromUnsignedI32(word), i64.const(BigInt(multiplier)))));
  let block = counter;
  for (let round = 0; round < ROUNDS; round++) {
    const [left, right] = [multiply(block[0], MULTIPLIERS[0]), multiply(block[2], MULTIPLIERS[1])];
    block = [
      i32.xor(right[1], i32.xor(block[1], keys[0])),
      right[0],
      i32.xor(left[1], i32.xor(block[3], keys[1])),
      left[0],
    ].map((word) => builder.let(word));
    keys.forEach((own, at) => builder.set(own, i32.add(own, i32.const(KEY_STEPS[at]))));
  }
  return block;
}
