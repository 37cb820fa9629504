// Checks an equation's weights, outcomes and number of rows, and drops the rows that have no weight.

import type { Equation, Fault, Method } from "./regression.js";
import type { Sample } from "./stack.js";

export function sampleOf(equation: Equation, place: number, method: Method): Sample | Fault {
  const { left, weights } = equation;
  const badWeight = weights ? firstOutside(weights, Number.MAX_VALUE) : -1;
  if (badWeight >= 0) return { fault: "bad weight", equation: place, row: badWeight };
  const badOutcome = method === "logit" ? firstOutside(left, 1, weights) : -1;
  if (badOutcome >= 0) return { fault: "bad outcome", equation: place, row: badOutcome };

  const kept = weights?.includes(0) ? withoutWeightless(equation, weights) : equation;
  const needed = equation.coefficients.length + 1;
  if (kept.left.length < needed) return { fault: "too few", equation: place, rows: kept.left.length, needed };
  return { ...kept, place };
}

function firstOutside(values: Float64Array, most: number, weights?: Float64Array): number {
  for (let row = 0; row < values.length; row++) {
    if (!(values[row] >= 0 && values[row] <= most) && weights?.[row] !== 0) return row;
  }
  return -1;
}

function withoutWeightless(equation: Equation, weights: Float64Array): Equation {
  const rows = Int32Array.from(weights.keys()).filter((row) => weights[row] > 0);
  const keep = (values: Float64Array): Float64Array => {
    const kept = new Float64Array(rows.length);
    for (let at = 0; at < rows.length; at++) kept[at] = values[rows[at]];
    return kept;
  };
  return {
    left: keep(equation.left),
    regressors: equation.regressors.map(keep),
    coefficients: equation.coefficients,
    offset: equation.offset && keep(equation.offset),
    weights: keep(weights),
    instruments: equation.instruments.map(keep),
    units: rows.map((row) => equation.units[row]),
    periods: rows.map((row) => equation.periods[row]),
  };
}
