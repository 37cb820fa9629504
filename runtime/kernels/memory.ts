// Where everything lies in a run's one block of memory.

import { sizeOf, type Axis } from "../../compiler/graph/axis.js";
import { aligned, MOST_CHUNKS, WIDEST_TILE, type Pass, type Plan } from "../../compiler/plan/plan.js";
import { CACHE_LINE_BYTES, CELL_BYTES } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { SCRATCH_BYTES } from "../maths/library.js";

export const TILE_BYTES = WIDEST_TILE * CELL_BYTES;

/** The words through which threads share out a pass come first; see worker.js. */
export const CONTROL = 0;
/** The position of each loop that runs outside the kernels, one word a level. */
export const POSITIONS = 256 + MOST_CHUNKS * Int32Array.BYTES_PER_ELEMENT;
/** A tile of NaN, which a read outside an array is sent to. */
export const NOWHERE = POSITIONS + 768;
export const SHARED = NOWHERE + TILE_BYTES;

/** Each thread's area starts with the maths routines' scratch space, then these tiles, then its buffers. */
const TEMPORARIES = 4;
export const temporary = (number: number): number => SCRATCH_BYTES + number * (TILE_BYTES + CACHE_LINE_BYTES);
export const THREAD_BUFFERS = temporary(TEMPORARIES);

/** Partial results of more chunks than fit here are folded in several rounds. */
const PREFERRED_PARTIAL_BYTES = 32e6;

export interface MemoryMap {
  /** For each draw, and each of its axes but the path, a table of the hashes of its labels. */
  readonly hashes: ReadonlyMap<Task, ReadonlyMap<Axis, number>>;
  /** The inputs that stay outside the memory, and that kernels fetch from. */
  readonly columns: readonly Float64Array[];
  readonly partials: number;
  readonly partialBytes: number;
  readonly threads: number;
  readonly threadBytes: number;
  /** Where in a thread's area a kernel lists the addresses of a system's operands for the solver. */
  readonly addresses: number;
  readonly bytes: number;
}

/** How many chunks' partial results can be held at once. */
export function slotsOf({ chunks, chunkBytes }: Pass, { partialBytes }: MemoryMap): number {
  return chunkBytes === 0 ? chunks : Math.min(chunks, Math.floor(partialBytes / chunkBytes));
}

export function mapMemory(plan: Plan, threadCount: number): MemoryMap {
  let next = SHARED + plan.sharedBytes;
  const reserve = (bytes: number): number => (next += aligned(bytes)) - aligned(bytes);
  const hashes = new Map<Task, Map<Axis, number>>();
  for (const task of plan.nests.keys()) {
    const axes = task.node.kind === "draw" ? task.node.over.filter((axis) => axis.kind !== "paths") : undefined;
    if (axes) hashes.set(task, new Map(axes.map((axis) => [axis, reserve(sizeOf(task.rangeOf(axis)) * CELL_BYTES)])));
  }
  const passes = [...plan.passes.values()];
  const most = (sizes: number[]): number => sizes.reduce((a, b) => Math.max(a, b), 0);
  const partialBytes = most(
    passes.map(({ chunks, chunkBytes }) =>
      Math.max(Math.min(chunks * chunkBytes, PREFERRED_PARTIAL_BYTES), threadCount * chunkBytes),
    ),
  );
  const partials = reserve(partialBytes);
  const addresses = aligned(THREAD_BUFFERS + most(passes.map((pass) => pass.threadBytes)));
  const operands = most([...plan.nests.keys()].map(({ node }) => (node.kind === "system" ? node.operands.length : 0)));
  const threadBytes = aligned(addresses + 4 * (operands + 1));
  const threads = reserve(threadCount * threadBytes);
  const columns = [
    ...new Set([...plan.nests.keys()].flatMap(({ node }) => (node.kind === "input" ? [node.values] : []))),
  ];
  return { hashes, columns, partials, partialBytes, threads, threadBytes, addresses, bytes: next };
}
