// Applies what is set from outside a file, by its importer or the caller: parameters, the number of paths and the seed.

import { DuressError, textOf, type Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import { repeatedLabel } from "../../diagnostics/types.js";
import { parseExpression } from "../../grammar/parse.js";
import type { Expression, StatementOf } from "../../grammar/syntax.js";
import { visit, type Dimension, type Term, type Variable } from "../model.js";
import { SETTING } from "../paths.js";
import { placeIn, type Context } from "./context.js";
import { lookUp } from "./lookup.js";
import type { Scope } from "./scope.js";
import { numberTerm, resolveTerm } from "./terms.js";

export interface Settings {
  /** A Duress expression for each parameter. A parameter that holds text also takes it without quotes. */
  readonly set?: Readonly<Record<string, string>>;
  readonly paths?: number;
  readonly seed?: number;
}

function spanOf(flag: string, text: string): Span {
  return { source: { path: SETTING + flag, text }, start: 0, end: text.length };
}

function holdsText(term: Term): boolean {
  let text = false;
  if (term.kind === "text" || (term.kind === "apply" && term.operation === "+")) {
    visit(term, (part) => (text ||= part.kind === "text"));
  }
  return text;
}

/** A list given for a single value becomes a dimension, named after the parameter and labelled as the list is written. */
function sweep(context: Context, { name }: Variable, items: readonly Expression[]): Dimension {
  const { dimensions } = context.model;
  const labels = items.map((item) => (item.kind === "text" ? item.value : textOf(item.span)));
  const repeated = labels.findIndex((label, at) => labels.indexOf(label) < at);
  if (repeated >= 0) context.report(repeatedLabel(items[repeated].span));
  const dimension: Dimension = { name, order: dimensions.length, declarations: [], domain: { kind: "labels", labels } };
  dimensions.push(dimension);
  return dimension;
}

function replacement(context: Context, scope: Scope, variable: Variable, text: string): Term {
  const span = spanOf(`set ${variable.name}`, text);
  const place = placeIn(scope, variable.name);
  if (holdsText(variable.definition) && !text.includes('"')) {
    return resolveTerm(context, place, { kind: "text", value: text, span });
  }
  try {
    const expression = parseExpression(span.source);
    if (expression.kind === "list" && variable.over.length === 0)
      variable.over = [sweep(context, variable, expression.items)];
    return resolveTerm(context, place, expression, variable.over);
  } catch (failure) {
    if (!(failure instanceof DuressError)) throw failure;
    return context.fail(failure.diagnostics[0]);
  }
}

/** `param macro.rate = 2%` sets an imported parameter. Importers are read first, and the first to set one wins. */
export function overrideParameter(context: Context, scope: Scope, { left, value }: StatementOf<"param">): void {
  context.later("complete", () => {
    const entity = lookUp(context, scope, "value", left);
    const variable = entity.kind === "variable" ? entity.variable : undefined;
    if (variable?.role !== "param") {
      if (entity.kind !== "broken")
        context.report(messages.notAParameter(textOf(left.span), left.span, [], variable?.span));
    } else if (!variable.replaced) {
      const term = resolveTerm(context, placeIn(scope, variable.name), value, variable.over);
      [variable.replaced, variable.definition] = [variable.definition, term];
    } else if (variable.definition.span.source === left.span.source) {
      context.report(messages.declaredTwice(variable.name, left.span, variable.definition.span));
    }
  });
}

export function applySettings(context: Context, scope: Scope, { set = {}, paths, seed }: Settings): void {
  const { model } = context;
  const term = (flag: string, value: number): Term => numberTerm(value, spanOf(flag, String(value)));
  const count = paths === undefined ? undefined : term("paths", paths);
  if (count && model.path.declarations.length === 0) model.path.declarations.push({ span: count.span });
  context.later("define", () => {
    if (count) model.path.declarations.splice(0, Infinity, { last: count, span: count.span });
    if (seed !== undefined) model.seed = term("seed", seed);
  });
  context.finish();
  const parameters = model.variables.filter((variable) => variable.role === "param");
  for (const [name, text] of Object.entries(set)) {
    const other = model.variables.find((candidate) => candidate.name === name);
    // An imported parameter may be named without its prefix if that is clear.
    const matches = parameters.filter((parameter) =>
      other ? parameter.name === name : parameter.name.endsWith(`.${name}`),
    );
    const [variable] = matches;
    if (matches.length === 1) {
      const value = replacement(context, scope, variable, text);
      [variable.replaced, variable.definition] = [variable.definition, value];
    } else {
      const names = (matches.length > 0 ? matches : parameters).map((parameter) => parameter.name);
      context.report(messages.notAParameter(name, spanOf("set", name), names, other?.span));
    }
  }
}
