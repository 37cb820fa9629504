// Turns a formula on one pair of doubles into a routine over arrays. Formulas have no branches, so an element's
// result cannot depend on its neighbours.

import type { FunctionBuilder, ModuleBuilder, Routine } from "../wasm/builder.js";
import { i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { ALL_BITS, Arithmetic } from "./arithmetic.js";

export const VECTOR_BYTES = 16;

/** Independent vectors in one step of a hot loop, which fill the waits in each other's chains of operations. */
export const INTERLEAVED = 4;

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
export function elementwise(module: ModuleBuilder, name: string, formula: Formula, vectors = 1): UnaryKernel {
  return module.routine(`maths.${name}`, UNARY_PARAMETERS, (builder, target, source, bytes) => {
    const arithmetic = new Arithmetic(builder);
    builder.loop(i32.const(0), bytes, vectors * VECTOR_BYTES, (offset) => {
      const results = loadVectors(builder, i32.add(source, offset), vectors).map((x) => formula(arithmetic, x));
      storeVectors(builder, i32.add(target, offset), results);
    });
  });
}

export interface GuardedFormula {
  /** A mask of the lanes for which `fast` is right. */
  readonly isOrdinary: Formula;
  readonly fast: Formula;
  /** Right everywhere, with the bits of `fast` in the ordinary lanes. */
  readonly careful: Formula;
}

/** Runs the fast formula, and starts again with the careful one if any element was not ordinary. */
export function guarded(module: ModuleBuilder, name: string, formula: GuardedFormula): UnaryKernel {
  const careful = elementwise(module, `${name}.careful`, formula.careful);
  const step = INTERLEAVED * VECTOR_BYTES;
  return module.routine(`maths.${name}`, UNARY_PARAMETERS, (builder, target, source, bytes) => {
    const arithmetic = new Arithmetic(builder);
    const ordinary = builder.let(arithmetic.vector(ALL_BITS));
    builder.loop(i32.const(0), bytes, step, (offset) => {
      const operands = loadVectors(builder, i32.add(source, offset), INTERLEAVED);
      const masks = operands.map((x) => formula.isOrdinary(arithmetic, x));
      builder.set(
        ordinary,
        v128.and(
          ordinary,
          masks.reduce((a, b) => v128.and(a, b)),
        ),
      );
      storeVectors(
        builder,
        i32.add(target, offset),
        operands.map((x) => formula.fast(arithmetic, x)),
      );
    });
    builder.if(v128.anyTrue(v128.not(ordinary)), () => builder.emit(careful.call(target, source, bytes)));
  });
}
