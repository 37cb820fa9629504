// Declares and defines variables: equations, parameters, draws, their `init`, and instances of models.

import * as messages from "../../diagnostics/names.js";
import type { Expression, Identifier, StatementOf } from "../../grammar/syntax.js";
import { TRANSFORMS, type Transform } from "../functions.js";
import { NO_DIMENSIONS, type Dimension, type SolveBlock, type Term, type Variable } from "../model.js";
import { placeIn, variableTerm, type Context, type Place } from "./context.js";
import { lookUp, lookUpDimensions, peek } from "./lookup.js";
import { resolveDraw } from "./probability.js";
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
export function invert(
  context: Context,
  place: Place,
  variable: Variable,
  transform: Transform | undefined,
  value: Term,
): Term {
  if (!transform) return value;
  const { span } = variable;
  if (transform === "log") return apply("exp", span, value);
  if (transform === "logit") return apply("logistic", span, value);
  const before = lagged(context, place, variableTerm(variable, span), span);
  return transform === "diff" ? apply("+", span, before, value) : apply("*", span, before, apply("exp", span, value));
}

/** The dimensions that a variable has by where it stands: a portfolio's rows, except inside a function. */
export function inheritedDimensions({ setting: { rows, calls } }: Scope): readonly Dimension[] {
  return calls.some(({ template }) => template.statement.kind === "fn") ? NO_DIMENSIONS : rows;
}

/** `corp = m(x)` makes a group, not a variable. Returns false for any other equation. */
function declareInstance(
  context: Context,
  scope: Scope,
  name: Identifier,
  value: Expression,
  solve?: SolveBlock,
): boolean {
  const template = value.kind === "call" ? peek(scope, "function", value.callee) : undefined;
  if (value.kind !== "call" || template?.kind !== "template" || template.statement.kind !== "model") return false;
  const label = scope.setting.prefix + name.text;
  const inner = enter(context, placeIn(scope, label), value, template, `${label}.`);
  context.declare(scope, "value", name, inner ? { kind: "group", scope: inner } : BROKEN);
  if (inner) declareStatements(context, inner, template.statement.body, solve);
  return true;
}

export type Definition = StatementOf<"param" | "equation" | "draw" | "output">;

/** The equation's names are looked up in `home`, which in an `estimate` block also has the coefficients. */
export function declareVariable(
  context: Context,
  scope: Scope,
  statement: Definition,
  solve?: SolveBlock,
  home = scope,
): void {
  const { kind, left, span } = statement;
  const value = statement.value!;
  const name = definedName(left);
  if (!name || (left.kind !== "name" && (kind === "param" || kind === "draw"))) {
    const inner = left.kind === "subscript" ? definedName(left.value) : name;
    if (inner && !scope.own("value", inner.text)) scope.set("value", inner.text, BROKEN);
    return context.report(messages.badLeftSide(left.span, left.kind === "subscript"));
  }
  if (kind === "equation" && left.kind === "name" && declareInstance(context, scope, name, value, solve)) return;
  const { prefix } = scope.setting;
  const variable = context.variable(scope, prefix + name.text, span, kind === "param" ? kind : "equation", solve);
  context.declare(scope, "value", name, { kind: "variable", variable });
  context.later("define", () => {
    const over = lookUpDimensions(context, scope, statement.over);
    if (!over) return;
    const inherited = inheritedDimensions(scope);
    variable.over = over.length > 0 ? [...over, ...inherited] : inherited;
    const place = placeIn(home, variable.name);
    if (kind === "draw") return void (variable.definition = resolveDraw(context, place, value, over));
    const { transform } = splitTransform(left);
    variable.sides = { transform, right: resolveTerm(context, place, value, over) };
    variable.definition = invert(context, place, variable, transform, variable.sides.right);
  });
}

/** `init`, `terminal` and `start` each give a value to a variable that has its equation in the same block. */
export function defineCompanion(
  context: Context,
  scope: Scope,
  statement: StatementOf<"init" | "terminal" | "start">,
): void {
  const { kind, left, over, value, span } = statement;
  const { target, transform } = splitTransform(left);
  if (target.kind !== "name" || transform === "diff" || transform === "dlog")
    return context.report(messages.badInit(kind, left.span));
  const entity = scope.own("value", target.name) ?? lookUp(context, scope, "value", target);
  if (entity.kind === "broken") return;
  // A function's parameter can be another name for the caller's variable, which is not the function's to start.
  const variable = entity.kind === "variable" && entity.variable.role !== "argument" ? entity.variable : undefined;
  if (!scope.own("value", target.name) || variable?.name !== scope.setting.prefix + target.name) {
    return context.report(messages.initElsewhere(kind, target.name, target.span));
  }
  const earlier = variable[kind];
  if (earlier) return context.report(messages.declaredTwice(`${kind} ${target.name}`, span, earlier.span));
  const place = placeIn(scope, `${variable.name}:${kind}`);
  variable[kind] = invert(
    context,
    place,
    variable,
    transform,
    resolveTerm(context, place, value, lookUpDimensions(context, scope, over)),
  );
}
