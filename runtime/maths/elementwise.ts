// Turns a formula on one pair of doubles into a routine over arrays. Formulas have no branches, so an element's
// result cannot depend on its neighbours.

import type { FunctionBuilder, ModuleBuilder, Routine } from "../wasm/builder.js";
import { i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { Arithmetic } from "./arithmetic.js";

export const VECTOR_BYTES = 16;

export type Formula = (arithmetic: Arithmetic, x: V128) => V128;

/** Takes the target's address, the operand's address and a length in bytes. */
export type UnaryKernel = Routine<readonly ["i32", "i32", "i32"]>;

export const UNARY_PARAMETERS = ["i32", "i32", "i32"] as const;

export function loadVectors(builder: FunctionBuilder, address: I32, count: number): V128[] {
  const start = builder.let(address);
  return Array.from({ length: count }, (_, index) => builder.let(v128.load(start, index * VECTOR_BYTES)));
}

export function storeVectors(builder: FunctionBuilder, address: I32, vectors: readonly V128[]): void {
  const start = builder.let(address);
  vectors.forEach((vector, index) => builder.emit(v128.store(start, vector, index * VECTOR_BYTES)));
}

/** The routine may work in place. */
export function elementwise(module: ModuleBuilder, name: string, formula: Formula): UnaryKernel {
  return module.routine(`maths.${name}`, UNARY_PARAMETERS, (builder, target, source, bytes) => {
    const arithmetic = new Arithmetic(builder);
    builder.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
      const [x] = loadVectors(builder, i32.add(source, offset), 1);
      storeVectors(builder, i32.add(target, offset), [formula(arithmetic, x)]);
    });
  });
}
