// Declares a `solve` block. The unknowns of `solve for` are variables, each defined by one of the block's conditions.

import * as messages from "../../diagnostics/names.js";
import type { Expression, StatementOf } from "../../grammar/syntax.js";
import type { SolveBlock, Term } from "../model.js";
import { placeIn, type Context } from "./context.js";
import { inheritedDimensions } from "./equations.js";
import { lookUpDimensions } from "./lookup.js";
import type { Scope } from "./scope.js";
import { declareStatements } from "./statements.js";
import { apply, resolveTerm } from "./terms.js";

function areSound(
  context: Context,
  { unknowns, body, span }: StatementOf<"solve">,
  conditions: readonly StatementOf<"condition">[],
): boolean {
  const bad = conditions.find(({ value, goal }) =>
    goal ? conditions.length > 1 : value.kind !== "binary" || value.operator !== "==",
  );
  const balanced = conditions.length === unknowns.length || conditions[0]?.goal !== undefined;
  if (bad) context.report(messages.badCondition(bad.span));
  else if (!balanced && body.every(({ kind }) => kind !== "broken")) {
    context.report(messages.unbalanced(span, conditions.length, "equation", unknowns.length, "unknown"));
  }
  return !bad && balanced;
}

export function declareSolve(context: Context, scope: Scope, statement: StatementOf<"solve">): void {
  const { unknowns, iterates, body, span } = statement;
  const block: SolveBlock = { span, iterates };
  const conditions = unknowns.length > 0 ? body.filter((line) => line.kind === "condition") : [];
  const siblings = unknowns.map(({ name }) => {
    const variable = context.variable(scope, scope.setting.prefix + name.text, name.span, "equation", block);
    context.declare(scope, "value", name, { kind: "variable", variable });
    return variable;
  });
  declareStatements(
    context,
    scope,
    body.filter((line) => !conditions.includes(line as StatementOf<"condition">)),
    block,
  );
  if (unknowns.length === 0) return;
  context.later("define", () => {
    const place = placeIn(scope, siblings[0].name);
    const resolve = (part?: Expression): Term | undefined => part && resolveTerm(context, place, part);
    const terms = conditions.map(({ value }) => resolve(value)!);
    if (!areSound(context, statement, conditions)) return;
    const [{ goal }] = conditions;
    const minimise = goal !== undefined;
    const objective = minimise
      ? context.share(place, goal === "maximise" ? apply("negate", terms[0].span, terms[0]) : terms[0])
      : undefined;
    for (const [at, { over, low, high }] of unknowns.entries()) {
      const variable = siblings[at];
      const condition = objective ?? terms[at];
      variable.over = [...(lookUpDimensions(context, scope, over) ?? []), ...inheritedDimensions(scope)];
      variable.definition = {
        kind: "unknown",
        condition,
        minimise,
        low: resolve(low),
        high: resolve(high),
        siblings,
        span: condition.span,
      };
    }
  });
}
