// Factors a design matrix X by Householder (1958) reflections, and finds columns that are combinations of others.
// Rows are taken a block at a time and only the triangle R is kept, so X is never copied.

import { addMultiple, dot, largestMagnitude, sumOfSquares, type Column } from "./columns.js";

/** The columns of a matrix T with T T' equal to the inverse of X'X. */
export interface Factor {
  readonly inverseRoot: readonly Float64Array[];
}

/** Places of columns, in ascending order, of which each is a combination of the others. */
export interface Dependence {
  readonly dependent: readonly number[];
}

const BLOCK_ROWS = 128;

/**
 * A combination of columns counts as zero below this share of its terms' sizes. Rounding leaves up to about 1e-14, and
 * the tenth-degree polynomial of NIST's Filip has 3e-10.
 */
export const NEGLIGIBLE = 1e-12;

/** A column with a smaller share in a vanishing combination is there by rounding alone. */
const INVOLVED = 1e-7;

export function factorise(columns: readonly Column[], rows: number): Factor | Dependence {
  // With the sparsest columns first, dummies that share no row never fill each other in.
  const counts = columns.map(({ values }) => countNonZero(values));
  const order = columns.map((_, at) => at).sort((one, other) => counts[one] - counts[other]);
  const scales = order.map((at) => 1 / (largestMagnitude(columns[at].values) || 1));
  const ordered = order.map((at) => columns[at]);
  const inverse = invertTriangle(triangleOf(ordered, scales, rows), NEGLIGIBLE);
  if ("dependent" in inverse) {
    return { dependent: inverse.dependent.map((at) => order[at]).sort((one, other) => one - other) };
  }
  const inverseRoot = inverse.inverseRoot.map((scaled) => {
    const column = new Float64Array(order.length);
    scaled.forEach((value, at) => (column[order[at]] = value * scales[at]));
    return column;
  });
  return { inverseRoot };
}

/** A largest set of independent columns, and its factor. */
export function basisOf(columns: readonly Column[], rows: number): { columns: Column[]; factor: Factor } {
  const kept = columns.filter(({ values }) => values.length > 0);
  for (;;) {
    const factor = factorise(kept, rows);
    if (!("dependent" in factor)) return { columns: kept, factor };
    kept.splice(factor.dependent.at(-1)!, 1);
  }
}

/** The inverse of X'X times a vector. */
export function solveNormal({ inverseRoot }: Factor, vector: Float64Array): Float64Array {
  const solution = new Float64Array(vector.length);
  for (const values of inverseRoot) addMultiple(solution, { start: 0, values }, dot({ start: 0, values }, vector));
  return solution;
}

/** Inverts an upper triangle given by columns, unless they have a combination below `tolerance` of its terms. */
export function invertTriangle(triangle: readonly Float64Array[], tolerance: number): Factor | Dependence {
  const norms = triangle.map((column) => Math.sqrt(sumOfSquares(column)));
  const inverseRoot: Float64Array[] = [];
  for (const [last, column] of triangle.entries()) {
    // The multiples that take off this column all that the earlier ones explain. What is left has the diagonal's size.
    const multiples = new Float64Array(triangle.length);
    multiples[last] = 1;
    inverseRoot.forEach((values, at) => addMultiple(multiples, { start: 0, values }, -column[at]));
    const terms = norms.map((norm, at) => Math.abs(multiples[at]) * norm);
    const size = terms.reduce((sum, term) => sum + term, 0);
    if (!(Math.abs(column[last]) > tolerance * size)) {
      return { dependent: [...terms.keys()].filter((at) => at === last || terms[at] > INVOLVED * size) };
    }
    inverseRoot.push(multiples.map((multiple) => multiple / column[last]));
  }
  return { inverseRoot };
}

function countNonZero(values: Float64Array): number {
  let count = 0;
  for (let row = 0; row < values.length; row++) if (values[row] !== 0) count++;
  return count;
}

function triangleOf(columns: readonly Column[], scales: readonly number[], rows: number): Float64Array[] {
  const triangle = columns.map(() => new Float64Array(columns.length));
  const block = columns.map(() => new Float64Array(BLOCK_ROWS));
  const occupied = new Uint8Array(columns.length);
  for (let first = 0; first < rows; first += BLOCK_ROWS) {
    columns.forEach(({ start, values }, at) => {
      const target = block[at];
      if (occupied[at]) target.fill(0);
      const from = Math.max(first, start);
      const to = Math.min(first + BLOCK_ROWS, start + values.length);
      for (let row = from; row < to; row++) target[row - first] = values[row - start] * scales[at];
      occupied[at] = from < to ? 1 : 0;
    });
    for (let at = 0; at < columns.length; at++) if (occupied[at]) reflect(triangle, block, occupied, at);
  }
  return triangle;
}

/** Folds one column of the block into the triangle's diagonal, and applies the same reflection to those after it. */
function reflect(triangle: Float64Array[], block: Float64Array[], occupied: Uint8Array, pivot: number): void {
  const tail: Column = { start: 0, values: block[pivot] };
  const squares = sumOfSquares(tail.values);
  // Columns are scaled to one, so this is far below rounding, and its reciprocal would overflow.
  if (squares < 1e-200) return;
  const diagonal = triangle[pivot][pivot];
  const length = (diagonal < 0 ? -1 : 1) * Math.sqrt(diagonal * diagonal + squares);
  const head = diagonal + length;
  triangle[pivot][pivot] = -length;
  for (let at = pivot + 1; at < block.length; at++) {
    const product = head * triangle[at][pivot] + (occupied[at] ? dot(tail, block[at]) : 0);
    if (product === 0) continue;
    const multiple = -product / (length * head);
    triangle[at][pivot] += multiple * head;
    addMultiple(block[at], tail, multiple);
    occupied[at] = 1;
  }
}
