// Types the variables, each after those it uses. The members of a recursion are typed together until nothing changes.

import * as messages from "../../diagnostics/types.js";
import { NO_DIMENSIONS, sortedDimensions, type Dimension, type Model, type Variable } from "../model.js";
import { merged } from "../ordered.js";
import { demandAlike, isWithin, operandOf, type Operand } from "./demands.js";
import { calendarFor, findRecursions, type Users } from "./recursions.js";
import { NUMBER, unify, UNKNOWN, type Checker, type Kind, type Type } from "./types.js";
import { EDGES } from "./uses.js";

/** The dimensions that a variable has whatever its equation. */
function ownDimensions({ typing }: Checker, variable: Variable): readonly Dimension[] {
  if (!variable.init && !variable.terminal) return merged(NO_DIMENSIONS, variable.over);
  return sortedDimensions(variable.over, ...EDGES.map((edge) => typing.along[edge].get(variable) ?? []));
}

function inferVariable(checker: Checker, variable: Variable): Type {
  const { definition, init, terminal, start, replaced, along } = variable;
  if (!init && !terminal && !start && !replaced && !along && definition.kind !== "unknown") {
    // Most variables are just their definition.
    const type = checker.infer(definition);
    if (isWithin(variable.over, type.dimensions)) return type;
    return { holds: type.holds, dimensions: sortedDimensions(variable.over, type.dimensions) };
  }
  const parts: Operand[] = [];
  if (replaced) parts.push(operandOf(checker, replaced));
  if (init) parts.push(operandOf(checker, init));
  if (terminal) parts.push(operandOf(checker, terminal));
  if (start) parts.push(operandOf(checker, start));
  const body = operandOf(checker, definition);
  parts.push(body);
  // `cumsum` starts from a bare 0 and `cumprod` from 1; only the operand's kind counts.
  let holds = along
    ? body.holds
    : demandAlike(checker, parts, replaced ? "replace" : init ? "init" : terminal ? "terminal" : "start");
  if (holds.kind === "unknown" && along) holds = parts[0].holds;
  // An unknown has the unit of its bracket or its start, and otherwise none.
  if (definition.kind === "unknown" && holds.kind === "number" && !holds.unit) holds = NUMBER;
  let dimensions = ownDimensions(checker, variable);
  for (let at = replaced ? 1 : 0; at < parts.length; at++) dimensions = merged(dimensions, parts[at].dimensions);
  return { holds, dimensions };
}

/** Once a unit is known it stays, so that `x = x[t-1] * price` is an error and not an endless search. */
function widen(old: Type, next: Type): Type {
  const holds = unify(old.holds, next.holds) ?? old.holds;
  return { holds, dimensions: merged(old.dimensions, next.dimensions) };
}

function fingerprint({ holds, dimensions }: Type): string {
  const detail = holds.kind === "text" ? holds.literals.length : holds.kind === "number" && [!holds.unit, !holds.of];
  return `${holds.kind} ${detail} ${dimensions.length}`;
}

/** A named zero is a plain number: it must not pass for dollars in one equation and tonnes in the next. */
function settled(variable: Variable, holds: Kind): Kind {
  // A coefficient has whatever unit its equation needs.
  const named = (variable.role === "param" || variable.role === "equation") && variable.definition.kind !== "estimated";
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

/** Finds the types of a recursion's members by trial, starting from what their `init` or `start` says. */
function settleRecursion(checker: Checker, members: readonly Variable[], users: Users): void {
  const { types } = checker.typing;
  for (const member of members) {
    const given = member.along ? undefined : (member.init ?? member.terminal ?? member.start);
    types.set(member, {
      holds: given ? checker.infer(given).holds : UNKNOWN,
      dimensions: ownDimensions(checker, member),
    });
  }
  /** Those that use a member whose type has changed since they were last tried. */
  const stale = new Set(members);
  const update = (member: Variable, type: Type): void => {
    types.set(member, type);
    for (const user of users.get(member)!) stale.add(user);
  };
  for (let changed = true; changed;) {
    changed = false;
    for (const member of members.toReversed()) {
      if (!stale.delete(member)) continue;
      const old = types.get(member)!;
      const next = widen(old, inferVariable(checker, member));
      if (next.holds === old.holds && next.dimensions === old.dimensions) continue;
      update(member, next);
      changed ||= fingerprint(next) !== fingerprint(old);
    }
    // Nothing says what `a = 1 / b` and `b = a / 2` hold, so they hold plain numbers.
    const open =
      changed || checker.hasFailed()
        ? undefined
        : members.find((member) => types.get(member)!.holds.kind === "unknown");
    if (open) update(open, { ...types.get(open)!, holds: NUMBER });
    changed ||= open !== undefined;
  }
}

/** For an `init` or a `terminal` whose dimension no lag has told. */
function settleCalendars(checker: Checker, trial: Checker, variable: Variable): void {
  const { along } = checker.typing;
  for (const edge of EDGES) {
    if (!variable[edge] || along[edge].has(variable)) continue;
    const dimensions = [...variable.over, ...trial.infer(variable.definition).dimensions];
    along[edge].set(variable, calendarFor(checker, variable, edge, dimensions));
  }
}

export function checkVariables(checker: Checker, model: Model): void {
  const { types } = checker.typing;
  const trial: Checker = { ...checker, provisional: true, report: () => UNKNOWN };
  let calledAt: Variable["calledAt"];
  const own: Checker = {
    ...checker,
    report: (found) => checker.report(calledAt ? messages.inCall(found, calledAt) : found),
  };
  for (const { members, users } of findRecursions(checker, model)) {
    if (users) settleRecursion(trial, members, users);
    for (const member of members) {
      calledAt = member.calledAt;
      if (member.init || member.terminal) settleCalendars(own, trial, member);
      const inferred = inferVariable(own, member);
      checkRunningOperand(own, member);
      const type = users ? widen(types.get(member)!, inferred) : inferred;
      const holds = settled(member, type.holds);
      types.set(member, holds === type.holds ? type : { holds, dimensions: type.dimensions });
    }
  }
}
