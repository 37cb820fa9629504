// Cuts the graph into tasks. A task stores one node, and computes on the way the cheap arithmetic that only it uses.

import { components, type Marked } from "../components.js";
import { covers, isLong, loopOrder, sizeOf, type Axis, type Range } from "../graph/axis.js";
import type { Node, NodeOf, Root } from "../graph/node.js";
import { isArithmetic, isSpecial } from "../graph/operators.js";
import { accessOf, activePicks, type Access } from "../graph/primitives.js";
import { boxOf, findRanges, type Ranges } from "../graph/ranges.js";

/** A task's use of a stored node. */
export interface Read {
  source: Task;
  readonly access: ReadonlyMap<Axis, Access>;
}

export interface Task extends Marked {
  readonly node: Node;
  /** The axes that it loops over, in loop order: the node's own, and one that it reduces. */
  readonly loops: readonly Axis[];
  readonly rangeOf: (axis: Axis) => Range;
  /** Set for a matrix product, which has its own loops over this axis and over the one that it reduces. */
  readonly across?: Axis;
  readonly reads: Read[];
  /** Whether a run returns its values. */
  readonly kept: boolean;
  /** Roughly, nanoseconds for one cell. */
  readonly cost: number;
}

export const accessAlong = (read: Read, axis: Axis): Access => read.access.get(axis) ?? 0;

const MOST_UNROLLED = 16;
const MOST_FUSED = 160;
/** Than a value is computed twice. */
const STREAMED_SOONER = 16;

/** A short fold is written out as one expression, which keeps its running total in a register. */
export function isUnrolled(node: Node): boolean {
  if (node.kind !== "reduce" || node.groups.length > 0) return false;
  return node.axis.kind !== "periods" && !isLong(node.axis) && sizeOf(node.axis) <= MOST_UNROLLED;
}

/** Computed in JavaScript, and not in a kernel. */
export const isHosted = (node: Node): node is NodeOf<"quantile"> | NodeOf<"whole"> =>
  node.kind === "quantile" || node.kind === "whole";

/** A long column is fetched a tile at a time, so that it is not held twice. Other inputs are copied in before the run. */
export function isStreamed(node: Node, fromCells: number): boolean {
  if (node.kind !== "input" || node.over.length !== 1) return false;
  const [[axis], [extent]] = [node.over, node.extents];
  return (
    isLong(axis) &&
    sizeOf(axis) > fromCells / STREAMED_SOONER &&
    extent.first === axis.first &&
    extent.last === axis.last
  );
}

/** The sides of a splice that are ever taken. */
export function sidesOf(node: NodeOf<"splice">, rangeOf: (axis: Axis) => Range): { inside: boolean; outside: boolean } {
  const meets = ({ axis, first, last }: NodeOf<"splice">["bounds"][number]): boolean =>
    Math.max(first, rangeOf(axis).first) <= Math.min(last, rangeOf(axis).last);
  return {
    inside: node.bounds.every(meets),
    outside: !node.bounds.every((bound) => covers(bound, rangeOf(bound.axis))),
  };
}

/** The places of the operands that a node uses. */
function usedOperands(node: Node, ranges: Ranges): number[] {
  if (node.kind === "gather")
    return [0, ...activePicks(node).flatMap((pick) => (pick.kind === "computed" ? [pick.operand] : []))];
  if (node.kind !== "splice") return node.operands.map((_, at) => at);
  const { inside, outside } = sidesOf(node, boxOf(node, ranges.get(node)!));
  return [...(inside ? [0] : []), ...(outside ? [1] : [])];
}

function canFuse(node: Node): boolean {
  if (node.kind === "map") return isArithmetic(node.operator);
  return node.kind === "constant" || node.kind === "index" || node.kind === "gather" || isUnrolled(node);
}

/** As cheap to repeat as to load. */
function isFree(node: Node): boolean {
  return node.kind === "gather" ? node.operands.length === 1 : node.kind === "constant" || node.kind === "index";
}

function chooseStored(roots: readonly Root[], ranges: Ranges): { stored: Set<Node>; order: Node[][] } {
  const stored = new Set(roots.map((root) => root.node));
  const used = (node: Node): Node[] => usedOperands(node, ranges).map((at) => node.operands[at]);
  const order = components(stored, used);
  const nodes = order.flat();
  const seen = new Set<Node>();
  for (const node of nodes) {
    if (!canFuse(node)) stored.add(node);
    const depth = node.axes.length - (node.kind === "reduce" ? node.groups.length - 1 : 0);
    for (const at of usedOperands(node, ranges)) {
      const operand = node.operands[at];
      const readElsewhere = isHosted(node) || node.kind === "system" || (node.kind === "gather" && at === 0);
      // An operand with fewer axes would be computed again for every label of the others.
      if (readElsewhere || (!isFree(operand) && (seen.has(operand) || operand.axes.length < depth)))
        stored.add(operand);
      seen.add(operand);
    }
  }
  const fused = (node: Node): Node[] => used(node).filter((operand) => !stored.has(operand));
  const sizes = new Map<Node, number>();
  for (const [node] of components(nodes, fused)) {
    const copies = node.kind === "reduce" && isUnrolled(node) ? sizeOf(node.axis) : 1;
    const size = (): number =>
      copies * used(node).reduce((sum, operand) => sum + (stored.has(operand) ? 1 : sizes.get(operand)!), 1);
    if (size() > MOST_FUSED) for (const operand of fused(node)) if (!isFree(operand)) stored.add(operand);
    sizes.set(node, size());
  }
  return { stored, order };
}

/** The stored values that are read in computing a node. */
function leavesOf(node: Node, stored: ReadonlySet<Node>): Node[] {
  const isLeaf = (operand: Node): boolean => stored.has(operand) || operand.kind !== "map";
  return node.operands.flatMap((operand) => (isLeaf(operand) ? operand : leavesOf(operand, stored)));
}

/**
 * A fold is a matrix product if its result has an axis along which only small tables vary. The tiles that it reads are
 * then used again for each label of that axis, and its running totals can stay in registers.
 */
function productAxisOf(node: Node, stored: ReadonlySet<Node>, cycleOf: (node: Node) => unknown): Axis | undefined {
  const isShort = (axis: Axis): boolean => !isLong(axis) && axis.kind !== "periods";
  if (node.kind !== "reduce" || node.groups.length > 0 || isUnrolled(node)) return undefined;
  if (!isShort(node.axis) || !node.axes.some(isLong)) return undefined;
  const leaves = leavesOf(node, stored);
  const isTable = (leaf: Node): boolean => !leaf.axes.some(isLong) && cycleOf(leaf) !== cycleOf(node);
  return node.axes.findLast(
    (axis) => isShort(axis) && leaves.every((leaf) => !leaf.axes.includes(axis) || isTable(leaf)),
  );
}

function loopsOf(node: Node, across?: Axis): readonly Axis[] {
  if (across) return node.axes.filter((axis) => axis !== across);
  // A solver writes all the cells of an unknown that hang together at once, and so does a routine on whole arrays.
  if (node.kind === "unknown") return node.operands[0].axes;
  if (node.kind === "whole") return node.axes.filter((axis) => !node.own.includes(axis));
  return node.kind === "reduce" && !isUnrolled(node)
    ? [...node.axes.filter((axis) => !node.groups.includes(axis)), node.axis]
    : node.axes;
}

function costOf(node: Node): number {
  if (node.kind === "map" && isSpecial(node.operator)) return 200;
  if (node.kind === "map" && !isArithmetic(node.operator)) return node.operator === "pow" ? 18 : 3;
  if (node.kind === "system") return 50;
  return node.kind === "draw" || node.kind === "reduce" ? 1 : 0.2;
}

/** Inputs are tasks too, though nothing computes them. */
export function makeTasks(roots: readonly Root[]): { tasks: Task[]; roots: Task[] } {
  const ranges = findRanges(roots);
  const { stored, order } = chooseStored(roots, ranges);
  let cycles: Map<Node, Node[]> | undefined;
  const cycleOf = (node: Node): unknown =>
    (cycles ??= new Map(order.flatMap((members) => members.map((member) => [member, members])))).get(node);
  const kept = new Set(roots.map((root) => root.node));
  const tasks = new Map<Node, Task & { cost: number }>();
  for (const node of stored) {
    const rangeOf = boxOf(node, ranges.get(node)!);
    const across = productAxisOf(node, stored, cycleOf);
    tasks.set(node, {
      node,
      loops: loopsOf(node, across).toSorted(loopOrder),
      across,
      rangeOf,
      reads: [],
      kept: kept.has(node),
      cost: 0,
      mark: 0,
    });
  }
  for (const task of tasks.values()) {
    const walk = (node: Node, unrolled: readonly Axis[]): void => {
      const isWithin = node.kind === "reduce" && (isUnrolled(node) || task.across !== undefined);
      const inner = isWithin ? [...unrolled, node.axis] : unrolled;
      task.cost += (isWithin ? 0.1 : costOf(node)) * inner.reduce((copies, axis) => copies * sizeOf(axis), 1);
      for (const at of usedOperands(node, ranges)) {
        const operand = node.operands[at];
        const source = tasks.get(operand);
        // A reduction that has a loop of its own meets its operand one position at a time.
        const along = (axis: Axis): Access =>
          inner.includes(axis) ? "any" : node.kind === "reduce" ? 0 : accessOf(node, at, axis);
        if (source) task.reads.push({ source, access: new Map(operand.axes.map((axis) => [axis, along(axis)])) });
        else walk(operand, inner);
      }
    };
    walk(task.node, task.across ? [task.across] : []);
  }
  return { tasks: [...tasks.values()], roots: roots.map((root) => tasks.get(root.node)!) };
}
