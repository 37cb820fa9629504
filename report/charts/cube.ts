// An output as one array over its scenarios and dimensions, read in place. Scenarios may have different labels, so
// cells are matched by label.

import { parsePeriod } from "../../grammar/period.js";
import type { Output, OutputSeries } from "../../runtime/result.js";
import { scenarioPen, type Pen } from "./palette.js";
import { shortName } from "../pivot.js";

export interface Axis {
  readonly name: string;
  readonly kind: "scenario" | "path" | "time" | "number" | "label";
  readonly labels: readonly string[];
  /** Its place in a `Cell`. */
  readonly index: number;
}

/** A position on each axis, the scenario's first. */
export type Cell = readonly number[];

export const moved = (cell: Cell, { index }: Axis, position: number): Cell => cell.with(index, position);

export const positionsOf = ({ labels }: Axis): number[] => labels.map((_, at) => at);

type Labels = readonly string[];

/** A longer run of 1, 2, 3, ... is taken for the rows of a portfolio, and not for a scale. */
const MOST_COUNTED = 400;

const same = (a: Labels, b: Labels): boolean => a.length === b.length && a.every((label, at) => label === b[at]);

function isPeriod(label: string): boolean {
  const period = parsePeriod(label);
  return period !== undefined && (period.frequency > 1 || (period.ordinal >= 1800 && period.ordinal <= 2300));
}

function kindOf(name: string, labels: Labels): Axis["kind"] {
  if (name === "path") return "path";
  if (labels.every(name === "t" ? parsePeriod : isPeriod)) return "time";
  const rises = labels.every((label, at) => /\d/.test(label) && +label > (at > 0 ? +labels[at - 1] : -Infinity));
  const counts = labels.length > MOST_COUNTED && labels[0] === "1" && +labels.at(-1)! === labels.length;
  return rises && !counts ? "number" : "label";
}

function axisOf({ dims, series }: Output, at: number): Axis {
  const lists = series.map((one) => one.labels[at]);
  const all = lists.every((list) => same(list, lists[0])) ? (lists[0] ?? []) : [...new Set(lists.flat())];
  const kind = kindOf(dims[at], all);
  const labels = kind === "time" ? all.toSorted((a, b) => parsePeriod(a)!.ordinal - parsePeriod(b)!.ordinal) : all;
  return { name: dims[at], kind, labels, index: at + 1 };
}

/** For a position on the axis, how far into the series it lies; NaN if the series lacks the label. */
function offsetsOf(series: OutputSeries, { index, labels }: Axis): (position: number) => number {
  const own = series.labels[index - 1];
  const stride = series.labels.slice(index).reduce((cells, { length }) => cells * length, 1);
  if (same(own, labels)) return (position) => position * stride;
  const positions = new Map(own.map((label, at) => [label, at]));
  return (position) => (positions.get(labels[position]) ?? NaN) * stride;
}

export class Cube {
  readonly scenario: Axis;
  readonly dimensions: readonly Axis[];
  readonly origin: Cell;
  /** One a scenario. */
  readonly pens: readonly Pen[];
  private readonly offsets: readonly (readonly ((position: number) => number)[])[];

  constructor(
    readonly output: Output,
    scenarios: readonly string[] = [],
  ) {
    const names = output.series.map(({ scenario }) => scenario);
    const all = [...new Set([...scenarios, ...names])];
    this.scenario = { name: "scenario", kind: "scenario", labels: names.map((name) => shortName(name, all)), index: 0 };
    this.dimensions = output.dims.map((_, at) => axisOf(output, at));
    this.origin = [0, ...output.dims.map(() => 0)];
    this.pens = names.map((name) => scenarioPen(name, all));
    this.offsets = output.series.map((series) => this.dimensions.map((axis) => offsetsOf(series, axis)));
  }

  /** The values along an axis through a cell. NaN stands where there is no number. */
  along(cell: Cell, axis: Axis): Float64Array {
    const found = new Float64Array(axis.labels.length);
    const { values } = this.output.series[cell[0]];
    const offsets = this.offsets[cell[0]];
    const step = offsets[axis.index - 1];
    const start = offsets.reduce((sum, offset, at) => (offset === step ? sum : sum + offset(cell[at + 1])), 0);
    for (let at = 0; at < found.length; at++) {
      const value = values[start + step(at)];
      found[at] = typeof value === "number" ? value : NaN;
    }
    return found;
  }

  at(cell: Cell): number {
    const offset = this.offsets[cell[0]].reduce((sum, offsetOf, at) => sum + offsetOf(cell[at + 1]), 0);
    const value = this.output.series[cell[0]].values[offset];
    return typeof value === "number" ? value : NaN;
  }

  /** For each label of the axis, the largest absolute value under it, or -1 if there is none. */
  sizes(axis: Axis): Float64Array {
    const sizes = new Float64Array(axis.labels.length).fill(-1);
    for (const [scenario, { labels, values }] of this.output.series.entries()) {
      const stride = labels.slice(axis.index).reduce((cells, { length }) => cells * length, 1);
      const block = axis.index === 0 ? stride : stride * labels[axis.index - 1].length;
      for (let position = 0; position < sizes.length; position++) {
        if (axis.index === 0 && position !== scenario) continue;
        const first = axis.index === 0 ? 0 : this.offsets[scenario][axis.index - 1](position);
        for (let start = first; start < values.length; start += block) {
          for (let at = start; at < start + stride; at++) {
            const value = values[at];
            if (typeof value === "number" && Math.abs(value) > sizes[position]) sizes[position] = Math.abs(value);
          }
        }
      }
    }
    return sizes;
  }
}
