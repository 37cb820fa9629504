// Splits the tasks at one level of the nest into units, and finds the loop that each needs next.

import { eachComponent, orderAmong } from "../components.js";
import { covers, isLong, loopOrder, type Axis } from "../graph/axis.js";
import { reducedAxis, type Loop } from "./steps.js";
import { isHosted } from "./stored.js";
import { accessAlong, type Read, type Task } from "./tasks.js";

/** Where a level of the nest stands. */
export interface Level {
  readonly bound: readonly Axis[];
  readonly inTile: boolean;
  /** The systems whose solvers it is inside. */
  readonly solving: readonly Task[];
  readonly largeCells: number;
}

export type LoopHead = Pick<Loop, "axis" | "tiled" | "backward">;

/** The next loop that a unit needs: over an axis, or a solver's. */
export type Head =
  | (LoopHead & { readonly system?: undefined })
  | (Partial<Record<keyof LoopHead, undefined>> & { readonly system: Task })
  | undefined;

/** One task, or all the tasks of a cycle. */
export interface Unit {
  readonly tasks: readonly Task[];
  head: Head;
  readonly isCycle: boolean;
  /** Reads by units that have no place yet. */
  waiting: number;
}

export function sameHead(a: Head, b: Head): boolean {
  return a?.axis === b?.axis && a?.tiled === b?.tiled && a?.backward === b?.backward && a?.system === b?.system;
}

function canTile({ node, rangeOf }: Task, axis: Axis, level: Level): boolean {
  if (level.inTile || !isLong(axis) || !covers(axis, rangeOf(axis)) || isHosted(node)) return false;
  return node.kind === "splice"
    ? node.bounds.every((bound) => bound.axis !== axis)
    : node.kind !== "draw" || axis.kind === "paths";
}

/** Whether reader and source can share a loop: the value is ready by the time it is read. */
export function fuses(read: Read, { axis, tiled, backward }: LoopHead): boolean {
  const access = accessAlong(read, axis);
  return (
    access !== "any" &&
    (tiled ? access === 0 : backward ? access >= 0 : access <= 0) &&
    reducedAxis(read.source) !== axis
  );
}

const unbound = (task: Task, level: Level): Axis[] => task.loops.filter((axis) => !level.bound.includes(axis));

/** A read of an earlier turn of an enclosing loop, or of a solver's current guess, puts no order on this level. */
export function isCurrent(read: Read, level: Level): boolean {
  for (let at = 0; at < level.bound.length; at++) if (accessAlong(read, level.bound[at]) !== 0) return false;
  return !level.solving.includes(read.source);
}

const depthOf = ({ node }: Task): number => (node.kind === "system" ? node.depth : -1);

function headOfCycle(
  tasks: readonly Task[],
  inner: readonly Read[],
  natural: LoopHead | undefined,
  axes: readonly Axis[],
  level: Level,
): Head {
  const usable = (head: LoopHead): boolean =>
    tasks.every((task) => task.loops.includes(head.axis)) && inner.every((read) => fuses(read, head));
  if (natural && usable(natural)) return natural;
  const heads = axes
    .flatMap((axis) => [false, true].map((backward) => ({ axis, tiled: false, backward })))
    .filter(usable);
  const carrier = heads.find(({ axis }) => inner.some((read) => accessAlong(read, axis) !== 0));
  if (carrier) return carrier;
  const system = tasks.reduce((outermost, task) => (depthOf(task) > depthOf(outermost) ? task : outermost));
  if (depthOf(system) < 0) throw new Error("a recursion that passed the checks has no order");
  const [batch] = heads;
  return batch ? { ...batch, tiled: tasks.every((task) => canTile(task, batch.axis, level)) } : { system };
}

function headOf({ tasks, isCycle }: Unit, level: Level, first?: Axis): Head {
  // JavaScript takes all the cells of a quantile or a matrix routine in one go.
  if (tasks.length === 1 && isHosted(tasks[0].node)) return undefined;
  const axes = isCycle
    ? [...new Set(tasks.flatMap((task) => task.loops))]
        .filter((axis) => !level.bound.includes(axis))
        .toSorted(loopOrder)
    : unbound(tasks[0], level);
  if (axes.length === 0 && !isCycle) return undefined;
  const axis = first && axes.includes(first) && isLong(axes[0]) ? first : axes[0];
  const natural = axis && { axis, tiled: tasks.every((task) => canTile(task, axis, level)), backward: false };
  if (!isCycle) return natural;
  const inside = new Set(tasks);
  const cyclic = tasks.flatMap(({ reads }) =>
    reads.filter((read) => inside.has(read.source) && isCurrent(read, level)),
  );
  return headOfCycle(tasks, cyclic, natural, axes, level);
}

const sourceOf = (read: Read): Task => read.source;
const sourcesOf = (task: Task): Task[] => task.reads.map(sourceOf);

export function unitsOf(tasks: readonly Task[], level: Level): Unit[] {
  const units: Unit[] = [];
  eachComponent(
    orderAmong(tasks, sourcesOf, (task, at) => isCurrent(task.reads[at], level)),
    (task) => units.push({ tasks: [task], head: undefined, isCycle: false, waiting: 0 }),
    (members) => units.push({ tasks: members, head: undefined, isCycle: true, waiting: 0 }),
  );
  for (const unit of units) unit.head = headOf(unit, level);
  // Where rows feed back through their total, time must run outside the rows. The tasks around follow suit, to fuse.
  const outside = units.find(
    ({ tasks: members, head }) =>
      head?.axis && !isLong(head.axis) && members.some((task) => unbound(task, level).some(isLong)),
  );
  if (outside) for (const unit of units) unit.head = headOf(unit, level, outside.head!.axis);
  return units;
}
