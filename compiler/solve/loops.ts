// The vocabulary of cycle analysis: which uses count, which cycles they leave, and which axis carries a recursion.

import { components, isCycle } from "../components.js";
import type { Axis } from "../graph/axis.js";
import type { Node, NodeOf } from "../graph/node.js";
import { accessOf, type Access } from "../graph/primitives.js";

/** Whether a node's use of one of its operands counts. */
export type Edges = (node: Node, operand: number) => boolean;

export type VariableNode = NodeOf<"variable">;

/** Some nodes that all need each other, through the edges that count. */
export interface Cycle {
  readonly members: readonly Node[];
  readonly edges: Edges;
  /** The axes along which enclosing recursions run backward. */
  readonly backward: readonly Axis[];
}

export function usesWithin({ members, edges }: Pick<Cycle, "members" | "edges">): (node: Node) => Node[] {
  const inside = new Set(members);
  return (node) => node.operands.filter((operand, at) => inside.has(operand) && edges(node, at));
}

/** The cycles that remain among the members once only the edges that `keep` allows count. */
export function cyclesIn(cycle: Cycle, keep: Edges = () => true): Cycle[] {
  const edges: Edges = (node, at) => cycle.edges(node, at) && keep(node, at);
  const uses = usesWithin({ members: cycle.members, edges });
  return components(cycle.members, uses).flatMap((members) =>
    isCycle(members, uses) ? [{ ...cycle, members, edges }] : [],
  );
}

/** The distinct ways in which members read each other along an axis; undefined if some member lacks the axis. */
export function accessesAlong({ members, edges }: Cycle, axis: Axis): Access[] | undefined {
  const inside = new Set(members);
  const found = new Set<Access>();
  for (const node of members) {
    if (!node.axes.includes(axis)) return undefined;
    node.operands.forEach(
      (operand, at) => inside.has(operand) && edges(node, at) && found.add(accessOf(node, at, axis)),
    );
  }
  return [...found];
}

/** An axis along which the cycle looks only back, or only forward, so that it can be stepped through. */
export function carrierOf(cycle: Cycle): { axis: Axis; direction: number } | undefined {
  for (const axis of cycle.members[0].axes) {
    const signs = new Set(
      accessesAlong(cycle, axis)?.flatMap((step) => (step === "any" ? [NaN] : Math.sign(step) || [])),
    );
    if (signs.size === 1 && !signs.has(NaN)) return { axis, direction: [...signs][0] };
  }
  return undefined;
}

/** The cycles within one step of a recursion. */
export function cyclesPerStep(cycle: Cycle, { axis, direction }: { axis: Axis; direction: number }): Cycle[] {
  const backward = direction > 0 ? [...cycle.backward, axis] : cycle.backward;
  return cyclesIn({ ...cycle, backward }, (node, at) => accessOf(node, at, axis) === 0);
}

export const implicitOf = (node: Node): NodeOf<"implicit"> | undefined =>
  node.kind === "variable" && node.operands[0].kind === "implicit" ? node.operands[0] : undefined;
