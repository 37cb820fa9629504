// Looks for a few columns whose values together tell all the rows of a table apart.

const MOST_KEYS = 6;

interface Grouping {
  /** Each row's group. */
  readonly groups: Int32Array;
  readonly count: number;
}

function refine({ groups }: Grouping, values: Float64Array): Grouping {
  const codes = new Map<number, number>();
  const pairs = new Map<number, number>();
  const refined = groups.map((group, row) => {
    if (!codes.has(values[row])) codes.set(values[row], codes.size);
    const pair = group * groups.length + (codes.get(values[row]) ?? 0);
    if (!pairs.has(pair)) pairs.set(pair, pairs.size);
    return pairs.get(pair) ?? 0;
  });
  return { groups: refined, count: pairs.size };
}

/** Indices into `candidates`, of which the earlier are preferred. None that is returned can be left out. */
export function identifying(candidates: readonly Float64Array[], rows: number): number[] | undefined {
  const whole: Grouping = { groups: new Int32Array(rows), count: 1 };
  if (rows === 1) return candidates.length > 0 ? [0] : undefined;
  let grouping = whole;
  let chosen: number[] = [];
  for (let index = 0; index < candidates.length && grouping.count < rows && chosen.length < 2 * MOST_KEYS; index++) {
    const finer = refine(grouping, candidates[index]);
    if (finer.count > grouping.count) chosen.push(index);
    grouping = finer;
  }
  if (grouping.count < rows) return undefined;
  for (const spare of chosen.slice(0, -1).reverse()) {
    const rest = chosen.filter((index) => index !== spare);
    if (rest.reduce((sofar, index) => refine(sofar, candidates[index]), whole).count === rows) chosen = rest;
  }
  return chosen.length <= MOST_KEYS ? chosen : undefined;
}
