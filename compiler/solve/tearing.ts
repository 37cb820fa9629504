// Chooses the unknowns of a simultaneous block: a few variables such that, given them, all others follow in order.
// Newton's method then works on these alone.

import { DuressError } from "../../diagnostics/diagnostic.js";
import { cellsIn } from "../graph/axis.js";
import type { Node } from "../graph/node.js";
import { accessOf } from "../graph/primitives.js";
import { explainCycle, findOpenEdge } from "./faults.js";
import { carrierOf, cyclesIn, cyclesPerStep, usesWithin, type Cycle, type VariableNode } from "./loops.js";

const isCandidate = (node: Node): node is VariableNode =>
  node.kind === "variable" && node.variable?.solve?.iterates === false;

/** The candidates that `from` uses, directly or through other nodes. */
function nearestCandidates(from: readonly Node[], uses: (node: Node) => Node[]): Set<VariableNode> {
  const seen = new Set(from);
  for (const node of seen) if (!isCandidate(node)) for (const operand of uses(node)) seen.add(operand);
  return new Set([...seen].filter(isCandidate));
}

/**
 * A small feedback set, by the reductions of Levy and Low (1988) and otherwise greedily. Names break ties, so the order
 * of the equations does not matter; small variables are preferred, since each cell is an unknown.
 */
function feedbackSet(cycle: Cycle): VariableNode[] {
  const uses = usesWithin(cycle);
  const weight = (node: Node): number => cellsIn(node.axes);
  const left = new Set(
    cycle.members.filter(isCandidate).toSorted((a, b) => weight(b) - weight(a) || (a.name < b.name ? -1 : 1)),
  );
  const needs = new Map([...left].map((node) => [node, nearestCandidates(uses(node), uses)]));
  const users = new Map([...left].map((node) => [node, new Set<VariableNode>()]));
  for (const [node, needed] of needs) for (const other of needed) users.get(other)!.add(node);
  const chosen: VariableNode[] = [];
  function remove(node: VariableNode, torn: boolean): void {
    for (const user of users.get(node)!) needs.get(user)!.delete(node);
    for (const needed of needs.get(node)!) users.get(needed)!.delete(node);
    for (const user of torn ? [] : users.get(node)!) {
      for (const needed of needs.get(node)!) {
        needs.get(user)!.add(needed);
        users.get(needed)!.add(user);
      }
    }
    if (torn) chosen.push(node);
    left.delete(node);
  }
  while (left.size > 0) {
    const before = left.size;
    for (const node of left) {
      const isCovered = (side: Set<VariableNode>): boolean =>
        side.size <= 1 && [...side].every((other) => weight(other) <= weight(node));
      if (needs.get(node)!.has(node)) remove(node, true);
      else if (isCovered(needs.get(node)!) || isCovered(users.get(node)!)) remove(node, false);
    }
    const score = (node: VariableNode): number => (needs.get(node)!.size * users.get(node)!.size) / weight(node);
    if (left.size === before)
      remove(
        [...left].reduce((best, node) => (score(node) > score(best) ? node : best)),
        true,
      );
  }
  return chosen;
}

/** Given the variables that are read ahead, a model with expectations can be stepped through like any other. */
function variablesReadAhead(cycle: Cycle): VariableNode[] {
  const uses = usesWithin(cycle);
  const leads = cycle.members.filter(
    (node) =>
      node.kind === "gather" && cycle.edges(node, 0) && node.axes.some((axis) => Number(accessOf(node, 0, axis)) > 0),
  );
  return [...nearestCandidates(leads.flatMap(uses), uses)];
}

/** The variables to tear beside `given`. Throws if a cycle has none that may be. */
export function chooseTears(cycle: Cycle, given: readonly Node[] = []): VariableNode[] {
  const cut = new Set(given);
  return cyclesIn(cycle, (node) => !cut.has(node)).flatMap((rest) => {
    const carrier = carrierOf(rest);
    const open = carrier && findOpenEdge(rest, carrier.axis, carrier.direction);
    if (open) throw new DuressError(open);
    if (carrier) return cyclesPerStep(rest, carrier).flatMap((inner) => chooseTears(inner));
    const ahead = variablesReadAhead(rest);
    const tears = ahead.length > 0 ? ahead : feedbackSet(rest);
    if (tears.length === 0) throw new DuressError(explainCycle(rest));
    return [...tears, ...chooseTears(rest, tears)];
  });
}
