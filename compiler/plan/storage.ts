// Decides how much of each task's result is kept, and where. Along a loop that a task shares with all its readers,
// only the current position is kept, and as many before it as the longest lag needs.

import { isLong, loopOrder, sizeOf, type Axis } from "../graph/axis.js";
import { reducedAxis, type Loop } from "./steps.js";
import { accessAlong, type Task } from "./tasks.js";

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

/** How many positions are kept along each axis that is not kept whole. */
export type Windows = ReadonlyMap<Axis, number | "tile">;

export function findWindows(nests: ReadonlyMap<Task, readonly Loop[]>): Map<Task, Windows> {
  const windows = new Map<Task, Windows>();
  const readers = new Map<Task, { nest: readonly Loop[]; read: Task["reads"][number] }[]>(
    [...nests.keys()].map((task) => [task, []]),
  );
  for (const [task, nest] of nests) for (const read of task.reads) readers.get(read.source)?.push({ nest, read });
  for (const [task, nest] of nests) {
    const kept = new Map<Axis, number | "tile">();
    const uses = readers.get(task)!;
    for (const [depth, loop] of task.kept ? [] : nest.entries()) {
      if (loop.axis === reducedAxis(task) || uses.some((use) => use.nest[depth] !== loop)) break;
      const steps = uses.map(({ read }) => accessAlong(read, loop.axis));
      if (steps.some((step) => step === "any" || (loop.backward ? step < 0 : step > 0))) break;
      const lag = (steps as number[]).reduce((most, step) => Math.max(most, Math.abs(step)), 0);
      kept.set(loop.axis, loop.tiled ? "tile" : lag + 1);
      // An earlier turn of this loop is needed whole, whatever the loops inside do.
      if (lag > 0) break;
    }
    windows.set(task, kept);
  }
  return windows;
}

/** The axis that is tiled, or most likely to be when the value is read, varies fastest. */
export function layoutOf(task: Task, windows: Windows, tiled: Axis | undefined, tileWidth: number): Layout {
  const sorted = task.node.axes.toSorted(loopOrder);
  const fastest = tiled && sorted.includes(tiled) ? tiled : sorted.find(isLong);
  let bytes = CELL_BYTES;
  const extents = [...(fastest ? [fastest] : []), ...sorted.filter((axis) => axis !== fastest).toReversed()].map(
    (axis): Extent => {
      const range = task.rangeOf(axis);
      const window = windows.get(axis) ?? Infinity;
      const length = window === "tile" ? tileWidth : Math.min(window, sizeOf(range));
      const keeps = window === "tile" ? window : length < sizeOf(range) ? "ring" : "all";
      const stride = bytes;
      if (keeps === "tile") bytes = length * CELL_BYTES + CACHE_LINE_BYTES;
      else bytes *= axis === fastest && keeps === "all" ? Math.ceil(length / LANE_GROUP) * LANE_GROUP : length;
      return { axis, first: range.first, length, keeps, stride };
    },
  );
  return { extents, bytes };
}

/** The distance in bytes from the start of a layout to a position on one of its axes. */
export function displacement({ first, length, keeps, stride }: Extent, position: number): number {
  return (keeps === "ring" ? (position - first) % length : position - first) * stride;
}
