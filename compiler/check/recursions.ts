// Groups the variables into recursions, decides to which dimensions each `init` and `terminal` applies, and reports the loops that
// are wrong on the face of it. Subtler ones show in the graph.

import * as messages from "../../diagnostics/structure.js";
import { components, isCycle, shortestLoop } from "../components.js";
import type { Dimension, Model, Variable } from "../model.js";
import { describeOutside, stepOf } from "./lags.js";
import { frequencyOf, type Checker } from "./types.js";
import { EDGES, laggedDimensions, usesIn, type Edge, type Use } from "./uses.js";

/** One variable, or several that use each other. */
export interface Group {
  readonly members: readonly Variable[];
  readonly cyclic: boolean;
}

type Uses = ReadonlyMap<Variable, readonly Use[]>;

const isNamed = ({ role }: Variable): boolean => role === "equation" || role === "param" || role === "column";

/** `uses` are those in the variable's recursion if it has one, and otherwise all. Undefined until its dimensions are known. */
function dimensionsFor(
  checker: Checker,
  variable: Variable,
  edge: Edge,
  uses: readonly Use[],
  cyclic: boolean,
): readonly Dimension[] | undefined {
  if (variable.along) return [variable.along];
  if (variable.residual) return [checker.time];
  const direct = laggedDimensions(
    uses.filter((use) => use.variable === variable),
    edge,
  );
  if (direct.length > 0) return direct;
  const shared = cyclic
    ? laggedDimensions(
        uses.filter((use) => !use.variable.along),
        edge,
      )
    : [];
  if (shared.length > 0 && !shared.includes(checker.time)) return shared;
  return cyclic ? calendarFor(checker, variable, edge, variable.over) : undefined;
}

/** Where no lag tells, an `init` holds before the variable's own periods, or else before the horizon. */
export function calendarFor(checker: Checker, variable: Variable, edge: Edge, own: readonly Dimension[]): Dimension[] {
  const calendar = own.includes(checker.time) ? undefined : own.find(frequencyOf);
  if (calendar || checker.time.declarations.length > 0) return [calendar ?? checker.time];
  checker.report(messages.initWithoutLag(variable.name, edge, variable[edge]!.span));
  return [];
}

/** Returns whether a recursion has nothing to start from on this side. */
function reportOpenEdge(checker: Checker, members: readonly Variable[], inner: readonly Use[], edge: Edge): boolean {
  if (members.some((member) => member[edge])) return false;
  const steps = inner.flatMap(({ variable, lags }) => lags.map((lag) => ({ variable, ...lag })));
  // In `x[t-1, rating+1]` time carries the recursion, and the step along ratings needs nothing.
  const oneWay = steps.every((step) => step.edge === edge);
  const open = steps.filter((step) => step.edge === edge && (oneWay || step.dimension.domain.kind === "periods"));
  const chosen = open.findLast((step) => isNamed(step.variable)) ?? open[0];
  if (!chosen) return false;
  const { variable, dimension, span } = open.find((step) => step.variable === chosen.variable)!;
  const own = open.filter((step) => step.variable === variable && step.dimension === dimension);
  const reach = Math.max(...own.map((step) => Math.abs(stepOf(step.index, checker.constant)?.offset ?? 1)), 1);
  const calendar = dimension.domain.kind === "periods" ? dimension.domain : { first: 0, last: 0 };
  checker.report(
    messages.missingEdge(
      variable.name,
      edge,
      span,
      describeOutside(dimension.name, calendar, edge === "init" ? -reach : reach),
    ),
  );
  return true;
}

/** Returns whether there was one. */
function reportLoops(checker: Checker, members: readonly Variable[], uses: Uses): boolean {
  const inside = new Set(members.filter((member) => !member.solve));
  const plainUses = (variable: Variable): Use[] =>
    uses.get(variable)!.filter((use) => use.plain && inside.has(use.variable));
  const needs = (variable: Variable): Variable[] => plainUses(variable).map((use) => use.variable);
  const loops = components(inside, needs).filter((component) => isCycle(component, needs));
  const strays = loops.flatMap((loop) =>
    loop
      .filter((member) => isNamed(member))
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
  const { along, recursions } = checker.typing;
  const uses = new Map<Variable, readonly Use[]>();
  for (const variable of model.variables) uses.set(variable, usesOf(variable));
  const used = (variable: Variable): Variable[] => uses.get(variable)!.map((use) => use.variable);
  const results = [...model.outputs.map((output) => output.value), ...model.checks.map((check) => check.condition)];
  const lagged: Use[] = [];
  for (const list of [...uses.values(), ...results.map((term) => usesIn(term))])
    for (const use of list) if (use.lags.length > 0) lagged.push(use);
  return components(model.variables, used).flatMap((members) => {
    const [first] = members;
    const cyclic = members.length > 1 || uses.get(first)!.some((use) => use.variable === first);
    if (!cyclic && !first.init && !first.terminal) return { members, cyclic };
    const inside = new Set(members);
    const inner = cyclic
      ? members.flatMap((member) => uses.get(member)!).filter((use) => inside.has(use.variable))
      : [];
    for (const edge of EDGES) {
      const dimensions = laggedDimensions(inner, edge);
      for (const member of members) {
        const own = member[edge] && dimensionsFor(checker, member, edge, cyclic ? inner : lagged, cyclic);
        if (own) along[edge].set(member, own);
        if (cyclic) recursions[edge].set(member, dimensions);
      }
    }
    const faults = cyclic
      ? [...EDGES.map((edge) => reportOpenEdge(checker, members, inner, edge)), reportLoops(checker, members, uses)]
      : [];
    return faults.includes(true) ? [] : [{ members, cyclic }];
  });
}

function usesOf({ definition, replaced, init, terminal, start }: Variable): Use[] {
  // A fit's statistics take their dimensions from what is observed.
  const basis =
    definition.kind === "estimated" && !definition.coefficient
      ? definition.estimation.equations[0]?.observed
      : undefined;
  const uses = usesIn(definition);
  for (const term of [replaced, init, terminal, start, basis]) usesIn(term, uses, false);
  return uses;
}
