// The vocabulary of cycle analysis: which uses count, which cycles they leave, and which axis carries a recursion.

import { orderAmong, type Follows } from "../components.js";
import type { Axis } from "../graph/axis.js";
import { operandsOf, type Node, type NodeOf } from "../graph/node.js";
import { accessOf, type Access } from "../graph/primitives.js";

/** Whether a node's use of one of its operands counts. */
export type Edges = Follows<Node>;

export type VariableNode = NodeOf<"variable">;

/** Some nodes that all need each other, through the edges that count. */
export interface Cycle {
  readonly members: readonly Node[];
  readonly edges: Edges;
  /** The axes along which enclosing recursions run backward. */
  readonly backward: readonly Axis[];
}

const sets = new WeakMap<readonly Node[], ReadonlySet<Node>>();

export function insideOf({ members }: Pick<Cycle, "members">): ReadonlySet<Node> {
  if (!sets.has(members)) sets.set(members, new Set(members));
  return sets.get(members)!;
}

export function usesWithin(cycle: Pick<Cycle, "members" | "edges">): (node: Node) => Node[] {
  const inside = insideOf(cycle);
  return (node) => node.operands.filter((operand, at) => inside.has(operand) && cycle.edges(node, at));
}

/** The cycles that remain among the members once only the edges that `keep` allows count. */
export function cyclesIn(cycle: Cycle, keep?: Edges): Cycle[] {
  const { edges: outer, backward } = cycle;
  const edges: Edges = keep ? (node, at) => outer(node, at) && keep(node, at) : outer;
  return orderAmong(cycle.members, operandsOf, edges).cycles.map((members) => ({ members, edges, backward }));
}

/** The distinct ways in which members read each other at another position of an axis; undefined if one lacks the axis. */
export function stepsAlong(cycle: Cycle, axis: Axis): Access[] | undefined {
  const { members, edges } = cycle;
  const found = new Set<Access>();
  for (let next = 0; next < members.length; next++) {
    const node = members[next];
    if (!node.axes.includes(axis)) return undefined;
    for (let at = 0; node.kind !== "map" && at < node.operands.length; at++) {
      const access = accessOf(node, at, axis);
      if (access !== 0 && insideOf(cycle).has(node.operands[at]) && edges(node, at)) found.add(access);
    }
  }
  return [...found];
}

/** An axis along which the cycle looks only back, or only forward, so that it can be stepped through. */
export function carrierOf(cycle: Cycle): { axis: Axis; direction: number } | undefined {
  for (const axis of cycle.members[0].axes) {
    const signs = new Set(stepsAlong(cycle, axis)?.map((step) => (step === "any" ? NaN : Math.sign(step))));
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
