// Forward differentiation of a whole model. It comes before cycles are resolved: the rates of a recursion are then a
// recursion, and those of a system are the linear system of the implicit function theorem, solved like any other.

import { Builder, makeNode, type Operand } from "../../compiler/graph/build.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { rateByRule } from "../../compiler/solve/derivatives.js";
import { hasRule } from "./routes.js";

/** A sample quantile lies between two of the values, and moves as they do. */
function ofQuantile(node: NodeOf<"quantile">, rate: Node): Node {
  const b = new Builder(node.span);
  const [value, , counts] = node.operands;
  const among = (condition: Node, inside: Operand, outside: number): Node =>
    b.map("if", b.map("and", counts, condition), inside, outside);
  const below = b.reduce("max", among(b.map("lessOrEqual", value, node), value, -Infinity), node.over);
  const above = b.reduce("min", among(b.map("lessOrEqual", node, value), value, Infinity), node.over);
  const [low, high] = [below, above].map((end) => {
    const total = (inside: Operand): Node => b.reduce("add", among(b.map("equal", value, end), inside, 0), node.over);
    return b.map("divide", total(rate), total(1));
  });
  const share = b.map("divide", b.map("subtract", node, below), b.map("subtract", above, below));
  const between = b.map("add", low, b.map("multiply", share, b.map("subtract", high, low)));
  return b.map("if", b.map("equal", below, above), low, between);
}

/** The rate of `root`, given those of the `seeds`. The axes must be settled, and no `moving` node may lack a rule. */
export function tangentOf(root: Node, seeds: ReadonlyMap<Node, Node>, moving: ReadonlySet<Node>): Node {
  const rates = new Map<Node, Node | undefined>(seeds);
  const pending: (() => void)[] = [];
  const zero = new Builder().node(0);
  const operandRate = (node: Node, at: number): Node | undefined =>
    hasRule(node, at) ? rateOf(node.operands[at]) : undefined;

  function twinOf(node: NodeOf<"variable">): Node {
    const { name, scenario, variable, span } = node;
    const shell = node.solving?.around(zero) ?? zero;
    const within = (layer: Node, inside: Node): Node =>
      layer.kind === "splice"
        ? new Builder(span).splice(layer.bounds, within(layer.operands[0], inside), rates.get(layer.operands[1]) ?? 0)
        : inside;
    const solving = { around: (inside: Node): Node => within(shell, inside) };
    // The rates of an iteration are linear too, so Newton's method takes them in one step.
    const solved = variable?.solve && { ...variable, solve: { ...variable.solve, iterates: false } };
    const twin = makeNode("variable", { name: `d(${name})`, scenario, variable: solved, solving }, [], span);
    pending.push(() => (twin.operands = [operandRate(node, 0) ?? zero]));
    return twin;
  }

  function derive(node: Node): Node | undefined {
    if (node.kind === "variable") return twinOf(node);
    const operandRates = node.operands.map((_, at) => operandRate(node, at));
    const [rate, , , ...fellows] = operandRates;
    if (node.kind === "quantile") return rate && ofQuantile(node, rate);
    if (node.kind !== "implicit") return rateByRule(node, operandRates);
    const b = new Builder(node.span);
    const operands = [rate ?? zero, b.node(-Infinity), b.node(Infinity), ...fellows.filter((one) => one !== undefined)];
    return makeNode("implicit", { over: node.axes, minimise: false }, operands, node.span);
  }

  function rateOf(node: Node): Node | undefined {
    if (!rates.has(node)) rates.set(node, moving.has(node) ? derive(node) : undefined);
    return rates.get(node);
  }

  const result = rateOf(root) ?? zero;
  for (const task of pending) task();
  return result;
}
