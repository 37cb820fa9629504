// Tells a missing value from a failed calculation. Both are NaN, but `coalesce(log(-1), 0)` must not hide the mistake.

import { Builder, makeNode } from "./build.js";
import type { Node } from "./node.js";

/**
 * Returns a function that gives, for a node, where its NaN comes from a calculation. Variables are followed through
 * `later`, because their equations may not be in the graph yet.
 */
export function failuresOf(later: (task: () => void) => void): (node: Node) => Node {
  const known = new Map<Node, Node>();

  function derive(node: Node): Node {
    const b = new Builder(node.span);
    const { operands } = node;
    const anyOf = (flags: Node[]): Node => flags.reduce((a, flag) => b.map("or", a, flag), b.node(0));
    const isNaN = (value: Node): Node => b.map("isNaN", value);
    switch (node.kind) {
      case "constant":
      case "input":
      case "index":
        return b.node(0);
      case "system":
      case "unknown":
      case "implicit":
        return isNaN(node);
      case "variable": {
        const twin = makeNode("variable", { name: `failed(${node.name})`, scenario: node.scenario }, [], node.span);
        // Whatever keeps a solver from a solution is a failure.
        later(
          () =>
            (twin.operands = [
              node.variable?.solve && !node.solving?.observed ? isNaN(node) : failed(node.operands[0]),
            ]),
        );
        return twin;
      }
      case "splice":
        return b.splice(node.bounds, failed(operands[0]), failed(operands[1]));
      case "gather": {
        const read = makeNode("gather", { picks: node.picks }, [failed(operands[0]), ...operands.slice(1)], node.span);
        return anyOf([b.map("if", isNaN(read), 0, read), ...operands.slice(1).map(failed)]);
      }
      case "map":
      case "draw": {
        const [condition, ...branches] = operands;
        if (node.kind === "map" && node.operator === "if") {
          return b.map("if", isNaN(condition), failed(condition), b.map("if", condition, ...branches.map(failed)));
        }
        return b.map("and", isNaN(node), anyOf([b.map("not", anyOf(operands.map(isNaN))), ...operands.map(failed)]));
      }
      case "reduce":
      case "whole":
      case "quantile": {
        // A fit leaves out the rows that lack data, and gets its operands last of all.
        if (node.kind === "whole" && node.routine.name === "regression") return isNaN(node);
        const somewhere = (flag: Node): Node =>
          node.kind === "reduce"
            ? b.map("max", 0, b.reduce("max", flag, [node.axis], node.groups, operands.slice(1)))
            : b.reduce("max", flag, node.kind === "whole" ? node.reads[0] : node.over);
        const lacking = somewhere(isNaN(operands[0]));
        return b.map("and", isNaN(node), b.map("or", somewhere(failed(operands[0])), b.map("not", lacking)));
      }
    }
  }

  function failed(node: Node): Node {
    if (!known.has(node)) known.set(node, derive(node));
    return known.get(node)!;
  }

  return failed;
}
