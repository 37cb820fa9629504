// Proves that every cycle of the graph is a recursion that can be stepped through from an `init`, or says why not.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { describeBefore } from "../check/lags.js";
import { components, isCycle, shortestLoop } from "../components.js";
import type { Axis } from "./axis.js";
import type { Node, NodeOf } from "./node.js";
import { accessOf, activePicks } from "./primitives.js";

/** Whether a node's use of one of its operands counts. */
type Edges = (node: Node, operand: number) => boolean;

function within(members: readonly Node[], edges: Edges): (node: Node) => Node[] {
  const inside = new Set(members);
  return (node) => node.operands.filter((operand, at) => inside.has(operand) && edges(node, at));
}

function cyclesAmong(members: readonly Node[], edges: Edges): Node[][] {
  const uses = within(members, edges);
  return components(members, uses).filter((component) => isCycle(component, uses));
}

const isNamed = (node: Node): node is NodeOf<"variable"> =>
  node.kind === "variable" && node.variable !== undefined && node.variable.role !== "inner";

/** The variables on a short loop, from the one that stands first in its file. */
function loopOf(members: readonly Node[], edges: Edges, through?: Node): NodeOf<"variable">[] {
  const earliest = (nodes: readonly Node[]): Node | undefined =>
    nodes.filter(isNamed).toSorted((a, b) => a.span!.start - b.span!.start)[0];
  const loop = shortestLoop(through ?? earliest(members) ?? members[0], within(members, edges));
  const named = loop.some(isNamed) ? loop.filter(isNamed) : loop.filter((node) => node.kind === "variable");
  const start = Math.max(0, named.indexOf(earliest(named) as NodeOf<"variable">));
  return [...named.slice(start), ...named.slice(0, start)];
}

const stepsOf = (loop: readonly NodeOf<"variable">[]): messages.LoopStep[] =>
  loop.map(({ name, span, scenario, variable }) => ({
    name,
    span: scenario.changes.findLast((change) => change.variable === variable)?.span ?? span!,
  }));

/** The axis of a pick that moves away from the node's own position. */
function movesAlong(node: Node): Axis | undefined {
  if (node.kind === "reduce" && node.axis.kind === "periods") return node.axis;
  if (node.kind !== "gather") return undefined;
  const moves = activePicks(node).filter((pick) =>
    pick.kind === "step" ? pick.offset !== 0 : pick.axis.kind === "periods",
  );
  return (moves.find((pick) => pick.kind !== "step" || pick.offset > 0) ?? moves[0])?.axis;
}

function explain(members: readonly Node[], edges: Edges): Diagnostic {
  const samePeriod: Edges = (node, at) => edges(node, at) && (at > 0 || !movesAlong(node));
  const [simultaneous] = cyclesAmong(members, samePeriod);
  const mover = simultaneous
    ? undefined
    : (members.find((node) => node.kind === "reduce" && movesAlong(node)) ?? members.find(movesAlong));
  const loop = simultaneous ? loopOf(simultaneous, samePeriod) : loopOf(members, edges, mover);
  const changed = loop.find(({ scenario, variable }) =>
    scenario.changes.some((change) => change.variable === variable),
  );
  if (mover) return messages.unordered(stepsOf(loop), movesAlong(mover)!.name, changed?.scenario.name);
  if (loop.every(({ variable }) => variable?.inSolve)) return messages.unsolved(stepsOf(loop));
  return messages.cycle(stepsOf(loop), changed?.scenario.name);
}

/** Going back along `axis`, every loop must come to a splice that ends it. */
function findMissingInit(members: readonly Node[], axis: Axis): Diagnostic | undefined {
  const endless: Edges = (node, at) =>
    at > 0 || node.kind !== "splice" || node.bounds.every((bound) => bound.axis !== axis);
  for (const cycle of cyclesAmong(members, endless)) {
    const lag = cycle.find(
      (node) => node.kind === "gather" && cycle.includes(node.operands[0]) && Number(accessOf(node, 0, axis)) < 0,
    );
    if (!lag) continue;
    const name = (isNamed(lag.operands[0]) ? lag.operands[0] : loopOf(cycle, endless, lag)[0]).name;
    const calendar = axis.frequency && { first: axis.first, frequency: axis.frequency };
    return messages.missingInit(name, lag.span!, describeBefore(axis.name, calendar, -accessOf(lag, 0, axis)));
  }
  return undefined;
}

function findFault(members: readonly Node[], edges: Edges): Diagnostic | undefined {
  const inside = new Set(members);
  const accesses = (axis: Axis): (number | "any")[] =>
    members.flatMap((node) =>
      node.operands.flatMap((operand, at) =>
        inside.has(operand) && edges(node, at) ? [accessOf(node, at, axis)] : [],
      ),
    );
  const carrier = members[0].axes.find((axis) => {
    const steps = members.every((node) => node.axes.includes(axis)) ? accesses(axis) : [];
    return steps.every((step) => step !== "any" && step <= 0) && steps.some((step) => step !== 0);
  });
  if (!carrier) return explain(members, edges);
  const remaining: Edges = (node, at) => edges(node, at) && accessOf(node, at, carrier) === 0;
  let fault = findMissingInit(members, carrier);
  for (const inner of cyclesAmong(members, remaining)) fault ??= findFault(inner, remaining);
  return fault;
}

export function checkCycles(order: readonly (readonly Node[])[]): Diagnostic[] {
  const cycles = order.filter((component) => isCycle(component, (node) => node.operands));
  return cycles.flatMap((component) => findFault(component, () => true) ?? []);
}
