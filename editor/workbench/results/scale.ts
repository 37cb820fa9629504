// The range of a parameter's slider, guessed from its value, and how a new value is written.

export interface Scale {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

const tidy = (value: number): number => Number(value.toPrecision(12));

/** From zero to a round number at least twice the value. A whole plain number may be a count, so it stays whole. */
export function scaleFor(value: number, suffix: string): Scale {
  const size = Math.abs(value);
  const isPercent = suffix.trim() === "%";
  const isWhole = Number.isInteger(value) && suffix === "";
  if (isWhole && value >= 1900 && value <= 2200) return { min: value - 25, max: value + 25, step: 1 };
  // A zero says nothing of its scale. It is mostly a shift that a scenario sets.
  if (size === 0) {
    const reach = suffix === "" ? 1 : /^ ?(%|pp)$/.test(suffix) ? 10 : 100;
    return { min: -reach, max: reach, step: reach / 100 };
  }
  const power = 10 ** Math.floor(Math.log10(2 * size));
  const round = tidy([1, 2, 5, 10].find((factor) => factor * power >= 2 * size)! * power);
  const reach = isPercent && size <= 100 ? Math.min(round, 100) : round;
  const fine = tidy(10 ** Math.floor(Math.log10(reach / 50)));
  const step = isWhole ? Math.max(1, fine) : fine;
  return value < 0 ? { min: -reach, max: 0, step } : { min: 0, max: reach, step };
}

/** Digits stay grouped if they were. */
export function digitsOf(value: number, before: string): string {
  const text = String(value).replace("e+", "e");
  return before.includes("_") ? text.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, "_")) : text;
}
