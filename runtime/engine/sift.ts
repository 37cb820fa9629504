// The pass of a quantile over all its values. It is WebAssembly because a run often makes only one, which would be over
// before V8 had optimised JavaScript.

import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { ModuleBuilder } from "../wasm/builder.js";
import { f64, i32 } from "../wasm/instructions.js";
import { Standalone } from "../wasm/standalone.js";

/** The memory opens with two counts. Then comes a block of values, whose kept ones move to its front. */
const CELLS = { below: 0, kept: 1, block: 2, end: 8192 };

function makeSieve(): Standalone<"sift"> {
  const module = new ModuleBuilder();
  module.routine("sift", ["i32", "f64", "f64"], (code, bytes, low, high) => {
    const [zero, block] = [i32.const(0), CELLS.block * CELL_BYTES];
    const counts = { below: code.let(zero), kept: code.let(zero) };
    code.loop(zero, bytes, CELL_BYTES, (at) => {
      const value = code.let(f64.load(at, block));
      const isBelow = code.let(f64.gt(low, value));
      code.set(counts.below, i32.add(counts.below, isBelow));
      code.if(i32.eqz(i32.or(isBelow, f64.gt(value, high))), () => {
        code.emit(f64.store(i32.mul(counts.kept, i32.const(CELL_BYTES)), value, block));
        code.set(counts.kept, i32.add(counts.kept, i32.const(1)));
      });
    });
    for (const name of ["below", "kept"] as const)
      code.emit(f64.store(zero, f64.fromI32(counts[name]), CELLS[name] * CELL_BYTES));
  });
  return new Standalone(new WebAssembly.Module(module.bytes(false)));
}

let sieve: Standalone<"sift"> | undefined;

/** Counts the values below `low`, and those from there to `high`, which go into `near` with any NaN if all have room. */
export function sift(values: Float64Array, low: number, high: number, near: Float64Array): [number, number] {
  sieve ??= makeSieve();
  const cells = sieve.cells(CELLS.end);
  const block = cells.subarray(CELLS.block);
  let [below, count] = [0, 0];
  for (let first = 0; first < values.length; first += block.length) {
    const part = values.subarray(first, first + block.length);
    block.set(part);
    sieve.routines.sift(part.byteLength, low, high);
    const kept = block.subarray(0, cells[CELLS.kept]);
    if (count + kept.length <= near.length) near.set(kept, count);
    below += cells[CELLS.below];
    count += kept.length;
  }
  return [below, count];
}
