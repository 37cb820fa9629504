// Arranges tasks into nested loops, fusing as many as possible into each, so that a value can be used and forgotten.
//
// Each level is filled from the last step backwards. A loop takes in every task that only it uses. A large value that
// an earlier pass needs too is computed a second time, in preference to keeping it.

import { cellsIn, hull, isLong } from "../graph/axis.js";
import { reducedAxis, type Step } from "./steps.js";
import type { Read, Task } from "./tasks.js";
import { fuses, isCurrent, sameHead, unitsOf, type Head, type Level, type Unit } from "./units.js";

/** A value that took a whole pass over a long axis is worth keeping until it is this many times larger. */
const TOTALS_KEPT_LONGER = 32;

function isWorthRepeating({ tasks }: Unit, level: Level): boolean {
  const isLarge = (task: Task): boolean => {
    if (task.node.kind === "input") return true;
    const axes = task.node.axes.filter((axis) => !level.bound.includes(axis));
    const reduced = reducedAxis(task);
    const cells = cellsIn(axes.map(task.rangeOf)) * (level.inTile ? 256 : 1);
    return (
      (axes.length > 1 || level.inTile) &&
      cells > level.largeCells * (reduced && isLong(reduced) ? TOTALS_KEPT_LONGER : 1)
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

const wait = (from: Unit): void => void from.waiting++;

class LevelScheduler {
  private readonly unitOf = new Map<Task, Unit>();
  private ready: Unit[];

  constructor(
    tasks: readonly Task[],
    private readonly level: Level,
  ) {
    const units = unitsOf(tasks, level);
    for (const unit of units) for (const task of unit.tasks) this.unitOf.set(task, unit);
    for (const unit of units) this.eachRead(unit, wait);
    this.ready = units.filter((unit) => unit.waiting === 0);
  }

  /** Visits the reads of other units that put an order on this level. */
  private eachRead(unit: Unit, visit: (from: Unit, reader: Task, read: Read) => void): void {
    for (let next = 0; next < unit.tasks.length; next++) {
      const { reads } = unit.tasks[next];
      for (let at = 0; at < reads.length; at++) {
        const from = this.unitOf.get(reads[at].source);
        if (from && from !== unit && isCurrent(reads[at], this.level)) visit(from, unit.tasks[next], reads[at]);
      }
    }
  }

  /** Places the ready units that have this head, and all that can join them. Returns their tasks, the last first. */
  private takeGroup(head: Head): Task[] {
    const group = this.ready.filter((unit) => sameHead(unit.head, head));
    this.ready = this.ready.filter((unit) => !sameHead(unit.head, head));
    /** The units outside the group that it reads, with the tasks that read them. */
    const wanted = new Map<Unit, { reader: Task; read: Read }[]>();
    const copies = new Map<Task, Task>();
    const joins = (unit: Unit): boolean =>
      sameHead(unit.head, head) && (!head?.axis || wanted.get(unit)!.every(({ read }) => fuses(read, head)));
    const release = (from: Unit, reader: Task, read: Read): void => {
      if (head?.axis && !wanted.get(from)?.push({ reader, read })) wanted.set(from, [{ reader, read }]);
      if (--from.waiting === 0) (joins(from) ? group : this.ready).push(from);
    };
    for (let next = 0; next < group.length; next++) {
      this.eachRead(group[next], release);
      if (next < group.length - 1 || !head?.axis || !isLong(head.axis)) continue;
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
    this.eachRead(twin, wait);
    return twin;
  }

  schedule(): Step[] {
    const { bound, inTile } = this.level;
    const steps: Step[][] = [];
    while (this.ready.length > 0) {
      // Small steps first: they may free more tasks to join the next long loop.
      const weight = ({ head }: Unit): number => (!head ? 0 : head.axis && isLong(head.axis) ? 2 : 1);
      const { head } = this.ready.reduce((best, unit) => (weight(unit) < weight(best) ? unit : best));
      const tasks = this.takeGroup(head).toReversed();
      if (!head) steps.push(tasks);
      else if (head.system) {
        const level = { ...this.level, solving: [...this.level.solving, head.system] };
        steps.push([{ system: head.system, body: new LevelScheduler(tasks, level).schedule() }]);
      } else {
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

/** A value of more than `largeCells` cells is computed again in a later pass, not kept for it. */
export function schedule(tasks: readonly Task[], largeCells: number): Step[] {
  return new LevelScheduler(tasks, { bound: [], inTile: false, solving: [], largeCells }).schedule();
}
