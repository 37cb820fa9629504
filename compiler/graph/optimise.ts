// Rebuilds the graph so that equal nodes are one node, which is how scenarios come to share all that their shocks do
// not reach. On the way it folds constants and drops what no root needs.

import { components, isCycle } from "../components.js";
import type { Axis } from "./axis.js";
import { settleAxes, withOperands } from "./build.js";
import { operandsOf, type Node } from "./node.js";
import { axesOf, describeNode } from "./primitives.js";
import { simplify } from "./simplify.js";

class Merger {
  private readonly numbers = new Map<object, number>();
  private readonly nodes = new Map<string, Node>();

  number(item: object): number {
    let number = this.numbers.get(item);
    if (number === undefined) this.numbers.set(item, (number = this.numbers.size));
    return number;
  }

  private readonly spell = (axis: Axis): string => `#${this.number(axis)}`;

  describe(node: Node): string {
    const text = describeNode(node, this.spell);
    if (node.kind !== "input") return text;
    return `${text} ${node.origin.kind === "column" ? this.number(node.values) : node.values.join()}`;
  }

  /** The one node that equals `draft`, in its simplest form. */
  make = (draft: Node): Node => {
    draft.axes = axesOf(draft);
    const simpler = simplify(draft, this.make);
    if (simpler) return simpler;
    let key = this.describe(draft);
    for (let at = 0; at < draft.operands.length; at++) key += `|${this.number(draft.operands[at])}`;
    const known = this.nodes.get(key);
    if (!known) this.nodes.set(key, draft);
    return known ?? draft;
  };
}

/** The members of a recursion, in an order that depends only on its shape. */
function inCanonicalOrder(component: readonly Node[]): Node[] {
  const inside = new Set(component);
  const variables = component.filter((node) => node.kind === "variable");
  const ordered = new Set<Node>([variables.reduce((a, b) => (b.name < a.name ? b : a))]);
  for (const node of ordered) for (const operand of node.operands) if (inside.has(operand)) ordered.add(operand);
  return [...ordered];
}

/** Returns the optimised twin of each root. The graph that is passed in is left as it is. */
export function optimise(roots: readonly Node[]): Node[] {
  const merger = new Merger();
  const twins = new Map<Node, Node>();
  const recursions = new Map<string, Node[]>();

  function rebuild(node: Node): Node {
    let twin = twins.get(node);
    if (twin) return twin;
    if (node.kind === "variable") twin = rebuild(node.operands[0]);
    else twin = merger.make(withOperands(node, node.operands.map(rebuild)));
    twins.set(node, twin);
    return twin;
  }

  function rebuildRecursion(component: readonly Node[]): void {
    const members = inCanonicalOrder(component);
    const places = new Map(members.map((member, at) => [member, `.${at}`]));
    const spell = (operand: Node): string | number => places.get(operand) ?? merger.number(twins.get(operand)!);
    const key = members.map((member) => `${merger.describe(member)}(${member.operands.map(spell)})`).join();
    const earlier = recursions.get(key);
    if (earlier) return members.forEach((member, at) => twins.set(member, earlier[at]));
    const variables = members.filter((member) => member.kind === "variable");
    for (const variable of variables) twins.set(variable, { ...variable, operands: [] });
    for (const variable of variables) twins.get(variable)!.operands = [rebuild(variable.operands[0])];
    recursions.set(key, members.map(rebuild));
  }

  for (const component of components(roots, operandsOf)) {
    if (isCycle(component, operandsOf)) rebuildRecursion(component);
    else rebuild(component[0]);
  }
  const unnamed = (node: Node): Node => (node.kind === "variable" ? unnamed(node.operands[0]) : node);
  const optimised = roots.map((root) => unnamed(twins.get(root)!));
  if (recursions.size === 0) return optimised;
  for (const component of components(optimised, operandsOf))
    for (const node of component) node.operands = node.operands.map(unnamed);
  settleAxes(optimised);
  return optimised;
}
