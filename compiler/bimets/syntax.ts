// A bimets model as a tree. Its functions already have their Duress names, and brackets are not kept.

import type { Span } from "../../diagnostics/diagnostic.js";

export const COMPARISONS = ["==", "!=", "<", "<=", ">", ">="] as const;
export type Comparison = (typeof COMPARISONS)[number];
export type Operator = Comparison | "or" | "and" | "+" | "-" | "*" | "/" | "^";

/** R and Duress agree on these. */
// prettier-ignore
export const PRECEDENCE = {
  if: 0, or: 1, and: 2, not: 3, "==": 4, "!=": 4, "<": 4, "<=": 4, ">": 4, ">=": 4, "+": 5, "-": 5, "*": 6, "/": 6,
  sign: 7, "^": 8, atom: 9,
} as const;

/** Functions of a series and a number of periods. `percent_change` is written out when it is printed. */
export type Window = "diff" | "dlog" | "percent_change" | "moving_mean" | "moving_sum";

export type Expression =
  | { readonly kind: "number"; readonly digits: string }
  | { readonly kind: "name"; readonly name: string; readonly span: Span; readonly isCoefficient?: true }
  | { readonly kind: "unary"; readonly operator: "-" | "not"; readonly operands: readonly [Expression] }
  | { readonly kind: "binary"; readonly operator: Operator; readonly operands: readonly [Expression, Expression] }
  | {
      readonly kind: "call";
      readonly name: "log" | "exp" | "abs" | "min" | "max";
      readonly operands: readonly Expression[];
    }
  | {
      readonly kind: "window";
      readonly name: Window;
      readonly periods: number;
      readonly operands: readonly [Expression];
    }
  /** Negative for a lag. */
  | { readonly kind: "shift"; readonly periods: number; readonly operands: readonly [Expression] }
  | {
      readonly kind: "if";
      readonly operands: readonly [condition: Expression, ifTrue: Expression, ifFalse: Expression];
    };

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
export type Name = ExpressionOf<"name">;

/** One `IDENTITY>` with its `EQ>` and `IF>`. */
export interface Branch {
  readonly condition?: Expression;
  readonly left: Expression;
  readonly right: Expression;
}

/** Comment lines with no blank line between them. */
export type Paragraph = readonly string[];

/** A year, and a period of it counted from 1. */
export interface Moment {
  readonly year: number;
  readonly period: number;
}

/** How a `BEHAVIORAL>` is estimated. Its restrictions are already written into its equation. */
export interface Fit {
  /** Those that the restrictions leave to estimate. */
  readonly coefficients: readonly string[];
  /** The others, in terms of those. */
  readonly restricted: ReadonlyMap<string, Expression>;
  readonly sample?: { readonly first: Moment; readonly last: Moment; readonly span: Span };
  /** Without the constant. Absent for least squares. */
  readonly instruments?: readonly Expression[];
}

/** All the identities of one variable, or its behavioural equation. */
export interface Definition {
  readonly variable: Name;
  readonly branches: Branch[];
  fit?: Fit;
  readonly documentation: string[];
  /** The comments that stand apart before it. */
  readonly preamble: Paragraph[];
}

export interface Model {
  readonly definitions: readonly Definition[];
  /** The comments after the last equation. */
  readonly epilogue: readonly Paragraph[];
}

export const number = (digits: string | number): Expression => ({ kind: "number", digits: String(digits) });

export const binary = (left: Expression, operator: Operator, right: Expression): Expression => ({
  kind: "binary",
  operator,
  operands: [left, right],
});

export const call = (name: ExpressionOf<"call">["name"], ...operands: Expression[]): Expression => ({
  kind: "call",
  name,
  operands,
});

export const choice = (...operands: ExpressionOf<"if">["operands"]): Expression => ({ kind: "if", operands });

export function shifted(operand: Expression, periods: number): Expression {
  if (operand.kind === "shift") return shifted(operand.operands[0], operand.periods + periods);
  return periods === 0 || operand.kind === "number" ? operand : { kind: "shift", periods, operands: [operand] };
}

export const isComparison = (operator: string): operator is Comparison =>
  (COMPARISONS as readonly string[]).includes(operator);

export const isBoolean = (expression: Expression): boolean =>
  "operator" in expression && PRECEDENCE[expression.operator] < PRECEDENCE["+"];

export function replaceNames(expression: Expression, replace: (name: Name) => Expression): Expression {
  if (expression.kind === "name") return replace(expression);
  if (expression.kind === "number") return expression;
  const operands: readonly Expression[] = expression.operands.map((operand) => replaceNames(operand, replace));
  return { ...expression, operands } as Expression;
}

export const namesIn = (expression: Expression): Name[] =>
  expression.kind === "name" ? [expression] : expression.kind === "number" ? [] : expression.operands.flatMap(namesIn);

/** Equal for expressions that are written alike. */
export const keyOf = (expression: Expression): string =>
  JSON.stringify(expression, (field, value) => (field === "span" ? undefined : field === "digits" ? +value : value));

/** The value of arithmetic on numbers alone, and otherwise NaN. */
export function constantOf(expression: Expression): number {
  if (expression.kind === "number") return Number(expression.digits);
  if (!("operator" in expression) || isBoolean(expression)) return NaN;
  const [a, b] = expression.operands.map(constantOf);
  if (expression.kind === "unary") return -a;
  if (Number.isNaN(a)) return NaN;
  const results: Partial<Record<Operator, number>> = { "+": a + b, "-": a - b, "*": a * b, "/": a / b, "^": a ** b };
  return results[expression.operator] ?? NaN;
}
