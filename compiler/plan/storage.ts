// Decides how much of each task's result is kept, and where. Along a loop that a task shares with all its readers,
// only the current position is kept, and as many before it as the longest lag needs.

import { isLong, loopOrder, sizeOf, type Axis } from "../graph/axis.js";
import { reducedAxis, type Loop } from "./steps.js";
import { accessAlong, type Read, type Task } from "./tasks.js";
import { workspaceBytes } from "./workspace.js";

export const CELL_BYTES = 8;
/** Kernels work on this many positions of a tiled axis at a time, so arrays along one are padded to a multiple. */
export const LANE_GROUP = 16;

/** Tiles lie this much further apart than they are long, or they would all compete for the same few places in the cache. */
export const CACHE_LINE_BYTES = 64;

export interface Extent {
  readonly axis: Axis;
  readonly first: number;
  readonly length: number;
  /** `ring` keeps the last `length` positions, and `tile` those of the current tile. */
  readonly keeps: "all" | "ring" | "tile";
  /** In bytes. */
  readonly stride: number;
}

export interface Layout {
  readonly extents: readonly Extent[];
  readonly bytes: number;
}

/** How many positions are kept along an axis; infinitely many where it is kept whole. */
export type Windows = (axis: Axis) => number | "tile";

/** Says how far back each loop around a task must keep it, and cuts the list at the first loop that must keep it whole. */
function limit(lags: number[], nest: readonly Loop[], reader: readonly Loop[], read: Read): void {
  for (let depth = 0; depth < lags.length; depth++) {
    const { axis, backward } = nest[depth];
    const step = accessAlong(read, axis);
    if (reader[depth] !== nest[depth] || step === "any" || (backward ? step < 0 : step > 0)) lags.length = depth;
    else if (step !== 0) {
      lags[depth] = Math.max(lags[depth], Math.abs(step));
      // An earlier turn of this loop is needed whole, whatever the loops inside do.
      lags.length = depth + 1;
    }
  }
}

export function findWindows(nests: ReadonlyMap<Task, readonly Loop[]>): (task: Task) => Windows {
  const lags = new Map<Task, number[]>();
  nests.forEach((nest, task) => {
    const reduced = reducedAxis(task);
    const own: number[] = [];
    while (!task.kept && own.length < nest.length && nest[own.length].axis !== reduced) own.push(0);
    lags.set(task, own);
  });
  nests.forEach((nest, { reads }) => {
    for (const read of reads)
      if (nests.has(read.source)) limit(lags.get(read.source)!, nests.get(read.source)!, nest, read);
  });
  return (task) => (axis) => {
    const nest = nests.get(task) ?? [];
    const depth = nest.findIndex((loop) => loop.axis === axis);
    if (depth < 0 || depth >= lags.get(task)!.length) return Infinity;
    return nest[depth].tiled ? "tile" : lags.get(task)![depth] + 1;
  };
}

/** The axis that is tiled, or most likely to be when the value is read, varies fastest. */
export function layoutOf(task: Task, windows: Windows, tiled: Axis | undefined, tileWidth: number): Layout {
  const { axes } = task.node;
  const sorted = axes.length > 1 ? axes.toSorted(loopOrder) : axes;
  const fastest = tiled && sorted.includes(tiled) ? tiled : sorted.find(isLong);
  const slower = sorted.filter((axis) => axis !== fastest).toReversed();
  let bytes = CELL_BYTES;
  const extents = (fastest ? [fastest, ...slower] : slower).map((axis): Extent => {
    const range = task.rangeOf(axis);
    const window = windows(axis);
    const length = window === "tile" ? tileWidth : Math.min(window, sizeOf(range));
    const keeps = window === "tile" ? window : length < sizeOf(range) ? "ring" : "all";
    const stride = bytes;
    if (keeps === "tile") bytes = length * (CELL_BYTES + Number(task.isDrawnFrom)) + CACHE_LINE_BYTES;
    else bytes *= axis === fastest && keeps === "all" ? Math.ceil(length / LANE_GROUP) * LANE_GROUP : length;
    return { axis, first: range.first, length, keeps, stride };
  });
  return { extents, bytes: workspaceBytes(task.node, tileWidth || 1) ?? bytes };
}

/** The distance in bytes from the start of a layout to a position on one of its axes. */
export function displacement({ first, length, keeps, stride }: Extent, position: number): number {
  return (keeps === "ring" ? (position - first) % length : position - first) * stride;
}
