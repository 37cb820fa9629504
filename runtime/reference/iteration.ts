// A fixed point by plain iteration from the stated start, one cell at a time. The kernels follow the same rule.

import { ITERATION } from "../kernels/iteration.js";
import type { Asking, Failure, Problem } from "../solvers/problem.js";

export function* iteration({ size, value, start, residual: next }: Problem): Asking<Failure | undefined> {
  const { tolerance, noise, rounding, mostTurns, slowFrom, roots } = ITERATION;
  let [before, shrink] = [Infinity, 1];
  let kept: { change: number; values: Float64Array } | undefined;
  value.set(start);
  for (let turn = 1; turn <= mostTurns; turn++) {
    yield 1;
    let change = 0;
    for (let at = 0; at < size; at++) {
      if (!Number.isFinite(next[at])) return Number.isNaN(next[at]) || turn === 1 ? "nan" : "unbounded";
      const floor = Number.isFinite(start[at]) ? 1e-3 * Math.abs(start[at]) : 0;
      change = Math.max(change, Math.abs(next[at] - value[at]) / Math.max(Math.abs(next[at]), floor, 1e-300));
    }
    if (turn <= slowFrom || turn % 2 ** roots === 0) {
      if (Number.isNaN(change)) return "nan";
      if (change > noise || turn === 2 || change < before / 2) {
        shrink = change / before;
        for (let root = 0; turn > slowFrom && root < roots; root++) shrink = Math.sqrt(shrink);
      }
      const isBack = change === kept?.change && kept.values.every((old, at) => old === next[at]);
      const isSmall = turn > 1 && change <= Math.max(tolerance * (1 - shrink), rounding);
      if (change === 0 || isSmall || (isBack && change <= tolerance)) return void value.set(next);
      if (isBack) return "cycling";
      before = change;
      if (turn >= slowFrom && (turn & (turn - 1)) === 0) kept = { change, values: next.slice() };
    }
    if (turn < mostTurns) value.set(next);
  }
  return "diverged";
}
