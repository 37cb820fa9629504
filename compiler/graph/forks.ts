// Until a shock begins, a scenario is the same as one without it. If that one is computed anyway, the scenario takes
// its earlier periods from there, and computes only those from the shock on.

import { cyclesByMember, eachComponent, orderOf, type Order } from "../components.js";
import { cellsIn, isLong, loopOrder, type Axis } from "./axis.js";
import { makeNode, withOperands } from "./build.js";
import { operandsOf, type Bound, type Node } from "./node.js";
import { accessOf } from "./primitives.js";

/** The periods from which some shocks hold. */
export interface Fork {
  readonly from: Bound;
  /** For a node that they reach, one without them. The two are equal in all earlier periods. */
  readonly earlier: ReadonlyMap<Node, Node>;
}

/** Each fork takes one more round of the optimiser, which the average node must be large enough to repay. */
const MOST_FORKS = 8;
const AVERAGE_SHARE = 1 / 16;

function windowOf(node: Node): Bound | undefined {
  if (node.kind !== "splice" || node.bounds.length !== 1) return undefined;
  const [bound] = node.bounds;
  return bound.axis.kind === "periods" && bound.first > bound.axis.first ? bound : undefined;
}

/** Whether a node's values before the fork rest only on its operand's values before the fork. */
function looksBack(node: Node, at: number, { axis, first }: Bound): boolean {
  // A fixed power is multiplied out, which rounds otherwise than the routine for one that varies.
  if (node.kind === "map" && node.operator === "pow" && at === 1) return false;
  if (!node.operands[at].axes.includes(axis)) return true;
  const access = accessOf(node, at, axis);
  if (access !== "any") return access <= 0;
  return (
    node.kind === "gather" &&
    node.picks.some((pick) => pick.axis === axis && pick.kind === "fixed" && pick.position < first)
  );
}

function withoutShocks(order: Order<Node>, from: Bound): Map<Node, Node> {
  const earlier = new Map<Node, Node>();
  const isShock = (node: Node): boolean => windowOf(node)?.axis === from.axis && windowOf(node)!.first >= from.first;
  const before = (node: Node): Node => (isShock(node) ? before(node.operands[1]) : (earlier.get(node) ?? node));
  const isReached = (node: Node): boolean =>
    isShock(node) || node.operands.some((operand, at) => earlier.has(operand) && looksBack(node, at, from));
  function copy(members: readonly Node[]): void {
    if (!members.some(isReached)) return;
    const kept = members.filter((node) => !isShock(node));
    for (const node of kept) earlier.set(node, withOperands(node, []));
    for (const node of kept)
      earlier.get(node)!.operands = node.operands.map((operand, at) =>
        looksBack(node, at, from) ? before(operand) : operand,
      );
    for (const node of members.filter(isShock)) earlier.set(node, before(node));
  }
  function copyCycle(members: readonly Node[]): void {
    const inside = new Set(members);
    const staysBehind = (node: Node): boolean =>
      node.operands.every((operand, at) => !inside.has(operand) || looksBack(node, at, from));
    if (members.every(staysBehind)) copy(members);
  }
  eachComponent(order, (node) => copy([node]), copyCycle);
  return earlier;
}

/** The latest first. */
export function findForks(order: Order<Node>, largeCells: number): Fork[] {
  const starts = new Map<string, Bound>();
  for (const node of order.items) {
    const window = windowOf(node);
    if (window) starts.set(`${window.axis.order} ${window.first}`, { ...window, last: Infinity });
  }
  if (starts.size === 0) return [];
  const cells = order.items.reduce((sum, { axes }) => sum + cellsIn(axes), 0);
  if (cells / order.items.length < largeCells * AVERAGE_SHARE) return [];
  return [...starts.values()]
    .toSorted((a, b) => b.first - a.first)
    .slice(0, MOST_FORKS)
    .map((from) => ({ from, earlier: withoutShocks(order, from) }));
}

/** A total over the tiled axis is added up in another order, so it matters if a shock brings an axis that is tiled instead. */
function foldsOtherwise(own: Node, shared: Node): boolean {
  if (own.kind !== "reduce" || !isLong(own.axis)) return false;
  return own.axes.some((axis) => loopOrder(axis, own.axis) < 0 && !shared.axes.includes(axis));
}

/** Changes the optimised graph in place, and returns its roots. `twinOf` leads into it from the nodes of the forks. */
export function shareBeforeForks(roots: Node[], forks: readonly Fork[], twinOf: (node: Node) => Node): Node[] {
  if (forks.length === 0) return roots;
  const { items, cycles } = orderOf(roots, operandsOf);
  const live = new Set(items);
  const joins = new Map<Node, { axis: Axis; first: number; joined: Node }>();
  for (const { from, earlier } of forks) {
    const pairs = [...earlier].map((pair) => pair.map(twinOf)).filter((pair) => pair.every((node) => live.has(node)));
    if (pairs.some(([own, shared]) => foldsOtherwise(own, shared))) continue;
    for (const [own, shared] of pairs) {
      if (own === shared || joins.has(own)) continue;
      if (!own.axes.includes(from.axis) || !shared.axes.every((axis) => own.axes.includes(axis))) continue;
      joins.set(own, { ...from, joined: makeNode("splice", { bounds: [from] }, [own, shared], own.span) });
    }
  }
  const cycleOf = cyclesByMember(cycles);
  for (const node of items) {
    node.operands = node.operands.map((operand, at) => {
      const join = joins.get(operand);
      if (!join || accessOf(node, at, join.axis) !== 0) return join?.joined ?? operand;
      const own = joins.get(node);
      const isLater = own?.axis === join.axis && own.first >= join.first;
      return isLater || (cycleOf.has(node) && cycleOf.get(node) === cycleOf.get(operand)) ? operand : join.joined;
    });
  }
  return roots.map((root) => joins.get(root)?.joined ?? root);
}
