// Types the variables, each after those it uses. The members of a recursion are typed together until nothing changes.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as structure from "../../diagnostics/structure.js";
import * as messages from "../../diagnostics/types.js";
import { components, isCycle } from "../components.js";
import { sortedDimensions, type Dimension, type Model, type Variable } from "../model.js";
import { periodsBefore } from "./lags.js";
import { demandAlike, operandOf } from "./demands.js";
import { laggedDimensions, usesIn, type Use } from "./history.js";
import { NUMBER, unify, UNKNOWN, type Checker, type Kind, type Type } from "./types.js";

/** Runs `action` with the checker's messages going to `sink`. */
export type Redirect = (sink: (diagnostic: Diagnostic) => void, action: () => void) => void;

function inferVariable(checker: Checker, variable: Variable): Type {
  const { definition, init, replaced, along } = variable;
  const parts = [replaced, init, definition].flatMap((term) => (term ? [operandOf(checker, term)] : []));
  const body = parts.at(-1)!;
  // `cumsum` starts from a bare 0 and `cumprod` from 1; only the operand's kind counts.
  let holds = along ? body.holds : demandAlike(checker, parts, replaced ? "replace" : "start");
  if (holds.kind === "unknown" && along) holds = parts[0].holds;
  const own = [variable.over, checker.typing.initAlong.get(variable) ?? []];
  const dimensions = parts.filter(({ term }) => term !== replaced).map((part) => part.dimensions);
  return { holds, dimensions: sortedDimensions(...own, ...dimensions) };
}

/** Once a unit is known it stays, so that `x = x[t-1] * price` is an error and not an endless search. */
function widen(old: Type, next: Type): Type {
  const holds = unify(old.holds, next.holds) ?? old.holds;
  return { holds, dimensions: sortedDimensions(old.dimensions, next.dimensions) };
}

function fingerprint({ holds, dimensions }: Type): string {
  const detail = holds.kind === "text" ? holds.literals.length : holds.kind === "number" && [!holds.unit, !holds.of];
  return `${holds.kind} ${detail} ${dimensions.length}`;
}

/** A named zero is a plain number: it must not pass for dollars in one equation and tonnes in the next. */
function settled(variable: Variable, holds: Kind): Kind {
  const named = variable.role === "param" || variable.role === "equation";
  return named && holds.kind === "number" && !holds.unit && !variable.calledAt ? NUMBER : holds;
}

function checkRunningOperand(checker: Checker, { along, definition, init }: Variable): void {
  if (!along || definition.kind !== "apply") return;
  const step = operandOf(checker, definition.operands[1]);
  if (step.holds.kind === "unknown" || step.dimensions.includes(along)) return;
  const subject = { span: step.term.span, dimensions: step.dimensions.map(({ name }) => name) };
  checker.report(
    messages.nothingToReduce(init?.kind === "number" && init.value ? "cumprod" : "cumsum", subject, along.name),
  );
}

export function checkVariables(checker: Checker, model: Model, diagnostics: Diagnostic[], redirect: Redirect): void {
  const { types, initAlong, recursions } = checker.typing;
  const uses = new Map(
    model.variables.map((one) => [one, usesIn(one.init, [], usesIn(one.replaced, [], usesIn(one.definition)))]),
  );
  const used = (variable: Variable): Variable[] => uses.get(variable)!.map((use) => use.variable);
  const roots = [...model.outputs.map((output) => output.value), ...model.checks.map((check) => check.condition)];
  const lagged = [...uses.values(), ...roots.map((root) => usesIn(root))].flat().filter((use) => use.lags.length > 0);

  /** The dimensions along which the variable itself is lagged, in its recursion if it has one. */
  function alongOf(variable: Variable, inner: readonly Use[] | undefined): readonly Dimension[] {
    if (variable.along) return [variable.along];
    const direct = laggedDimensions((inner ?? lagged).filter((use) => use.variable === variable));
    if (direct.length > 0) return direct;
    const shared = laggedDimensions((inner ?? []).filter((use) => !use.variable.along));
    const hasTime = model.time.declarations.length > 0;
    if (shared.length > 0 && !shared.includes(model.time)) return shared;
    if (!hasTime) diagnostics.push(structure.initWithoutLag(variable.name, variable.init!.span));
    return hasTime ? [model.time] : [];
  }

  for (const members of components(model.variables, used)) {
    const inside = new Set(members);
    const inner = isCycle(members, used)
      ? members.flatMap((member) => uses.get(member)!).filter((use) => inside.has(use.variable))
      : undefined;
    const dimensions = laggedDimensions(inner ?? []);
    for (const member of members) {
      if (member.init) initAlong.set(member, alongOf(member, inner));
      if (inner) recursions.set(member, dimensions);
    }
    if (dimensions.length > 0 && members.every((member) => !member.init)) {
      const { variable, lags } =
        inner!.findLast((use) => use.lags.length > 0 && use.variable.role === "equation") ??
        inner!.find((use) => use.lags.length > 0)!;
      const all = inner!.filter((use) => use.variable === variable).flatMap((use) => use.lags);
      diagnostics.push(
        structure.missingInit(variable.name, lags[0].span, periodsBefore(checker, lags[0].dimension, all)),
      );
      continue;
    }
    for (let changed = Boolean(inner); changed;) {
      changed = false;
      redirect(
        () => {},
        () => {
          for (const member of members) {
            const old = types.get(member) ?? { holds: UNKNOWN, dimensions: initAlong.get(member) ?? [] };
            types.set(member, old);
            const next = widen(old, inferVariable(checker, member));
            changed ||= fingerprint(next) !== fingerprint(old);
            types.set(member, next);
          }
        },
      );
    }
    for (const member of members) {
      const { calledAt } = member;
      const sink = (diagnostic: Diagnostic): number =>
        diagnostics.push(calledAt ? messages.inCall(diagnostic, calledAt) : diagnostic);
      redirect(sink, () => {
        const { holds, dimensions: found } = inferVariable(checker, member);
        checkRunningOperand(checker, member);
        const earlier = types.get(member);
        const type = earlier ? widen(earlier, { holds, dimensions: found }) : { holds, dimensions: found };
        if (earlier && !unify(earlier.holds, holds)) checker.report(messages.unitDrifts(member.name, member.span));
        types.set(member, { ...type, holds: settled(member, type.holds) });
      });
    }
  }
}
