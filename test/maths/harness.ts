// Runs the kernels on plain arrays, as generated code would call them.

import { callBernoulli, callBounds } from "../../runtime/maths/bernoulli.js";
import { callUniform } from "../../runtime/maths/draws.js";
import { callMaths, SCRATCH_BYTES, type MathsRoutine } from "../../runtime/maths/library.js";
import { SCALAR_MATHS } from "../../runtime/maths/scalar.js";
import { ModuleBuilder, MOST_PAGES } from "../../runtime/wasm/builder.js";
import { i32 } from "../../runtime/wasm/instructions.js";

export const ROUTINES = Object.keys(SCALAR_MATHS) as MathsRoutine[];
export const TILE = 512;

/** The arrays lie directly around the scratch area, so that a write outside it spoils a result. */
const TARGET = 1024;
const BASE = TARGET + TILE * 8;
const OPERANDS = [BASE + SCRATCH_BYTES, BASE + SCRATCH_BYTES + TILE * 8];

type Draw = (bytes: number, firstPath: number, key: bigint, cell: bigint) => void;
type Exports = Record<MathsRoutine, (bytes: number) => void> & Record<"uniform" | "bernoulli", Draw>;

function instantiate(memory: WebAssembly.Memory): Exports {
  const module = new ModuleBuilder();
  const target = i32.const(TARGET);
  const operands = OPERANDS.map(i32.const);
  for (const name of ROUTINES) {
    module.routine(name, ["i32"], (builder, bytes) => builder.emit(callMaths(module, name, target, operands, bytes)));
  }
  const draw = ["i32", "i32", "i64", "i64"] as const;
  module.routine("uniform", draw, (builder, ...rest) => builder.emit(callUniform(module, target, ...rest)));
  module.routine("bernoulli", draw, (builder, bytes, ...rest) => {
    builder.emit(callBounds(module, operands[1], operands[0], bytes));
    builder.emit(callBernoulli(module, target, operands[0], operands[1], bytes, ...rest));
  });
  const instance = new WebAssembly.Instance(new WebAssembly.Module(module.bytes(false)), {
    env: { memory, base: BASE },
  });
  return instance.exports as Exports;
}

const memory = new WebAssembly.Memory({ initial: 2, maximum: MOST_PAGES });

export const kernels = instantiate(memory);
export const target = new Float64Array(memory.buffer, TARGET, TILE);
export const operands = OPERANDS.map((address) => new Float64Array(memory.buffer, address, TILE));

/** Applies a routine to rows of operands, `tile` rows a call. Padding keeps whatever the last call left there. */
export function apply(name: MathsRoutine, rows: readonly (readonly number[])[], tile = TILE): number[] {
  const results: number[] = [];
  for (let start = 0; start < rows.length; start += tile) {
    const part = rows.slice(start, start + tile);
    part.forEach((row, index) => row.forEach((value, column) => (operands[column][index] = value)));
    kernels[name](Math.ceil(part.length / 8) * 64);
    results.push(...target.subarray(0, part.length));
  }
  return results;
}

export function uniforms(count: number, firstPath: number, key: bigint, cell: bigint): number[] {
  kernels.uniform(count * 8, firstPath, key, cell);
  return [...target.subarray(0, count)];
}

export function bernoullis(probabilities: readonly number[], firstPath: number, key: bigint, cell: bigint): number[] {
  operands[0].set(probabilities);
  kernels.bernoulli(probabilities.length * 8, firstPath, key, cell);
  return [...target.subarray(0, probabilities.length)];
}
