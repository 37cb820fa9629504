// Works out the values that shape a program before it runs: file paths, the horizon, windows and lags.

import type { Period } from "../../grammar/period.js";
import type { Change, Operation, Scenario, Term, Variable } from "../model.js";
import { originOf } from "../supposition.js";

export type Constant = number | string | boolean | Period | readonly Constant[];

export const isPeriod = (value: Constant | undefined): value is Period =>
  typeof value === "object" && "ordinal" in value;

const MOST_DEPTH = 500;

const ARITHMETIC: Partial<Record<Operation, (...operands: number[]) => number | boolean>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) =>
    Number.isInteger(a) && Number.isInteger(b) && b >= 0 && b < 64 ? Number(BigInt(a) ** BigInt(b)) : NaN,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  and: (a, b) => Boolean(a && b),
  or: (a, b) => Boolean(a || b),
  not: (a) => !a,
  negate: (a) => -a,
  min: Math.min,
  max: Math.max,
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  year: (a) => a,
};

function calculate(operation: Operation, operands: readonly Constant[]): Constant | undefined {
  const [a, b] = operands;
  if (operation === "if") return operands[a ? 1 : 2];
  if (operation === "==" || operation === "!=") {
    const [left, right] = operands.map((side) => JSON.stringify(typeof side === "boolean" ? +side : side));
    return (left === right) === (operation === "==");
  }
  if (operation === "+" && typeof a === "string" && typeof b === "string") return a + b;
  if (isPeriod(a) && operation === "year") return Math.floor(a.ordinal / a.frequency);
  if (operands.some((operand) => typeof operand === "string" || Array.isArray(operand))) return undefined;
  const periods = operands.filter(isPeriod);
  const result = ARITHMETIC[operation]?.(
    ...operands.map((operand) => (isPeriod(operand) ? operand.ordinal : +operand)),
  );
  if (typeof result !== "number") return result;
  if (!Number.isFinite(result)) return undefined;
  const isSpan = operation === "-" && periods.length === 2;
  if (periods.length === 0 || isSpan) return result;
  return Number.isInteger(result) ? { frequency: periods[0].frequency, ordinal: result } : undefined;
}

/** The value of a term in `scenario`, or undefined if it depends on data, draws or a dimension. */
export type Constants = (term: Term) => Constant | undefined;

export function constantsOf(scenario: Scenario, onUse?: (change: Change) => void): Constants {
  const known = new Map<Variable, Constant | undefined>();

  function ofVariable(variable: Variable, depth: number): Constant | undefined {
    if (known.has(variable)) return known.get(variable);
    const origin = originOf(scenario, variable);
    if (origin) return constantsOf(origin, onUse)(variable.definition);
    known.set(variable, undefined);
    let value =
      variable.init || variable.terminal || variable.over.length > 0 ? undefined : evaluate(variable.definition, depth);
    for (const change of scenario.changes.filter((candidate) => candidate.variable === variable)) {
      const partial =
        change.during || change.announced || change.where || change.transform || change.target.kind !== "variable";
      const whole = partial ? undefined : evaluate(change.value, depth);
      const amount = change.severity && typeof whole === "number" ? undefined : whole;
      if (change.operator === "=" || amount === undefined) value = amount;
      else if (value !== undefined) value = calculate(change.operator[0] as Operation, [value, amount]);
      if (value !== undefined) onUse?.(change);
    }
    known.set(variable, value);
    return value;
  }

  function evaluate(term: Term, depth: number): Constant | undefined {
    if (depth > MOST_DEPTH) return undefined;
    if (term.kind === "number" || term.kind === "text" || term.kind === "boolean") return term.value;
    if (term.kind === "period") return term.period;
    if (term.kind === "variable") return ofVariable(term.variable, depth + 1);
    if (term.kind === "subscript" && term.value.kind === "dimension") {
      // `law[law = "normal"]` is that label.
      const { domain } = term.value.dimension;
      const label = evaluate(term.indices[0].value, depth + 1);
      return domain.kind === "labels" && domain.labels?.includes(label as string) ? label : undefined;
    }
    if (term.kind !== "apply" && term.kind !== "list") return undefined;
    const parts: Constant[] = [];
    for (const part of term.kind === "list" ? term.items : term.operands) {
      const value = evaluate(part, depth + 1);
      if (value === undefined) return undefined;
      parts.push(value);
    }
    return term.kind === "list" ? parts : calculate(term.operation, parts);
  }

  return (term) => evaluate(term, 0);
}

/** A year is written as a plain number. */
export function asPeriod(value: Constant | undefined): Period | undefined {
  if (typeof value === "number") return Number.isInteger(value) ? { frequency: 1, ordinal: value } : undefined;
  return isPeriod(value) ? value : undefined;
}
