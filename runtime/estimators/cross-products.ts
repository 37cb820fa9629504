// Weighted cross products of many rows, a block at a time so that each column is read from memory once.

import type { Column } from "./columns.js";

const BLOCK_ROWS = 256;

/** The entries `[i][j]` of X'WX with `j <= i`, where `roots` are the roots of the weights; and X' times `residuals`. */
export function crossProducts(
  columns: readonly Column[],
  roots: Float64Array,
  residuals: Float64Array,
): { products: Float64Array[]; gradient: Float64Array } {
  const products = columns.map(() => new Float64Array(columns.length));
  const gradient = new Float64Array(columns.length);
  const block = Array.from({ length: columns.length + 2 }, () => new Float64Array(BLOCK_ROWS));
  const tile = new Float64Array(9);
  for (let first = 0; first < roots.length; first += BLOCK_ROWS) {
    const present: number[] = [];
    const end = first + BLOCK_ROWS;
    const [blockRoots, blockResiduals] = [roots.subarray(first, end), residuals.subarray(first, end)];
    columns.forEach((column, at) => {
      if (column.start >= end || column.start + column.values.length <= first) return;
      const target = block[present.length];
      gradient[at] += weigh(blockOf(column, first, target), blockRoots, blockResiduals, target);
      present.push(at);
    });
    for (let one = 0; one < present.length; one += 3) {
      for (let other = 0; other <= one; other += 3) {
        multiplyTile(block, one, other, tile);
        for (let row = one; row < Math.min(one + 3, present.length); row++) {
          for (let column = other; column < Math.min(other + 3, row + 1); column++) {
            products[present[row]][present[column]] += tile[3 * (row - one) + column - other];
          }
        }
      }
    }
  }
  return { products, gradient };
}

/** A column's rows from `first` on: in place, or in `spare` where zeros have to be added. */
function blockOf({ start, values }: Column, first: number, spare: Float64Array): Float64Array {
  const part = values.subarray(Math.max(first - start, 0), first + BLOCK_ROWS - start);
  if (part.length === BLOCK_ROWS) return part;
  spare.fill(0).set(part, Math.max(start - first, 0));
  return spare;
}

/** Writes the weighted values to `target`, and returns the plain values' product with the residuals. */
function weigh(values: Float64Array, roots: Float64Array, residuals: Float64Array, target: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < roots.length; row++) {
    const value = values[row];
    target[row] = value * roots[row];
    sum += value * residuals[row];
  }
  return sum;
}

/** Three columns by three: nine sums from six loads, none waiting for another, is several times as fast as one sum. */
function multiplyTile(block: readonly Float64Array[], one: number, other: number, tile: Float64Array): void {
  let [sum00, sum01, sum02, sum10, sum11, sum12, sum20, sum21, sum22] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  const oneColumn0 = block[one];
  const oneColumn1 = block[one + 1];
  const oneColumn2 = block[one + 2];
  const otherColumn0 = block[other];
  const otherColumn1 = block[other + 1];
  const otherColumn2 = block[other + 2];
  for (let row = 0; row < oneColumn0.length; row++) {
    const one0 = oneColumn0[row];
    const one1 = oneColumn1[row];
    const one2 = oneColumn2[row];
    const other0 = otherColumn0[row];
    const other1 = otherColumn1[row];
    const other2 = otherColumn2[row];
    sum00 += one0 * other0;
    sum01 += one0 * other1;
    sum02 += one0 * other2;
    sum10 += one1 * other0;
    sum11 += one1 * other1;
    sum12 += one1 * other2;
    sum20 += one2 * other0;
    sum21 += one2 * other1;
    sum22 += one2 * other2;
  }
  tile.set([sum00, sum01, sum02, sum10, sum11, sum12, sum20, sum21, sum22]);
}
