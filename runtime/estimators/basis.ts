// The square system of a simplex method, whose rows are replaced one at a time. Its inverse is updated rather than
// recomputed, and every solution is refined against the rows themselves, so the updates' rounding does not build up.

import { addMultiple, dot } from "./columns.js";

type Vectors = readonly Float64Array[];

export class Basis {
  private readonly rows: Float64Array[];
  private readonly inverseColumns: Float64Array[];

  /** Begins as the identity. */
  constructor(size: number) {
    this.rows = Array.from({ length: size }, (_, at) => new Float64Array(size).fill(1, at, at + 1));
    this.inverseColumns = this.rows.map((row) => row.slice());
  }

  solve(right: Float64Array): Float64Array {
    return refined(
      right,
      (vector) => combination(this.inverseColumns, vector),
      (vector) => products(this.rows, vector),
    );
  }

  solveTransposed(right: Float64Array): Float64Array {
    return refined(
      right,
      (vector) => products(this.inverseColumns, vector),
      (vector) => combination(this.rows, vector),
    );
  }

  replace(place: number, row: Float64Array): void {
    const multiples = this.solveTransposed(row);
    const values = this.inverseColumns[place].map((value) => value / multiples[place]);
    this.inverseColumns.forEach((column, at) => addMultiple(column, { start: 0, values }, -multiples[at]));
    this.inverseColumns[place] = values;
    this.rows[place] = row;
  }
}

type LinearMap = (vector: Float64Array) => Float64Array;

function refined(right: Float64Array, inverse: LinearMap, forward: LinearMap): Float64Array {
  const solution = inverse(right);
  const step = inverse(forward(solution).map((value, at) => right[at] - value));
  return solution.map((value, at) => value + step[at]);
}

function products(vectors: Vectors, other: Float64Array): Float64Array {
  return other.map((_, at) => dot({ start: 0, values: vectors[at] }, other));
}

function combination(vectors: Vectors, multiples: Float64Array): Float64Array {
  const sum = new Float64Array(multiples.length);
  vectors.forEach((values, at) => addMultiple(sum, { start: 0, values }, multiples[at]));
  return sum;
}
