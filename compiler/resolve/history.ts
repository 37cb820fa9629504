// Ties a model to a database: `init from`, `track`, the residuals that they give, and `bootstrap`.

import * as messages from "../../diagnostics/names.js";
import type { Expression, StatementOf } from "../../grammar/syntax.js";
import type { Transform } from "../functions.js";
import type { Change, Dimension, Scenario, Term, Variable } from "../model.js";
import { matchArguments, onlyClauses, type Call } from "./arguments.js";
import { placeIn, variableTerm as use, type Context, type Place } from "./context.js";
import { invert } from "./equations.js";
import { lookUp, requireDeclared } from "./lookup.js";
import type { Scope } from "./scope.js";
import { apply, lagged, resolveTerm } from "./terms.js";

/** The left side of an equation, as a value. */
export function leftSide(context: Context, place: Place, variable: Variable, transform?: Transform): Term {
  const { span } = variable;
  const now = use(variable, span);
  if (transform === "diff") return apply("-", span, now, lagged(context, place, now, span));
  if (transform === "dlog") return apply("log", span, apply("/", span, now, lagged(context, place, now, span)));
  return transform ? apply(transform, span, now) : now;
}

export function declareHistory(context: Context, scope: Scope, { table, tracks, span }: StatementOf<"history">): void {
  const entity = lookUp(context, scope, "value", table);
  if (entity.kind === "broken" || !requireDeclared(context, scope, context.model.time, span)) return;
  if (entity.kind !== "group" || !entity.table) return context.report(messages.notATable(table.span));
  const observed = new Map<Variable, Term>();
  for (const [name, column] of entity.scope.ownEntries("value")) {
    const own = scope.own("value", name);
    if (
      column.kind !== "variable" ||
      own?.kind !== "variable" ||
      own.variable.role !== "equation" ||
      own.variable.residual
    )
      continue;
    observed.set(own.variable, use(column.variable, span));
    own.variable.residual = context.variable(scope, `residual(${own.variable.name})`, own.variable.span, "inner");
  }
  if (observed.size === 0) context.report(messages.nothingInCommon(table.span));
  const [baseline] = context.model.scenarios;
  const scenario: Scenario = { ...baseline, dataOf: baseline, observed, quiet: true };
  context.later("complete", () => {
    for (const [variable, data] of observed) {
      variable.init ??= data;
      variable.terminal ??= data;
      const place = placeIn(scope, variable.name);
      const { transform, right = variable.definition } = variable.sides ?? {};
      const gap = apply("-", variable.span, leftSide(context, place, variable, transform), right);
      // A draw or an unknown has no right side to fall short of.
      const value: Term = variable.sides ? gap : apply("-", variable.span, data, data);
      variable.residual!.definition = { kind: "inScenario", value, scenario, span: variable.span };
      if (!tracks || !variable.sides) continue;
      context.tracked.push(variable);
      variable.definition = invert(
        context,
        place,
        variable,
        transform,
        apply("+", right.span, right, use(variable.residual!, span)),
      );
    }
  });
}

function residualVariable(context: Context, scope: Scope, name: Expression): Variable | undefined {
  const entity = lookUp(context, scope, "value", name);
  if (entity.kind === "variable" && entity.variable.residual) return entity.variable.residual;
  return entity.kind === "broken" ? undefined : context.report(messages.noResidual(name.span));
}

export function residualOf(context: Context, scope: Scope, call: Call): Term | undefined {
  const given = onlyClauses(context, call) && matchArguments(context, call, ["x"]);
  const variable = given ? residualVariable(context, scope, given[0]!) : undefined;
  return variable && use(variable, call.span);
}

/**
 * Each path and period draws one period of the pool, and all equations take their residuals from that one, which keeps
 * their correlation. The pool's mean is taken off, so that the shocks have no drift.
 */
export function resolveBootstrap(
  context: Context,
  scope: Scope,
  { names, first, last, span }: StatementOf<"bootstrap">,
): Change[] {
  const { model, tracked } = context;
  const all = tracked.map((variable) => variable.residual!);
  const residuals = names.length > 0 ? names.flatMap((name) => residualVariable(context, scope, name) ?? []) : all;
  const place = placeIn(scope, "bootstrap");
  const [from, to] = [first, last].map((end) => resolveTerm(context, place, end));
  if (all.length === 0 || residuals.some((residual) => !all.includes(residual)))
    context.report(messages.nothingTracked(span));
  if (scope.setting.trial || !requireDeclared(context, scope, model.path, span)) return [];
  const order = model.dimensions.length;
  const pool: Dimension = {
    name: "pool",
    order,
    declarations: [{ value: from, last: to, span }],
    domain: { kind: "unknown" },
  };
  model.dimensions.push(pool);
  const periods: Term = { kind: "dimension", dimension: pool, span };
  const drawn = context.share(place, {
    kind: "draw",
    distribution: "choice",
    operands: [periods],
    over: [model.time, model.path],
    name: "bootstrap",
    span,
  });
  return residuals.map((variable) => {
    const at = (value: Term): Term => ({
      kind: "subscript",
      value: { kind: "inScenario", value: use(variable, span), scenario: model.scenarios[0], span },
      indices: [{ dimension: model.time, value }],
      span,
    });
    const mean: Term = { kind: "reduce", reducer: "mean", value: at(periods), over: [pool], by: [], span };
    return { variable, target: use(variable, span), operator: "+=", value: apply("-", span, at(drawn), mean), span };
  });
}
