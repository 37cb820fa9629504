// Weighted cross products of many rows, a block at a time so that each column is read from memory once.

import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { ModuleBuilder, type FunctionBuilder } from "../wasm/builder.js";
import { f64, f64x2, i32, v128, type I32, type V128 } from "../wasm/instructions.js";
import { Standalone } from "../wasm/standalone.js";
import type { Column } from "./columns.js";

const BLOCK_ROWS = 256;
const BLOCK_BYTES = BLOCK_ROWS * CELL_BYTES;

/** Three columns by three: nine sums from six loads, none waiting for another, is several times as fast as one sum. */
const TILE = 3;

/** The memory is a row of blocks. The first has the sums of the last call. */
const BLOCKS = { roots: 1, residuals: 2, columns: 3 };

/** Sums each of the terms over a block's rows, which are given as a byte offset. */
function writeSums(code: FunctionBuilder, count: number, termsAt: (row: I32) => V128[]): void {
  const sums = Array.from({ length: count }, () => code.let(f64x2.const(0)));
  code.loop(i32.const(0), i32.const(BLOCK_BYTES), VECTOR_BYTES, (row) =>
    termsAt(row).forEach((term, at) => code.set(sums[at], f64x2.add(sums[at], term))),
  );
  sums.forEach((sum, at) =>
    code.emit(f64.store(i32.const(at * CELL_BYTES), f64.add(f64x2.lane(sum, 0), f64x2.lane(sum, 1)))),
  );
}

function makeKernels(): Standalone<"weigh" | "multiply"> {
  const module = new ModuleBuilder();
  // Weights a column where it lies, and sums the plain values' product with the residuals.
  module.routine("weigh", ["i32"], (code, column) =>
    writeSums(code, 1, (row) => {
      const value = code.let(v128.load(i32.add(column, row)));
      const [roots, residuals] = [BLOCKS.roots, BLOCKS.residuals].map((block) => v128.load(row, block * BLOCK_BYTES));
      code.emit(v128.store(i32.add(column, row), f64x2.mul(value, roots)));
      return [f64x2.mul(value, residuals)];
    }),
  );
  module.routine("multiply", ["i32", "i32"], (code, ...firsts) =>
    writeSums(code, TILE * TILE, (row) => {
      const [ones, others] = firsts.map((first) =>
        Array.from({ length: TILE }, (_, at) => code.let(v128.load(i32.add(first, row), at * BLOCK_BYTES))),
      );
      return ones.flatMap((one) => others.map((other) => f64x2.mul(one, other)));
    }),
  );
  return new Standalone(new WebAssembly.Module(module.bytes(false)));
}

let kernels: ReturnType<typeof makeKernels> | undefined;

const addressOf = (column: number): number => (BLOCKS.columns + column) * BLOCK_BYTES;

/** Copies a column's rows from `first` on into a block, with zeros where it has none. */
function copyRows(cells: Float64Array, block: number, { start, values }: Column, first: number): void {
  const part = values.subarray(Math.max(first - start, 0), first + BLOCK_ROWS - start);
  const place = block * BLOCK_ROWS;
  if (part.length < BLOCK_ROWS) cells.fill(0, place, place + BLOCK_ROWS);
  cells.set(part, place + Math.max(start - first, 0));
}

/** The entries `[i][j]` of X'WX with `j <= i`, where `roots` are the roots of the weights; and X' times `residuals`. */
export function crossProducts(
  columns: readonly Column[],
  roots: Float64Array,
  residuals: Float64Array,
): { products: Float64Array[]; gradient: Float64Array } {
  const products = columns.map(() => new Float64Array(columns.length));
  const gradient = new Float64Array(columns.length);
  kernels ??= makeKernels();
  const { weigh, multiply } = kernels.routines;
  const cells = kernels.cells((BLOCKS.columns + columns.length + TILE) * BLOCK_ROWS);
  for (let first = 0; first < roots.length; first += BLOCK_ROWS) {
    const present: number[] = [];
    copyRows(cells, BLOCKS.roots, { start: 0, values: roots }, first);
    copyRows(cells, BLOCKS.residuals, { start: 0, values: residuals }, first);
    columns.forEach((column, at) => {
      if (column.start >= first + BLOCK_ROWS || column.start + column.values.length <= first) return;
      copyRows(cells, BLOCKS.columns + present.length, column, first);
      weigh(addressOf(present.length));
      gradient[at] += cells[0];
      present.push(at);
    });
    for (let one = 0; one < present.length; one += TILE) {
      for (let other = 0; other <= one; other += TILE) {
        multiply(addressOf(one), addressOf(other));
        for (let row = one; row < Math.min(one + TILE, present.length); row++) {
          for (let column = other; column < Math.min(other + TILE, row + 1); column++) {
            products[present[row]][present[column]] += cells[TILE * (row - one) + column - other];
          }
        }
      }
    }
  }
  return { products, gradient };
}
