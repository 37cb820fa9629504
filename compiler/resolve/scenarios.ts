// Flattens each scenario into the list of changes that it makes, through its parents and the shocks it applies.

import * as messages from "../../diagnostics/names.js";
import type { Statement, StatementOf } from "../../grammar/syntax.js";
import type { Change, Swap } from "../model.js";
import type { Call } from "./arguments.js";
import { placeIn, type Context } from "./context.js";
import { splitTransform } from "./equations.js";
import { lookUp, requireDeclared } from "./lookup.js";
import type { ScenarioEntity, Scope } from "./scope.js";
import { resolveFiles } from "./tables.js";
import { enter } from "./templates.js";
import { resolveTerm } from "./terms.js";

export type Step = Change | Swap;

function resolveChange(context: Context, scope: Scope, statement: StatementOf<"change">): Change[] {
  const { left, operator, span } = statement;
  const { target: written, transform } = splitTransform(left);
  const named = written.kind === "subscript" ? written.value : written;
  const entity = lookUp(context, scope, "value", named);
  const variable = entity.kind === "variable" ? entity.variable : undefined;
  const place = placeIn(scope, `${scope.setting.prefix}${variable?.name}`);
  const resolve = (part?: StatementOf<"change">["value"]) => part && resolveTerm(context, place, part);
  const value = resolveTerm(context, place, statement.value, written === named ? variable?.over : undefined);
  const [first, last, where] = [statement.during?.first, statement.during?.last, statement.where].map(resolve);
  const ownParameter = variable?.role === "argument" && scope.setting.block === "shock" && variable.calledAt;
  if (entity.kind === "broken") return [];
  if (!variable || (ownParameter && variable.name.startsWith(scope.setting.prefix))) {
    context.report(messages.cannotChange(named.span, entity.kind === "group" && entity.table !== undefined));
    return [];
  }
  const needsTime = statement.during?.span ?? (transform === "diff" || transform === "dlog" ? left.span : undefined);
  if (needsTime && !requireDeclared(context, scope, context.model.time, needsTime)) return [];
  const during = statement.during && { first, last, span: statement.during.span };
  return [{ variable, target: resolve(written)!, transform, operator, value, during, where, span }];
}

function resolveApply(context: Context, scope: Scope, { shock, span }: StatementOf<"apply">): Step[] {
  const call: Call = shock.kind === "call" ? shock : { kind: "call", callee: shock, arguments: [], span };
  const template = lookUp(context, scope, "shock", call.callee);
  if (template.kind !== "template") return [];
  const label = `${scope.setting.prefix}${template.statement.name.text}`;
  const inner = enter(context, placeIn(scope, label), call, template, `${label}.`);
  context.finish();
  return inner ? resolveSteps(context, inner, template.statement.body) : [];
}

export function resolveSteps(context: Context, scope: Scope, body: readonly Statement[]): Step[] {
  return body.flatMap((statement): Step[] => {
    if (statement.kind === "change") return resolveChange(context, scope, statement);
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
    for (const check of statement.body.filter((inner) => inner.kind === "check")) {
      const condition = resolveTerm(context, placeIn(scope, check.name.text), check.condition);
      context.model.checks.push({ name: check.name.text, span: check.span, condition, scenario });
    }
    done.set(entity, steps);
    return steps;
  }

  for (const entity of entities) {
    for (const step of stepsOf(entity, [])) {
      if ("table" in step) entity.scenario.swaps.push(step);
      else entity.scenario.changes.push(step);
    }
  }
}
