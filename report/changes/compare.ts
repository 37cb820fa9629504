// Compares two sets of results. Cells are matched by scenario and labels, so no order of labels or dimensions counts.

import type { CheckResult, Output, OutputSeries, Value } from "../../runtime/result.js";
import { advance, isShown } from "../cells.js";

export interface Results {
  readonly outputs: readonly Output[];
  readonly checks: readonly CheckResult[];
}

/** Two numbers agree if they differ by at most `cell` of the larger, or `series` of the largest in their scenario. */
export interface Tolerance {
  readonly cell: number;
  readonly series: number;
}

export interface CompareOptions {
  tolerance(output: Output): Tolerance;
  /** How many of an output's moved, added and removed cells to keep. All are counted. */
  readonly most: number;
}

export interface Cell {
  readonly scenario: string;
  readonly labels: readonly string[];
  readonly before?: Value;
  readonly after?: Value;
}

export interface Cells {
  readonly count: number;
  readonly kept: readonly Cell[];
}

export type Shape = Pick<Output, "unit" | "dims">;

export interface OutputChange extends Shape {
  readonly name: string;
  /** The cells of an output that has another unit or other dimensions, and so is `reshaped`, are not compared. */
  readonly status: "changed" | "added" | "removed" | "reshaped";
  readonly was?: Shape;
  /** The largest move as a share of the largest value, which puts outputs of different units in one order. */
  readonly size: number;
  /** The number of cells that both sides have. */
  readonly compared: number;
  /** Largest first. */
  readonly moved: Cells;
  readonly added: Cells;
  readonly removed: Cells;
}

/** A verdict is absent on the side that has no such check. */
export interface CheckChange {
  readonly name: string;
  readonly scenario: string;
  readonly before?: boolean;
  readonly after?: boolean;
}

export interface Comparison {
  readonly outputs: readonly OutputChange[];
  readonly checks: readonly CheckChange[];
}

export const isSame = ({ outputs, checks }: Comparison): boolean => outputs.length + checks.length === 0;

export const isComparable = (one: Shape, other: Shape): boolean =>
  one.unit === other.unit && one.dims.length === other.dims.length && one.dims.every((dim) => other.dims.includes(dim));

/** Finds an output's cells by labels that come in the order of `dims`. */
export function finderIn(output: Output, dims: readonly string[]): (cell: Cell) => Value | undefined {
  const order = output.dims.map((dim) => dims.indexOf(dim));
  const scenarios = new Map(
    output.series.map(({ scenario, labels, values }) => [
      scenario,
      { values, places: labels.map((list) => new Map(list.map((label, at) => [label, at]))), labels },
    ]),
  );
  return ({ scenario, labels }) => {
    const series = scenarios.get(scenario);
    if (!series) return undefined;
    let offset = 0;
    for (let dim = 0; dim < order.length; dim++) {
      const place = series.places[dim].get(labels[order[dim]]);
      if (place === undefined) return undefined;
      offset = offset * series.labels[dim].length + place;
    }
    return isShown(series.values[offset]) ? series.values[offset] : undefined;
  };
}

/** Visits the cells that are shown, with their labels in the order of `dims`. */
function eachCell(
  output: Output,
  series: OutputSeries,
  dims: readonly string[],
  visit: (labels: string[], value: Value) => void,
): void {
  const order = dims.map((dim) => output.dims.indexOf(dim));
  const positions = order.map(() => 0);
  for (let at = 0; at < series.values.length; at++, advance(positions, series.labels)) {
    const value = series.values[at];
    if (!isShown(value)) continue;
    const labels = order.map((dim) => series.labels[dim][positions[dim]]);
    visit(labels, value);
  }
}

function largestIn({ values }: OutputSeries): number {
  let largest = 0;
  for (const value of values) if (typeof value === "number" && Math.abs(value) > largest) largest = Math.abs(value);
  return largest;
}

/** Absent unless both sides are numbers. */
export const changeOf = ({ before, after }: Cell): number | undefined =>
  typeof before === "number" && typeof after === "number" ? after - before : undefined;

const distanceOf = (cell: Cell): number => Math.abs(changeOf(cell) ?? Number.MAX_VALUE);

/** Counts cells, and holds no more than a few times `most` of them at once. */
class Largest {
  private count = 0;
  private cells: Cell[] = [];

  constructor(private readonly most: number) {}

  add(cell: Cell): void {
    this.count++;
    if (this.cells.push(cell) > 2 * this.most + 1000) this.finish();
  }

  finish(): Cells {
    this.cells = this.cells.sort((a, b) => distanceOf(b) - distanceOf(a)).slice(0, this.most);
    return { count: this.count, kept: this.cells };
  }
}

const NONE: Cells = { count: 0, kept: [] };

function whole({ name, unit, dims }: Output, status: OutputChange["status"], was?: Shape): OutputChange {
  return { name, unit, dims, status, was, size: 0, compared: 0, moved: NONE, added: NONE, removed: NONE };
}

function compareOutput(old: Output, now: Output, { tolerance, most }: CompareOptions): OutputChange[] {
  if (!isComparable(old, now)) return [whole(now, "reshaped", { unit: old.unit, dims: old.dims })];
  const { dims } = now;
  const allowed = tolerance(now);
  const [inOld, inNow] = [finderIn(old, dims), finderIn(now, dims)];
  const [moves, additions, removals] = [new Largest(most), new Largest(most), new Largest(most)];
  let compared = 0;
  for (const series of now.series) {
    const { scenario } = series;
    const floor = allowed.series * largestIn(series);
    const agree = (before: Value, after: Value): boolean =>
      typeof before === "number" && typeof after === "number"
        ? Math.abs(after - before) <= Math.max(floor, allowed.cell * Math.max(Math.abs(before), Math.abs(after)))
        : before === after;
    eachCell(now, series, dims, (labels, after) => {
      const before = inOld({ scenario, labels });
      if (before === undefined) return additions.add({ scenario, labels, after });
      compared++;
      if (!agree(before, after)) moves.add({ scenario, labels, before, after });
    });
  }
  for (const series of old.series) {
    const { scenario } = series;
    eachCell(old, series, dims, (labels, before) => {
      if (inNow({ scenario, labels }) === undefined) removals.add({ scenario, labels, before });
    });
  }
  const [moved, added, removed] = [moves, additions, removals].map((cells) => cells.finish());
  if (moved.count + added.count + removed.count === 0) return [];
  const scale = Math.max(...[...old.series, ...now.series].map(largestIn));
  const size = moved.count === 0 ? 0 : changeOf(moved.kept[0]) === undefined ? 1 : distanceOf(moved.kept[0]) / scale;
  return [{ ...whole(now, "changed"), size, compared, moved, added, removed }];
}

/** Checks may share a name, and then pass only together. */
function compareChecks(before: Results, after: Results): CheckChange[] {
  const checks = new Map<string, CheckChange>();
  for (const [side, results] of [["after", after] as const, ["before", before] as const]) {
    for (const { name, scenario, passed } of results.checks) {
      const key = JSON.stringify([name, scenario]);
      const known = checks.get(key) ?? { name, scenario };
      checks.set(key, { ...known, [side]: passed && known[side] !== false });
    }
  }
  return [...checks.values()].filter((check) => check.before !== check.after);
}

export function compare(before: Results, after: Results, options: CompareOptions): Comparison {
  const gone = new Map(before.outputs.map((output) => [output.name, output]));
  const outputs = after.outputs.flatMap((now) => {
    const old = gone.get(now.name);
    gone.delete(now.name);
    return old ? compareOutput(old, now, options) : whole(now, "added");
  });
  outputs.push(...[...gone.values()].map((old) => whole(old, "removed")));
  return { outputs: outputs.toSorted((a, b) => b.size - a.size), checks: compareChecks(before, after) };
}
