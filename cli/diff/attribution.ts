// Splits each move over the changes, by running the earlier revision with one change at a time.

import { DuressError, type Host } from "../../api/node.js";
import { changeOf, finderIn, isComparable, type Cell, type Comparison } from "../../report/changes/compare.js";
import type { Attribution, Cause, Split } from "../../report/changes/diff.js";
import { fileOf } from "../../runtime/files.js";
import type { Side, Step } from "./changes.js";
import { patched } from "./edits.js";

/** A share of a cell's value, below which a difference is taken for rounding. */
export const ROUNDING = 1e-12;

export interface Trial {
  readonly before: Side;
  readonly after: Side;
  run(host: Host): Promise<Side>;
}

/** The value of each moved cell that a run has. */
type Values = ReadonlyMap<Cell, number>;

/** The earlier revision with some steps taken. A file that it never read comes from the later one. */
function hostWith({ before, after }: Trial, steps: readonly Step[]): Host {
  return {
    ...before.host,
    async open(path) {
      const own = steps.filter((step) => step.path === path);
      const source = before.sources.get(path);
      if (!source) return (own.length === 0 && before.data.has(path) ? before : after).host.open(path);
      const patches = own.flatMap((step) => step.patches ?? []);
      return fileOf(path, new TextEncoder().encode(patched(source.text, patches)));
    },
  };
}

async function valuesWith(trial: Trial, steps: readonly Step[], { outputs }: Comparison): Promise<Values | undefined> {
  let side: Side;
  try {
    side = await trial.run(hostWith(trial, steps));
  } catch (failure) {
    if (failure instanceof DuressError) return undefined;
    throw failure;
  }
  const values = new Map<Cell, number>();
  for (const change of outputs) {
    const output = side.outputs.find(({ name }) => name === change.name);
    if (!output || !isComparable(output, change)) continue;
    const find = finderIn(output, change.dims);
    for (const cell of change.moved.kept) {
      const value = find(cell);
      if (typeof value === "number") values.set(cell, value);
    }
  }
  return values;
}

/** A step, and the added declarations that it names, directly or not. */
function withNeeds(step: Step, steps: readonly Step[]): Step[] {
  const needed = new Set([step]);
  for (const { patches = [] } of needed) {
    const names = new Set(patches.flatMap(({ text }) => text.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? []));
    for (const other of steps) if (other.declares && names.has(other.declares)) needed.add(other);
  }
  return [...needed];
}

/**
 * Gives `last` what the other amounts leave. All are first rounded to one binary place, that of the last digit of their
 * total size, so that no sum of them rounds.
 */
function settle(cell: Cell, found: readonly [Cause, number][], last: Cause): Split {
  const noise = ROUNDING * Math.max(Math.abs(cell.before as number), Math.abs(cell.after as number));
  const parts = found.filter(([, amount]) => Math.abs(amount) > noise);
  const size = parts.reduce((sum, [, amount]) => sum + Math.abs(amount), Math.abs(changeOf(cell)!));
  const place = Math.max(Number.MIN_VALUE, 2 ** (Math.ceil(Math.log2(size)) - 52));
  const rounded = (amount: number): number => Math.round(amount / place) * place;
  const change = rounded(changeOf(cell)!);
  const amounts = new Map(parts.map(([cause, amount]) => [cause, rounded(amount)]));
  const left = [...amounts.values()].reduce((rest, amount) => rest - amount, change);
  const [largest] = parts.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  const taker = largest && Math.abs(left) <= noise ? largest[0] : last;
  return { change, amounts: amounts.set(taker, (amounts.get(taker) ?? 0) + left) };
}

export async function attribute(trial: Trial, steps: readonly Step[], comparison: Comparison): Promise<Attribution> {
  const cells = comparison.outputs.flatMap(({ moved }) => moved.kept).filter((cell) => changeOf(cell) !== undefined);
  if (cells.length === 0) return { causes: [], splits: new Map() };
  const final: Values = new Map(cells.map((cell) => [cell, cell.after as number]));
  const valuesOf = async (taken: readonly Step[]): Promise<Values | undefined> =>
    taken.length === steps.length ? final : valuesWith(trial, taken, comparison);

  const alone = new Map<Cause, Values>();
  const applied = new Set<Step>();
  for (const step of steps) {
    let taken = [step];
    let values = await valuesOf(taken);
    if (!values) {
      taken = withNeeds(step, steps);
      if (taken.length > 1) values = await valuesOf(taken);
    }
    if (!values) continue;
    alone.set({ kind: "alone", changes: [step.change] }, values);
    for (const one of taken) applied.add(one);
  }
  const others = steps.filter((step) => !applied.has(step)).map(({ change }) => change);
  const joint = steps.length > 0 ? await valuesOf([...applied]) : undefined;

  const interaction: Cause = { kind: "interaction", changes: [] };
  const together: Cause = { kind: "together", changes: others };
  // A change may run and yet leave a cell out, or give it another unit.
  const partial = [...alone].flatMap(([cause, values]) => (values.size < cells.length ? cause.changes : []));
  const rest: Cause = { kind: "rest", changes: [...others, ...partial].toSorted((a, b) => a.id - b.id) };

  function split(cell: Cell): Split {
    const before = cell.before as number;
    const parts = [...alone].flatMap(([cause, values]): [Cause, number][] =>
      values.has(cell) ? [[cause, values.get(cell)! - before]] : [],
    );
    if (!joint?.has(cell) || parts.length < alone.size) return settle(cell, parts, rest);
    if (others.length === 0) return settle(cell, parts, interaction);
    const beyond = parts.reduce((left, [, amount]) => left - amount, joint.get(cell)! - before);
    return settle(cell, [...parts, [interaction, beyond]], together);
  }
  const splits = new Map(cells.map((cell) => [cell, split(cell)]));
  return { causes: [...alone.keys(), interaction, together, rest], splits };
}
