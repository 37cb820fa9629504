// The graph as text, one node a line, for `--emit graph`.

import { components } from "../components.js";
import { operandsOf, type Node } from "./node.js";
import { describeNode } from "./primitives.js";

/** Names each node `%n`, operands before their users except around a recursion. */
export function nameNodes(roots: readonly Node[]): Map<Node, string> {
  const nodes = components(roots, operandsOf).flatMap((component) => component.toReversed());
  const named = nodes.filter((node) => node.kind !== "constant");
  const constants = nodes.filter((node) => node.kind === "constant");
  return new Map<Node, string>([
    ...constants.map((node) => [node, describeNode(node)] as const),
    ...named.map((node, at) => [node, `%${at + 1}`] as const),
  ]);
}

export function printGraph(roots: readonly { readonly label: string; readonly node: Node }[]): string {
  const names = nameNodes(roots.map((root) => root.node));
  const lines = [...names].flatMap(([node, name]) => {
    if (node.kind === "constant") return [];
    const operands =
      node.operands.length > 0 ? ` (${node.operands.map((operand) => names.get(operand)).join(", ")})` : "";
    return [`${name}[${node.axes.map((axis) => axis.name).join(", ")}] = ${describeNode(node)}${operands}`];
  });
  return [...lines, ...roots.map(({ label, node }) => `${label} = ${names.get(node)}`), ""].join("\n");
}
