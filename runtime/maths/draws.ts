// Uniform draws. A draw depends only on its key, cell and path, as docs/numerics.md defines.

import type { ModuleBuilder, Routine } from "../wasm/builder.js";
import { i32, i32x4, v128, type Code, type I32, type I64, type V128 } from "../wasm/instructions.js";
import { Arithmetic } from "./arithmetic.js";
import { storeVectors } from "./elementwise.js";
import { halves, philox, pickWords, STREAMS } from "./philox.js";

/** Four counters of four words serve sixteen paths. */
const GROUP_BYTES = 16 * 8;

const PARAMETERS = ["i32", "i32", "i32", "i64", "i64"] as const;

/** From the upper 52 of 64 bits. With m as its fraction a double is 1 + m / 2^52, and the subtraction is exact. */
export function uniformOf({ subtract, or, shiftRight }: Arithmetic, bits: V128): V128 {
  return subtract(or(shiftRight(bits, 12), 1), 1 - 2 ** -53);
}

function uniformKernel(module: ModuleBuilder): Routine<typeof PARAMETERS> {
  return module.routine("maths.uniform", PARAMETERS, (builder, target, bytes, firstPath, key, cell) => {
    const arithmetic = new Arithmetic(builder);
    const generate = philox(builder, key);
    const [cellLow, cellHigh] = halves(cell).map((half) => builder.let(i32x4.splat(half)));
    const first = i32x4.splat(i32.shrUnsigned(firstPath, i32.const(2)));
    const counters = builder.let(i32x4.add(first, v128.const(Uint32Array.of(0, 1, 2, 3))));
    const four = builder.let(i32x4.splat(i32.const(4)));
    builder.loop(i32.const(0), bytes, GROUP_BYTES, (offset) => {
      const [high, low] = [STREAMS.high, STREAMS.low].map((stream) =>
        generate([counters, i32x4.splat(i32.const(stream)), cellLow, cellHigh]),
      );
      const lanes = high.flatMap((word, at) => [
        pickWords(low[at], word, [0, 4, 1, 5]),
        pickWords(low[at], word, [2, 6, 3, 7]),
      ]);
      storeVectors(
        builder,
        i32.add(target, offset),
        lanes.map((bits) => uniformOf(arithmetic, bits)),
      );
      builder.set(counters, i32x4.add(counters, four));
    });
  });
}

/** Fills `target` with draws from (0, 1). `bytes` is a positive multiple of 128, and `firstPath` one of 16. */
export function callUniform(module: ModuleBuilder, target: I32, bytes: I32, firstPath: I32, key: I64, cell: I64): Code {
  return uniformKernel(module).call(target, bytes, firstPath, key, cell);
}
