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
  return addCombination(target.fill(0), columns, coefficients);
}

export function residualsOf(left: Float64Array, columns: readonly Column[], coefficients: Float64Array): Float64Array {
  return addCombination(
    left.slice(),
    columns,
    coefficients.map((value) => -value),
  );
}

/** Full columns go four at a time, which saves most of the passes over `target` and keeps the order of additions. */
function addCombination(target: Float64Array, columns: readonly Column[], multiples: Float64Array): Float64Array {
  for (let at = 0; at < columns.length;) {
    const full = columns.slice(at, at + 4).filter(({ values }) => values.length === target.length);
    if (full.length === 4) addFour(target, full, multiples.subarray(at));
    else addMultiple(target, columns[at], multiples[at]);
    at += full.length === 4 ? 4 : 1;
  }
  return target;
}

function addFour(target: Float64Array, columns: readonly Column[], multiples: Float64Array): void {
  const first = columns[0].values;
  const second = columns[1].values;
  const third = columns[2].values;
  const fourth = columns[3].values;
  const multiple0 = multiples[0];
  const multiple1 = multiples[1];
  const multiple2 = multiples[2];
  const multiple3 = multiples[3];
  for (let row = 0; row < target.length; row++) {
    target[row] =
      target[row] + multiple0 * first[row] + multiple1 * second[row] + multiple2 * third[row] + multiple3 * fourth[row];
  }
}

export function valueAt({ start, values }: Column, row: number): number {
  return row >= start && row < start + values.length ? values[row - start] : 0;
}
