// What the form of a node says about its sign, so that a guard which cannot fail costs nothing. Every claim is of the
// form "this, or NaN", and a guard gives NaN for NaN anyway.

import type { Node } from "./node.js";
import type { Operator } from "./operators.js";

const MOST_DEPTH = 6;

const NEVER_NEGATIVE: readonly Operator[] = [
  "abs",
  "sqrt",
  "exp",
  "logistic",
  "normal_cdf",
  "less",
  "lessOrEqual",
  "equal",
];

export const isMap = (node: Node, operator: Operator): boolean => node.kind === "map" && node.operator === operator;

/** Whether a condition is `0 < x`, or else `0 <= x`. */
export function comparesWithZero(condition: Node, operator: "less" | "lessOrEqual", x: Node): boolean {
  const [bound, subject] = condition.operands;
  return isMap(condition, operator) && subject === x && bound.kind === "constant" && bound.value === 0;
}

function isPositive(node: Node): boolean {
  if (node.kind === "constant") return node.value > 0;
  return isMap(node, "require") && comparesWithZero(node.operands[1], "less", node.operands[0]);
}

export function isNeverNegative(node: Node, depth = 0): boolean {
  if (node.kind === "constant") return node.value >= 0;
  if (depth > MOST_DEPTH) return false;
  const holds = (operand: Node): boolean => isNeverNegative(operand, depth + 1);
  const { operands } = node;
  if (node.kind === "reduce") return node.fold === "add" && holds(operands[0]);
  if (node.kind !== "map") return false;
  switch (node.operator) {
    case "add":
    case "multiply":
    case "min":
      return operands.every(holds);
    case "max":
      return operands.some(holds);
    case "divide":
      // A divisor of -0 would turn the sign.
      return isPositive(operands[1]) && holds(operands[0]);
    case "require":
      return isPositive(node) || comparesWithZero(operands[1], "lessOrEqual", operands[0]) || holds(operands[0]);
    default:
      return NEVER_NEGATIVE.includes(node.operator);
  }
}
