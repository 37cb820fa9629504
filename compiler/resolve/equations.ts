// Declares and defines variables: equations, parameters, draws, their `init`, and instances of models.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression, Identifier, StatementOf } from "../../grammar/syntax.js";
import { TRANSFORMS, type Transform } from "../functions.js";
import type { Term, Variable } from "../model.js";
import { resolveDraw } from "./calls.js";
import { placeIn, type Context, type Place } from "./context.js";
import { lookUp, lookUpDimensions, peek } from "./lookup.js";
import { BROKEN, type Scope } from "./scope.js";
import { declareStatements } from "./statements.js";
import { enter } from "./templates.js";
import { apply, lagged, resolveTerm } from "./terms.js";

/** Takes `logit(x)` apart; any other left side is its own target. */
export function splitTransform(left: Expression): { target: Expression; transform?: Transform } {
  if (left.kind !== "call" || left.arguments.length !== 1 || left.over || left.by || left.where)
    return { target: left };
  const { callee } = left;
  const transform = TRANSFORMS.find((name) => callee.kind === "name" && callee.name === name);
  return transform ? { target: left.arguments[0].value, transform } : { target: left };
}

export function definedName(left: Expression): Identifier | undefined {
  const { target } = splitTransform(left);
  return target.kind === "name" ? { text: target.name, span: target.span } : undefined;
}

/** Solves `transform(variable) = value` for the variable. */
function invert(context: Context, place: Place, variable: Variable, left: Expression, value: Term, span: Span): Term {
  const before = (): Term => lagged(context, place, { kind: "variable", variable, span: left.span }, left.span);
  const inverses: Record<Transform, () => Term> = {
    log: () => apply("exp", span, value),
    logit: () => apply("logistic", span, value),
    diff: () => apply("+", span, before(), value),
    dlog: () => apply("*", span, before(), apply("exp", span, value)),
  };
  const { transform } = splitTransform(left);
  return transform ? inverses[transform]() : value;
}

/** `corp = m(x)` makes a group, not a variable. Returns false for any other equation. */
function declareInstance(context: Context, scope: Scope, name: Identifier, value: Expression): boolean {
  const template = value.kind === "call" ? peek(scope, "function", value.callee) : undefined;
  if (value.kind !== "call" || template?.kind !== "template" || template.statement.kind !== "model") return false;
  const label = scope.setting.prefix + name.text;
  const inner = enter(context, placeIn(scope, label), value, template, `${label}.`);
  context.declare(scope, "value", name, inner ? { kind: "group", scope: inner } : BROKEN);
  if (inner) declareStatements(context, inner, template.statement.body);
  return true;
}

export type Definition = StatementOf<"param" | "equation" | "draw" | "output">;

export function declareVariable(context: Context, scope: Scope, statement: Definition, inSolve: boolean): void {
  const { kind, left, span } = statement;
  const value = statement.value!;
  const name = definedName(left);
  if (!name || (left.kind !== "name" && (kind === "param" || kind === "draw"))) {
    const inner = left.kind === "subscript" ? definedName(left.value) : name;
    if (inner && !scope.own("value", inner.text)) scope.set("value", inner.text, BROKEN);
    return context.report(messages.badLeftSide(left.span, left.kind === "subscript"));
  }
  if (kind === "equation" && left.kind === "name" && declareInstance(context, scope, name, value)) return;
  const { prefix, rows, block, calls } = scope.setting;
  const variable = context.variable(scope, prefix + name.text, span, kind === "param" ? kind : "equation", inSolve);
  context.declare(scope, "value", name, { kind: "variable", variable });
  context.later("define", () => {
    const over = lookUpDimensions(context, scope, statement.over);
    if (!over) return;
    const inFunction = block === "fn" || calls.some(({ template }) => template.statement.kind === "fn");
    variable.over = inFunction ? over : [...over, ...rows];
    const place = placeIn(scope, variable.name);
    variable.definition =
      kind === "draw"
        ? resolveDraw(context, place, value, over)
        : invert(context, place, variable, left, resolveTerm(context, place, value, over), span);
  });
}

export function defineInit(context: Context, scope: Scope, { left, over, value, span }: StatementOf<"init">): void {
  const { target, transform } = splitTransform(left);
  if (target.kind !== "name" || transform === "diff" || transform === "dlog") {
    return context.report(messages.badInit(left.span));
  }
  const entity = scope.own("value", target.name) ?? lookUp(context, scope, "value", target);
  if (entity.kind === "broken") return;
  if (entity.kind !== "variable" || !scope.own("value", target.name) || entity.variable.role === "argument") {
    return context.report(messages.initElsewhere(target.name, target.span));
  }
  const { variable } = entity;
  // A function's parameter can be another name for the caller's variable, whose history is not the function's to set.
  if (variable.name !== scope.setting.prefix + target.name) {
    return context.report(messages.initElsewhere(target.name, target.span));
  }
  if (variable.init) return context.report(messages.declaredTwice(`init ${target.name}`, span, variable.init.span));
  const place = placeIn(scope, `${variable.name}:init`);
  const term = resolveTerm(context, place, value, lookUpDimensions(context, scope, over));
  variable.init = invert(context, place, variable, left, term, span);
}
