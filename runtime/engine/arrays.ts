// Moves values between plain arrays and the buffers of a plan.

import { sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Layout } from "../../compiler/plan/storage.js";
import { CELL_BYTES, displacement } from "../../compiler/plan/storage.js";

/** Doubles addressed by positions on axes. */
export interface Grid {
  readonly values: Float64Array;
  /** The index of the cell at which all further steps are zero. */
  readonly start: number;
  /** Index steps from the start to a position; zero along an axis that the grid lacks. */
  step(axis: Axis, position: number): number;
  /** Whether neighbouring positions on the axis are neighbours in `values`. */
  runsAlong(axis: Axis): boolean;
}

export function plainGrid(values: Float64Array, axes: readonly Axis[], ranges: readonly Range[]): Grid {
  const strides = ranges.map((_, at) => ranges.slice(at + 1).reduce((cells, range) => cells * sizeOf(range), 1));
  return {
    values,
    start: 0,
    step(axis, position) {
      const at = axes.indexOf(axis);
      return at < 0 ? 0 : (position - ranges[at].first) * strides[at];
    },
    runsAlong: (axis) => strides[axes.indexOf(axis)] === 1,
  };
}

export function bufferGrid(heap: Float64Array, address: number, { extents }: Layout): Grid {
  const extentOn = (axis: Axis): Layout["extents"][number] | undefined =>
    extents.find((extent) => extent.axis === axis);
  return {
    values: heap,
    start: address / CELL_BYTES,
    step: (axis, position) => (extentOn(axis) ? displacement(extentOn(axis)!, position) / CELL_BYTES : 0),
    runsAlong: (axis) => extentOn(axis)?.stride === CELL_BYTES && extentOn(axis)?.keeps === "all",
  };
}

/** Copies the cells within `ranges`, which both grids must have. */
export function copyCells(to: Grid, from: Grid, axes: readonly Axis[], ranges: readonly Range[]): void {
  if (ranges.some((range) => sizeOf(range) <= 0)) return;
  const stepsIn = (grid: Grid, at: number): Float64Array =>
    new Float64Array(sizeOf(ranges[at])).map((_, index) => grid.step(axes[at], ranges[at].first + index));
  const run = axes.findIndex((axis, at) => to.runsAlong(axis) && from.runsAlong(axis) && sizeOf(ranges[at]) > 1);
  const levels = axes.flatMap((_, at) => (at === run ? [] : [{ to: stepsIn(to, at), from: stepsIn(from, at) }]));
  const length = run < 0 ? 1 : sizeOf(ranges[run]);
  const copy = (depth: number, target: number, source: number): void => {
    const level = levels[depth];
    if (level)
      for (let at = 0; at < level.to.length; at++) copy(depth + 1, target + level.to[at], source + level.from[at]);
    else if (length === 1) to.values[target] = from.values[source];
    else to.values.set(from.values.subarray(source, source + length), target);
  };
  const origin = (grid: Grid): number => grid.start + (run < 0 ? 0 : grid.step(axes[run], ranges[run].first));
  copy(0, origin(to), origin(from));
}

export function overlap(a: Range, b: Range): Range {
  return { first: Math.max(a.first, b.first), last: Math.min(a.last, b.last) };
}

/** The cells within `ranges` without a copy, if they already lie one after another with the last axis fastest. */
export function viewOf(grid: Grid, axes: readonly Axis[], ranges: readonly Range[]): Float64Array | undefined {
  let [start, length] = [grid.start, 1];
  for (let at = axes.length - 1; at >= 0; length *= sizeOf(ranges[at--])) {
    const [first, last] = [ranges[at].first, ranges[at].last].map((position) => grid.step(axes[at], position));
    if (last - first !== (sizeOf(ranges[at]) - 1) * length) return undefined;
    start += first;
  }
  return grid.values.subarray(start, start + length);
}
