// Quantiles by selection, in linear time.

import { sift } from "./sift.js";

/**
 * Moves the value of rank `k` to place `k`, with none larger before it and none smaller after (Hoare 1961), and returns
 * it. The values before `from` must already be the smallest.
 */
export function select(values: Float64Array, k: number, from = 0): number {
  for (let [low, high] = [from, values.length - 1]; low < high;) {
    const [a, b, c] = [values[low], values[k], values[high]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let [left, right] = [low, high];
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const held = values[left];
      values[left++] = values[right];
      values[right--] = held;
    }
    if (right < k) low = left;
    if (k < left) high = right;
  }
  return values[k];
}

const SAMPLED_FROM = 2 ** 14;

/**
 * A copy of the values around a rank, and how many lie below those. The bounds come from a sample (Floyd and Rivest
 * 1975). Undefined if a value is NaN.
 */
function around(values: Float64Array, rank: number): { near: Float64Array; below: number } | undefined {
  const { length } = values;
  const everything = (): ReturnType<typeof around> =>
    values.includes(NaN) ? undefined : { near: values.slice(), below: 0 };
  if (length < SAMPLED_FROM) return everything();
  const sample = new Float64Array(4 * Math.ceil(Math.sqrt(length)));
  // Steps of the golden ratio follow no period that the values may have.
  for (let at = 0; at < sample.length; at++) sample[at] = values[Math.floor(((at * 0.6180339887498949) % 1) * length)];
  sample.sort();
  const expected = (rank / length) * sample.length;
  const margin = 5 * Math.sqrt(expected * (1 - rank / length)) + 10;
  const low = sample[Math.floor(expected - margin)] ?? -Infinity;
  const high = sample[Math.ceil(expected + margin)] ?? Infinity;
  const near = new Float64Array(Math.ceil((4 * margin * length) / sample.length));
  const [below, count] = sift(values, low, high, near);
  if (count > near.length || below > rank || below + count <= Math.min(rank + 1, length - 1)) return everything();
  return near.includes(NaN) ? undefined : { near: near.subarray(0, count), below };
}

/** Type 7 of Hyndman and Fan (1996), the default of R and NumPy. */
function quantile(values: Float64Array, level: number): number {
  const place = (values.length - 1) * level;
  const found = Number.isNaN(level) ? undefined : around(values, Math.floor(place));
  if (!found) return NaN;
  const { near } = found;
  const rank = Math.floor(place) - found.below;
  const below = select(near, rank);
  if (Number.isInteger(place)) return below;
  let above = Infinity;
  for (let at = rank + 1; at < near.length; at++) if (near[at] < above) above = near[at];
  return below === above ? below : below + (above - below) * (place - Math.floor(place));
}

/** One quantile for each level, of an equal share of `values`. `counts` says which count: each, or each share. */
export function quantiles(values: Float64Array, levels: Float64Array, counts: Float64Array): Float64Array {
  const partOf = (array: Float64Array, at: number): Float64Array => {
    const length = array.length / levels.length;
    return array.subarray(at * length, (at + 1) * length);
  };
  return levels.map((level, at) => {
    const [own, flags] = [partOf(values, at), partOf(counts, at)];
    if (flags.includes(NaN) || !flags.includes(1)) return NaN;
    return quantile(flags.length === 1 ? own : own.filter((_, cell) => flags[cell] === 1), level);
  });
}

/** The smallest value at which the weights, added up from below, reach the level. Undefined for unsound weights. */
export function weightedQuantile(
  allValues: Float64Array,
  allWeights: Float64Array,
  level: number,
): [number] | undefined {
  const [values, weights] = [allValues, allWeights].map(({ length }) => new Float64Array(length));
  let [count, total] = [0, 0];
  for (let at = 0; at < allValues.length; at++) {
    if (allWeights[at] < 0) return undefined;
    values[count] = allValues[at];
    total += weights[count] = allWeights[at];
    if (allWeights[at] > 0) count++;
  }
  if (count === 0) return undefined;
  // The tail is added up by itself, so that its small weights are not lost, with a margin for rounding.
  const tail = level < 1 ? ((1 - level) * (1 + 1e-10) + Number.EPSILON) * total : 0;
  for (let beyond = 0; ;) {
    const [a, b, c] = [values[count >> 2], values[count >> 1], values[count - 1 - (count >> 2)]];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let [above, equal] = [beyond, 0];
    for (let at = 0; at < count; at++) {
      if (values[at] > pivot) above += weights[at];
      else if (values[at] === pivot) equal += weights[at];
    }
    const isHigher = above > tail;
    if (!isHigher && above + equal > tail) return [pivot];
    if (!isHigher) beyond = above + equal;
    let kept = 0;
    for (let at = 0; at < count; at++) {
      if (isHigher ? values[at] <= pivot : values[at] >= pivot) continue;
      values[kept] = values[at];
      weights[kept++] = weights[at];
    }
    if (kept === 0) return [pivot];
    count = kept;
  }
}
