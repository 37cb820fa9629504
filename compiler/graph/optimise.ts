// Rebuilds the graph so that equal nodes are one node, which is how scenarios come to share all that their shocks do
// not reach. On the way it folds constants and drops what no root needs.

import { eachComponent, orderOf, type Order } from "../components.js";
import { settleAxes, withOperands } from "./build.js";
import { findForks, shareBeforeForks } from "./forks.js";
import { Merger, mixed } from "./merge.js";
import { operandsOf, type Node } from "./node.js";

/** The members of a recursion with their places, in an order that depends only on its shape. */
function inCanonicalOrder(members: readonly Node[]): { ordered: Node[]; places: Map<Node, number> } {
  const places = new Map<Node, number>();
  let first: (Node & { kind: "variable" }) | undefined;
  for (const node of members) {
    places.set(node, -1);
    if (node.kind === "variable" && (!first || node.name < first.name)) first = node;
  }
  const ordered: Node[] = [first!];
  places.set(first!, 0);
  for (let next = 0; next < ordered.length; next++) {
    const { operands } = ordered[next];
    for (let at = 0; at < operands.length; at++)
      if (places.get(operands[at]) === -1) places.set(operands[at], ordered.push(operands[at]) - 1);
  }
  return { ordered, places };
}

const unnamed = (node: Node): Node => (node.kind === "variable" ? unnamed(node.operands[0]) : node);

class Optimiser {
  private readonly merger = new Merger();
  private readonly twins = new Map<Node, Node>();
  /** By the hash of a shape. */
  private readonly recursions = new Map<number, { shape: number[]; twins: Node[] }[]>();
  private lostAnAxis = false;

  private readonly rebuild = (node: Node): Node => {
    let twin = this.twins.get(node);
    if (twin) return twin;
    if (node.kind === "variable") twin = this.rebuild(node.operands[0]);
    else twin = this.merger.make(withOperands(node, node.operands.map(this.rebuild)));
    this.twins.set(node, twin);
    return twin;
  };

  private readonly rebuildRecursion = (members: readonly Node[]): void => {
    const { twins, merger } = this;
    const { ordered, places } = inCanonicalOrder(members);
    const shape: number[] = [];
    for (let next = 0; next < ordered.length; next++) {
      const { operands } = ordered[next];
      shape.push(merger.detailOf(ordered[next]), operands.length);
      for (let at = 0; at < operands.length; at++) shape.push(places.get(operands[at]) ?? -twins.get(operands[at])!.id);
    }
    const hash = shape.reduce(mixed);
    const alike = this.recursions.get(hash) ?? [];
    const earlier = alike.find(
      (other) => other.shape.length === shape.length && other.shape.every((part, at) => part === shape[at]),
    );
    if (earlier) return ordered.forEach((member, at) => twins.set(member, earlier.twins[at]));
    const variables = ordered.filter((member) => member.kind === "variable");
    for (const variable of variables) twins.set(variable, withOperands(variable, []));
    for (const variable of variables) {
      const equation = this.rebuild(variable.operands[0]);
      twins.get(variable)!.operands = [equation];
      this.lostAnAxis ||= equation.axes.length !== variable.axes.length;
    }
    this.recursions.set(hash, [...alike, { shape, twins: ordered.map(this.rebuild) }]);
  };

  /** Rebuilds all that the roots need and that has no twin yet, and returns that. */
  add(roots: readonly Node[]): Order<Node> {
    const { twins } = this;
    const isNew = (node: Node, at: number): boolean => !twins.has(node.operands[at]);
    const order = orderOf(roots, operandsOf, twins.size > 0 ? isNew : undefined);
    eachComponent(order, this.rebuild, this.rebuildRecursion);
    return order;
  }

  readonly twinOf = (node: Node): Node => unnamed(this.twins.get(node)!);

  /** Drops the variables that recursions went through. Nothing can be added afterwards. */
  finish(roots: readonly Node[]): Node[] {
    const twins = roots.map(this.twinOf);
    for (const { operands } of this.recursions.size > 0 ? this.merger.nodes : [])
      for (let at = 0; at < operands.length; at++) operands[at] = unnamed(operands[at]);
    if (this.lostAnAxis) settleAxes(twins);
    return twins;
  }
}

/**
 * Returns the optimised twin of each root. The graph that is passed in is left as it is. Scenarios share the periods
 * before their shocks if some values come near `largeCells`.
 */
export function optimise(roots: readonly Node[], largeCells: number): Node[] {
  const optimiser = new Optimiser();
  const forks = findForks(optimiser.add(roots), largeCells);
  for (const { earlier } of forks) optimiser.add([...earlier.values()]);
  return shareBeforeForks(optimiser.finish(roots), forks, optimiser.twinOf);
}
