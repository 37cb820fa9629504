// Works out, from the roots backwards, at which positions each node is needed. This is what history means: a lag makes
// its operand needed one period earlier, and so on back to an `init` or to the data.

import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { components } from "../components.js";
import { covers, hull, isLong, type Axis, type Range } from "./axis.js";
import { operandsOf, type Node, type NodeOf, type Root } from "./node.js";
import { takesWhole } from "./primitives.js";

/** One range for each axis of a node. A node that is never needed has no entry. */
export type Ranges = ReadonlyMap<Node, readonly Range[]>;

type Box = (axis: Axis) => Range;

const MOST_STEPS_OUTSIDE = 20_000;
const ANYTHING: Range = { first: -Infinity, last: Infinity };

function spanOf(values: Iterable<number>): Range {
  let [first, last] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < first) first = value;
    if (value > last) last = value;
  }
  return first <= last ? { first, last } : ANYTHING;
}

/** Bounds on the values of a computed position, by interval arithmetic. */
function valuesOf(node: Node, box: Box, depth = 0): Range {
  if (node.kind === "constant") return spanOf([node.value]);
  if (node.kind === "input") return spanOf(node.values);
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

function sourceBox(node: NodeOf<"gather">, box: Box): Box {
  return (axis) => {
    const pick = node.picks.find((candidate) => candidate.axis === axis);
    if (!pick) return box(axis);
    if (pick.kind === "fixed") return { first: pick.position, last: pick.position };
    if (pick.kind === "step")
      return { first: box(pick.from).first + pick.offset, last: box(pick.from).last + pick.offset };
    if (axis.kind !== "periods") return axis;
    const { first, last } = valuesOf(node.operands[pick.operand], box);
    const near = (end: number, otherwise: number): number =>
      Math.abs(end - axis.first) < MOST_STEPS_OUTSIDE / 2 ? end : otherwise;
    return spanOf([Math.floor(near(first, pick.reach.first)), Math.ceil(near(last, pick.reach.last))]);
  };
}

/** The part of `box` that takes the given side of a splice, or a box around that part. */
function sideBox({ bounds }: NodeOf<"splice">, box: Box, inside: boolean): Box | undefined {
  const crossed = bounds.filter((bound) => !covers(bound, box(bound.axis)));
  const clipped = new Map<Axis, Range>();
  for (const { axis, ...bound } of inside || crossed.length === 1 ? crossed : []) {
    const { first, last } = box(axis);
    const within = { first: Math.max(first, bound.first), last: Math.min(last, bound.last) };
    const around = {
      first: first < bound.first ? first : Math.max(first, bound.last + 1),
      last: last > bound.last ? last : Math.min(last, bound.first - 1),
    };
    clipped.set(axis, inside ? within : around);
  }
  const empty = inside ? [...clipped.values()].some(({ first, last }) => first > last) : crossed.length === 0;
  return empty ? undefined : (axis) => clipped.get(axis) ?? box(axis);
}

function operandBox(node: Node, operand: number, box: Box): Box | undefined {
  if (node.kind === "gather") return operand === 0 ? sourceBox(node, box) : box;
  if (node.kind === "whole") return (axis) => (takesWhole(node, axis) ? axis : box(axis));
  return node.kind === "splice" ? sideBox(node, box, operand === 0) : box;
}

/** The ranges of a node, with an axis that it reduces at its full extent. */
export function boxOf(node: Node, ranges: readonly Range[]): Box {
  return (axis) => ranges[node.axes.indexOf(axis)] ?? axis;
}

export function findRanges(roots: readonly Root[]): Ranges {
  const ranges = new Map<Node, readonly Range[]>();

  /** Whether the node is now needed at more positions than before. */
  function need(node: Node, box: Box): boolean {
    const old = ranges.get(node);
    if (old?.every((range, at) => covers(range, box(node.axes[at])))) return false;
    const wider = node.axes.map((axis, at) => hull(box(axis), old?.[at] ?? (isLong(axis) ? axis : box(axis))));
    const far = node.axes.find(
      (axis, at) => Math.max(axis.first - wider[at].first, wider[at].last - axis.last) > MOST_STEPS_OUTSIDE,
    );
    if (far) throw new DuressError(messages.reachesTooFar(far.name, MOST_STEPS_OUTSIDE, node.span));
    ranges.set(node, wider);
    return true;
  }

  function passOn(node: Node, onWidened?: (operand: Node) => unknown): void {
    const own = ranges.get(node)!;
    const isElementwise = node.kind === "map" || node.kind === "variable";
    for (let at = 0; at < node.operands.length; at++) {
      const operand = node.operands[at];
      const old = ranges.get(operand);
      const isAlike = operand.axes.length === 0 || (isElementwise && operand.axes === node.axes);
      if (isAlike && old && (old === own || old.length === 0)) continue;
      // Most operands are needed just where their one user is, and can share its ranges.
      if (isAlike && isElementwise && !old) ranges.set(operand, operand.axes.length === 0 ? [] : own);
      else {
        const part = operandBox(node, at, boxOf(node, own));
        if (!part || !need(operand, part)) continue;
      }
      onWidened?.(operand);
    }
  }

  for (const root of roots) need(root.node, boxOf(root.node, root.ranges ?? root.node.axes));
  for (const component of components(
    roots.map((root) => root.node),
    operandsOf,
  ).toReversed()) {
    if (component.length === 1 && !component[0].operands.includes(component[0])) {
      if (ranges.has(component[0])) passOn(component[0]);
      continue;
    }
    const inside = new Set(component);
    const pending = new Set(component.filter((node) => ranges.has(node)));
    const revisit = (operand: Node): unknown => inside.has(operand) && pending.add(operand);
    for (const node of pending) {
      pending.delete(node);
      passOn(node, revisit);
    }
  }
  return ranges;
}
