// Scales numbers by moving their decimal point, so that a cell `1.1` in a `%` column is the very number that `1.1%` is
// in a program. Division does not give that, and a threshold would then miss the rows that stand exactly on it.

const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * Multiplies by `scale`. Where that is a power of ten, the result is correctly rounded for any decimal of up to nine
 * places, or three places from a million to a trillion.
 */
export function rescaler(scale: number, otherwise: (value: number) => number): (value: number) => number {
  const [lead, exponent] = scale.toExponential().split("e").map(Number);
  if (lead !== 1 || Math.abs(exponent) > 12) return otherwise;
  return (value) => {
    const places = Math.abs(value) < 1e6 ? 9 : 3;
    const digits = Math.round(value * POWERS[places]);
    if (Math.abs(digits) >= 1e15 || digits / POWERS[places] !== value) return otherwise(value);
    return exponent >= places ? digits * POWERS[exponent - places] : digits / POWERS[places - exponent];
  };
}
