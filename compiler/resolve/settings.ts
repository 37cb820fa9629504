// Applies what a caller sets from outside the files: parameters, the number of paths and the seed.

import { DuressError, type Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import { parseExpression } from "../../grammar/parse.js";
import { visit, type Term, type Variable } from "../model.js";
import { placeIn, type Context } from "./context.js";
import type { Scope } from "./scope.js";
import { numberTerm, resolveTerm } from "./terms.js";

export interface Settings {
  /** A Duress expression for each parameter. A parameter that holds text also takes it without quotes. */
  readonly set?: Readonly<Record<string, string>>;
  readonly paths?: number;
  readonly seed?: number;
}

/** Starts the path of every source that is a setting and no file. */
export const SETTING = "--";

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

function replacement(context: Context, scope: Scope, variable: Variable, text: string): Term {
  const span = spanOf(`set ${variable.name}`, text);
  const place = placeIn(scope, variable.name);
  if (holdsText(variable.definition) && !text.includes('"')) {
    return resolveTerm(context, place, { kind: "text", value: text, span });
  }
  try {
    return resolveTerm(context, place, parseExpression(span.source), variable.over);
  } catch (failure) {
    if (!(failure instanceof DuressError)) throw failure;
    return context.fail(failure.diagnostics[0]);
  }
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
    const variable = parameters.find((parameter) => parameter.name === name);
    if (variable) {
      const value = replacement(context, scope, variable, text);
      [variable.replaced, variable.definition] = [variable.definition, value];
    } else {
      const other = model.variables.find((candidate) => candidate.name === name);
      const names = parameters.map((parameter) => parameter.name);
      context.report(messages.notAParameter(name, spanOf("set", name), names, other?.span));
    }
  }
}
