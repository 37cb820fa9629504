// Finds a first value for a solver.

import type { Asking, Problem } from "./problem.js";

/** Tries the start as given, then some plain numbers. If none will do, it ends at the start, where the NaN can be traced. */
export function* begin({ size, value, start, low, high, residual }: Problem): Asking<boolean> {
  const GUESSES = [NaN, 1, 0.5, 0.01, 100, 0, -1, NaN];
  for (let turn = 0; turn < GUESSES.length; turn++) {
    const guess = GUESSES[turn];
    for (let at = 0; at < size; at++) {
      const middle = (low[at] + high[at]) / 2;
      const inside = Number.isFinite(middle) ? middle : low[at] >= 1 ? 2 * low[at] : high[at] <= 1 ? high[at] - 1 : 1;
      const given = Number.isFinite(start[at]) ? start[at] : inside;
      value[at] = Math.min(Math.max(Number.isNaN(guess) ? given : guess, low[at]), high[at]);
    }
    yield 1;
    let finite = true;
    for (let at = 0; at < size; at++) finite &&= Number.isFinite(residual[at] + value[at]);
    if (finite) return true;
  }
  return false;
}
