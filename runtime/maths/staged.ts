// Routines for the functions whose speed matters. One loop over a long formula leaves the processor waiting on each
// operation in turn, so the formula is cut into stages, each with a short loop of its own over the whole tile.

import type { FunctionBuilder, ModuleBuilder } from "../wasm/builder.js";
import { f64x2, i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { Arithmetic } from "./arithmetic.js";
import {
  elementwise,
  loadVectors,
  storeVectors,
  UNARY_PARAMETERS,
  VECTOR_BYTES,
  type Formula,
  type UnaryKernel,
} from "./elementwise.js";
import { CARRIED, scratch } from "./scratch.js";

export interface Stage {
  /** Vectors in one step of the loop: 1, 2 or 4, whichever measures fastest. */
  readonly vectors: number;
  /** Takes the previous stage's results, or the operand in the first stage. The last stage has one result. */
  readonly compute: (arithmetic: Arithmetic, values: readonly V128[], x: V128) => readonly V128[];
}

/** Lets the stages ignore rare operands: a tile that holds one is done again by `careful`. */
export interface Guard {
  /** The stages are right wherever this does not exceed `limit`. */
  readonly size: Formula;
  readonly limit: number;
  /** Right everywhere, and with the stages' own bits wherever they are right. */
  readonly careful: Formula;
}

export interface StagedFormula {
  readonly stages: readonly Stage[];
  readonly guard?: Guard;
}

/** Returns the largest size that the guard met. */
function writeStages(
  builder: FunctionBuilder,
  { stages, guard }: StagedFormula,
  target: I32,
  source: I32,
  bytes: I32,
): V128 {
  const homes = [target, ...CARRIED.map((offset) => builder.let(scratch(offset)))];
  const largest = builder.let(f64x2.const(0));
  let carried: I32[] = [];
  stages.forEach(({ vectors, compute }, position) => {
    const arithmetic = new Arithmetic(builder);
    builder.loop(i32.const(0), bytes, vectors * VECTOR_BYTES, (offset) => {
      const load = (address: I32): V128[] => loadVectors(builder, i32.add(address, offset), vectors);
      const operands = load(source);
      const columns = position === 0 ? [operands] : carried.map(load);
      if (guard && position === 0) {
        for (const x of operands) builder.set(largest, f64x2.pmax(largest, guard.size(arithmetic, x)));
      }
      const rows = operands.map((_, index) => columns.map((column) => column[index]));
      const results = rows.map((row, index) => compute(arithmetic, row, operands[index]));
      carried = homes.slice(0, results[0].length);
      carried.forEach((home, column) => {
        if (position > 0 && results[0][column] === rows[0][column]) return;
        const values = results.map((row) => row[column]);
        storeVectors(builder, i32.add(home, offset), values);
      });
    });
  });
  return largest;
}

/** The target must not overlap the operand. */
export function staged(module: ModuleBuilder, name: string, formula: StagedFormula): UnaryKernel {
  return module.routine(`maths.${name}`, UNARY_PARAMETERS, (builder, target, source, bytes) => {
    const largest = writeStages(builder, formula, target, source, bytes);
    const { guard } = formula;
    if (!guard) return;
    builder.if(v128.anyTrue(f64x2.gt(largest, f64x2.const(guard.limit))), () => {
      builder.emit(elementwise(module, `${name}.careful`, guard.careful).call(target, source, bytes));
    });
  });
}
