// Arranges tasks into nested loops, fusing as many as possible into each, so that a value can be used and forgotten.
//
// Each level is filled from the last step backwards. A loop takes in every task that only it uses. A large value that
// an earlier pass needs too is computed a second time, in preference to keeping it.

import { components } from "../components.js";
import { cellsIn, covers, hull, isLong, loopOrder, type Axis, type Range } from "../graph/axis.js";
import { isUnrolled, accessAlong, type Read, type Task } from "./tasks.js";

export interface Loop {
  readonly axis: Axis;
  readonly range: Range;
  /** A tiled loop is cut into tiles, which threads share out and kernels vectorise. */
  readonly tiled: boolean;
  readonly body: readonly Step[];
}

export type Step = Task | Loop;

export const isLoop = (step: Step): step is Loop => "body" in step;

/** Where a level of the nest stands. */
interface Level {
  readonly bound: readonly Axis[];
  readonly inTile: boolean;
  readonly repeatFromCells: number;
}

/** The next loop that a unit needs. */
type Head = Pick<Loop, "axis" | "tiled"> | undefined;

/** One task, or all the tasks of a recursion. */
interface Unit {
  readonly tasks: readonly Task[];
  head: Head;
  /** Reads by units that have no place yet. */
  waiting: number;
}

/** A value that took a whole pass over a long axis is worth keeping until it is this many times larger. */
const TOTALS_KEPT_LONGER = 32;

export const reducedAxis = ({ node }: Task): Axis | undefined =>
  node.kind === "reduce" && !isUnrolled(node) ? node.axis : undefined;

const sameHead = (a: Head, b: Head): boolean => a?.axis === b?.axis && a?.tiled === b?.tiled;

function canTile({ node, rangeOf }: Task, axis: Axis, level: Level): boolean {
  if (level.inTile || !isLong(axis) || !covers(axis, rangeOf(axis)) || node.kind === "quantile") return false;
  return node.kind === "splice"
    ? node.bounds.every((bound) => bound.axis !== axis)
    : node.kind !== "draw" || axis.kind === "paths";
}

/** Whether reader and source can share a loop: the value is ready by the time it is read. */
function fuses(read: Read, { axis, tiled }: NonNullable<Head>): boolean {
  const access = accessAlong(read, axis);
  return access !== "any" && (tiled ? access === 0 : access <= 0) && reducedAxis(read.source) !== axis;
}

const unbound = (task: Task, level: Level): Axis[] => task.loops.filter((axis) => !level.bound.includes(axis));

/** A read of an earlier turn of an enclosing loop puts no order on this level. */
const isCurrent = (read: Read, level: Level): boolean => level.bound.every((axis) => accessAlong(read, axis) === 0);

function headOf(tasks: readonly Task[], level: Level, first?: Axis): Head {
  // JavaScript takes all of a quantile's cells in one go.
  if (tasks.length === 1 && tasks[0].node.kind === "quantile") return undefined;
  const axes = [...new Set(tasks.flatMap((task) => unbound(task, level)))].toSorted(loopOrder);
  const inside = new Set(tasks);
  const inner = tasks.flatMap((task) => task.reads).filter((read) => inside.has(read.source) && isCurrent(read, level));
  const usable = (head: NonNullable<Head>): boolean =>
    tasks.every((task) => task.loops.includes(head.axis)) && inner.every((read) => fuses(read, head));
  const preferred = first && axes.includes(first) && isLong(axes[0]) ? first : axes[0];
  const natural = preferred && { axis: preferred, tiled: tasks.every((task) => canTile(task, preferred, level)) };
  if (inner.length === 0 || (natural && usable(natural))) return natural;
  const carrier = axes.find(
    (axis) => usable({ axis, tiled: false }) && inner.some((read) => accessAlong(read, axis) !== 0),
  );
  if (!carrier) throw new Error("a recursion that passed the checks has no order");
  return { axis: carrier, tiled: false };
}

function unitsOf(tasks: readonly Task[], level: Level): Unit[] {
  const inside = new Set(tasks);
  const sources = (task: Task): Task[] =>
    task.reads.filter((read) => inside.has(read.source) && isCurrent(read, level)).map((read) => read.source);
  const units = components(tasks, sources).map((members) => ({
    tasks: members,
    head: headOf(members, level),
    waiting: 0,
  }));
  // Where rows feed back through their total, time must run outside the rows. The tasks around follow suit, to fuse.
  const outside = units.find(
    ({ tasks: members, head }) =>
      head && !isLong(head.axis) && members.some((task) => unbound(task, level).some(isLong)),
  );
  if (outside) for (const unit of units) unit.head = headOf(unit.tasks, level, outside.head!.axis);
  return units;
}

function isWorthRepeating({ tasks }: Unit, level: Level): boolean {
  const isLarge = (task: Task): boolean => {
    const axes = task.node.axes.filter((axis) => !level.bound.includes(axis));
    const reduced = reducedAxis(task);
    const cells = cellsIn(axes.map(task.rangeOf)) * (level.inTile ? 256 : 1);
    return (
      (axes.length > 1 || level.inTile) &&
      cells > level.repeatFromCells * (reduced && isLong(reduced) ? TOTALS_KEPT_LONGER : 1)
    );
  };
  return tasks.some(isLarge) && !tasks.some((task) => task.kept);
}

function copyOf(tasks: readonly Task[]): Map<Task, Task> {
  const copies = new Map(tasks.map((task) => [task, { ...task, reads: task.reads.map((read) => ({ ...read })) }]));
  for (const copy of copies.values())
    for (const read of copy.reads) read.source = copies.get(read.source) ?? read.source;
  return copies;
}

class LevelScheduler {
  private readonly unitOf = new Map<Task, Unit>();
  private ready: Unit[];

  constructor(
    tasks: readonly Task[],
    private readonly level: Level,
  ) {
    const units = unitsOf(tasks, level);
    for (const unit of units) for (const task of unit.tasks) this.unitOf.set(task, unit);
    for (const unit of units) for (const { from } of this.readsOf(unit)) from.waiting++;
    this.ready = units.filter((unit) => unit.waiting === 0);
  }

  private readsOf(unit: Unit): { reader: Task; read: Read; from: Unit }[] {
    return unit.tasks.flatMap((reader) =>
      reader.reads.flatMap((read) => {
        const from = this.unitOf.get(read.source);
        return from && from !== unit && isCurrent(read, this.level) ? [{ reader, read, from }] : [];
      }),
    );
  }

  /** Places the ready units that have this head, and all that can join them. Returns their tasks, the last first. */
  private takeGroup(head: Head): Task[] {
    const group = this.ready.filter((unit) => sameHead(unit.head, head));
    this.ready = this.ready.filter((unit) => !sameHead(unit.head, head));
    /** The units outside the group that it reads, with the tasks that read them. */
    const wanted = new Map<Unit, { reader: Task; read: Read }[]>();
    const copies = new Map<Task, Task>();
    const joins = (unit: Unit): boolean =>
      sameHead(unit.head, head) && (!head || wanted.get(unit)!.every(({ read }) => fuses(read, head)));
    for (let next = 0; next < group.length; next++) {
      for (const { reader, read, from } of this.readsOf(group[next])) {
        if (!wanted.has(from)) wanted.set(from, []);
        wanted.get(from)!.push({ reader, read });
        if (--from.waiting === 0) (joins(from) ? group : this.ready).push(from);
      }
      if (next < group.length - 1 || !head || !isLong(head.axis)) continue;
      for (const [unit, uses] of wanted) {
        if (unit.waiting === 0 || !joins(unit) || !isWorthRepeating(unit, this.level)) continue;
        if (!copies.has(unit.tasks[0])) group.push(this.repeat(unit, copies));
        // A task has one source for each node, so its lagged reads move along with the others.
        for (const { reader } of uses) {
          for (const read of reader.reads) if (unit.tasks.includes(read.source)) read.source = copies.get(read.source)!;
        }
        wanted.delete(unit);
      }
    }
    return group.flatMap((unit) => unit.tasks);
  }

  private repeat(unit: Unit, copies: Map<Task, Task>): Unit {
    const own = copyOf(unit.tasks);
    const twin: Unit = { ...unit, tasks: [...own.values()], waiting: 0 };
    for (const [task, copy] of own) copies.set(task, copy);
    for (const task of twin.tasks) this.unitOf.set(task, twin);
    for (const { from } of this.readsOf(twin)) from.waiting++;
    return twin;
  }

  schedule(): Step[] {
    const { bound, inTile } = this.level;
    const steps: Step[][] = [];
    while (this.ready.length > 0) {
      // Small steps first: they may free more tasks to join the next long loop.
      const weight = ({ head }: Unit): number => (!head ? 0 : isLong(head.axis) ? 2 : 1);
      const { head } = this.ready.reduce((best, unit) => (weight(unit) < weight(best) ? unit : best));
      const tasks = this.takeGroup(head).toReversed();
      if (!head) steps.push(tasks);
      else {
        const body = new LevelScheduler(tasks, {
          ...this.level,
          bound: [...bound, head.axis],
          inTile: inTile || head.tiled,
        }).schedule();
        steps.push([{ ...head, range: tasks.map((task) => task.rangeOf(head.axis)).reduce(hull), body }]);
      }
    }
    return steps.toReversed().flat();
  }
}

/** A value of more than `repeatFromCells` cells is computed again in a later pass, not kept for it. */
export function schedule(tasks: readonly Task[], repeatFromCells = 2 ** 20): Step[] {
  return new LevelScheduler(
    tasks.filter((task) => task.node.kind !== "input"),
    { bound: [], inTile: false, repeatFromCells },
  ).schedule();
}
