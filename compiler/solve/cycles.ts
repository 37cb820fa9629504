// Gives every cycle of the graph a meaning: a recursion to step through, a system to solve, or else an error.
// Systems nest in a fixed order: iterations innermost, then Newton's method, then minimisation.

import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { orderOf, type Order } from "../components.js";
import { madeFromNow, settleAxes } from "../graph/build.js";
import { operandsOf, PARTS, partOf, type Node, type System } from "../graph/node.js";
import { explainCycle, findOpenEdge } from "./faults.js";
import {
  carrierOf,
  cyclesIn,
  cyclesPerStep,
  implicitOf,
  insideOf,
  type Cycle,
  type Edges,
  type VariableNode,
} from "./loops.js";
import { makeSystem, type Surroundings } from "./systems.js";
import { chooseTears } from "./tearing.js";

/** A start is no part of an equation. A system that has been made needs, seen from outside, only its inputs. */
const OUTER_EDGES: Edges = (node, at) =>
  node.kind === "variable" ? at === 0 : node.kind !== "system" || at >= node.unknowns.length * PARTS.length;

const isMinimised = (node: Node): boolean => implicitOf(node)?.minimise === true;

function operandsOutside(cycle: Pick<Cycle, "members">, edges?: Edges): Set<Node> {
  const inside = insideOf(cycle);
  const outside = new Set<Node>();
  for (const node of cycle.members) {
    const { operands } = node;
    for (let at = 0; at < operands.length; at++)
      if (!inside.has(operands[at]) && (!edges || edges(node, at))) outside.add(operands[at]);
  }
  return outside;
}

class Resolver implements Surroundings {
  readonly systems: Node[] = [];

  /** `isOutside` tells the nodes that cannot be in the same cycle. */
  constructor(
    private readonly isOutside: (node: Node) => boolean,
    readonly withDerivatives: boolean,
  ) {}

  /** All that some nodes need, as far as it can be in the same cycle. */
  private search(roots: readonly Node[], edges: Edges): Order<Node> {
    return orderOf(roots, operandsOf, (node, at) => !this.isOutside(node.operands[at]) && edges(node, at));
  }

  cycleAround(system: Node, { edges }: Cycle): ReadonlySet<Node> {
    const isResidual = (at: number): boolean => at % PARTS.length === partOf(0, "residual");
    const last = this.search([system], (node, at) => (node === system ? isResidual(at) : edges(node, at))).cycles.at(
      -1,
    );
    return new Set(last?.[0] === system ? last : [system]);
  }

  reaches(node: Node, cycle: Cycle): boolean {
    if (this.isOutside(node)) return false;
    const inside = insideOf(cycle);
    return this.search([node], cycle.edges).items.some((found) => inside.has(found));
  }

  /** The cycles that some members are in now, after systems have been made among them. */
  private refreshed(cycle: Cycle): Cycle[] {
    const old = insideOf(cycle);
    return this.search(cycle.members, cycle.edges)
      .cycles.filter((members) => members.some((node) => old.has(node)))
      .map((members) => ({ ...cycle, members }));
  }

  private solve(method: System["method"], cycle: Cycle, tears: readonly VariableNode[]): void {
    const inputs = operandsOutside(cycle, OUTER_EDGES);
    const system = makeSystem(method, cycle, tears, this);
    for (const input of inputs) system.operands.push(input);
    this.systems.push(system);
  }

  /** Solves a cycle around whatever is left in it once `tears` are given. */
  private solveAround(method: System["method"], cycle: Cycle, tears: readonly VariableNode[]): void {
    for (const inner of cyclesIn(cycle, (node) => !tears.includes(node as VariableNode))) this.resolve(inner);
    for (const whole of this.refreshed(cycle))
      this.solve(
        method,
        whole,
        tears.filter((tear) => whole.members.includes(tear)),
      );
  }

  /** The innermost iteration in a cycle. Variables of other blocks are given, as far as it is concerned. */
  private iterationIn(cycle: Cycle): { part: Cycle; tears: VariableNode[] } | undefined {
    const started = cycle.members.filter(
      (node): node is VariableNode =>
        node.kind === "variable" && node.operands.length > 1 && node.variable?.solve?.iterates === true,
    );
    for (const block of new Set(started.map((node) => node.variable!.solve))) {
      const isForeign = (node: Node): boolean =>
        node.kind === "implicit" || (node.kind === "variable" && (node.variable?.solve ?? block) !== block);
      for (const part of cyclesIn(cycle, (node) => !isForeign(node))) {
        const tears = started.filter((node) => part.members.includes(node));
        if (tears.length > 0) return { part, tears };
      }
    }
    return undefined;
  }

  resolve(cycle: Cycle): void {
    const carrier = carrierOf(cycle);
    if (carrier) {
      const open = findOpenEdge(cycle, carrier.axis, carrier.direction);
      if (open) throw new DuressError(open);
      for (const inner of cyclesPerStep(cycle, carrier)) this.resolve(inner);
      return;
    }
    const iteration = this.iterationIn(cycle);
    if (iteration) {
      this.solveAround("iteration", iteration.part, iteration.tears);
      for (const rest of this.refreshed(cycle)) this.resolve(rest);
      return;
    }
    const implicit = cycle.members.filter((node): node is VariableNode => implicitOf(node) !== undefined);
    const minimised = implicit.filter(isMinimised);
    const objectives = new Set(minimised.map((node) => implicitOf(node)!.operands[0]));
    if (objectives.size > 1) throw new DuressError(explainCycle(cycle));
    if (minimised.length > 0) this.solveAround("minimise", cycle, minimised);
    else this.solve("newton", cycle, [...implicit, ...chooseTears(cycle, implicit)]);
  }
}

/** A fault of the model as written would be found again in every scenario, so only those of `first` are given if it has any. */
function faultsToReport(
  found: ReadonlyMap<Node, readonly Diagnostic[]>,
  nodes: readonly Node[],
  first: readonly Node[],
): Diagnostic[] {
  if (found.size === 0) return [];
  const roots = new Set(first);
  const end = nodes.findLastIndex((node) => roots.has(node));
  const early = [...found].filter(([node]) => nodes.indexOf(node) <= end);
  return (early.length > 0 ? early : [...found]).flatMap(([, faults]) => faults);
}

/**
 * Rewrites the graph of `first` and `roots` in place, settles its axes, and returns its nodes as they were before. Those in
 * `done` have been through this already.
 */
export function resolveCycles(
  roots: readonly Node[],
  withDerivatives: boolean,
  { first = [], done }: { first?: readonly Node[]; done?: ReadonlySet<Node> } = {},
): { faults: Diagnostic[]; nodes: readonly Node[] } {
  const all = [...first, ...roots];
  const { items: nodes, cycles } = settleAxes(all);
  const isNew = madeFromNow();
  const found = new Map<Node, readonly Diagnostic[]>();
  const systems: Node[] = [];
  for (const members of cycles) {
    if (done?.has(members[0])) continue;
    const outside = operandsOutside({ members });
    const resolver = new Resolver((node) => outside.has(node), withDerivatives);
    try {
      for (const cycle of cyclesIn({ members, edges: OUTER_EDGES, backward: [] })) resolver.resolve(cycle);
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      found.set(members[0], failure.diagnostics);
    }
    systems.push(...resolver.systems);
  }
  for (const system of systems)
    if (system.kind === "system") system.operands.length = system.unknowns.length * PARTS.length;
  // A start that no solver took up is dropped.
  const started = nodes.filter((node) => node.kind === "variable" && node.operands.length > 1);
  for (const node of started) node.operands.length = 1;
  if (systems.length > 0 && found.size === 0) {
    if (started.length > 0) settleAxes(all);
    else settleAxes(systems, (node, at) => isNew(node.operands[at]));
  }
  return { faults: faultsToReport(found, nodes, first), nodes };
}
