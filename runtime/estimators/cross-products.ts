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
  const block = new Float64Array((columns.length + 2) * BLOCK_ROWS);
  const tile = new Float64Array(9);
  for (let first = 0; first < roots.length; first += BLOCK_ROWS) {
    const present: number[] = [];
    columns.forEach((column, at) => {
      if (column.start >= first + BLOCK_ROWS || column.start + column.values.length <= first) return;
      gradient[at] += load(column, first, roots, residuals, block, present.length * BLOCK_ROWS);
      present.push(at);
    });
    for (let one = 0; one < present.length; one += 3) {
      for (let other = 0; other <= one; other += 3) {
        multiplyTile(block, one * BLOCK_ROWS, other * BLOCK_ROWS, tile);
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

/** Copies a block of a column's weighted rows to `place`, and returns the block's product with the residuals. */
function load(
  { start, values }: Column,
  first: number,
  roots: Float64Array,
  residuals: Float64Array,
  block: Float64Array,
  place: number,
): number {
  const from = Math.max(first, start);
  const to = Math.min(first + BLOCK_ROWS, start + values.length);
  if (to - from < BLOCK_ROWS) block.fill(0, place, place + BLOCK_ROWS);
  let sum = 0;
  for (let row = from; row < to; row++) {
    const value = values[row - start];
    block[place + row - first] = value * roots[row];
    sum += value * residuals[row];
  }
  return sum;
}

/** Three columns by three: nine sums from six loads, none waiting for another, is several times as fast as one sum. */
function multiplyTile(block: Float64Array, one: number, other: number, tile: Float64Array): void {
  let [sum00, sum01, sum02, sum10, sum11, sum12, sum20, sum21, sum22] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let row = 0; row < BLOCK_ROWS; row++) {
    const one0 = block[one + row];
    const one1 = block[one + BLOCK_ROWS + row];
    const one2 = block[one + 2 * BLOCK_ROWS + row];
    const other0 = block[other + row];
    const other1 = block[other + BLOCK_ROWS + row];
    const other2 = block[other + 2 * BLOCK_ROWS + row];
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
