// Local rewrites. Each looks only at one node and its operands, so a value's bits never depend on what else is in the
// graph, and none turns a NaN into a number.

import { isPosition, offsetOf } from "./axis.js";
import { makeNode, withOperands } from "./build.js";
import { byLabel } from "./by-label.js";
import type { Node, NodeOf, Pick } from "./node.js";
import { calculate, isArithmetic, type Operator } from "./operators.js";
import { activePicks } from "./primitives.js";
import { comparesWithZero, isMap, isNeverNegative } from "./signs.js";

type Make = (draft: Node) => Node;

const valueOf = (node: Node): number | undefined => (node.kind === "constant" ? node.value : undefined);
const constant = (value: number, make: Make): Node => make(makeNode("constant", { value }));

const MOST_MULTIPLIED_POWER = 8;

/** The general power routine costs as much as a dozen square roots. */
function cheaperPower(base: Node, exponent: number, make: Make): Node | undefined {
  const map = (operator: Operator, ...operands: Node[]): Node => make(makeNode("map", { operator }, operands));
  const power = (of: Node, to: number): Node => map("pow", of, constant(to, make));
  if (exponent === 1) return base;
  if (exponent === -1) return map("divide", constant(1, make), base);
  // The root of -0 is -0, and the power has no sign.
  if (exponent === 0.5 || exponent === 0.25) return power(map("abs", map("sqrt", base)), exponent * 2);
  if (!Number.isInteger(exponent) || exponent < 2 || exponent > MOST_MULTIPLIED_POWER) return undefined;
  const half = power(base, Math.floor(exponent / 2));
  const square = map("multiply", half, half);
  return exponent % 2 === 0 ? square : map("multiply", square, base);
}

const isConstant = (node: Node): boolean => node.kind === "constant";

function without(identity: number, operands: readonly Node[]): Node | undefined {
  return valueOf(operands[1]) === identity ? operands[0] : valueOf(operands[0]) === identity ? operands[1] : undefined;
}

/** Takes `x >= 0` out of a guard on an x that cannot be negative. */
function withoutSignTest(guard: NodeOf<"map">, make: Make): Node | undefined {
  const [x, condition] = guard.operands;
  const parts = isMap(condition, "and") ? condition.operands : [condition];
  const rest = parts.filter((part) => !comparesWithZero(part, "lessOrEqual", x));
  if (rest.length === parts.length || !isNeverNegative(x)) return undefined;
  return rest.length === 0 ? x : make(withOperands(guard, [x, ...rest]));
}

function simplifyMap(node: NodeOf<"map">, make: Make): Node | undefined {
  const { operator, operands } = node;
  if (!isArithmetic(operator)) {
    const exponent = operator === "pow" ? valueOf(operands[1]) : undefined;
    return (exponent === undefined ? undefined : cheaperPower(operands[0], exponent, make)) ?? byLabel(node, make);
  }
  if (operands.every(isConstant)) return constant(calculate(operator, operands.map(valueOf) as number[]), make);
  if (operands.length === 1) return undefined;
  const left = operands[0];
  const right = operands[1];
  const a = valueOf(left);
  const b = valueOf(right);
  switch (operator) {
    case "add":
      return without(0, operands);
    case "multiply":
      return without(1, operands);
    case "subtract":
      return b === 0 ? left : undefined;
    case "divide":
      return b === 1 ? left : undefined;
    case "require":
      return b === 1 ? left : withoutSignTest(node, make);
    case "and":
      return a === 0 || b === 0 ? constant(0, make) : left === right ? left : without(1, operands);
    case "or":
      return a === 1 || b === 1 ? constant(1, make) : left === right ? left : without(0, operands);
    case "if":
      return a === 1 ? right : a === 0 ? operands[2] : undefined;
    default:
      return undefined;
  }
}

/** The value of a table or an index at fixed positions. */
function lookUp(source: Node, picks: readonly Pick[]): number | undefined {
  const positions = source.axes
    .map((axis) => picks.find((pick) => pick.axis === axis))
    .flatMap((pick) => (pick?.kind === "fixed" ? [pick.position] : []));
  if (positions.length < source.axes.length) return undefined;
  if (source.kind === "input") return source.values[offsetOf(source.extents, positions)] ?? NaN;
  return source.kind === "index" ? positions[0] : undefined;
}

/** The step of a gather that does nothing but lag or lead in time. */
function lagOf(node: Node): (Pick & { kind: "step" }) | undefined {
  const pick = node.kind === "gather" && node.picks.length === 1 ? node.picks[0] : undefined;
  const isLag = pick?.kind === "step" && pick.from === pick.axis && pick.axis.kind === "periods" && pick.offset !== 0;
  return isLag && node.axes.includes(pick.axis) ? pick : undefined;
}

function simplifyGather(node: NodeOf<"gather">, make: Make): Node | undefined {
  const source = node.operands[0];
  const lag = lagOf(node);
  if (lag) {
    const inner = lagOf(source);
    if (inner?.axis !== lag.axis || inner.offset * lag.offset < 0) return undefined;
    const picks = [{ ...lag, offset: lag.offset + inner.offset }];
    return make(makeNode("gather", { picks }, [source.operands[0]], node.span));
  }
  const operands = [source];
  const picks = activePicks(node).flatMap((pick): Pick[] => {
    if (pick.kind !== "computed")
      return pick.kind === "step" && pick.from === pick.axis && pick.offset === 0 ? [] : [pick];
    const position = valueOf(node.operands[pick.operand]);
    if (position !== undefined && isPosition(pick.axis, position))
      return [{ kind: "fixed", axis: pick.axis, position }];
    return [{ ...pick, operand: operands.push(node.operands[pick.operand]) - 1 }];
  });
  if (picks.length === 0) return source;
  const value = lookUp(source, picks);
  if (value !== undefined) return constant(value, make);
  return picks.length < node.picks.length || operands.length < node.operands.length
    ? make(makeNode("gather", { picks }, operands, node.span))
    : undefined;
}

/** A simpler node of the same value, if there is one. */
export function simplify(node: Node, make: Make): Node | undefined {
  if (node.kind === "map") return simplifyMap(node, make);
  if (node.kind === "gather") return simplifyGather(node, make);
  return node.kind === "splice" && node.operands[0] === node.operands[1] ? node.operands[0] : undefined;
}
