// Quantiles of a sample, by the rule of the language's `quantile`, without the cost of sorting a million paths.

import { select } from "../../runtime/engine/quantile.js";

/** A copy without the cells that are left out. */
export const present = (values: Float64Array): Float64Array =>
  values.includes(NaN) ? values.filter((value) => !Number.isNaN(value)) : values.slice();

/** `levels` must rise. Reorders `values`. */
export function quantiles(values: Float64Array, levels: readonly number[]): number[] {
  let from = 0;
  return levels.map((level) => {
    if (values.length === 0) return NaN;
    const place = level * (values.length - 1);
    const rank = Math.floor(place);
    const below = select(values, rank, from);
    from = rank;
    return place === rank ? below : below + (place - rank) * (select(values, rank + 1, rank + 1) - below);
  });
}
