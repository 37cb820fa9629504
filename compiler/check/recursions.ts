// Groups the variables into recursions, decides to which dimensions each `init` and `terminal` applies, and reports the loops that
// are wrong on the face of it. Subtler ones show in the graph.

import * as messages from "../../diagnostics/structure.js";
import { components, isCycle, shortestLoop } from "../components.js";
import type { Dimension, Model, Variable } from "../model.js";
import { describeOutside, stepOf } from "./lags.js";
import { frequencyOf, type Checker } from "./types.js";
import {
  EDGES,
  forEachUse,
  forEachUseBy,
  laggedDimensions,
  usesBy,
  usesIn,
  type Edge,
  type OnUse,
  type Use,
} from "./uses.js";

/** One variable, or several that use each other. */
export interface Group {
  readonly members: readonly Variable[];
  /** Only for a recursion. */
  readonly users?: Users;
}

/** For each member of a recursion, the members that use it. */
export type Users = ReadonlyMap<Variable, readonly Variable[]>;

type Uses = ReadonlyMap<Variable, readonly Use[]>;

const isNamed = ({ role }: Variable): boolean => role === "equation" || role === "param" || role === "column";

/**
 * `direct` are the dimensions of the variable's own lags, in its recursion if it has one, and `shared` those of all the
 * recursion's. Undefined until its dimensions are known.
 */
function dimensionsFor(
  checker: Checker,
  variable: Variable,
  edge: Edge,
  direct: readonly Dimension[],
  shared?: readonly Dimension[],
): readonly Dimension[] | undefined {
  if (variable.along) return [variable.along];
  if (variable.residual) return [checker.time];
  if (direct.length > 0) return direct;
  if (!shared) return undefined;
  return shared.length > 0 && !shared.includes(checker.time)
    ? shared
    : calendarFor(checker, variable, edge, variable.over);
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

function byVariable(uses: readonly Use[]): Uses {
  const groups = new Map<Variable, Use[]>();
  for (const use of uses) if (!groups.get(use.variable)?.push(use)) groups.set(use.variable, [use]);
  return groups;
}

/** `lagged` are the uses that tell along which dimensions the members start and end. */
function settleEdges(checker: Checker, members: readonly Variable[], lagged: Uses, inner?: readonly Use[]): void {
  const { along, recursions } = checker.typing;
  for (const edge of EDGES) {
    const dimensions = inner && laggedDimensions(inner, edge);
    const shared =
      inner &&
      laggedDimensions(
        inner.filter((use) => !use.variable.along),
        edge,
      );
    for (const member of members) {
      const own =
        member[edge] && dimensionsFor(checker, member, edge, laggedDimensions(lagged.get(member) ?? [], edge), shared);
      if (own) along[edge].set(member, own);
      if (dimensions) recursions[edge].set(member, dimensions);
    }
  }
}

function noteSettling({ typing }: Checker, members: readonly Variable[], users: Users): void {
  if (typing.recursions.terminal.get(members[0])!.length > 0) return;
  let all: ReadonlySet<Variable> | undefined;
  for (const member of members) {
    if (member.terminal && usesIn(member.terminal).some(({ variable }) => users.has(variable)))
      typing.settling.set(member, (all ??= new Set(members)));
  }
}

/** Undefined if it is wrong. */
function recursionOf(checker: Checker, members: readonly Variable[]): Group | undefined {
  const uses = new Map(members.map((member) => [member, usesBy(member)]));
  const users = new Map(members.map((member) => [member, [] as Variable[]]));
  const inner: Use[] = [];
  for (const member of members)
    for (const use of uses.get(member)!)
      if (users.get(use.variable)?.push(member) && use.lags.length > 0) inner.push(use);
  settleEdges(checker, members, byVariable(inner), inner);
  noteSettling(checker, members, users);
  const faults = [
    ...EDGES.map((edge) => reportOpenEdge(checker, members, inner, edge)),
    reportLoops(checker, members, uses),
  ];
  return faults.includes(true) ? undefined : { members, users };
}

/** The groups that can be typed, each after those it uses. */
export function findRecursions(checker: Checker, model: Model): Group[] {
  const needs = new Map<Variable, readonly Variable[]>();
  const withLags: Use[] = [];
  const found: Variable[] = [];
  const onUse: OnUse = ({ variable, span }, lags, plain) => {
    found.push(variable);
    if (lags.length > 0) withLags.push({ variable, span, lags, plain });
  };
  for (const variable of model.variables) {
    forEachUseBy(variable, onUse);
    needs.set(variable, found.splice(0));
  }
  for (const { value } of model.outputs) forEachUse(value, onUse);
  for (const { condition, where } of model.checks) {
    forEachUse(condition, onUse);
    if (where) forEachUse(where, onUse);
  }
  const lagged = byVariable(withLags);
  const needsOf = (variable: Variable): readonly Variable[] => needs.get(variable)!;
  const groups: Group[] = [];
  for (const members of components(model.variables, needsOf)) {
    const cyclic = isCycle(members, needsOf);
    if (!cyclic && (members[0].init || members[0].terminal)) settleEdges(checker, members, lagged);
    const group = cyclic ? recursionOf(checker, members) : { members, users: undefined };
    if (group) groups.push(group);
  }
  return groups;
}
