// Resolves `x@shock(size)`, `x@scenario(severity)` and `x@dimension`.

import type { Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/names.js";
import type { ExpressionOf } from "../../grammar/syntax.js";
import { scenariosNamed, type Dimension, type Term, type TermOf } from "../model.js";
import { matchArguments, onlyClauses, type Call } from "./arguments.js";
import type { Context, Place } from "./context.js";
import { lookUp, peek } from "./lookup.js";
import { isChange, resolveSteps } from "./scenarios.js";
import type { ScenarioEntity, Template } from "./scope.js";
import { enter } from "./templates.js";
import { resolveTerm } from "./terms.js";

type Supposing = TermOf<"supposing">;

function withShock(
  context: Context,
  place: Place,
  call: Call,
  template: Template,
  term: Supposing,
): Supposing | undefined {
  const outside = { ...place, scope: place.scope.child({ supposing: true }) };
  const scope = enter(context, outside, call, template, `${place.owner}@${template.statement.name.text}.`);
  if (!scope) return undefined;
  context.afterScenarios.push(() => {
    for (const [, entity] of scope.ownEntries("value"))
      if (entity.kind === "variable") term.given.push({ ...entity, span: entity.variable.span });
    const steps = resolveSteps(context, scope, template.statement.body);
    if (steps.some((step) => step !== "quiet" && !isChange(step))) context.report(messages.onlyInScenario(call.span));
    term.noise.off = steps.includes("quiet");
    term.changes.push(...steps.filter(isChange));
  });
  return term;
}

function withSeverity(
  context: Context,
  place: Place,
  call: Call,
  { scenario }: ScenarioEntity,
  term: Supposing,
): Supposing | undefined {
  const given = onlyClauses(context, call) && matchArguments(context, call, ["severity"]);
  if (!given) return undefined;
  const { span } = given[0]!;
  const variable = context.variable(place.scope, `${place.owner}@${scenario.name}.severity`, span, "argument");
  variable.definition = resolveTerm(context, place, given[0]!);
  context.afterScenarios.push(() => {
    const whole =
      scenario.refits[0] ?? scenario.changes.find((change) => change.given || change.value.kind === "unknown");
    if (whole) context.report(messages.cannotScale(scenario.name, call.span, whole.span));
  });
  return { ...term, given: [{ kind: "variable", variable, span }], scaled: scenario };
}

/** Where a shock and a scenario share a name, the brackets mean the shock. */
export function resolveSupposition(
  context: Context,
  place: Place,
  call: Call,
  callee: ExpressionOf<"inScenario">,
): Term | undefined {
  const { scope } = place;
  const value = resolveTerm(context, place, callee.value);
  const draft: Supposing = { kind: "supposing", value, given: [], changes: [], noise: { off: false }, span: call.span };
  const isShock = peek(scope, "shock", callee.scenario) || !peek(scope, "scenario", callee.scenario);
  const entity = lookUp(context, scope, isShock ? "shock" : "scenario", callee.scenario);
  let term: Supposing | undefined;
  if (entity.kind === "template") term = withShock(context, place, call, entity, draft);
  if (entity.kind === "scenario") term = withSeverity(context, place, call, entity, draft);
  if (term && !scope.setting.trial) context.model.suppositions.push(term);
  return term;
}

/** `x@case`, where the labels of `case` name scenarios: x in each, side by side. */
export function inEachScenario(context: Context, place: Place, given: Term, dimension: Dimension, span: Span): Term {
  const { model } = context;
  const value = context.share(place, given);
  const variable = context.variable(place.scope, place.owner, span, "inner");
  context.afterScenarios.push(() => {
    const list = dimension.declarations.find((declaration) => declaration.value?.kind === "list")?.value;
    const labels = list?.kind === "list" ? list.items : [];
    if (labels.length === 0 || !labels.every((label) => label.kind === "text"))
      return context.report(messages.notScenarios(dimension.name, span));
    const items = labels.map(({ value: name }): Term => {
      const [scenario, ...others] = scenariosNamed(model, name);
      if (scenario && others.length === 0) return { kind: "inScenario", value, scenario, span };
      return context.fail(messages.notScenarios(dimension.name, span, name));
    });
    variable.definition = { kind: "list", items, dimension, span };
  });
  return { kind: "variable", variable, span };
}
