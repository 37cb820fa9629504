// Linear algebra on a behavioural equation: the term that each coefficient multiplies, and restrictions solved for
// some coefficients in terms of the others.

import { binary, constantOf, namesIn, number, type Expression, type Name } from "./syntax.js";

/** The weight of each coefficient in a sum, and under `CONSTANT` the number that is added. No weight is zero. */
export type Combination = ReadonlyMap<string, number>;

export const CONSTANT = "";
/** A difference this small beside its terms is what rounding left of a zero. */
const CANCELLED = 1e-12;

const coefficientIn = (expression: Expression): Name | undefined =>
  namesIn(expression).find(({ isCoefficient }) => isCoefficient);

const negated = (operand: Expression): Expression => ({ kind: "unary", operator: "-", operands: [operand] });

/** A coefficient in which the expression is not linear, if there is one. */
export function nonlinearIn(expression: Expression): Name | undefined {
  if (expression.kind === "name") return undefined;
  if (expression.kind === "unary" && expression.operator === "-") return nonlinearIn(expression.operands[0]);
  if (expression.kind !== "binary") return coefficientIn(expression);
  const [left, right] = expression.operands;
  const { operator } = expression;
  if (operator === "+" || operator === "-") return nonlinearIn(left) ?? nonlinearIn(right);
  if (operator === "*" && !coefficientIn(left)) return nonlinearIn(right);
  return operator === "*" || operator === "/" ? (coefficientIn(right) ?? nonlinearIn(left)) : coefficientIn(expression);
}

/** What a coefficient multiplies in a linear expression. Undefined if it is not there. */
export function regressorOf(expression: Expression, coefficient: string): Expression | undefined {
  if (expression.kind === "name") return expression.name === coefficient ? number(1) : undefined;
  if (!("operator" in expression)) return undefined;
  const [left, right] = expression.operands.map((operand) => regressorOf(operand, coefficient));
  if (expression.kind === "unary") return left && negated(left);
  const { operator, operands } = expression;
  if (left && right) return binary(left, operator, right);
  if (operator === "+" || operator === "-") return left ?? (right && operator === "-" ? negated(right) : right);
  if (right) return constantOf(right) === 1 ? operands[0] : binary(operands[0], "*", right);
  return left && (operator === "*" && constantOf(left) === 1 ? operands[1] : binary(left, operator, operands[1]));
}

/** `sum + factor * term` */
export function added(sum: Combination, factor: number, term: Combination): Combination {
  const result = new Map(sum);
  for (const [name, weight] of term) {
    const total = (sum.get(name) ?? 0) + factor * weight;
    if (Math.abs(total) <= CANCELLED * Math.abs(factor * weight)) result.delete(name);
    else result.set(name, total);
  }
  return result;
}

function substituted(sum: Combination, name: string, value: Combination): Combination {
  const rest = new Map(sum);
  return rest.delete(name) ? added(rest, sum.get(name)!, value) : sum;
}

/**
 * Solves `zero = 0` for the last of `order` that it still holds, and writes that into the earlier solutions.
 * Returns false if it contradicts them.
 */
export function eliminate(solved: Map<string, Combination>, zero: Combination, order: readonly string[]): boolean {
  const rest = new Map([...solved].reduce((sum, [name, value]) => substituted(sum, name, value), zero));
  const pivot = order.findLast((name) => rest.has(name));
  if (pivot === undefined) return rest.size === 0;
  const divisor = -rest.get(pivot)!;
  rest.delete(pivot);
  const value = new Map([...rest].map(([name, weight]) => [name, weight / divisor]));
  for (const [name, earlier] of solved) solved.set(name, substituted(earlier, pivot, value));
  solved.set(pivot, value);
  return true;
}

/** With the terms that are added before those that are taken away. */
export function expressionOf(sum: Combination, nameOf: (coefficient: string) => Name): Expression {
  const terms = [...sum]
    .toSorted(([, a], [, b]) => Math.sign(b) - Math.sign(a))
    .map(([name, weight]) => {
      const size = number(Math.abs(weight));
      const term = name === CONSTANT ? size : Math.abs(weight) === 1 ? nameOf(name) : binary(size, "*", nameOf(name));
      return weight < 0 ? negated(term) : term;
    });
  return terms.length > 0 ? terms.reduce((left, right) => binary(left, "+", right)) : number(0);
}
