// Minimises the check loss of quantile regression exactly, by walking along edges from one vertex to a better one
// (Barrodale and Roberts 1973; Koenker and d'Orey 1987). A vertex is a fit that passes through as many rows as there
// are coefficients. Ties cannot make the walk cycle: they are broken as if the left side had been moved by an
// infinitesimal multiple of a fixed irregular sequence (Charnes 1952).

import { Basis } from "./basis.js";
import { combine, dot, largestMagnitude, residualsOf, valueAt, type Column } from "./columns.js";
import type { Solution } from "./least-squares.js";

/** Below this share of the terms it was computed from, a residual or a change in one is rounding. */
const ROUNDING = 2e-13;
/** An edge whose slope is above minus this is no way down. A slope counts rows, so it has no unit. */
const FLAT = 1e-9;

/** `columns` must be independent. The residuals of rows on the fit are exactly zero. */
export function minimiseCheckLoss(
  columns: readonly Column[],
  left: Float64Array,
  level: number,
  start: Float64Array,
): Solution | undefined {
  const count = columns.length;
  const sizes = columns.map(({ values }) => largestMagnitude(values));
  const roundingOf = (multiples: Float64Array): number =>
    ROUNDING * sizes.reduce((sum, size, at) => sum + size * Math.abs(multiples[at]), 0);
  const nudges = irregularSequence(left.length);
  const basis = new Basis(count);
  // The row that each constraint fits. At first there is none, and the constraint holds a coefficient at its start.
  const fitted = new Int32Array(count).fill(-1);
  const signs = new Float64Array(left.length);
  const changes = new Float64Array(left.length);

  for (let pivots = 0; pivots < 1000 + 200 * count; pivots++) {
    const coefficients = basis.solve(start.map((value, at) => (fitted[at] < 0 ? value : left[fitted[at]])));
    const residuals = residualsOf(left, columns, coefficients);
    clearRounding(residuals, roundingOf(coefficients));
    for (const row of fitted) if (row >= 0) residuals[row] = 0;
    const tieBreaks = residualsOf(nudges, columns, basis.solve(Float64Array.from(fitted, (row) => nudges[row] ?? 0)));
    for (let row = 0; row < left.length; row++) signs[row] = (residuals[row] || tieBreaks[row]) < 0 ? level - 1 : level;
    for (const row of fitted) if (row >= 0) signs[row] = 0;

    // How fast the loss of the other rows falls as the fit is raised at each constraint.
    const gains = basis.solveTransposed(Float64Array.from(columns, (column) => dot(column, signs)));
    const slopes = gains.map((gain) => Math.min(1 - level - gain, level + gain));
    const leaving = pivots < count ? pivots : slopes.indexOf(Math.min(...slopes));
    if (pivots >= count && !(slopes[leaving] < -FLAT)) return { coefficients, residuals };

    const direction = basis.solve(gains.map((gain, at) => (at !== leaving ? 0 : gain < 0 ? -1 : 1)));
    clearRounding(combine(columns, direction, changes), roundingOf(direction));
    const descent = pivots < count ? Math.abs(gains[leaving]) : -slopes[leaving];
    const entering = lowestOnEdge(residuals, tieBreaks, signs, changes, descent);
    if (entering === undefined) return undefined;
    fitted[leaving] = entering;
    basis.replace(
      leaving,
      Float64Array.from(columns, (column) => valueAt(column, entering)),
    );
  }
  return undefined;
}

function clearRounding(values: Float64Array, rounding: number): void {
  for (let row = 0; row < values.length; row++) if (Math.abs(values[row]) <= rounding) values[row] = 0;
}

/** The minimal standard generator of Park and Miller (1988), with their later multiplier. */
function irregularSequence(length: number): Float64Array {
  let state = 1;
  return new Float64Array(length).map(() => (state = (state * 48271) % 2147483647) / 2147483647);
}

/** The row at which the loss stops falling. Each row that the fit crosses takes its own change off the descent. */
function lowestOnEdge(
  residuals: Float64Array,
  tieBreaks: Float64Array,
  signs: Float64Array,
  changes: Float64Array,
  descent: number,
): number | undefined {
  const tied: number[] = [];
  const ahead: number[] = [];
  const distances = new Float64Array(residuals.length);
  let tiedChange = 0;
  for (let row = 0; row < residuals.length; row++) {
    if (signs[row] * changes[row] <= 0) continue;
    distances[row] = (residuals[row] || tieBreaks[row]) / changes[row];
    (residuals[row] === 0 ? tied : ahead).push(row);
    if (residuals[row] === 0) tiedChange += Math.abs(changes[row]);
  }
  return tied.length > 0 && (tiedChange >= descent - FLAT / 2 || ahead.length === 0)
    ? selectByWeight(tied, distances, changes, descent)
    : selectByWeight(ahead, distances, changes, descent - tiedChange);
}

/** The nearest row at which the weights' magnitudes add up to `needed`, by Hoare's (1961) selection. Reorders `rows`. */
function selectByWeight(
  rows: number[],
  distances: Float64Array,
  weights: Float64Array,
  needed: number,
): number | undefined {
  let from = 0;
  let to = rows.length;
  while (to - from > 1) {
    const pivot = distances[rows[(from + to - 1) >> 1]];
    let low = from - 1;
    let high = to;
    for (;;) {
      while (distances[rows[++low]] < pivot);
      while (distances[rows[--high]] > pivot);
      if (low >= high) break;
      const row = rows[low];
      rows[low] = rows[high];
      rows[high] = row;
    }
    let nearer = 0;
    for (let at = from; at <= high; at++) nearer += Math.abs(weights[rows[at]]);
    if (nearer >= needed - FLAT / 2) to = high + 1;
    else [from, needed] = [high + 1, needed - nearer];
  }
  return rows[from];
}
