// Writes out a function, a model or a shock for one use. Each use gets variables of its own, so it takes on the
// dimensions of its arguments and has its own draws.

import * as messages from "../../diagnostics/names.js";
import { MOST_NESTING } from "../../grammar/limits.js";
import type { Expression, Identifier } from "../../grammar/syntax.js";
import type { Dimension, Term } from "../model.js";
import { matchArguments, onlyClauses, type Call } from "./arguments.js";
import { placeIn, variableTerm, type Context, type Place } from "./context.js";
import { lookUpDimension, peek, peekDimension } from "./lookup.js";
import { BROKEN, Scope, type Template } from "./scope.js";
import { declareStatements } from "./statements.js";
import { TYPE_NAMES } from "./tables.js";
import { resolveTerm } from "./terms.js";

/** A dimension, a table or a function is passed as itself; anything else as a value. */
function bind(context: Context, scope: Scope, name: Identifier, given: Expression, from: Place): void {
  const value = peek(from.scope, "value", given);
  const callable = value ? undefined : peek(from.scope, "function", given);
  if (callable) context.declare(scope, "function", name, callable);
  // A model's argument is a variable of its own, so that a scenario can shock `corp.x` and leave `x` alone.
  else if (value && (value.kind !== "variable" || (scope.setting.block !== "model" && !scope.setting.supposing))) {
    context.declare(scope, "value", name, value);
  } else {
    const variable = context.variable(scope, scope.setting.prefix + name.text, given.span, "argument");
    context.declare(scope, "value", name, { kind: "variable", variable });
    context.later("define", () => (variable.definition = resolveTerm(context, from, given)));
  }
}

/** A column can have other types, which a parameter might be thought to have too. */
function lookUpType(context: Context, scope: Scope, type: Expression): Dimension | undefined {
  const isColumns = peek(scope, "unit", type) || (type.kind === "name" && TYPE_NAMES.includes(type.name));
  return isColumns && !peekDimension(scope, type)
    ? context.report(messages.notAParameterType(type.span))
    : lookUpDimension(context, scope, type);
}

/** The argument of `fn f(class: d)` is `d[d = class]`: the label that is spelt as what is given. */
function bindLabel(
  context: Context,
  scope: Scope,
  name: Identifier,
  given: Expression,
  from: Place,
  dimension: Dimension,
): void {
  const { span } = given;
  const variable = context.variable(scope, scope.setting.prefix + name.text, span, "argument");
  context.declare(scope, "value", name, { kind: "variable", variable });
  context.later("define", () => {
    const indices = [{ dimension, value: resolveTerm(context, from, given) }];
    variable.definition = { kind: "subscript", value: { kind: "dimension", dimension, span }, indices, span };
  });
}

/** The scope for one use of `template`, with its parameters about to be bound. */
export function enter(
  context: Context,
  from: Place,
  call: Call,
  template: Template,
  prefix: string,
): Scope | undefined {
  const { kind, name, parameters } = template.statement;
  const outer = from.scope.setting;
  template.used = true;
  const repeat = outer.calls.findIndex((earlier) => earlier.template === template);
  if (repeat >= 0) {
    const chain = outer.calls.slice(repeat).map((earlier) => earlier.template.statement.name.text);
    return context.report(messages.recursiveCall(kind, call.span, chain));
  }
  if (outer.calls.length >= MOST_NESTING)
    return context.report(messages.callsTooDeep(name.text, call.span, MOST_NESTING));
  const spelt = parameters.map((parameter) => parameter.name.text + (parameter.default ? "?" : ""));
  const given = onlyClauses(context, call) && matchArguments(context, call, spelt);
  if (!given) return undefined;
  const calls = [...outer.calls, { template, span: call.span }];
  const { rows, supposing, main, trial } = outer;
  const scope = new Scope(template.scope, { block: kind, prefix, rows, calls, supposing, main, trial });
  context.record(template.statement, scope);
  context.later("bind", () => {
    for (let at = 0; at < parameters.length; at++) {
      const parameter = parameters[at];
      // A default may use the parameters before it, and a parameter hides no name from its own default.
      const value = given[at] ?? parameter.default!;
      const home = given[at] ? from : placeIn(defaultsScope(scope, template, at), prefix + parameter.name.text);
      if (!parameter.type) bind(context, scope, parameter.name, value, home);
      else {
        const dimension = lookUpType(context, defaultsScope(scope, template, at), parameter.type);
        if (dimension) bindLabel(context, scope, parameter.name, value, home, dimension);
        else context.declare(scope, "value", parameter.name, BROKEN);
      }
    }
  });
  return scope;
}

function defaultsScope(scope: Scope, template: Template, count: number): Scope {
  const earlier = new Scope(template.scope, scope.setting);
  for (const { name } of template.statement.parameters.slice(0, count)) {
    const entity = scope.own("value", name.text);
    if (entity) earlier.set("value", name.text, entity);
  }
  return earlier;
}

function labelOfCall(place: Place, name: string): string {
  const count = ((place.callCounts ??= new Map()).get(name) ?? 0) + 1;
  place.callCounts.set(name, count);
  return `${place.owner}:${name}${count > 1 ? `#${count}` : ""}`;
}

const rootedAt = (root: Expression, path: Expression): Expression =>
  path.kind === "member" ? { ...path, owner: rootedAt(root, path.owner) } : root;

/** `m(x).y` is a use of the model that has no name, and so shows no outputs. */
export function memberOfCall(context: Context, place: Place, call: Call, path: Expression): Term {
  const { span } = path;
  const template = peek(place.scope, "function", call.callee);
  if (template?.kind !== "template" || template.statement.kind !== "model") {
    const term = resolveTerm(context, place, call);
    return term.kind === "error" ? term : context.fail(messages.noMembers(call.span));
  }
  const label = labelOfCall(place, template.statement.name.text);
  const outer = place.scope.child({ main: false });
  const scope = enter(context, placeIn(outer, label), call, template, `${label}.`);
  if (!scope) return { kind: "error", span };
  declareStatements(context, scope, template.statement.body);
  outer.set("value", label, { kind: "group", scope });
  const named = rootedAt({ kind: "name", name: label, span: call.span }, path);
  const result = context.variable(place.scope, label, span, "inner");
  context.later("define", () => (result.definition = resolveTerm(context, placeIn(outer, label), named)));
  return variableTerm(result, span);
}

export function callFunction(context: Context, place: Place, call: Call, template: Template): Term | undefined {
  const { kind, name, body } = template.statement;
  if (kind === "model") {
    template.used = true;
    return context.report(messages.modelInExpression(call.span, name.text));
  }
  const label = labelOfCall(place, name.text);
  const scope = enter(context, place, call, template, `${label}.`);
  if (!scope) return undefined;
  const result = context.variable(scope, label, call.span, "inner");
  declareStatements(context, scope, body);
  defineResult(context, scope, template, (term) => (result.definition = term));
  return variableTerm(result, call.span);
}

function defineResult(context: Context, scope: Scope, { statement }: Template, take: (term: Term) => void): void {
  const results = statement.body.filter((inner) => inner.kind === "return");
  if (results.length !== 1 && statement.body.every((inner) => inner.kind !== "broken")) {
    context.report(messages.needsOneReturn(statement.name.text, results[1]?.span ?? statement.name.span));
  }
  const place = placeIn(scope, scope.setting.prefix.slice(0, -1));
  if (results.length > 0) context.later("define", () => take(resolveTerm(context, place, results[0].value)));
}

/** A scope in which a body that nothing uses can be resolved, only to find its mistakes. */
export function enterForTrial(context: Context, template: Template): Scope {
  const { kind, name, parameters } = template.statement;
  template.used = true;
  const scope = template.scope.child({ block: kind, trial: true, calls: [{ template, span: name.span }] });
  context.record(template.statement, scope);
  for (const parameter of parameters) {
    if (parameter.type) lookUpType(context, scope, parameter.type);
    context.declare(scope, "value", parameter.name, BROKEN);
    scope.set("function", parameter.name.text, BROKEN);
  }
  if (kind === "fn") defineResult(context, scope, template, () => {});
  return scope;
}
