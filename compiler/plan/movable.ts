// Finds what must move if the lanes of a tile are put in another order while a system is being solved.

import { sizeOf, type Axis } from "../graph/axis.js";
import type { Node } from "../graph/node.js";
import type { Buffer, Plan } from "./plan.js";
import { tasksIn, type Solving } from "./steps.js";
import { accessAlong, type Task } from "./tasks.js";

/** Moving a value costs about as much as this many nanoseconds of a task. */
const MOVE_COST = 0.25;

/** Whether a task tells the lanes apart by their positions, and not only by what they hold. */
function usesPosition({ node: root, reads }: Task, axis: Axis): boolean {
  const stored = new Set(reads.map(({ source }) => source.node));
  const uses = (node: Node): boolean =>
    node.kind === "draw" ||
    (node.kind === "index" && node.axis === axis) ||
    (node.kind === "gather" && node.picks.some((pick) => pick.kind === "step" && pick.from === axis)) ||
    node.operands.some((operand) => !stored.has(operand) && operand.axes.includes(axis) && uses(operand));
  return uses(root);
}

export interface Movable {
  /** The unknowns, and all that the body reads but does not compute afresh each turn. */
  readonly buffers: readonly Buffer[];
  /** Whether more of the body than its unknowns is used afterwards. */
  readonly hasByproducts: boolean;
}

/** Undefined if the lanes cannot move, or if that would cost too much. */
export function findMovable(plan: Plan, { system, body }: Solving): Movable | undefined {
  const nest = plan.nests.get(system)!;
  const axis = nest.find((loop) => loop.tiled)?.axis;
  const tasks = new Set(tasksIn(body));
  if (!axis || [...tasks].some((task) => usesPosition(task, axis))) return undefined;
  const moved = new Set([...tasks].filter(({ node }) => node.kind === "unknown"));
  const lasting = new Set([...tasks].filter(({ kept }) => kept));
  for (const reader of plan.nests.keys()) {
    for (const read of reader.reads) {
      const isFresh =
        tasks.has(reader) && tasks.has(read.source) && nest.every((loop) => accessAlong(read, loop.axis) === 0);
      if (!isFresh && tasks.has(reader)) moved.add(read.source);
      if (!isFresh && tasks.has(read.source)) lasting.add(read.source);
    }
  }
  const buffers = [...moved].filter(({ node }) => node.axes.includes(axis)).map((task) => plan.buffers.get(task)!);
  if (buffers.some(({ area }) => area !== "thread")) return undefined;
  const rows = buffers.reduce((sum, { extents }) => sum + extents.slice(1).reduce((n, { length }) => n * length, 1), 0);
  const turn = [...tasks].reduce(
    (sum, { cost, loops, rangeOf }) =>
      sum + loops.reduce((n, loop) => (isIn(nest, loop) ? n : n * sizeOf(rangeOf(loop))), cost),
    0,
  );
  const hasByproducts = [...lasting].some(({ node }) => node.kind !== "unknown");
  return rows * MOVE_COST <= turn ? { buffers, hasByproducts } : undefined;
}

const isIn = (nest: readonly { readonly axis: Axis }[], axis: Axis): boolean => nest.some((loop) => loop.axis === axis);
