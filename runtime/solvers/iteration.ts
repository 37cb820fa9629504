// A fixed point by plain iteration from the stated start, which is what chooses among several. The kernels iterate a
// tile at a time (iterate-tile.ts) by the same rule; this generator serves the reference interpreter.

import type { Asking, Failure, Problem, Progress, Tools } from "./problem.js";

/** Judges a turn by its largest relative `change`, and keeps in `progress` what later turns need. `next` gives a copy. */
export function judgeTurn(
  progress: Progress,
  turn: number,
  change: number,
  next: () => Float64Array,
): Failure | "solved" | undefined {
  const TOLERANCE = 1e-12;
  const MOST_TURNS = 100_000;
  /** Most iterations end sooner, and are spared the test for a cycle. */
  const WATCHED_FROM = 64;
  if (Number.isNaN(change)) return "nan";
  // Steps that shrink by a steady factor have change / (1 - factor) to go in all. Tiny ones are too noisy to show it.
  if (change > 1e-10 || turn === 2 || change < progress.before / 2) progress.shrink = change / progress.before;
  if (change === 0 || (turn > 1 && change <= Math.max(TOLERANCE * (1 - progress.shrink), 4e-16))) return "solved";
  progress.before = change;
  if (turn < WATCHED_FROM) return undefined;
  // Brent's (1980) test: the values at each power of two are kept.
  const { kept } = progress;
  if (change === kept?.change && next().every((value, at) => value === kept.values[at]))
    return change <= TOLERANCE ? "solved" : "cycling";
  if ((turn & (turn - 1)) === 0) progress.kept = { change, values: next() };
  return turn < MOST_TURNS ? undefined : "diverged";
}

export function* iteration({ size, value, start, residual: next }: Problem, tools: Tools): Asking<Failure | undefined> {
  const progress: Progress = { before: Infinity, shrink: 1 };
  value.set(start);
  for (let turn = 1; ; turn++) {
    yield 1;
    let change = 0;
    for (let at = 0; at < size; at++) {
      if (!Number.isFinite(next[at])) return Number.isNaN(next[at]) || turn === 1 ? "nan" : "unbounded";
      const floor = Number.isFinite(start[at]) ? 1e-3 * Math.abs(start[at]) : 0;
      change = Math.max(change, Math.abs(next[at] - value[at]) / Math.max(Math.abs(next[at]), floor, 1e-300));
    }
    const verdict = tools.judgeTurn(progress, turn, change, () => next.slice());
    if (verdict) return verdict === "solved" ? undefined : verdict;
    value.set(next);
  }
}
