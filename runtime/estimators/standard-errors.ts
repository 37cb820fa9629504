// Classical standard errors, and those of White (1980) and of Newey and West (1987).

import { ELEMENTARY } from "../special/index.js";
import { combine, sumOfSquares, type Column } from "./columns.js";
import { solveNormal, type Factor } from "./factor.js";
import { observationsOf, type Observations } from "./observations.js";
import type { Regression } from "./regression.js";
import { split, type Stack } from "./stack.js";

export type ErrorOptions = Pick<Regression, "errors" | "lags">;

/** The roots of the diagonal of `variance` times the inverse of X'X. */
export function classicalErrors({ inverseRoot }: Factor, variance: number): Float64Array {
  return Float64Array.from(inverseRoot, (_, at) =>
    Math.sqrt(variance * inverseRoot.reduce((sum, column) => sum + column[at] * column[at], 0)),
  );
}

/**
 * Sandwich errors, where a row's score is its regressors times its residual, with the factor n / (n - k).
 * The scores of one observation in several equations are added first, since they may be correlated.
 */
export function robustErrors(
  stack: Stack,
  columns: readonly Column[],
  factor: Factor,
  residuals: Float64Array,
  options: ErrorOptions,
): Float64Array {
  const observations = observationsOf(stack.samples);
  const lags = options.errors === "newey_west" ? (options.lags ?? defaultLags(observations.units.length)) : 0;
  const correction = stack.rows / (stack.rows - columns.length);
  const totals = new Float64Array(observations.units.length);
  const residualParts = split(stack, residuals);
  return mapInfluences(columns, factor, stack.rows, (influences) => {
    totals.fill(0);
    split(stack, influences).forEach((part, at) =>
      addProducts(totals, part, residualParts[at], observations.places?.[at]),
    );
    return Math.sqrt(correction * longRunSquares(totals, observations, lags));
  });
}

/**
 * Measures, for each coefficient, how far a unit residual in each row would move it. Multiplying out the sandwich's
 * three matrices instead would square the design's condition number.
 */
export function mapInfluences(
  columns: readonly Column[],
  factor: Factor,
  rows: number,
  measure: (influences: Float64Array) => number,
): Float64Array {
  const influences = new Float64Array(rows);
  return Float64Array.from(columns, (_, at) => {
    const unit = new Float64Array(columns.length);
    unit[at] = 1;
    return measure(combine(columns, solveNormal(factor, unit), influences));
  });
}

/** Newey and West (1994). The small addition keeps a whole number from being rounded to just below itself. */
function defaultLags(count: number): number {
  return Math.floor(4 * ELEMENTARY.exp((2 / 9) * ELEMENTARY.log(count / 100)) + 1e-12);
}

function addProducts(totals: Float64Array, one: Float64Array, other: Float64Array, places?: Int32Array): void {
  for (let row = 0; row < one.length; row++) totals[places ? places[row] : row] += one[row] * other[row];
}

/** The sum of squares, and of products up to `lags` periods apart within a unit, under Bartlett's weights. */
function longRunSquares(values: Float64Array, { units, periods }: Observations, lags: number): number {
  let sum = sumOfSquares(values);
  if (lags === 0) return sum;
  for (let row = 1; row < values.length; row++) {
    let weighted = 0;
    for (let earlier = row - 1; earlier >= 0 && units[earlier] === units[row]; earlier--) {
      const distance = periods[row] - periods[earlier];
      if (distance > lags) break;
      weighted += (lags + 1 - distance) * values[earlier];
    }
    sum += (2 * values[row] * weighted) / (lags + 1);
  }
  return Math.max(sum, 0);
}
