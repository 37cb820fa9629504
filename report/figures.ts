// Rounds numbers for reading. The figures of one output share their decimals, so that columns line up.

import type { Value } from "../runtime/result.js";

const DIGITS_OF_LARGEST = 4;
const DIGITS_OF_MEDIAN = 3;
/** An index that moves only between 100.01 and 100.04 must be seen to move. */
const DIGITS_OF_SPREAD = 2;
const MOST_DIGITS = 7;
export const MOST_DECIMALS = 8;
/** From here a double no longer holds every digit before the point. */
const LARGEST_PLAIN = 1e15;
/** From here a figure that is too small for its decimals reads better as its first digit than with an exponent. */
const LEAST_PLAIN = 1e-5;
/** A share of the largest figure, below which another is taken for what rounding left of a zero. */
const NOISE = 1e-12;

export const wholeDigits = (size: number): number => Math.floor(Math.log10(size)) + 1;

/** Gives zero for a number that is rounding noise beside the largest of `values`. */
export function noiseFilter(values: readonly (Value | undefined)[]): (value: number) => number {
  const largest = values.reduce<number>(
    (most, value) => (typeof value === "number" ? Math.max(most, Math.abs(value)) : most),
    0,
  );
  return (value) => (Math.abs(value) < NOISE * largest ? 0 : value);
}

/** Enough decimals to tell ordinary values apart, but none that would be zero in every figure. */
export function decimalsFor(values: readonly (Value | undefined)[]): number {
  const sizes = values
    .flatMap((value) => (typeof value === "number" && value !== 0 ? Math.abs(value) : []))
    .toSorted((a, b) => a - b);
  if (sizes.length === 0) return 0;
  const [median, largest] = [sizes[(sizes.length - 1) >> 1], sizes.at(-1)!].map(wholeDigits);
  const spread = sizes.at(-1)! - sizes[0];
  const forSpread = spread > sizes[0] * 10 ** -MOST_DIGITS ? DIGITS_OF_SPREAD - wholeDigits(spread) : 0;
  const wanted = Math.max(DIGITS_OF_LARGEST - largest, DIGITS_OF_MEDIAN - median, forSpread);
  let decimals = Math.max(0, Math.min(wanted, MOST_DIGITS - largest, MOST_DECIMALS));
  const exactWith = (count: number): boolean =>
    sizes.every((size) => Math.abs(Number(size.toFixed(count)) - size) <= size * 1e-12);
  while (decimals > 0 && exactWith(decimals - 1)) decimals--;
  return decimals;
}

/** Whether these decimals cannot show a number. One that is not zero is never shown as zero. */
export const needsExponent = (value: number, decimals: number): boolean =>
  value !== 0 && (Math.abs(value) <= 0.5 * 10 ** -decimals || Math.abs(value) >= LARGEST_PLAIN);

export function figure(value: number, decimals: number): string {
  const size = Math.abs(value);
  if (needsExponent(value, decimals))
    return size >= LEAST_PLAIN && size < 1
      ? value.toPrecision(1)
      : value.toExponential(size < 1 ? 1 : 3).replace("e+", "e");
  return value.toFixed(decimals).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}
