// Pairs the arguments of a call with the parameters of what is called.

import { textOf } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression, ExpressionOf } from "../../grammar/syntax.js";
import type { Context } from "./context.js";

export type Call = ExpressionOf<"call">;

/**
 * One entry a parameter, undefined where an optional one is left out; a repeated last parameter adds more entries.
 * Parameters are spelt as in `Signature`.
 */
export function matchArguments(
  context: Context,
  call: Call,
  parameters: readonly string[],
): (Expression | undefined)[] | undefined {
  if (call.arguments.length === parameters.length && call.arguments.every(({ name }) => !name))
    return call.arguments.map(({ value }) => value);
  const callee = textOf(call.callee.span);
  const names = parameters.map((parameter) => parameter.replace(/[?.]+$/, ""));
  const matched: (Expression | undefined)[] = names.map(() => undefined);
  let named = false;
  for (let position = 0; position < call.arguments.length; position++) {
    const { name, value } = call.arguments[position];
    const at = name ? names.indexOf(name.text) : position;
    if (name && at < 0) return context.report(messages.unknownParameter(callee, name, names));
    if (!name && named) return context.report(messages.positionalAfterNamed(value.span));
    if (at >= names.length && !parameters.at(-1)?.endsWith("...")) {
      return context.report(messages.tooManyArguments(callee, value.span, names));
    }
    if (matched[at]) return context.report(messages.argumentTwice(names[at], value.span));
    matched[at] = value;
    named ||= name !== undefined;
  }
  const missing = names.filter((_, at) => !matched[at] && !parameters[at].endsWith("?"));
  return missing.length > 0 ? context.report(messages.missingArguments(callee, call.span, missing, names)) : matched;
}

/** Reports `over`, `by` or `where` in a call that does not take it. */
export function onlyClauses(context: Context, call: Call, ...allowed: ("over" | "by" | "where")[]): boolean {
  if (!call.over && !call.by && !call.where) return true;
  const extra = (["over", "by", "where"] as const).find((clause) => call[clause] && !allowed.includes(clause));
  if (extra) context.report(messages.unexpectedClause(textOf(call.callee.span), extra, call.span));
  return !extra;
}
