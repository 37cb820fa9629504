// The pass of a quantile over all its values. It is WebAssembly because a run often makes only one, which would be over
// before V8 had optimised JavaScript.

import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { ModuleBuilder, PAGE_BYTES } from "../wasm/builder.js";
import { f64, i32 } from "../wasm/instructions.js";

/** The kernel's one page opens with its two counts. The rest is a block of values, whose kept ones move to its front. */
const WORDS = { below: 0, kept: 1 };
const BLOCK = 64;

interface Sieve {
  readonly sift: (bytes: number, low: number, high: number) => void;
  readonly words: Int32Array;
  readonly block: Float64Array;
}

function makeSieve(): Sieve {
  const module = new ModuleBuilder();
  module.routine("sift", ["i32", "f64", "f64"], (code, bytes, low, high) => {
    const [start, cell] = [0, CELL_BYTES].map((value) => i32.const(value));
    const [below, kept] = [code.let(start), code.let(start)];
    code.loop(start, bytes, CELL_BYTES, (at) => {
      const value = code.let(f64.load(at, BLOCK));
      const isBelow = code.let(f64.gt(low, value));
      code.set(below, i32.add(below, isBelow));
      code.if(i32.eqz(i32.or(isBelow, f64.gt(value, high))), () => {
        code.emit(f64.store(i32.mul(kept, cell), value, BLOCK));
        code.set(kept, i32.add(kept, i32.const(1)));
      });
    });
    code.emit([i32.store(start, below, 4 * WORDS.below), i32.store(start, kept, 4 * WORDS.kept)]);
  });
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 1 });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(module.bytes(false)), {
    env: { memory, base: 0 },
  });
  return {
    sift: exports.sift as Sieve["sift"],
    words: new Int32Array(memory.buffer),
    block: new Float64Array(memory.buffer, BLOCK, (PAGE_BYTES - BLOCK) / CELL_BYTES),
  };
}

let sieve: Sieve | undefined;

/** Counts the values below `low`, and those from there to `high`, which go into `near` with any NaN if all have room. */
export function sift(values: Float64Array, low: number, high: number, near: Float64Array): [number, number] {
  const { sift: kernel, words, block } = (sieve ??= makeSieve());
  let [below, count] = [0, 0];
  for (let first = 0; first < values.length; first += block.length) {
    const part = values.subarray(first, first + block.length);
    block.set(part);
    kernel(part.byteLength, low, high);
    const kept = words[WORDS.kept];
    if (count + kept <= near.length) near.set(block.subarray(0, kept), count);
    below += words[WORDS.below];
    count += kept;
  }
  return [below, count];
}
