// Cuts the graph into tasks. A task stores one node, and computes on the way the cheap arithmetic that only it uses.

import { cyclesByMember, orderOf, type Marked } from "../components.js";
import { cellsIn, isLong, loopOrder, sizeOf, type Axis, type Range } from "../graph/axis.js";
import { operandsOf, type Node, type NodeOf, type Root } from "../graph/node.js";
import { isArithmetic, isSpecial } from "../graph/operators.js";
import { accessOf, NO_AXES, type Access } from "../graph/primitives.js";
import { boxOf, findRanges } from "../graph/ranges.js";
import { productOf, type Product } from "./products.js";
import { bypassSplices, chooseStored, isUnrolled, usesOperand } from "./stored.js";

/** A task's use of a stored node. */
export interface Read {
  source: Task;
  /** Along the axes on which it is not at the reader's own position. */
  readonly access: ReadonlyMap<Axis, Access>;
}

export interface Task extends Marked {
  readonly node: Node;
  /** The axes that it loops over, in loop order: the node's own, and one that it reduces. */
  readonly loops: readonly Axis[];
  readonly rangeOf: (axis: Axis) => Range;
  readonly product?: Product;
  readonly reads: Read[];
  /** Whether a run returns its values. */
  readonly kept: boolean;
  /** Whether it holds probabilities that each serve several Bernoulli draws. Each of its tiles is then followed by their bounds. */
  readonly isDrawnFrom: boolean;
  /** Roughly, nanoseconds for one cell. */
  readonly cost: number;
}

export const accessAlong = (read: Read, axis: Axis): Access => read.access.get(axis) ?? 0;

/** A column is streamed from this share of a large value's cells. */
const STREAMED_SHARE = 1 / 16;

/** A long column is fetched a tile at a time, so that it is not held twice. Other inputs are copied in before the run. */
export function isStreamed(node: Node, largeCells: number): boolean {
  if (node.kind !== "input" || node.over.length !== 1) return false;
  const [[axis], [extent]] = [node.over, node.extents];
  return (
    isLong(axis) &&
    sizeOf(axis) > largeCells * STREAMED_SHARE &&
    extent.first === axis.first &&
    extent.last === axis.last
  );
}

/** The stored value that a Bernoulli draw takes its probabilities from, as they are or looked up. */
export function chancesOf({ operands: [p] }: NodeOf<"draw">, isStored: (node: Node) => boolean): Node | undefined {
  return !p || isStored(p) ? p : p.kind === "gather" ? p.operands[0] : undefined;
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

const IN_PLACE: Read["access"] = new Map();

/** `inner` has the axes along which the task's own code moves. */
function accessTo(node: Node, operand: number, inner: readonly Axis[]): Read["access"] {
  let access: Map<Axis, Access> | undefined;
  const { axes } = node.operands[operand];
  for (let at = 0; at < axes.length; at++) {
    // A reduction that has a loop of its own meets its operand one position at a time.
    const along = inner.includes(axes[at]) ? "any" : node.kind === "reduce" ? 0 : accessOf(node, operand, axes[at]);
    if (along !== 0) (access ??= new Map()).set(axes[at], along);
  }
  return access ?? IN_PLACE;
}

/** Inputs are tasks too. The graph must be the plan's own, since splices that do nothing are taken out of it. */
export function makeTasks(roots: readonly Root[]): { tasks: Task[]; roots: Task[] } {
  const nodes = roots.map((root) => root.node);
  const all = orderOf(nodes, operandsOf);
  const ranges = findRanges(roots, all);
  bypassSplices(all, ranges);
  const { stored, order } = chooseStored(nodes, ranges);
  let cycles: Map<Node, readonly Node[]> | undefined;
  const cycleOf = (node: Node): unknown => (cycles ??= cyclesByMember(order.cycles)).get(node) ?? node;
  const kept = new Set(nodes);
  const drawnFrom = new Set<Node>();
  for (const node of stored) {
    const chances = node.kind === "draw" && chancesOf(node, (operand) => stored.has(operand));
    // Other kinds may write several tiles at once, or leave them to a solver.
    const isByTile = chances && (chances.kind === "map" || chances.kind === "gather" || chances.kind === "splice");
    if (isByTile && cellsIn(chances.axes) < cellsIn(node.axes)) drawnFrom.add(chances);
  }
  const tasks = new Map<Node, Task & { cost: number }>();
  for (const node of stored) {
    const product = node.kind === "reduce" ? productOf(node, stored, cycleOf) : undefined;
    const loops = loopsOf(node, product?.across);
    tasks.set(node, {
      node,
      loops: loops.length > 1 ? loops.toSorted(loopOrder) : loops,
      product,
      rangeOf: boxOf(node, ranges.get(node)!),
      reads: [],
      kept: kept.has(node),
      isDrawnFrom: drawnFrom.has(node),
      cost: 0,
      mark: 0,
    });
  }

  function walk(task: Task & { cost: number }, node: Node, outer: readonly Axis[]): void {
    const isWithin = node.kind === "reduce" && (isUnrolled(node) || task.product !== undefined);
    const inner = isWithin ? [...outer, node.axis] : outer;
    task.cost += (isWithin ? 0.1 : costOf(node)) * cellsIn(inner);
    for (let at = 0; at < node.operands.length; at++) {
      if (!usesOperand(node, at, ranges)) continue;
      const source = tasks.get(node.operands[at]);
      if (source) task.reads.push({ source, access: accessTo(node, at, inner) });
      else walk(task, node.operands[at], inner);
    }
  }
  for (const task of tasks.values()) walk(task, task.node, task.product ? [task.product.across] : NO_AXES);
  return { tasks: [...tasks.values()], roots: nodes.map((node) => tasks.get(node)!) };
}
