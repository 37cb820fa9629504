// Turns an expression into a term, with every name looked up.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import { rootOf, type Argument, type Expression, type ExpressionOf } from "../../grammar/syntax.js";
import type { Dimension, Index, Operation, Term } from "../model.js";
import { literalValue, PLAIN, scaleOf, type Unit } from "../units.js";
import { resolveCall } from "./calls.js";
import { variableTerm, type Context, type Place } from "./context.js";
import { lookUp, lookUpDimension, peek, requireDeclared } from "./lookup.js";
import { dimensionIn } from "./scope.js";
import { inEachScenario } from "./suppositions.js";
import { memberOfCall } from "./templates.js";
import { resolveUnit, unitOf } from "./units.js";

export const numberTerm = (value: number, span: Span, unit = PLAIN): Term => ({
  kind: "number",
  value,
  unit,
  span,
  inferred: undefined,
});

export function apply(operation: Operation, span: Span, ...operands: Term[]): Term {
  return { kind: "apply", operation, operands, span, inferred: undefined };
}

/** `value[t - periods]` */
export function lagged(context: Context, place: Place, value: Term, span: Span, periods = numberTerm(1, span)): Term {
  const { time } = context.model;
  if (!requireDeclared(context, place.scope, time, span)) return { kind: "error", span };
  const index = {
    dimension: time,
    value: apply("-", span, { kind: "dimension", dimension: time, span, inferred: undefined }, periods),
  };
  return { kind: "subscript", value, indices: [index], span, inferred: undefined };
}

/** `shape` names the dimensions of a list, outermost first. */
export function resolveTerm(
  context: Context,
  place: Place,
  expression: Expression,
  shape?: readonly Dimension[],
): Term {
  const { span } = expression;
  switch (expression.kind) {
    case "number":
      return resolveNumber(context, place, expression);
    case "text":
      context.model.texts.add(expression.value);
      return { kind: "text", value: expression.value, span, inferred: undefined };
    case "period":
      return { kind: "period", period: expression.period, span };
    case "boolean":
      return { kind: "boolean", value: expression.value, span };
    case "name":
    case "member":
      return resolveName(context, place, expression);
    case "group": {
      const inner = resolveTerm(context, place, expression.inner);
      if (inner.kind !== "apply") return { ...inner, span };
      return { kind: "apply", operation: inner.operation, operands: inner.operands, span, inferred: undefined };
    }
    case "list":
      return resolveList(context, place, expression, shape);
    case "unary": {
      const operand = resolveTerm(context, place, expression.operand);
      if (expression.operator === "+") return operand;
      return apply(expression.operator === "-" ? "negate" : "not", span, operand);
    }
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "in" || operator === "not in") return resolveMembership(context, place, expression);
      return apply(operator, span, resolveTerm(context, place, left), resolveTerm(context, place, right));
    }
    case "if":
      return apply(
        "if",
        span,
        resolveTerm(context, place, expression.condition),
        resolveTerm(context, place, expression.ifTrue),
        resolveTerm(context, place, expression.ifFalse),
      );
    case "subscript":
      return resolveSubscript(context, place, expression);
    case "inScenario": {
      const value = resolveTerm(context, place, expression.value);
      const cases =
        peek(place.scope, "scenario", expression.scenario) ?? peek(place.scope, "value", expression.scenario);
      if (cases?.kind === "dimension") return inEachScenario(context, place, value, cases.dimension, span);
      const entity = lookUp(context, place.scope, "scenario", expression.scenario);
      return entity.kind === "scenario" ? { kind: "inScenario", value, scenario: entity.scenario, span } : value;
    }
    case "call":
      return resolveCall(context, place, expression);
  }
}

/** `x in [a, b]` is `x == a or x == b`. */
function resolveMembership(context: Context, place: Place, expression: ExpressionOf<"binary">): Term {
  const { operator, left, right, span } = expression;
  const given = resolveTerm(context, place, left);
  if (right.kind !== "list") return context.fail(messages.needsList(right.span));
  const value = given.kind === "dimension" ? given : context.share(place, given);
  const tests = right.items.map((item) => apply("==", span, value, resolveTerm(context, place, item)));
  const anyOf = (some: Term[]): Term => {
    const half = some.length >> 1;
    return half === 0 ? some[0] : apply("or", span, anyOf(some.slice(0, half)), anyOf(some.slice(half)));
  };
  return operator === "in" ? anyOf(tests) : apply("not", span, anyOf(tests));
}

function resolveList(context: Context, place: Place, list: ExpressionOf<"list">, shape?: readonly Dimension[]): Term {
  const items = list.items.map((item) => resolveTerm(context, place, item, shape?.slice(1)));
  return { kind: "list", items, dimension: shape?.[0], span: list.span };
}

function resolveSubscript(context: Context, place: Place, expression: ExpressionOf<"subscript">): Term {
  const { span } = expression;
  const value = resolveTerm(context, place, expression.value);
  const indices = expression.indices.map((index) => resolveIndex(context, place, index));
  return indices.every((index) => index !== undefined)
    ? { kind: "subscript", value, indices, span, inferred: undefined }
    : { kind: "error", span };
}

function resolveNumber(context: Context, place: Place, expression: ExpressionOf<"number">): Term {
  const { digits, span } = expression;
  if (!expression.unit) return finite(context, Number(digits), PLAIN, span);
  const term = context.quantities.get(expression) ?? resolveQuantity(context, place, expression, expression.unit);
  if (term.kind === "number") context.quantities.set(expression, term);
  return term;
}

function finite(context: Context, value: number, unit: Unit, span: Span): Term {
  return Number.isFinite(value) ? numberTerm(value, span, unit) : context.fail(messages.numberTooLarge(span));
}

function resolveQuantity(
  context: Context,
  place: Place,
  { digits, span }: ExpressionOf<"number">,
  written: Expression,
): Term {
  const { scope } = place;
  const isValue = (part: Expression): boolean => !peek(scope, "unit", part) && Boolean(peek(scope, "value", part));
  if (written.kind === "binary" && (written.operator === "*" || written.operator === "/") && isValue(written.right)) {
    // In `100 EUR/loans` the last name turns out to be a variable.
    const left = resolveNumber(context, place, { kind: "number", digits, unit: written.left, span });
    const divides = /[/^]\s*$/.test(span.source.text.slice(Math.max(0, span.start - 80), span.start));
    if (!divides) return apply(written.operator, span, left, resolveTerm(context, place, written.right));
  }
  if (isValue(written)) return context.fail(messages.missingTimes(span, digits, written.span));
  const unit = resolveUnit(context, scope, written);
  return unit ? finite(context, literalValue(digits, unit), unit, span) : { kind: "error", span };
}

function resolveName(context: Context, place: Place, expression: ExpressionOf<"name" | "member">): Term {
  const { scope } = place;
  const { span } = expression;
  const found = peek(scope, "value", expression);
  if (!found) {
    const root = rootOf(expression);
    if (root.kind === "call") return memberOfCall(context, place, root, expression);
    const unit = peek(scope, "unit", expression);
    if (unit?.kind === "unit") {
      const named = unit.resolve();
      return named
        ? { kind: "number", value: scaleOf(unitOf(named)), unit: unitOf(named), span }
        : { kind: "error", span };
    }
    if (expression.kind === "name" && expression.name === "pi") return numberTerm(Math.PI, span);
    if (peek(scope, "function", expression)?.kind === "template") return context.fail(messages.notCalled(span));
  }
  const entity = found ?? lookUp(context, scope, "value", expression);
  if (entity.kind === "variable") return variableTerm(entity.variable, span);
  const dimension = dimensionIn(entity);
  if (dimension && requireDeclared(context, scope, dimension, span))
    return { kind: "dimension", dimension, span, inferred: undefined };
  if (dimension || entity.kind !== "group") return { kind: "error", span };
  const members = entity.scope.ownEntries("value").map(([name]) => name);
  return context.fail(messages.notAValue(span, members));
}

function resolveIndex(context: Context, place: Place, { name, path, value }: Argument): Index | undefined {
  const written: Expression | undefined = name ? { kind: "name", name: name.text, span: name.span } : path;
  const dimension = written && lookUpDimension(context, place.scope, written);
  const term = resolveTerm(context, place, value);
  if (written && !dimension) return undefined;
  return { dimension: dimension ?? (term.kind === "neighbour" ? term.dimension : undefined), value: term };
}
