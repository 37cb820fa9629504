// Columns of a design matrix, kept without their leading and trailing zeros. A panel's dummy or one equation's
// regressor in a stacked system then costs only its own rows.

export interface Column {
  /** The row of the first of `values`. */
  readonly start: number;
  readonly values: Float64Array;
}

export function columnOf(values: Float64Array, firstRow: number = 0): Column {
  let start = 0;
  let end = values.length;
  while (start < end && values[start] === 0) start++;
  while (start < end && values[end - 1] === 0) end--;
  return { start: firstRow + start, values: values.subarray(start, end) };
}

export function expand({ start, values }: Column, rows: number): Float64Array {
  const full = new Float64Array(rows);
  full.set(values, start);
  return full;
}

export const ones = (rows: number): Float64Array => new Float64Array(rows).fill(1);

/** Each value times its row's factor; without factors, the values themselves. */
export function times(values: Float64Array, factors: Float64Array | undefined, start: number = 0): Float64Array {
  if (!factors) return values;
  const products = new Float64Array(values.length);
  for (let row = 0; row < values.length; row++) products[row] = values[row] * factors[start + row];
  return products;
}

export function scaleRows(columns: readonly Column[], factors: Float64Array | undefined): Column[] {
  return columns.map(({ start, values }) => ({ start, values: times(values, factors, start) }));
}

export function dot({ start, values }: Column, other: Float64Array): number {
  let sum = 0;
  for (let row = 0; row < values.length; row++) sum += values[row] * other[start + row];
  return sum;
}

export const sumOfSquares = (values: Float64Array): number => dot({ start: 0, values }, values);

export function largestMagnitude(values: Float64Array): number {
  let largest = 0;
  for (let row = 0; row < values.length; row++) {
    const magnitude = Math.abs(values[row]);
    if (!(magnitude <= largest)) largest = magnitude;
  }
  return largest;
}

export function addMultiple(target: Float64Array, { start, values }: Column, multiple: number): void {
  if (multiple === 0) return;
  for (let row = 0; row < values.length; row++) target[start + row] += multiple * values[row];
}

/** Overwrites `target` with the sum of the columns, each times its coefficient. */
export function combine(columns: readonly Column[], coefficients: Float64Array, target: Float64Array): Float64Array {
  target.fill(0);
  columns.forEach((column, at) => addMultiple(target, column, coefficients[at]));
  return target;
}

export function residualsOf(left: Float64Array, columns: readonly Column[], coefficients: Float64Array): Float64Array {
  const residuals = left.slice();
  columns.forEach((column, at) => addMultiple(residuals, column, -coefficients[at]));
  return residuals;
}

export function valueAt({ start, values }: Column, row: number): number {
  return row >= start && row < start + values.length ? values[row - start] : 0;
}
