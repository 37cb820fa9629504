// Matches the rows of several equations by unit and period.

import type { Equation } from "./regression.js";

type Rows = Pick<Equation, "units" | "periods">;

/** The distinct observations, unit by unit and in the order of their periods. */
export interface Observations extends Rows {
  /** For each equation, the observation that each of its rows is. Absent where all have the same rows. */
  readonly places?: readonly Int32Array[];
}

export function observationsOf(equations: readonly Rows[]): Observations {
  const [first, ...others] = equations;
  if (others.every((other) => same(first.units, other.units) && same(first.periods, other.periods))) {
    return { units: first.units, periods: first.periods };
  }
  const earliest = Math.min(...equations.map(({ periods }) => periods.reduce((a, b) => Math.min(a, b))));
  const span = Math.max(...equations.map(({ periods }) => periods.reduce((a, b) => Math.max(a, b)))) - earliest + 1;
  const keys = equations.map(({ units, periods }) =>
    Array.from(units, (unit, row) => unit * span + periods[row] - earliest),
  );
  const distinct = Float64Array.from(new Set(keys.flat())).sort();
  const placeOf = new Map(Array.from(distinct, (key, place) => [key, place]));
  return {
    units: Int32Array.from(distinct, (key) => Math.floor(key / span)),
    periods: Int32Array.from(distinct, (key) => (key % span) + earliest),
    places: keys.map((list) => Int32Array.from(list, (key) => placeOf.get(key)!)),
  };
}

/** For each equation, its row at each observation, or -1. */
export function rowsByObservation(equations: readonly Rows[]): Int32Array[] {
  const { units, places } = observationsOf(equations);
  return equations.map((equation, at) => {
    const rows = new Int32Array(units.length).fill(-1);
    for (let row = 0; row < equation.units.length; row++) rows[places ? places[at][row] : row] = row;
    return rows;
  });
}

/** Each equation's values at the observations that all the equations have. */
export function atCommonObservations(equations: readonly Rows[], values: readonly Float64Array[]): Float64Array[] {
  const rows = rowsByObservation(equations);
  const common = [...rows[0].keys()].filter((place) => rows.every((list) => list[place] >= 0));
  return values.map((list, at) => Float64Array.from(common, (place) => list[rows[at][place]]));
}

function same(one: Int32Array, other: Int32Array): boolean {
  return one === other || (one.length === other.length && one.every((value, at) => value === other[at]));
}
