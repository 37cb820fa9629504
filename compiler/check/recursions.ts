// Groups the variables into recursions, decides to which dimensions each `init` applies, and reports the loops that
// are wrong on the face of it. Subtler ones show in the graph.

import * as messages from "../../diagnostics/structure.js";
import { components, isCycle, shortestLoop } from "../components.js";
import type { Dimension, Model, Variable } from "../model.js";
import { periodsBefore } from "./lags.js";
import type { Checker } from "./types.js";
import { laggedDimensions, usesIn, type Use } from "./uses.js";

/** One variable, or several that use each other. */
export interface Group {
  readonly members: readonly Variable[];
  readonly cyclic: boolean;
}

type Uses = ReadonlyMap<Variable, readonly Use[]>;

const isNamed = ({ role }: Variable): boolean => role === "equation" || role === "param" || role === "column";

/** `uses` are those in the variable's recursion if it has one, and otherwise all. */
function initDimensions(
  checker: Checker,
  variable: Variable,
  uses: readonly Use[],
  cyclic: boolean,
): readonly Dimension[] {
  if (variable.along) return [variable.along];
  const direct = laggedDimensions(uses.filter((use) => use.variable === variable));
  if (direct.length > 0) return direct;
  const shared = cyclic ? laggedDimensions(uses.filter((use) => !use.variable.along)) : [];
  if (shared.length > 0 && !shared.includes(checker.time)) return shared;
  if (checker.time.declarations.length > 0) return [checker.time];
  checker.report(messages.initWithoutLag(variable.name, variable.init!.span));
  return [];
}

function reportMissingInit(checker: Checker, inner: readonly Use[]): void {
  const lagged = inner.filter((use) => use.lags.length > 0);
  const { variable, lags } = lagged.findLast((use) => isNamed(use.variable)) ?? lagged[0];
  const all = lagged.filter((use) => use.variable === variable).flatMap((use) => use.lags);
  checker.report(messages.missingInit(variable.name, lags[0].span, periodsBefore(checker, lags[0].dimension, all)));
}

/** Returns whether there was one. */
function reportLoops(checker: Checker, members: readonly Variable[], uses: Uses): boolean {
  const inside = new Set(members);
  const plainUses = (variable: Variable): Use[] =>
    uses.get(variable)!.filter((use) => use.plain && inside.has(use.variable));
  const needs = (variable: Variable): Variable[] => plainUses(variable).map((use) => use.variable);
  const loops = components(members, needs).filter((component) => isCycle(component, needs));
  const strays = loops.flatMap((loop) =>
    loop
      .filter((member) => isNamed(member) && !member.inSolve)
      .toSorted((a, b) => a.span.start - b.span.start)
      .slice(0, 1),
  );
  for (const start of strays) {
    const loop = shortestLoop(start, needs);
    const steps = loop.map((variable, at) => ({
      variable,
      use: plainUses(variable).find((use) => use.variable === (loop[at + 1] ?? start))!,
    }));
    checker.report(
      messages.cycle(
        steps
          .filter(({ variable }) => isNamed(variable))
          .map(({ variable, use }) => ({ name: variable.name, span: use.span })),
      ),
    );
  }
  return strays.length > 0;
}

/** The groups that can be typed, each after those it uses. */
export function findRecursions(checker: Checker, model: Model): Group[] {
  const { initAlong, recursions } = checker.typing;
  const uses: Uses = new Map(model.variables.map((variable) => [variable, usesOf(variable)]));
  const used = (variable: Variable): Variable[] => uses.get(variable)!.map((use) => use.variable);
  const results = [...model.outputs.map((output) => output.value), ...model.checks.map((check) => check.condition)];
  const lagged = [...uses.values(), ...results.map((term) => usesIn(term))].flat().filter((use) => use.lags.length > 0);
  return components(model.variables, used).flatMap((members) => {
    const cyclic = isCycle(members, used);
    const inside = new Set(members);
    const inner = cyclic
      ? members.flatMap((member) => uses.get(member)!).filter((use) => inside.has(use.variable))
      : [];
    const dimensions = laggedDimensions(inner);
    for (const member of members) {
      if (member.init) initAlong.set(member, initDimensions(checker, member, cyclic ? inner : lagged, cyclic));
      if (cyclic) recursions.set(member, dimensions);
    }
    const unstarted = dimensions.length > 0 && members.every((member) => !member.init);
    if (unstarted) reportMissingInit(checker, inner);
    return (cyclic && reportLoops(checker, members, uses)) || unstarted ? [] : [{ members, cyclic }];
  });
}

function usesOf({ definition, replaced, init }: Variable): Use[] {
  const earlier = [replaced, init].flatMap((term) => usesIn(term)).map((use) => ({ ...use, plain: false }));
  return [...usesIn(definition), ...earlier];
}
