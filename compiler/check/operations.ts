// The typing rule of each operator and built-in function: what it takes and what it gives, units included.

import * as messages from "../../diagnostics/types.js";
import { code } from "../../diagnostics/wording.js";
import { FUNCTIONS, type FunctionName } from "../functions.js";
import { restsOn, type Operation, type Term, type TermOf } from "../model.js";
import { isPlain, product, raise } from "../units.js";
import { broadcast, demandAlike, demandBoolean, demandNumber, demandPlain, labelOf, operandOf } from "./demands.js";
import type { Operand } from "./demands.js";
import { asNumber, BOOLEAN, NUMBER, numberIn, UNKNOWN, type Checker, type Kind, type Type } from "./types.js";

type Rule = (checker: Checker, operands: readonly Operand[], name: string) => Kind;

const isNumber = ({ holds }: Operand): boolean => holds.kind === "number";
const steps = ({ holds }: Operand): boolean => holds.kind === "period" || holds.kind === "label";

/** Values that have an order. */
function ordered(checker: Checker, operands: readonly Operand[], verb: string): Kind {
  const common = demandAlike(checker, operands, verb);
  return common.kind === "text" ? checker.report(messages.textHasNoOrder(labelOf(operands[0]))) : asNumber(common);
}

export function numbers(checker: Checker, operands: readonly Operand[], name: string, verb: string): Kind {
  if (operands.every(isNumber)) return demandAlike(checker, operands, verb);
  const numeric = operands.map((operand) => ({
    holds: demandNumber(checker, operand, name),
    dimensions: operand.dimensions,
    term: operand.term,
  }));
  return demandAlike(checker, numeric, verb);
}

/** Periods and labels step by whole numbers, and their difference counts the steps between. */
function additive(checker: Checker, operands: readonly Operand[], name: string): Kind {
  const subtracts = name === "`-`";
  const { 0: a, 1: b } = operands;
  if (isNumber(a) && isNumber(b)) return demandAlike(checker, operands, subtracts ? "subtract" : "add");
  if (!subtracts && a.holds.kind === "text" && b.holds.kind === "text") {
    const fixed = operands.every(({ term }) => checker.constant(term) !== undefined);
    return fixed ? { kind: "text", literals: [] } : checker.report(messages.notConstant(a.term.span, "joined text"));
  }
  if (operands.some(({ holds }) => holds.kind === "unknown") && operands.some(steps)) return UNKNOWN;
  if (subtracts && steps(a) && (steps(b) || b.holds.kind === "text")) {
    demandAlike(checker, operands, "subtract");
    return NUMBER;
  }
  if (steps(a) !== steps(b) && (steps(a) || !subtracts)) {
    demandPlain(checker, steps(a) ? b : a, "a step");
    return (steps(a) ? a : b).holds;
  }
  return numbers(checker, operands, name, subtracts ? "subtract" : "add");
}

function multiplicative(checker: Checker, operands: readonly Operand[], name: string): Kind {
  const a = demandNumber(checker, operands[0], name);
  const b = demandNumber(checker, operands[1], name);
  if (a.kind !== "number" || b.kind !== "number") return UNKNOWN;
  if (!a.unit || !b.unit) return numberIn(undefined);
  return numberIn(product(a.unit, name === "`/`" ? raise(b.unit, -1) : b.unit));
}

function raised(checker: Checker, base: Operand, name: string, exponent: () => unknown): Kind {
  const holds = demandNumber(checker, base, name);
  if (holds.kind !== "number") return UNKNOWN;
  if (!holds.unit || isPlain(holds.unit)) return NUMBER;
  const power = exponent();
  if (typeof power === "number") return numberIn(raise(holds.unit, power));
  return checker.report(messages.unitToVaryingPower(labelOf(base)));
}

const magnitude: Rule = (checker, [x], name) => {
  const holds = demandNumber(checker, x, name);
  return holds.kind === "number" ? numberIn(holds.unit) : holds;
};

const equality: Rule = (checker, operands) => (demandAlike(checker, operands, "compare"), BOOLEAN);
const inequality: Rule = (checker, operands) => (ordered(checker, operands, "compare"), BOOLEAN);

const logical: Rule = (checker, operands, name) => {
  for (const operand of operands) demandBoolean(checker, operand, name);
  return BOOLEAN;
};

function calendar(least: number): Rule {
  return (checker, [period], name) => {
    const { holds } = period;
    const frequency = holds.kind === "period" ? holds.frequency : holds.kind === "number" ? 1 : 0;
    if (frequency < least && holds.kind !== "unknown")
      checker.report(messages.needsPeriod(name, labelOf(period), least));
    return NUMBER;
  };
}

const plain: Rule = (checker, operands, name) => (
  operands.forEach((operand) => demandPlain(checker, operand, name)),
  NUMBER
);
const alike: Rule = (checker, operands) => ordered(checker, operands, "compare");

type Shared = { [Name in FunctionName]: (typeof FUNCTIONS)[Name]["rule"] extends "own" ? never : Name }[FunctionName];

const RULES: Readonly<Record<Exclude<Operation, Shared>, Rule>> = {
  "+": additive,
  "-": additive,
  "*": multiplicative,
  "/": multiplicative,
  "^": (checker, [base, exponent], name) => {
    demandPlain(checker, exponent, "an exponent");
    return raised(checker, base, name, () => checker.constant(exponent.term));
  },
  "==": equality,
  "!=": equality,
  "<": inequality,
  "<=": inequality,
  ">": inequality,
  ">=": inequality,
  and: logical,
  or: logical,
  not: logical,
  if: (checker, operands, name) => {
    demandBoolean(checker, operands[0], name);
    return demandAlike(checker, operands.slice(1), "choose between");
  },
  negate: (checker, operands) => magnitude(checker, operands, "`-`"),
  abs: magnitude,
  sqrt: (checker, [x], name) => raised(checker, x, name, () => 0.5),
  sign: (checker, [x], name) => (demandNumber(checker, x, name), NUMBER),
  mod: (checker, operands, name) => numbers(checker, operands, name, "take the remainder of"),
  ramp: (checker, operands) => (ordered(checker, operands, "compare"), NUMBER),
  year: calendar(1),
  quarter: calendar(4),
  month: calendar(12),
  position: (checker, [label], name) => {
    const { holds } = label;
    const counts = holds.kind === "unknown" || ("of" in holds && holds.of !== undefined);
    return counts ? NUMBER : checker.report(messages.needsLabel(name, labelOf(label)));
  },
  near: (checker, [a, b, absolute, relative], name) => {
    const common = numbers(checker, [a, b], name, "compare");
    if (common.kind === "number") numbers(checker, [{ ...a, holds: common }, absolute], name, "compare");
    demandPlain(checker, relative, "`rel`");
    return BOOLEAN;
  },
  require: (checker, [x, condition, what], name) => {
    demandBoolean(checker, condition, name);
    const isFixed = what.term.kind === "text" || typeof checker.constant(what.term) === "string";
    if (!isFixed && what.holds.kind !== "unknown")
      checker.report(messages.needsFixedText(what.term.span, "what is required"));
    return x.holds;
  },
  standard_error(checker, [statistic], name) {
    const overPaths = restsOn(statistic.term, (part) => part.kind === "reduce" && part.over.includes(checker.path));
    if (statistic.holds.kind !== "unknown" && (!overPaths || statistic.dimensions.includes(checker.path)))
      checker.report(messages.notAStatistic(statistic.term.span));
    return magnitude(checker, [statistic], name);
  },
  is_missing: () => BOOLEAN,
  coalesce: (checker, operands) => demandAlike(checker, operands, "choose between"),
};

/** Each operation's rule, and its name as messages write it. */
const OPERATIONS = new Map<string, { rule: Rule; name: string }>();
for (const [name, { rule }] of Object.entries(FUNCTIONS))
  OPERATIONS.set(name, { rule: rule === "plain" ? plain : alike, name: code(name) });
for (const [name, rule] of Object.entries(RULES)) OPERATIONS.set(name, { rule, name: code(name) });

const operandsOf = (checker: Checker, terms: readonly Term[]): Operand[] =>
  terms.map((term) => operandOf(checker, term));

export function inferOperation(checker: Checker, { operation, operands: terms }: TermOf<"apply">): Type {
  const operands =
    terms.length === 2 ? [operandOf(checker, terms[0]), operandOf(checker, terms[1])] : operandsOf(checker, terms);
  const { rule, name } = OPERATIONS.get(operation)!;
  const holds = rule(checker, operands, name);
  const dimensions = broadcast(checker, operands);
  // Most operations have the type of an operand, which then need not be kept twice.
  for (let at = 0; at < operands.length; at++)
    if (operands[at].holds === holds && operands[at].dimensions === dimensions)
      return checker.typing.types.get(terms[at])!;
  return { holds, dimensions };
}
