// What a rule can demand of an operand. Each demand reports a failure and lets the rule go on.

import type { Label, Span } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/types.js";
import { FREQUENCY_NAMES } from "../../grammar/period.js";
import { sortedDimensions, type Dimension, type Term } from "../model.js";
import { isPlain } from "../units.js";
import {
  asNumber,
  describe,
  frequencyOf,
  nameOf,
  unify,
  UNKNOWN,
  type Checker,
  type Kind,
  type Type,
} from "./types.js";

/** A term with its type. */
export interface Operand extends Type {
  readonly term: Term;
}

export function operandOf(checker: Checker, term: Term): Operand {
  const { holds, dimensions } = checker.infer(term);
  return { holds, dimensions, term };
}

export const labelOf = ({ term, holds }: Operand): Label => ({ span: term.span, text: describe(holds) });

export function demandNumber(checker: Checker, operand: Operand, user: string): Kind {
  const holds = asNumber(operand.holds);
  if (holds.kind === "number" || holds.kind === "unknown") return holds;
  return checker.report(messages.needsNumber(user, labelOf(operand), holds.kind));
}

export function demandPlain(checker: Checker, operand: Operand, user: string): void {
  const holds = demandNumber(checker, operand, user);
  if (holds.kind === "number" && holds.unit && !isPlain(holds.unit)) {
    checker.report(messages.needsPlain(user, labelOf(operand), nameOf(holds)));
  }
}

export function demandBoolean(checker: Checker, operand: Operand, user: string): void {
  const { kind } = operand.holds;
  if (kind !== "boolean" && kind !== "unknown") checker.report(messages.needsBoolean(user, labelOf(operand)));
}

/** Text that is used as a label must be one. Labels that come from data are checked when the data are read. */
export function demandLabels(checker: Checker, holds: Kind, dimension: Dimension): void {
  const { domain } = dimension;
  if (holds.kind !== "text" || domain.kind !== "labels" || !domain.labels) return;
  for (const { value, span } of holds.literals) {
    if (!domain.labels.includes(value))
      checker.report(messages.unknownLabel(value, span, dimension.name, domain.labels));
  }
}

/** The kind that all operands share. `verb` completes "cannot ... a and b". */
export function demandAlike(checker: Checker, operands: readonly Operand[], verb: string): Kind {
  let common = UNKNOWN;
  let witness = operands[0];
  let isKnown = true;
  for (let at = 0; at < operands.length; at++) {
    const operand = operands[at];
    isKnown &&= operand.holds.kind !== "unknown";
    const joined = unify(common, operand.holds);
    if (!joined) {
      const sides = [witness, operand].map((side) => ({
        ...labelOf(side),
        name: nameOf(side.holds),
        kind: side.holds.kind,
      }));
      return checker.report(messages.mismatch(verb, sides[0], sides[1]));
    }
    if (common.kind === "unknown" || (common.kind === "number" && !common.unit)) witness = operand;
    common = joined;
  }
  if (common.kind === "label") for (const operand of operands) demandLabels(checker, operand.holds, common.of);
  return checker.provisional || isKnown ? common : UNKNOWN;
}

export function calendarOf(dimension: Dimension, span: Span): messages.Calendar {
  const frequency = frequencyOf(dimension)!;
  return { span, dimension: dimension.name, frequency, adjective: FREQUENCY_NAMES[frequency] };
}

/** The dimensions of all operands together. Two calendars meet only through an explicit conversion. */
export function broadcast(checker: Checker, operands: readonly Operand[]): readonly Dimension[] {
  let widest = operands[0].dimensions;
  for (let at = 1; at < operands.length; at++)
    if (operands[at].dimensions.length > widest.length) widest = operands[at].dimensions;
  let covers = true;
  for (let at = 0; at < operands.length; at++) covers &&= isWithin(operands[at].dimensions, widest);
  return covers ? widest : combined(checker, operands);
}

export function isWithin(some: readonly Dimension[], all: readonly Dimension[]): boolean {
  if (some !== all) for (let at = 0; at < some.length; at++) if (!all.includes(some[at])) return false;
  return true;
}

function combined(checker: Checker, operands: readonly Operand[]): readonly Dimension[] {
  const all = sortedDimensions(...operands.map((operand) => operand.dimensions));
  const [a, b] = all.filter(frequencyOf);
  const paired = (operand: Operand): boolean => operand.dimensions.includes(a) && operand.dimensions.includes(b);
  // A second role, as in `dim s = t`, is there to be crossed with the first.
  if (b && !a.roleOf && !b.roleOf && !operands.some(paired)) {
    const sides = [a, b].map((one) =>
      calendarOf(one, operands.find((operand) => operand.dimensions.includes(one))!.term.span),
    );
    checker.report(messages.twoCalendars(sides[1], sides[0]));
    return all.filter((dimension) => dimension !== a);
  }
  return all;
}
