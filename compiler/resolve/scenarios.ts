// Flattens each scenario into the list of changes that it makes, through its parents and the shocks it applies.

import { textOf } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { Expression, Statement, StatementOf, Timing } from "../../grammar/syntax.js";
import type { Change, Refit, Swap, Term, Variable } from "../model.js";
import type { Call } from "./arguments.js";
import { placeIn, type Context, type Place } from "./context.js";
import { splitTransform } from "./equations.js";
import { residualOf, resolveBootstrap } from "./history.js";
import { lookUp, requireDeclared } from "./lookup.js";
import type { ScenarioEntity, Scope } from "./scope.js";
import { defineCheck } from "./statements.js";
import { resolveFiles } from "./tables.js";
import { enter } from "./templates.js";
import { resolveTerm } from "./terms.js";

export type Step = Change | Swap | Refit | "quiet";

/** The variable that the left side of a change names. */
function variableIn(context: Context, scope: Scope, written: Expression): Variable | undefined {
  const named = written.kind === "subscript" ? written.value : written;
  if (named.kind === "call" && textOf(named.callee.span) === "residual") {
    const term = residualOf(context, scope, named);
    return term?.kind === "variable" ? term.variable : undefined;
  }
  const entity = lookUp(context, scope, "value", named);
  const variable = entity.kind === "variable" ? entity.variable : undefined;
  const ownParameter =
    variable?.role === "argument" && scope.setting.block === "shock" && variable.name.startsWith(scope.setting.prefix);
  if (variable && !ownParameter) return variable;
  if (entity.kind !== "broken")
    context.report(messages.cannotChange(named.span, entity.kind === "group" && entity.table !== undefined));
  return undefined;
}

/** What a change says of when and where; undefined if that needs time and the model has none. */
export function resolveTiming(
  context: Context,
  place: Place,
  { during, where, announced }: Timing,
): Pick<Change, keyof Timing> | undefined {
  const resolve = (part?: Expression): Term | undefined => part && resolveTerm(context, place, part);
  const dated = during ?? announced;
  if (dated && !requireDeclared(context, place.scope, context.model.time, dated.span)) return undefined;
  return {
    during: during && { first: resolve(during.first), last: resolve(during.last), span: during.span },
    where: resolve(where),
    announced: resolve(announced),
  };
}

function resolveChange(context: Context, scope: Scope, statement: StatementOf<"change">): Change[] {
  const { left, operator, span } = statement;
  const { target, transform } = splitTransform(left);
  const variable = variableIn(context, scope, target);
  const place = placeIn(scope, `${scope.setting.prefix}${variable?.name}`);
  const value = resolveTerm(context, place, statement.value, target.kind === "subscript" ? undefined : variable?.over);
  const timing = resolveTiming(context, place, statement);
  const lags = transform === "diff" || transform === "dlog";
  if (!variable || !timing || (lags && !requireDeclared(context, scope, context.model.time, left.span))) return [];
  return [
    {
      variable,
      target: resolveTerm(context, place, target),
      transform,
      operator,
      value,
      span,
      given: statement.given,
      owner: place.owner,
      ...timing,
    },
  ];
}

/** Each instrument's equation is replaced by one of the goals. They need no pairing: the solver takes them together. */
function resolveTarget(context: Context, scope: Scope, statement: StatementOf<"target">): Change[] {
  const { goals, instruments, span } = statement;
  const place = placeIn(scope, `${scope.setting.prefix}target`);
  const conditions = goals.map((goal) => resolveTerm(context, place, goal));
  const variables = instruments.map((instrument) => variableIn(context, scope, instrument));
  const timing = resolveTiming(context, place, statement);
  if (goals.length !== instruments.length)
    context.report(messages.unbalanced(span, goals.length, "goal", instruments.length, "instrument"));
  if (goals.length !== instruments.length || !timing || !variables.every((variable) => variable !== undefined))
    return [];
  return variables.map((variable, at) => {
    const value: Term = {
      kind: "unknown",
      condition: conditions[at],
      minimise: false,
      siblings: variables,
      span: goals[at].span,
    };
    return { variable, target: resolveTerm(context, place, instruments[at]), operator: "=", value, span, ...timing };
  });
}

function resolveRefit(context: Context, scope: Scope, statement: StatementOf<"reestimate">): Refit[] {
  const entity = lookUp(context, scope, "value", statement.fit);
  const timing = resolveTiming(context, placeIn(scope, scope.setting.prefix), statement);
  const estimation = entity.kind === "group" && entity.estimation?.method !== "ml" ? entity.estimation : undefined;
  if (!estimation && entity.kind !== "broken") context.report(messages.notAFit(statement.fit.span));
  return estimation && timing ? [{ estimation, during: timing.during, where: timing.where, span: statement.span }] : [];
}

export const isChange = (step: Step): step is Change => step !== "quiet" && "variable" in step;

function resolveApply(context: Context, scope: Scope, { shock, announced, span }: StatementOf<"apply">): Step[] {
  const call: Call = shock.kind === "call" ? shock : { kind: "call", callee: shock, arguments: [], span };
  const template = lookUp(context, scope, "shock", call.callee);
  if (template.kind !== "template") return [];
  const place = placeIn(scope, `${scope.setting.prefix}${template.statement.name.text}`);
  const inner = enter(context, place, call, template, `${place.owner}.`);
  const date = resolveTiming(context, place, { announced })?.announced;
  context.finish();
  const steps = (inner ? resolveSteps(context, inner, template.statement.body) : []).map((step): Step =>
    step === "quiet" ? step : { ...step, applied: [span, ...(step.applied ?? [])] },
  );
  if (date && !steps.every(isChange)) context.report(messages.announcedSwap(date.span));
  return date ? steps.filter(isChange).map((step) => ({ ...step, announced: date })) : steps;
}

export function resolveSteps(context: Context, scope: Scope, body: readonly Statement[]): Step[] {
  return body.flatMap((statement): Step[] => {
    if (statement.kind === "change") return resolveChange(context, scope, statement);
    if (statement.kind === "quiet") return ["quiet"];
    if (statement.kind === "reestimate") return resolveRefit(context, scope, statement);
    if (statement.kind === "target") return resolveTarget(context, scope, statement);
    if (statement.kind === "bootstrap") return resolveBootstrap(context, scope, statement);
    if (statement.kind === "apply") return resolveApply(context, scope, statement);
    if (statement.kind === "check" && scope.setting.block === "shock") {
      context.report(messages.misplaced("check", "shock", statement.span));
    }
    if (statement.kind !== "swap") return [];
    const entity = lookUp(context, scope, "value", statement.table);
    const files = resolveFiles(context, placeIn(scope, scope.setting.prefix), statement.files);
    if (entity.kind === "group" && entity.table) return [{ table: entity.table, files, span: statement.span }];
    if (entity.kind !== "broken") context.report(messages.notATable(statement.table.span));
    return [];
  });
}

export function resolveScenarios(context: Context, entities: readonly ScenarioEntity[]): void {
  const done = new Map<ScenarioEntity, Step[]>();

  function stepsOf(entity: ScenarioEntity, chain: readonly ScenarioEntity[]): Step[] {
    const { scenario, statement } = entity;
    if (!statement || done.has(entity)) return done.get(entity) ?? [];
    const inherited = statement.parents.flatMap((written) => {
      const parent = lookUp(context, entity.scope, "scenario", written);
      if (parent.kind !== "scenario") return [];
      if (parent !== entity && !chain.includes(parent)) return stepsOf(parent, [...chain, entity]);
      context.report(messages.circularDeclaration(parent.scenario.name, written.span));
      return [];
    });
    const scope = entity.scope.child({ block: "scenario", prefix: `${scenario.name}:` });
    // Two parents with an ancestor in common bring its changes once.
    const steps = [...new Set(inherited), ...resolveSteps(context, scope, statement.body)];
    for (const line of statement.body) if (line.kind === "check") defineCheck(context, scope, line, scenario);
    done.set(entity, steps);
    return steps;
  }

  for (const entity of entities) {
    for (const step of stepsOf(entity, [])) {
      if (step === "quiet") entity.scenario.quiet = true;
      else if ("estimation" in step) entity.scenario.refits.push(step);
      else if ("table" in step) entity.scenario.swaps.push(step);
      else entity.scenario.changes.push(step);
    }
  }
}
