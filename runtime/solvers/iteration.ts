// A fixed point by plain iteration from the stated start, which is what chooses among several.

import type { Asking, Failure, Problem } from "./problem.js";

export function* iteration({ size, value, start, residual: next }: Problem): Asking<Failure | undefined> {
  const TOLERANCE = 1e-12;
  const MOST_TURNS = 100_000;
  /** Brent's (1980) test for a cycle: the value at each power of two is kept. */
  const kept = new Float64Array(size).fill(NaN);
  value.set(start);
  for (let turn = 1, before = Infinity, shrink = 1; turn <= MOST_TURNS; turn++) {
    yield 1;
    let [change, repeats] = [0, true];
    for (let at = 0; at < size; at++) {
      if (!Number.isFinite(next[at])) return Number.isNaN(next[at]) || turn === 1 ? "nan" : "unbounded";
      const magnitude = Math.max(Math.abs(next[at]), 1e-3 * Math.abs(start[at]), Number.MIN_VALUE);
      change = Math.max(change, Math.abs(next[at] - value[at]) / magnitude);
      repeats &&= next[at] === kept[at];
    }
    // Steps that shrink by a steady factor have change / (1 - factor) to go in all. Tiny ones are too noisy to show it.
    if (change > 1e-10 || turn === 2 || change < before / 2) shrink = change / before;
    if (change === 0 || (turn > 1 && change <= Math.max(TOLERANCE * (1 - shrink), 4e-16))) return undefined;
    if (repeats) return change <= TOLERANCE ? undefined : "cycling";
    if ((turn & (turn - 1)) === 0) kept.set(next);
    if (turn < MOST_TURNS) value.set(next);
    before = change;
  }
  return "diverged";
}
