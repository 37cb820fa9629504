// Quantiles of a sample, by the rule of the language's `quantile`, without the cost of sorting a million paths.

/** Puts the value of rank `rank` in its place, with none larger before it and none smaller after (Hoare, 1961). */
function select(values: Float64Array, rank: number, from: number): number {
  for (let [left, right] = [from, values.length - 1]; left < right;) {
    const pivot = values[rank];
    let [low, high] = [left, right];
    while (low <= high) {
      while (values[low] < pivot) low++;
      while (values[high] > pivot) high--;
      if (low > high) break;
      const held = values[low];
      values[low++] = values[high];
      values[high--] = held;
    }
    if (high < rank) left = low;
    if (rank < low) right = high;
  }
  return values[rank];
}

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
