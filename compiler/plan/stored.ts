// Chooses the nodes that are stored. All others are cheap arithmetic, which is computed on the way by its one user.

import { eachComponent, orderOf, type Follows, type Order } from "../components.js";
import { isLong, sizeOf } from "../graph/axis.js";
import { operandsOf, type Node, type NodeOf } from "../graph/node.js";
import { isArithmetic } from "../graph/operators.js";
import { sideOf, type Ranges } from "../graph/ranges.js";

const MOST_UNROLLED = 16;
const MOST_FUSED = 160;

/** A short fold is written out as one expression, which keeps its running total in a register. */
export function isUnrolled(node: Node): boolean {
  if (node.kind !== "reduce" || node.groups.length > 0) return false;
  return node.axis.kind !== "periods" && !isLong(node.axis) && sizeOf(node.axis) <= MOST_UNROLLED;
}

/** Computed in JavaScript, and not in a kernel. */
export const isHosted = (node: Node): node is NodeOf<"quantile"> | NodeOf<"whole"> =>
  node.kind === "quantile" || node.kind === "whole";

/** A splice may never take one of its sides. */
export function usesOperand(node: Node, at: number, ranges: Ranges): boolean {
  if (node.kind === "splice") return sideOf(node, ranges.get(node)!, at === 0) !== undefined;
  if (node.kind !== "gather" || at === 0) return true;
  const { axes } = node.operands[0];
  return node.picks.some((pick) => pick.kind === "computed" && pick.operand === at && axes.includes(pick.axis));
}

/** Such a gather may stray beyond the periods provided for it, and must find no value there. */
const readsAnyPeriod = (node: Node): boolean =>
  node.kind === "gather" && node.picks.some(({ kind, axis }) => kind === "computed" && axis.kind === "periods");

/** Lets the users of a splice that takes only one side use that side. Changes the graph in place. */
export function bypassSplices({ items }: Order<Node>, ranges: Ranges): void {
  function through(node: Node): Node {
    if (node.kind !== "splice" || !ranges.has(node)) return node;
    const inside = usesOperand(node, 0, ranges);
    const side = node.operands[inside ? 0 : 1];
    return (inside && usesOperand(node, 1, ranges)) || side.axes.length < node.axes.length ? node : through(side);
  }
  for (let next = 0; next < items.length; next++) {
    const { operands } = items[next];
    for (let at = readsAnyPeriod(items[next]) ? 1 : 0; at < operands.length; at++) operands[at] = through(operands[at]);
  }
}

function canFuse(node: Node): boolean {
  if (node.kind === "map") return isArithmetic(node.operator);
  return node.kind === "constant" || node.kind === "index" || node.kind === "gather" || isUnrolled(node);
}

/** As cheap to repeat as to load. */
export function isFree(node: Node): boolean {
  return node.kind === "gather" ? node.operands.length === 1 : node.kind === "constant" || node.kind === "index";
}

/** Stores the operands of any expression that would be too long. */
function limitSizes(order: Order<Node>, stored: Set<Node>, uses: (node: Node, at: number) => boolean): void {
  const sizes = new Map<Node, number>();
  const isFused = (node: Node, at: number): boolean => !stored.has(node.operands[at]) && uses(node, at);
  function sizeOfTree(node: Node): number {
    let size = 1;
    for (let at = 0; at < node.operands.length; at++)
      if (uses(node, at)) size += stored.has(node.operands[at]) ? 1 : (sizes.get(node.operands[at]) ?? 2);
    return node.kind === "reduce" && isUnrolled(node) ? size * sizeOf(node.axis) : size;
  }
  function limit(node: Node): void {
    const size = sizeOfTree(node);
    for (let at = 0; size > MOST_FUSED && at < node.operands.length; at++)
      if (isFused(node, at) && !isFree(node.operands[at])) stored.add(node.operands[at]);
    sizes.set(node, size > MOST_FUSED ? sizeOfTree(node) : size);
  }
  // In a cycle, a node with one user comes after it. One with more is stored, or is free and small.
  eachComponent(order, limit, (members) => members.toReversed().forEach(limit));
}

const isLagged = (node: Node): boolean =>
  node.kind === "gather" && node.picks.some((pick) => pick.kind === "step" && pick.offset !== 0);

/** A solver runs its body many times. Stores any longer arithmetic in there that comes out the same every time. */
function hoistFromSolvers({ items }: Order<Node>, stored: Set<Node>, uses: Follows<Node>): void {
  const systems = items.filter((node) => node.kind === "system" && node.axes.some(isLong));
  const { cycles } = orderOf(systems, operandsOf, (node, at) => !isLagged(node) && uses(node, at));
  const isFusedMap = (node: Node): boolean => node.kind === "map" && !stored.has(node);
  for (const members of cycles) {
    const inside = new Set(members);
    for (const node of members) {
      node.operands.forEach((operand, at) => {
        const isLonger = isFusedMap(operand) && operand.operands.some(isFusedMap);
        if (isLonger && !inside.has(operand) && uses(node, at)) stored.add(operand);
      });
    }
  }
}

export function chooseStored(roots: readonly Node[], ranges: Ranges): { stored: Set<Node>; order: Order<Node> } {
  const stored = new Set(roots);
  const uses = (node: Node, at: number): boolean => usesOperand(node, at, ranges);
  const order = orderOf(roots, operandsOf, uses);
  const seen = new Set<Node>();
  for (const node of order.items) {
    if (!canFuse(node)) stored.add(node);
    const depth = node.axes.length - (node.kind === "reduce" ? node.groups.length - 1 : 0);
    for (let at = 0; at < node.operands.length; at++) {
      const operand = node.operands[at];
      if (!uses(node, at)) continue;
      if (isHosted(node) || node.kind === "system" || (node.kind === "gather" && at === 0)) stored.add(operand);
      else if (isFree(operand)) continue;
      // An operand with fewer axes would be computed again for every label of the others.
      else if (seen.has(operand) || operand.axes.length < depth) stored.add(operand);
      else seen.add(operand);
    }
  }
  hoistFromSolvers(order, stored, uses);
  limitSizes(order, stored, uses);
  return { stored, order };
}
