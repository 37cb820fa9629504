// Says what is wrong with a cycle, in the names of the program's variables.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { describeOutside } from "../check/lags.js";
import { shortestLoop } from "../components.js";
import type { Axis } from "../graph/axis.js";
import type { Node } from "../graph/node.js";
import { accessOf, activePicks } from "../graph/primitives.js";
import { cyclesIn, usesWithin, type Cycle, type VariableNode } from "./loops.js";

const isNamed = (node: Node): node is VariableNode =>
  node.kind === "variable" && node.variable !== undefined && node.variable.role !== "inner";

/** The variables on a short loop, from the one that stands first in its file. */
function loopOf(cycle: Cycle, through?: Node): VariableNode[] {
  const earliest = (nodes: readonly Node[]): VariableNode | undefined =>
    nodes.filter(isNamed).toSorted((a, b) => a.span!.start - b.span!.start)[0];
  const loop = shortestLoop(through ?? earliest(cycle.members) ?? cycle.members[0], usesWithin(cycle));
  const named = loop.some(isNamed) ? loop.filter(isNamed) : loop.filter((node) => node.kind === "variable");
  const start = Math.max(0, named.indexOf(earliest(named)!));
  return [...named.slice(start), ...named.slice(0, start)];
}

function stepsOf(loop: readonly VariableNode[]): messages.LoopStep[] {
  return loop.map(({ name, span, scenario, variable }) => ({
    name,
    span: scenario.changes.findLast((change) => change.variable === variable)?.span ?? span!,
  }));
}

/** The axis along which a node reads away from its own position. */
function movesAlong(node: Node): Axis | undefined {
  if (node.kind === "reduce" && node.axis.kind === "periods") return node.axis;
  if (node.kind !== "gather") return undefined;
  const moves = activePicks(node).filter((pick) =>
    pick.kind === "step" ? pick.offset !== 0 : pick.axis.kind === "periods",
  );
  return (moves.find((pick) => pick.kind !== "step" || pick.offset > 0) ?? moves[0])?.axis;
}

/** For a cycle that can be neither stepped through nor solved. */
export function explainCycle(cycle: Cycle): Diagnostic {
  const [simultaneous] = cyclesIn(cycle, (node, at) => at > 0 || !movesAlong(node));
  const movers = simultaneous ? [] : cycle.members.filter(movesAlong);
  const mover = movers.find((node) => accessOf(node, 0, movesAlong(node)!) === "any") ?? movers[0];
  const loop = loopOf(simultaneous ?? cycle, mover);
  if (loop.some(({ variable }) => variable?.solve?.iterates)) return messages.noStart(stepsOf(loop));
  const changed = loop.find(({ scenario, variable }) => scenario.changes.some((change) => change.variable === variable))
    ?.scenario.name;
  return mover
    ? messages.unordered(stepsOf(loop), movesAlong(mover)!.name, changed)
    : messages.cycle(stepsOf(loop), changed);
}

/** Going along `axis` in the direction of its reads, every loop must come to a splice that ends it. */
export function findOpenEdge(cycle: Cycle, axis: Axis, direction: number): Diagnostic | undefined {
  const ends = (node: Node): boolean =>
    node.kind === "splice" &&
    node.bounds.some((bound) => bound.axis === axis && Number.isFinite(direction < 0 ? bound.first : bound.last));
  for (const endless of cyclesIn(cycle, (node, at) => at > 0 || !ends(node))) {
    const step = endless.members.find(
      (node) => node.kind === "gather" && accessOf(node, 0, axis) !== 0 && endless.members.includes(node.operands[0]),
    );
    if (!step) continue;
    const { name } = isNamed(step.operands[0]) ? step.operands[0] : loopOf(endless, step)[0];
    const outside = describeOutside(axis.name, axis, accessOf(step, 0, axis) as number);
    return messages.missingEdge(name, direction < 0 ? "init" : "terminal", step.span!, outside);
  }
  return undefined;
}
