// Sparse LU decomposition for Newton's method, a column at a time and with partial pivoting. A model stacked over time is
// mostly zeros, and stays so if its unknowns are eliminated period by period.

import type { Failure, Linear } from "./problem.js";

/** Makes room for systems of one size. `sequence` lists the unknowns in the order of their elimination. */
export function linearOf(sequence: Int32Array): Linear {
  const SINGULAR_BELOW = 1e-13;
  /** Beside the largest entry of its row, so small a one is lost in rounding. Old shocks die away to this. */
  const NEGLIGIBLE = 1e-20;
  /** 300 MB. The message for `crowded` states this figure. */
  const MOST_ENTRIES = 25e6;
  const size = sequence.length;
  const [scales, work, pivots, kept] = Array.from({ length: 4 }, () => new Float64Array(size));
  /** The rows: first those that have been pivots, in order. */
  const order = new Int32Array(size);
  const places = new Int32Array(size);
  /** First of the matrix, and then of its factors: the `upper` entries of U, followed by those of L. */
  const columns = Array.from({ length: size }, () => ({ rows: places, values: kept, room: 0, count: 0, upper: 0 }));
  let entries = 0;

  /** Copies the first of `places` and `kept` to a column. Returns whether there is room. */
  function store(unknown: number, count: number): boolean {
    const column = columns[unknown];
    entries += count - column.count;
    if (count > column.room) {
      column.room = Math.min(size, count + (count >> 2) + 4);
      column.rows = new Int32Array(column.room);
      column.values = new Float64Array(column.room);
    }
    const { rows, values } = column;
    for (let at = 0; at < count; at++) {
      rows[at] = places[at];
      values[at] = kept[at];
    }
    column.count = count;
    return entries <= MOST_ENTRIES;
  }

  function clear(floors: Float64Array): void {
    entries = 0;
    for (let at = 0; at < size; at++) {
      scales[at] = floors[at];
      order[at] = sequence[at];
      columns[at].count = 0;
    }
  }

  function setColumn(unknown: number, slopes: Float64Array): boolean {
    let count = 0;
    for (let row = 0; row < size; row++) {
      const magnitude = Math.abs(slopes[row]);
      if (magnitude <= NEGLIGIBLE * scales[row]) continue;
      scales[row] = Math.max(scales[row], magnitude);
      places[count] = row;
      kept[count++] = slopes[row];
    }
    return store(unknown, count);
  }

  function subtract(factor: number, unknown: number, from: number, to: number): void {
    const { rows, values } = columns[unknown];
    for (let at = from; at < to; at++) work[rows[at]] -= factor * values[at];
  }

  /** Solves with the first columns of L, in `work`. */
  function forward(steps: number): void {
    for (let step = 0; step < steps; step++) {
      const factor = work[order[step]];
      if (factor !== 0) subtract(factor, sequence[step], columns[sequence[step]].upper, columns[sequence[step]].count);
    }
  }

  /** Adds the entries of `work` in some rows of `order` to those that are kept. Returns their new count. */
  function keep(count: number, from: number, to: number, divisor: number): number {
    for (let at = from; at < to; at++) {
      const value = work[order[at]];
      if (value === 0 || Math.abs(value / divisor) <= NEGLIGIBLE) continue;
      places[count] = order[at];
      kept[count++] = value / divisor;
    }
    return count;
  }

  function factorise(): Failure | undefined {
    for (let step = 0; step < size; step++) {
      const column = columns[sequence[step]];
      work.fill(0);
      for (let at = 0; at < column.count; at++) work[column.rows[at]] = column.values[at] / scales[column.rows[at]];
      forward(step);
      let best = step;
      for (let at = step + 1; at < size; at++) if (Math.abs(work[order[at]]) > Math.abs(work[order[best]])) best = at;
      const row = order[best];
      order[best] = order[step];
      order[step] = row;
      if (!(Math.abs((pivots[step] = work[row])) > SINGULAR_BELOW)) return "singular";
      column.upper = keep(0, 0, step, 1);
      if (!store(sequence[step], keep(column.upper, step + 1, size, work[row]))) return "crowded";
    }
    return undefined;
  }

  function solve(right: Float64Array, solution: Float64Array): void {
    for (let row = 0; row < size; row++) work[row] = right[row] / scales[row];
    forward(size);
    for (let step = size - 1; step >= 0; step--) {
      const unknown = sequence[step];
      solution[unknown] = work[order[step]] / pivots[step];
      subtract(solution[unknown], unknown, 0, columns[unknown].upper);
    }
  }

  return { clear, setColumn, factorise, solve };
}
