// Works out, from the roots backwards, at which positions each node is needed. This is what history means: a lag makes
// its operand needed one period earlier, and so on back to an `init` or to the data.

import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { orderOf, type Order } from "../components.js";
import { covers, hull, isLong, type Axis, type Range } from "./axis.js";
import { operandsOf, type Node, type NodeOf, type Pick, type Root } from "./node.js";
import { pickOn, takesWhole } from "./primitives.js";

/** One range for each axis of a node. A node that is never needed has no entry. */
export type Ranges = ReadonlyMap<Node, readonly Range[]>;

type Box = (axis: Axis) => Range;

const MOST_STEPS_OUTSIDE = 20_000;
const ANYTHING: Range = { first: -Infinity, last: Infinity };

function spanOf(values: ArrayLike<number>): Range {
  let [first, last] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    if (values[at] < first) first = values[at];
    if (values[at] > last) last = values[at];
  }
  return first <= last ? { first, last } : ANYTHING;
}

const spans = new WeakMap<Float64Array, Range>();

function spanOfTable(values: Float64Array): Range {
  if (!spans.has(values)) spans.set(values, spanOf(values));
  return spans.get(values)!;
}

/** Bounds on the values of a computed position, by interval arithmetic. */
function valuesOf(node: Node, box: Box, depth = 0): Range {
  if (node.kind === "constant") return spanOf([node.value]);
  if (node.kind === "input") return spanOfTable(node.values);
  if (node.kind === "index") return box(node.axis);
  if (node.kind === "draw") return { first: 0, last: 1 };
  if (depth > 12) return ANYTHING;
  const of = (at: number): Range =>
    valuesOf(node.operands[at], node.kind === "gather" ? () => ANYTHING : box, depth + 1);
  if (node.kind === "gather" || node.kind === "variable") return of(0);
  if (node.kind === "splice") return hull(of(0), of(1));
  if (node.kind !== "map") return ANYTHING;
  const corners = (combine: (a: number, b: number) => number): Range => {
    const [a, b] = [of(0), of(node.operands.length - 1)];
    const values = [a.first, a.last].flatMap((x) => [combine(x, b.first), combine(x, b.last)]);
    return values.some(Number.isNaN) ? ANYTHING : spanOf(values);
  };
  const monotone: Partial<Record<typeof node.operator, (a: number, b: number) => number>> = {
    add: (a, b) => a + b,
    subtract: (a, b) => a - b,
    multiply: (a, b) => a * b,
    negate: (a) => -a,
    floor: (a) => Math.floor(a),
    ceil: (a) => Math.ceil(a),
    min: Math.min,
    max: Math.max,
  };
  if (node.operator === "if") return hull(of(1), of(2));
  if (node.operator === "divide" && of(1).first > 0) return corners((a, b) => a / b);
  const combine = monotone[node.operator];
  return combine ? corners(combine) : ANYTHING;
}

/** The range of a node along an axis, which is the whole of one that it reduces. */
function rangeOn(node: Node, ranges: readonly Range[], axis: Axis): Range {
  const at = node.axes.indexOf(axis);
  return at < 0 ? axis : ranges[at];
}

function sourceRange(node: NodeOf<"gather">, own: readonly Range[], axis: Axis): Range {
  const pick = pickOn(node.picks, axis);
  if (!pick) return rangeOn(node, own, axis);
  if (pick.kind === "fixed") return { first: pick.position, last: pick.position };
  if (pick.kind === "step") {
    const { first, last } = rangeOn(node, own, pick.from);
    return { first: first + pick.offset, last: last + pick.offset };
  }
  return axis.kind === "periods" ? computedRange(node.operands[pick.operand], boxOf(node, own), pick) : axis;
}

function computedRange(position: Node, box: Box, { axis, reach }: Pick & { kind: "computed" }): Range {
  const { first, last } = valuesOf(position, box);
  const near = (end: number, otherwise: number): number =>
    Math.abs(end - axis.first) < MOST_STEPS_OUTSIDE / 2 ? end : otherwise;
  return spanOf([Math.floor(near(first, reach.first)), Math.ceil(near(last, reach.last))]);
}

/** The part of a splice's ranges that takes one side, or ranges around that part. Undefined if the side is never taken. */
export function sideOf(node: NodeOf<"splice">, own: readonly Range[], inside: boolean): readonly Range[] | undefined {
  let clipped = own;
  let crossed = 0;
  for (let next = 0; next < node.bounds.length; next++) {
    const bound = node.bounds[next];
    const at = node.axes.indexOf(bound.axis);
    if (covers(bound, own[at])) continue;
    const { first, last } = own[at];
    const part = inside
      ? { first: Math.max(first, bound.first), last: Math.min(last, bound.last) }
      : {
          first: first < bound.first ? first : Math.max(first, bound.last + 1),
          last: last > bound.last ? last : Math.min(last, bound.first - 1),
        };
    if (part.first > part.last) return undefined;
    clipped = clipped.with(at, part);
    crossed++;
  }
  return inside || crossed === 1 ? clipped : crossed === 0 ? undefined : own;
}

function operandRange(node: Node, own: readonly Range[], operand: number, axis: Axis): Range {
  if (node.kind === "gather" && operand === 0) return sourceRange(node, own, axis);
  return node.kind === "whole" && takesWhole(node, axis) ? axis : rangeOn(node, own, axis);
}

export function boxOf(node: Node, ranges: readonly Range[]): Box {
  return (axis) => rangeOn(node, ranges, axis);
}

const NO_RANGES: readonly Range[] = [];

/** The ranges at which a node is needed, once it is needed at `range` too along its axis number `at`. */
function widened(node: Node, old: readonly Range[], at: number, range: Range): readonly Range[] {
  const axis = node.axes[at];
  if (at < old.length && covers(old[at], range)) return old;
  const wider = at < old.length ? hull(range, old[at]) : isLong(axis) ? hull(range, axis) : range;
  if (Math.max(axis.first - wider.first, wider.last - axis.last) > MOST_STEPS_OUTSIDE)
    throw new DuressError(messages.reachesTooFar(axis.name, MOST_STEPS_OUTSIDE, node.span));
  return at < old.length ? old.with(at, wider) : old.concat(wider);
}

/** Whether the operand is now needed at more positions than before. */
function passTo(ranges: Map<Node, readonly Range[]>, node: Node, own: readonly Range[], operand: number): boolean {
  const source = node.operands[operand];
  const old = ranges.get(source);
  const part = node.kind === "splice" ? sideOf(node, own, operand === 0) : own;
  if (!part) return false;
  let wider = old ?? NO_RANGES;
  // Most operands are needed just where their one user is, and can share its ranges.
  const isAlike = (node.kind === "map" || node.kind === "variable") && source.axes === node.axes;
  if (isAlike && (!old || old === own)) wider = own;
  else
    for (let at = 0; at < source.axes.length; at++)
      wider = widened(source, wider, at, operandRange(node, part, operand, source.axes[at]));
  if (wider !== old) ranges.set(source, wider);
  return wider !== old;
}

/**
 * Some of the nodes that `findRanges` would find, and usually nearly all, in a fraction of its time: each is visited once,
 * with the ranges of its first user. It goes no further than a node that `stops`.
 */
export function surelyNeeded(roots: readonly Node[], stops: (node: Node) => boolean): Ranges {
  const ranges = new Map<Node, readonly Range[]>(roots.map((node) => [node, node.axes]));
  ranges.forEach((own, node) => {
    if (stops(node)) return;
    for (let at = 0; at < node.operands.length; at++) if (!ranges.has(node.operands[at])) passTo(ranges, node, own, at);
  });
  return ranges;
}

/** `order` has all that the roots need. */
export function findRanges(
  roots: readonly Root[],
  order: Order<Node> = orderOf(
    roots.map(({ node }) => node),
    operandsOf,
  ),
): Ranges {
  const ranges = new Map<Node, readonly Range[]>();

  function passAround(members: readonly Node[]): void {
    const inside = new Set(members);
    const pending = new Set(members.filter((node) => ranges.has(node)));
    for (const node of pending) {
      pending.delete(node);
      const own = ranges.get(node)!;
      for (let at = 0; at < node.operands.length; at++)
        if (passTo(ranges, node, own, at) && inside.has(node.operands[at])) pending.add(node.operands[at]);
    }
  }

  for (const { node, ranges: wanted = node.axes } of roots)
    ranges.set(
      node,
      wanted.reduce((old, range, at) => widened(node, old, at, range), ranges.get(node) ?? NO_RANGES),
    );
  const { items, cycles } = order;
  for (let end = items.length, cycle = cycles.length - 1; end > 0;) {
    if (cycle >= 0 && cycles[cycle].at(-1) === items[end - 1]) {
      end -= cycles[cycle].length;
      passAround(cycles[cycle--]);
      continue;
    }
    const node = items[--end];
    const own = ranges.get(node);
    for (let at = 0; own && at < node.operands.length; at++) passTo(ranges, node, own, at);
  }
  return ranges;
}
