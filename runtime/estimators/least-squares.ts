// Least squares from the triangle of a QR factorisation, refined with residuals in twice the working precision
// (the corrected seminormal equations of Björck 1987). The result is that of exact arithmetic on the given numbers,
// nearly to the last digit, even where the design is ill-conditioned and the residuals are large.

import { addMultiple, dot, sumOfSquares, type Column } from "./columns.js";
import { solveNormal, type Factor } from "./factor.js";

export interface Solution {
  readonly coefficients: Float64Array;
  readonly residuals: Float64Array;
}

const MOST_REFINEMENTS = 8;
const SETTLED = 1e-14;

export function solveLeastSquares(columns: readonly Column[], factor: Factor, left: Float64Array): Solution {
  const norms = columns.map(({ values }) => Math.sqrt(sumOfSquares(values)));
  const sizeOf = (vector: Float64Array): number =>
    norms.reduce((sum, norm, at) => sum + norm * Math.abs(vector[at]), 0);
  const coefficients = solveNormal(
    factor,
    Float64Array.from(columns, (column) => dot(column, left)),
  );
  const high = new Float64Array(left.length);
  const low = new Float64Array(left.length);
  for (let refinement = 1; ; refinement++) {
    high.set(left);
    low.fill(0);
    columns.forEach((column, at) => addMultipleExactly(high, low, column, -coefficients[at]));
    const step = solveNormal(
      factor,
      Float64Array.from(columns, (column) => dotExactly(column, high, low)),
    );
    addMultiple(coefficients, { start: 0, values: step }, 1);
    if (sizeOf(step) <= SETTLED * sizeOf(coefficients) || refinement === MOST_REFINEMENTS) {
      columns.forEach((column, at) => addMultiple(low, column, -step[at]));
      addMultiple(high, { start: 0, values: low }, 1);
      return { coefficients, residuals: high };
    }
  }
}

/** What rounding took from `sum`, the sum of the other two (Knuth 1969). */
function sumError(one: number, other: number, sum: number): number {
  const part = sum - one;
  return one - (sum - part) + (other - part);
}

/** The leading 26 bits, so that products of halves are exact. */
function upperHalf(value: number): number {
  const spread = 134217729 * value;
  return spread - (spread - value);
}

/** What rounding took from `product`, the product of the other two (Dekker 1971). */
function productError(one: number, other: number, product: number): number {
  const oneUpper = upperHalf(one);
  const otherUpper = upperHalf(other);
  const oneLower = one - oneUpper;
  const otherLower = other - otherUpper;
  return oneUpper * otherUpper - product + oneUpper * otherLower + oneLower * otherUpper + oneLower * otherLower;
}

function addMultipleExactly(high: Float64Array, low: Float64Array, { start, values }: Column, multiple: number): void {
  for (let at = 0; at < values.length; at++) {
    const row = start + at;
    const product = values[at] * multiple;
    const sum = high[row] + product;
    low[row] += sumError(high[row], product, sum) + productError(values[at], multiple, product);
    high[row] = sum;
  }
}

function dotExactly({ start, values }: Column, high: Float64Array, low: Float64Array): number {
  let total = 0;
  let error = 0;
  for (let at = 0; at < values.length; at++) {
    const row = start + at;
    const product = values[at] * high[row];
    const sum = total + product;
    error += sumError(total, product, sum) + productError(values[at], high[row], product) + values[at] * low[row];
    total = sum;
  }
  return total + error;
}
