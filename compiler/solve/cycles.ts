// Gives every cycle of the graph a meaning: a recursion to step through, a system to solve, or else an error.
// Systems nest in a fixed order: iterations innermost, then Newton's method, then minimisation.

import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { components, isCycle } from "../components.js";
import { settleAxes } from "../graph/build.js";
import { operandsOf, PARTS, partOf, type Node, type System } from "../graph/node.js";
import { explainCycle, findOpenEdge } from "./faults.js";
import { carrierOf, cyclesIn, cyclesPerStep, implicitOf, type Cycle, type Edges, type VariableNode } from "./loops.js";
import { makeSystem, type Surroundings } from "./systems.js";
import { chooseTears } from "./tearing.js";

/** A start is no part of an equation. A system that has been made needs, seen from outside, only its inputs. */
const OUTER_EDGES: Edges = (node, at) =>
  node.kind === "variable" ? at === 0 : node.kind !== "system" || at >= node.unknowns.length * PARTS.length;

const isMinimised = (node: Node): boolean => implicitOf(node)?.minimise === true;

class Resolver implements Surroundings {
  readonly systems: Node[] = [];

  /** `isOutside` tells the nodes that cannot be in the same cycle. */
  constructor(
    private readonly isOutside: (node: Node) => boolean,
    readonly withDerivatives: boolean,
  ) {}

  private uses(edges: Edges): (node: Node) => Node[] {
    return (node) => node.operands.filter((operand, at) => !this.isOutside(operand) && edges(node, at));
  }

  cycleAround(system: Node, { edges }: Cycle): ReadonlySet<Node> {
    const isResidual = (at: number): boolean => at % PARTS.length === partOf(0, "residual");
    return new Set(
      components(
        [system],
        this.uses((node, at) => (node === system ? isResidual(at) : edges(node, at))),
      ).at(-1),
    );
  }

  reaches(node: Node, { members, edges }: Cycle): boolean {
    if (this.isOutside(node)) return false;
    const inside = new Set(members);
    return components([node], this.uses(edges)).some((component) => component.some((found) => inside.has(found)));
  }

  /** The cycles that some members are in now, after systems have been made among them. */
  private refreshed(cycle: Cycle): Cycle[] {
    const uses = this.uses(cycle.edges);
    const old = new Set(cycle.members);
    const found = components(cycle.members, uses).filter(
      (members) => isCycle(members, uses) && members.some((node) => old.has(node)),
    );
    return found.map((members) => ({ ...cycle, members }));
  }

  private solve(method: System["method"], cycle: Cycle, tears: readonly VariableNode[]): void {
    const inside = new Set(cycle.members);
    const inputs = cycle.members.flatMap((node) =>
      node.operands.filter((operand, at) => !inside.has(operand) && OUTER_EDGES(node, at)),
    );
    const system = makeSystem(method, cycle, tears, this);
    system.operands.push(...new Set(inputs));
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

function operandsOutside(members: readonly Node[]): Set<Node> {
  const inside = new Set(members);
  const outside = new Set<Node>();
  for (const node of members) for (const operand of node.operands) if (!inside.has(operand)) outside.add(operand);
  return outside;
}

/** Rewrites the graph in place and settles its axes. Nodes in `done` have been through this already. */
export function resolveCycles(
  roots: readonly Node[],
  withDerivatives: boolean,
  done: ReadonlySet<Node> = new Set(),
): { faults: Diagnostic[]; nodes: Node[] } {
  const order = settleAxes(roots);
  const nodes = order.flat();
  const faults: Diagnostic[] = [];
  const systems: Node[] = [];
  for (const members of order) {
    if (!isCycle(members, operandsOf) || done.has(members[0])) continue;
    const outside = operandsOutside(members);
    const resolver = new Resolver((node) => outside.has(node), withDerivatives);
    try {
      for (const cycle of cyclesIn({ members, edges: OUTER_EDGES, backward: [] })) resolver.resolve(cycle);
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      faults.push(...failure.diagnostics);
    }
    systems.push(...resolver.systems);
  }
  for (const system of systems)
    if (system.kind === "system") system.operands.length = system.unknowns.length * PARTS.length;
  // A start that no solver took up is dropped.
  for (const node of nodes) if (node.kind === "variable") node.operands.length = 1;
  return { faults, nodes: systems.length > 0 && faults.length === 0 ? settleAxes(roots).flat() : nodes };
}
