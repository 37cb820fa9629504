// Turns an expression into a term, with every name looked up.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Argument, Expression, ExpressionOf } from "../../grammar/syntax.js";
import type { Dimension, Index, Operation, Term } from "../model.js";
import { literalValue, PLAIN, scaleOf } from "../units.js";
import { resolveCall } from "./calls.js";
import type { Context, Place } from "./context.js";
import { lookUp, lookUpDimension, peek, requireDeclared } from "./lookup.js";
import { dimensionIn } from "./scope.js";
import { inEachScenario } from "./suppositions.js";
import { resolveUnit, unitOf } from "./units.js";

export const numberTerm = (value: number, span: Span): Term => ({ kind: "number", value, unit: PLAIN, span });

export function apply(operation: Operation, span: Span, ...operands: Term[]): Term {
  return { kind: "apply", operation, operands, span };
}

/** `value[t - periods]` */
export function lagged(context: Context, place: Place, value: Term, span: Span, periods = numberTerm(1, span)): Term {
  const { time } = context.model;
  if (!requireDeclared(context, place.scope, time, span)) return { kind: "error", span };
  const index = { dimension: time, value: apply("-", span, { kind: "dimension", dimension: time, span }, periods) };
  return { kind: "subscript", value, indices: [index], span };
}

/** `shape` names the dimensions of a list, outermost first. */
export function resolveTerm(
  context: Context,
  place: Place,
  expression: Expression,
  shape?: readonly Dimension[],
): Term {
  const resolve = (part: Expression): Term => resolveTerm(context, place, part);
  const { span } = expression;
  switch (expression.kind) {
    case "number":
      return resolveNumber(context, place, expression);
    case "text":
      context.model.texts.add(expression.value);
      return expression;
    case "period":
    case "boolean":
      return expression;
    case "name":
    case "member":
      return resolveName(context, place, expression);
    case "group":
      return { ...resolve(expression.inner), span };
    case "list": {
      const items = expression.items.map((item) => resolveTerm(context, place, item, shape?.slice(1)));
      return { kind: "list", items, dimension: shape?.[0], span };
    }
    case "unary": {
      const operand = resolve(expression.operand);
      if (expression.operator === "+") return operand;
      return apply(expression.operator === "-" ? "negate" : "not", span, operand);
    }
    case "binary":
      return apply(expression.operator, span, resolve(expression.left), resolve(expression.right));
    case "if":
      return apply("if", span, ...[expression.condition, expression.ifTrue, expression.ifFalse].map(resolve));
    case "subscript": {
      const value = resolve(expression.value);
      const indices = expression.indices.map((index) => resolveIndex(context, place, index));
      return indices.every((index) => index !== undefined)
        ? { kind: "subscript", value, indices, span }
        : { kind: "error", span };
    }
    case "inScenario": {
      const value = resolve(expression.value);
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

function resolveNumber(context: Context, place: Place, { digits, unit: written, span }: ExpressionOf<"number">): Term {
  const { scope } = place;
  const isValue = (part: Expression): boolean => !peek(scope, "unit", part) && Boolean(peek(scope, "value", part));
  if (written?.kind === "binary" && written.operator !== "^" && isValue(written.right)) {
    // In `100 EUR/loans` the last name turns out to be a variable.
    const left = resolveNumber(context, place, { kind: "number", digits, unit: written.left, span });
    const divides = /[/^]\s*$/.test(span.source.text.slice(Math.max(0, span.start - 80), span.start));
    if (!divides) return apply(written.operator, span, left, resolveTerm(context, place, written.right));
  }
  if (written && isValue(written)) return context.fail(messages.missingTimes(span, digits, written.span));
  const unit = written ? resolveUnit(context, scope, written) : PLAIN;
  if (!unit) return { kind: "error", span };
  const value = written ? literalValue(digits, unit) : Number(digits);
  return Number.isFinite(value) ? { kind: "number", value, unit, span } : context.fail(messages.numberTooLarge(span));
}

function resolveName(context: Context, { scope }: Place, expression: ExpressionOf<"name" | "member">): Term {
  const { span } = expression;
  if (!peek(scope, "value", expression)) {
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
  const entity = lookUp(context, scope, "value", expression);
  if (entity.kind === "variable") return { kind: "variable", variable: entity.variable, span };
  const dimension = dimensionIn(entity);
  if (dimension && requireDeclared(context, scope, dimension, span)) return { kind: "dimension", dimension, span };
  if (dimension || entity.kind !== "group") return { kind: "error", span };
  const members = entity.scope.ownEntries("value").map(([name]) => name);
  return context.fail(messages.notAValue(span, members));
}

function resolveIndex(context: Context, place: Place, { name, path, value }: Argument): Index | undefined {
  const written: Expression | undefined = name ? { kind: "name", name: name.text, span: name.span } : path;
  const dimension = written && lookUpDimension(context, place.scope, written);
  const callee = value.kind === "call" && value.callee.kind === "name" ? value.callee.name : undefined;
  const isNeighbour = (callee === "previous" || callee === "next") && !place.scope.find("function", callee);
  if (isNeighbour && value.kind === "call" && value.arguments.length === 1) {
    const offset = callee === "next" ? 1 : -1;
    const along = lookUpDimension(context, place.scope, value.arguments[0].value);
    return (
      along && {
        dimension: dimension ?? along,
        value: { kind: "neighbour", dimension: along, offset, span: value.span },
      }
    );
  }
  const index = { dimension, value: resolveTerm(context, place, value) };
  return written && !dimension ? undefined : index;
}
