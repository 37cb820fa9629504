// Types reductions and conversions between frequencies, and decides which dimensions they remove and add.

import * as messages from "../../diagnostics/types.js";
import { code } from "../../diagnostics/wording.js";
import { sortedDimensions, type Dimension, type Term, type TermOf } from "../model.js";
import { broadcast, demandBoolean, demandNumber, demandPlain, labelOf, operandOf, type Operand } from "./demands.js";
import { asNumber, BOOLEAN, frequencyOf, NUMBER, UNKNOWN } from "./types.js";
import type { Checker, Kind, Regrouping, Type } from "./types.js";

export const subjectOf = ({ term, dimensions }: Operand): messages.Subject => ({
  span: term.span,
  dimensions: dimensions.map((dimension) => dimension.name),
});

function resultKind(checker: Checker, { reducer }: TermOf<"reduce">, value: Operand): Kind {
  const name = code(reducer);
  switch (reducer) {
    case "count":
      return NUMBER;
    case "any":
    case "all":
      return (demandBoolean(checker, value, name), BOOLEAN);
    case "product":
      return (demandPlain(checker, value, name), NUMBER);
    case "first":
    case "last":
      return value.holds;
    case "min":
    case "max":
      return value.holds.kind === "text"
        ? checker.report(messages.textHasNoOrder(labelOf(value)))
        : asNumber(value.holds);
    default: {
      const holds = demandNumber(checker, value, name);
      return holds.kind === "number" ? { kind: "number", unit: holds.unit } : holds;
    }
  }
}

/** `sum(x by year)` over quarters or months. */
function calendarGrouping(term: TermOf<"reduce">, value: Operand): Regrouping | undefined {
  const [key] = term.by;
  if (term.by.length !== 1 || key.kind !== "dimension" || value.dimensions.includes(key.dimension)) return undefined;
  const coarse = frequencyOf(key.dimension) ?? Infinity;
  const finer = value.dimensions.filter((dimension) => (frequencyOf(dimension) ?? 0) > coarse);
  const plainly = finer.length === 1 && term.over.every((dimension) => dimension === finer[0]);
  return plainly ? { over: finer, groups: [key.dimension], calendar: true } : undefined;
}

function keyGrouping(checker: Checker, term: TermOf<"reduce">, keys: readonly Operand[]): Regrouping | undefined {
  const groups = keys.map((key) => {
    const of = "of" in key.holds ? key.holds.of : undefined;
    if (!of && key.holds.kind !== "unknown") checker.report(messages.badGroupKey(labelOf(key), key.holds.kind));
    return of;
  });
  if (!groups.every((group) => group !== undefined)) return undefined;
  // A key that moves over time or paths, such as a stage, still groups the rows within each period and path.
  const within = (dimension: Dimension): boolean => dimension !== checker.path && !frequencyOf(dimension);
  const over = term.over.length > 0 ? term.over : sortedDimensions(...keys.map((key) => key.dimensions)).filter(within);
  return { over, groups };
}

const LEAST_PATHS_BEYOND = 10;

function warnOfThinTail(checker: Checker, level: Term): void {
  const { domain } = checker.path;
  const listed =
    level.kind === "dimension" && level.dimension.domain.kind === "numbers"
      ? level.dimension.domain.numbers
      : undefined;
  const levels = [
    listed ??
      checker.constant(level.kind === "variable" && level.variable.over.length > 0 ? level.variable.definition : level),
  ].flat();
  const tails = levels.flatMap((one) =>
    typeof one === "number" && one > 0 && one < 1 ? [Math.min(one, 1 - one)] : [],
  );
  const thinnest = Math.min(...tails);
  const needed = Math.ceil(LEAST_PATHS_BEYOND / thinnest - 1e-6);
  if (domain.kind === "range" && domain.last < needed)
    checker.report(messages.thinTail(level.span, domain.last * thinnest, domain.last, needed));
}

export function inferReduction(checker: Checker, term: TermOf<"reduce">): Type {
  const { reducer, span } = term;
  const value = operandOf(checker, term.value);
  const keys = term.by.map((key) => operandOf(checker, key));
  const [where, level, weights] = [term.where, term.level, term.weights].map(
    (part) => part && operandOf(checker, part),
  );
  if (where) demandBoolean(checker, where, "`where`");
  if (level) demandPlain(checker, level, "the level of a quantile");
  const fraction = term.level && checker.constant(term.level);
  if (typeof fraction === "number" && !(fraction >= 0 && fraction <= 1))
    checker.report(messages.badLevel(level!.term.span));
  if (weights) demandNumber(checker, weights, "a weight");
  if (term.level && term.over.includes(checker.path)) warnOfThinTail(checker, term.level);
  const holds = resultKind(checker, term, value);
  const regrouping = calendarGrouping(term, value) ?? keyGrouping(checker, term, keys);
  if (!regrouping) return { holds: UNKNOWN, dimensions: [] };
  checker.typing.regroupings.set(term, regrouping);
  const { over, groups, calendar } = regrouping;
  const inner = broadcast(checker, [
    value,
    ...(calendar ? [] : keys),
    ...[where, weights].filter((part) => part !== undefined),
  ]);
  const kept = inner.filter((dimension) => !over.includes(dimension));
  const dimensions = sortedDimensions(kept, groups, level?.dimensions ?? []);
  const lacking = over.find(
    (dimension) => !value.dimensions.includes(dimension) && !checker.mayGain(term.value, dimension),
  );
  const clash = groups.find((group, at) => kept.includes(group) || groups.indexOf(group) < at);
  const varying = level?.dimensions.find((dimension) => over.includes(dimension));
  if (value.holds.kind === "unknown") return { holds: UNKNOWN, dimensions };
  if (over.length === 0) checker.report(messages.reducesNothing(reducer, span, subjectOf(value)));
  else if (lacking) checker.report(messages.nothingToReduce(reducer, subjectOf(value), lacking.name));
  else if (clash) checker.report(messages.groupClash(clash.name, span));
  else if (varying) checker.report(messages.levelVaries(varying.name, level!.term.span));
  else return { holds, dimensions };
  return { holds: UNKNOWN, dimensions };
}

export function inferResampling(checker: Checker, term: TermOf<"resample">): Type {
  const { resampler, target, span } = term;
  const value = operandOf(checker, term.value);
  const holds = resampler === "repeat" ? value.holds : demandNumber(checker, value, code(resampler));
  const fills = resampler === "interpolate" && value.dimensions.includes(target);
  const sources = fills
    ? [target].filter(({ domain }) => domain.kind !== "labels" && domain.kind !== "rows")
    : value.dimensions.filter((one) => one !== target && (frequencyOf(one) ?? Infinity) <= (frequencyOf(target) ?? 0));
  const dimensions = sortedDimensions(
    value.dimensions.filter((one) => one !== sources[0]),
    [target],
  );
  if (sources.length === 1 && (fills || !value.dimensions.includes(target))) {
    checker.typing.regroupings.set(term, { over: sources, groups: [target] });
    return { holds: holds.kind === "number" ? { kind: "number", unit: holds.unit } : holds, dimensions };
  }
  const known = holds.kind !== "unknown" && target.domain.kind !== "unknown";
  if (known) checker.report(messages.cannotResample(resampler, span, subjectOf(value), target.name));
  return { holds: UNKNOWN, dimensions };
}
