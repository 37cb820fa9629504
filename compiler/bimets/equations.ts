// Turns the branches of a variable into one Duress equation. The left side keeps its units wherever Duress has a form
// for it, because add-factors and tracking residuals are measured in them.

import { binary, call, choice, keyOf, number, shifted } from "./syntax.js";
import type { Branch, Expression, Name } from "./syntax.js";

export interface Equation {
  readonly left: Expression;
  readonly right: Expression;
}

/** The same equation with `x`, `log(x)`, `diff(x)` or `dlog(x)` on the left, if there is one in the same units. */
function inSameUnits({ left, right }: Equation): Equation | undefined {
  if (left.kind !== "window") return left.kind === "call" && left.name === "exp" ? undefined : { left, right };
  if (left.name === "percent_change") return undefined;
  if (left.periods === 1) return { left, right };
  const [variable] = left.operands;
  const earlier = shifted(variable, -left.periods);
  return left.name === "diff"
    ? { left: variable, right: binary(earlier, "+", right) }
    : { left: call("log", variable), right: binary(call("log", earlier), "+", right) };
}

/** The value of the variable on the left. */
function inverted({ left, right }: Equation): Expression {
  if (left.kind === "call") return call(left.name === "log" ? "exp" : "log", right);
  if (left.kind !== "window") return right;
  const earlier = shifted(left.operands[0], -left.periods);
  if (left.name === "diff") return binary(earlier, "+", right);
  const factor = left.name === "dlog" ? call("exp", right) : binary(number(1), "+", binary(right, "/", number(100)));
  return binary(earlier, "*", factor);
}

/** The right side that gives the variable on the left this value. */
function reaching(left: Expression, value: Expression): Expression {
  if (left.kind === "call") return call("log", value);
  if (left.kind !== "window") return value;
  const earlier = shifted(left.operands[0], -1);
  return left.name === "diff" ? binary(value, "-", earlier) : call("log", binary(value, "/", earlier));
}

/** `if a >= b then a else b` is `max(a, b)`. */
function choose(condition: Expression, ifTrue: Expression, ifFalse: Expression): Expression {
  if (condition.kind === "binary" && /^[<>]/.test(condition.operator)) {
    const compared = condition.operands.map(keyOf).join();
    const [greater, keys] = [condition.operator.startsWith(">"), [ifTrue, ifFalse].map(keyOf)];
    if (compared === keys.join()) return call(greater ? "max" : "min", ifTrue, ifFalse);
    if (compared === keys.toReversed().join()) return call(greater ? "min" : "max", ifFalse, ifTrue);
  }
  return choice(condition, ifTrue, ifFalse);
}

function chain(branches: readonly Branch[], values: readonly Expression[], otherwise: Expression): Expression {
  return branches.reduceRight(
    (rest, { condition }, at) => (condition ? choose(condition, values[at], rest) : values[at]),
    otherwise,
  );
}

/** Undefined where the branches have no one left side that Duress can write. `stored` holds where none applies. */
export function equationInSameUnits(branches: readonly Branch[], stored: Expression): Equation | undefined {
  const equations = branches.map(inSameUnits);
  if (!equations.every((equation) => equation !== undefined)) return undefined;
  const { left } = equations[0];
  if (equations.some((equation) => keyOf(equation.left) !== keyOf(left))) return undefined;
  const values = equations.map(({ right }) => right);
  return { left, right: chain(branches, values, reaching(left, stored)) };
}

/** With the variable alone on the left. A `residual` is added in the units of each branch's own left side. */
export function equationInLevels(
  variable: Name,
  branches: readonly Branch[],
  stored: Expression,
  residual?: Expression,
): Equation {
  const values = branches.map(({ left, right }) =>
    inverted({ left, right: residual ? binary(right, "+", residual) : right }),
  );
  return { left: variable, right: chain(branches, values, stored) };
}

/** The left side less the right side, in the branch that applies. */
export function residualOf(branches: readonly Branch[]): Expression {
  const values = branches.map(({ left, right }) => binary(left, "-", right));
  return chain(branches, values, number(0));
}
