// The last pass: the optimised graph as nested loops, with a place in memory for every stored value.
// Nothing in a plan depends on the number of threads, which is why they cannot change a bit of the result.

import { cellsIn, covers, sizeOf, type Axis } from "../graph/axis.js";
import type { Root } from "../graph/node.js";
import { listLayout } from "./products.js";
import { schedule } from "./schedule.js";
import { isLoop, isTask, nestsOf, reducedAxis, tasksIn, type Loop, type Step } from "./steps.js";
import { CELL_BYTES, findWindows, LANE_GROUP, layoutOf, type Layout, type Windows } from "./storage.js";
import { isStreamed, makeTasks, type Task } from "./tasks.js";
import { unknownsOf } from "./workspace.js";

const TILE_WIDTH = 256;
/** Each call has a fixed cost, so tiles are this wide where what one thread holds of them is still small. */
export const WIDEST_TILE = 2 * TILE_WIDTH;
const SMALL_TILE_BYTES = 128e3;
/** A value of more cells than this is worth some trouble to keep out of memory, or to share among scenarios. */
export const LARGE_CELLS = 2 ** 20;
export const MOST_CHUNKS = 256;
/** Tiles get narrower when what one thread holds of them would pass this. */
const PREFERRED_TILE_BYTES = 32e6;

export interface Buffer extends Layout {
  /** `thread` is each thread's own area; `chunk` holds one chunk's partial results. */
  readonly area: "shared" | "thread" | "chunk";
  readonly offset: number;
}

/** One pass over a tiled axis. */
export interface Pass {
  readonly tileWidth: number;
  /** A chunk is a thread's share at a time, and has partial results of its own. They are folded in order. */
  readonly chunkWidth: number;
  readonly chunks: number;
  /** For each task that reduces the tiled axis. */
  readonly partials: ReadonlyMap<Task, Buffer>;
  readonly chunkBytes: number;
  readonly threadBytes: number;
  /** An estimate for one thread, over all turns of the loops outside. */
  readonly nanoseconds: number;
}

export interface Plan {
  readonly steps: readonly Step[];
  /** Those that are copied in before the run. */
  readonly inputs: readonly Task[];
  /** The task of each root. */
  readonly roots: readonly Task[];
  readonly nests: ReadonlyMap<Task, readonly Loop[]>;
  readonly buffers: ReadonlyMap<Task, Buffer>;
  /** For each product that can pass over zeros, where in a thread's area its table's other entries are listed. */
  readonly lists: ReadonlyMap<Task, number>;
  readonly passes: ReadonlyMap<Loop, Pass>;
  readonly sharedBytes: number;
}

export const aligned = (bytes: number): number => Math.ceil(bytes / 64) * 64;

class Area {
  bytes = 0;

  constructor(private readonly area: Buffer["area"]) {}

  place({ extents, bytes }: Layout): Buffer {
    const offset = this.bytes;
    this.bytes += aligned(bytes);
    return { extents, bytes, area: this.area, offset };
  }
}

/** Depends on the axis alone. Few paths may each carry a whole portfolio, so they come in narrow chunks. */
function chunkWidthOf(axis: Axis): number {
  const size = sizeOf(axis);
  if (axis.kind === "paths" && size < 16 * TILE_WIDTH) return size < 4 * TILE_WIDTH ? 2 * LANE_GROUP : TILE_WIDTH / 4;
  return Math.ceil(size / MOST_CHUNKS / TILE_WIDTH) * TILE_WIDTH;
}

function tiledLoops(steps: readonly Step[]): Loop[] {
  return steps.flatMap((step) => (isTask(step) ? [] : isLoop(step) && step.tiled ? [step] : tiledLoops(step.body)));
}

/** A guess at how often a solver runs its body. */
const SOLVER_TURNS = 15;

export function nanosecondsOf(steps: readonly Step[]): number {
  const ofStep = (step: Step): number =>
    isTask(step)
      ? step.cost * cellsIn(step.loops.map(step.rangeOf))
      : nanosecondsOf(step.body) * (isLoop(step) ? 1 : SOLVER_TURNS);
  return steps.reduce((sum, step) => sum + ofStep(step), 0);
}

/** Newton's method keeps a Jacobian for each lane, which may be full. */
function solverBytes({ node }: Task): number {
  if (node.kind !== "system" || node.method === "iteration") return 0;
  return unknownsOf(node) ** 2 * CELL_BYTES;
}

export function makePlan(roots: readonly Root[], largeCells: number): Plan {
  const made = makeTasks(roots);
  const isLoaded = ({ node, rangeOf }: Task): boolean =>
    node.kind === "input" && !(isStreamed(node, largeCells) && covers(node.over[0], rangeOf(node.over[0])));
  const inputs = made.tasks.filter(isLoaded);
  const steps = schedule(
    made.tasks.filter((task) => !isLoaded(task)),
    largeCells,
  );
  const nests = nestsOf(steps);
  const windows = findWindows(nests);
  const buffers = new Map<Task, Buffer>();

  const lists = new Map<Task, number>();

  function planPass(loop: Loop): Pass {
    const { axis } = loop;
    const tasks = tasksIn(loop.body);
    const own = tasks.filter((task) => windows(task)(axis) === "tile");
    const layout = (task: Task, width: number): Layout => layoutOf(task, windows(task), axis, width);
    const chunkWidth = chunkWidthOf(axis);
    const bytesAt = (width: number): number =>
      own.reduce((sum, task) => sum + layout(task, width).bytes + width * solverBytes(task), 0);
    let tileWidth = Math.min(bytesAt(WIDEST_TILE) <= SMALL_TILE_BYTES ? WIDEST_TILE : TILE_WIDTH, chunkWidth);
    while (tileWidth > LANE_GROUP && bytesAt(tileWidth) > PREFERRED_TILE_BYTES) tileWidth /= 2;
    const [thread, chunk] = [new Area("thread"), new Area("chunk")];
    for (const task of own) buffers.set(task, thread.place(layout(task, tileWidth)));
    for (const task of tasks) {
      const { node, product } = task;
      if (node.kind === "reduce" && product?.factors)
        lists.set(
          task,
          thread.place({ extents: [], bytes: listLayout(task.rangeOf(product.across), node.axis).bytes }).offset,
        );
    }
    const partials = new Map<Task, Buffer>();
    for (const task of tasks.filter((candidate) => reducedAxis(candidate) === axis)) {
      const nest = nests.get(task)!;
      const outer = nest.slice(0, nest.indexOf(loop));
      const outside: Windows = (along) => (outer.some((one) => one.axis === along) ? 1 : Infinity);
      partials.set(task, chunk.place(layoutOf(task, outside, undefined, 0)));
    }
    const nanoseconds = nanosecondsOf(loop.body);
    const chunks = Math.ceil(sizeOf(axis) / chunkWidth);
    return { tileWidth, chunkWidth, chunks, partials, chunkBytes: chunk.bytes, threadBytes: thread.bytes, nanoseconds };
  }

  const passes = new Map(tiledLoops(steps).map((loop) => [loop, planPass(loop)]));
  const shared = new Area("shared");
  for (const task of [...inputs, ...nests.keys()].filter((candidate) => !buffers.has(candidate))) {
    const tiled = nests.get(task)?.find((loop) => loop.tiled)?.axis;
    buffers.set(task, shared.place(layoutOf(task, windows(task), tiled, 0)));
  }
  return { steps, inputs, roots: made.roots, nests, buffers, lists, passes, sharedBytes: shared.bytes };
}
