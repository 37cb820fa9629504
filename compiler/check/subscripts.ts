// Types `x[d = e]`, and finds d where it is left out.

import { textOf, type Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/types.js";
import { familyOf, keysOf, sortedDimensions, type Dimension, type Index, type TermOf } from "../model.js";
import { isPlain } from "../units.js";
import { calendarOf, demandLabels, labelOf, operandOf, type Operand } from "./demands.js";
import { frequencyOf, labelKind, nameOf, type Checker, type Kind, type Type } from "./types.js";

/** The dimension whose labels name a portfolio's rows, as in `key bank`. */
function keyedBy({ domain }: Dimension): Dimension | undefined {
  const type = domain.kind === "rows" ? keysOf(domain.table)[0]?.type : undefined;
  return type?.kind === "dimension" ? type.dimension : undefined;
}

function accepts(dimension: Dimension, holds: Kind): boolean {
  const { domain } = dimension;
  const own = labelKind(dimension);
  if (holds.kind === "unknown" || own.kind === "unknown") return true;
  if (holds.kind === "text") return own.kind === "label";
  if (holds.kind === "label") {
    return [dimension, keyedBy(dimension)].some((known) => known && familyOf(known) === familyOf(holds.of));
  }
  if (holds.kind === "period") return frequencyOf(dimension) === holds.frequency;
  return holds.kind === "number" && isPlain(holds.unit ?? []) && (own.kind === "number" || domain.kind === "rows");
}

function holdsLabel({ domain }: Dimension, label: unknown): boolean {
  if (domain.kind === "labels") return domain.labels?.includes(label as string) ?? false;
  if (domain.kind === "numbers") return domain.numbers.includes(label as number);
  if (domain.kind === "periods") return domain.frequency === 1 && Number(label) >= 1000;
  return domain.kind === "range" && Number(label) >= domain.first && Number(label) <= domain.last;
}

/** The dimensions of x that an index could mean, as few as its type and value allow. */
function candidates(checker: Checker, free: readonly Dimension[], { holds, term }: Operand): readonly Dimension[] {
  const of = "of" in holds ? holds.of : undefined;
  if (of && free.includes(of) && accepts(of, holds)) return [of];
  const fitting = free.filter((dimension) => accepts(dimension, holds));
  if (of) {
    const calendars = frequencyOf(of) ? fitting.filter(frequencyOf) : [];
    const related = fitting.filter((dimension) => familyOf(dimension) === familyOf(of) || holds.kind === "label");
    return related.length > 0 ? related : calendars;
  }
  const label = checker.constant(term) ?? (holds.kind === "text" ? holds.literals[0]?.value : undefined);
  // A bare number never means a path or a row: `z[1]` is more likely a slip.
  const named = fitting
    .filter(({ domain }) => domain.kind !== "rows" || (holds.kind === "text" && keysOf(domain.table)[0]))
    .filter((dimension) => dimension !== checker.path);
  const listing = named.filter((dimension) => holdsLabel(dimension, label));
  const open = fitting.filter(({ domain }) => domain.kind === "labels" && !domain.labels);
  return [listing, open].find((list) => list.length > 0) ?? named;
}

/** A value without time is the same in every period, so it can be lagged; a scenario may yet give it time. */
function calendarIfTimeless(checker: Checker, value: Type, holds: Kind, stated?: Dimension): Dimension | undefined {
  const calendar = stated ?? (("of" in holds && holds.of) || (holds.kind === "period" ? checker.time : undefined));
  const fits = calendar && frequencyOf(calendar) && !value.dimensions.some(frequencyOf) && accepts(calendar, holds);
  return fits ? calendar : undefined;
}

/** Says why an index has no dimension to read along, or several. */
function whyNoTarget(
  checker: Checker,
  value: Operand,
  index: Index,
  at: Operand,
  found: readonly Dimension[],
): Diagnostic {
  const { span } = at.term;
  const names = found.map(({ name }) => name);
  const label = checker.constant(at.term);
  const lists = found.flatMap(({ domain }) => (domain.kind === "labels" && domain.labels ? [domain.labels] : []));
  if (found.length > 1) {
    const misspelt = typeof label === "string" && lists.length === found.length && !lists.flat().includes(label);
    return misspelt
      ? messages.unknownLabel(label, span, names.join("` or `"), lists.flat())
      : messages.ambiguousSubscript(span, names);
  }
  const subject = { span: value.term.span, dimensions: value.dimensions.map(({ name }) => name) };
  const wanted = index.dimension ?? ("of" in at.holds ? at.holds.of : undefined);
  if (!wanted) return messages.subscriptFitsNothing(subject, labelOf(at));
  return value.dimensions.includes(wanted)
    ? messages.subscriptedTwice(wanted.name, span)
    : messages.lacksDimension(subject, wanted.name, span);
}

function findTarget(
  checker: Checker,
  value: Operand,
  index: Index,
  at: Operand,
  free: readonly Dimension[],
): Dimension | undefined {
  const calendar = calendarIfTimeless(checker, value, at.holds, index.dimension);
  if (calendar) return calendar;
  const found = index.dimension ? free.filter((one) => one === index.dimension) : candidates(checker, free, at);
  if (found.length === 1 && (at.holds.kind !== "unknown" || index.dimension)) return found[0];
  if (value.holds.kind !== "unknown" && at.holds.kind !== "unknown")
    checker.report(whyNoTarget(checker, value, index, at, found));
  return undefined;
}

const statedFirst = (indices: readonly Index[]): readonly Index[] =>
  indices.length === 1 ? indices : indices.toSorted((a, b) => Number(!a.dimension) - Number(!b.dimension));

export function inferSubscript(checker: Checker, term: TermOf<"subscript">): Type {
  const value = operandOf(checker, term.value);
  let free = value.dimensions;
  let { holds } = value;
  const gained: (readonly Dimension[])[] = [];
  for (const index of statedFirst(term.indices)) {
    const at = operandOf(checker, index.value);
    const target = findTarget(checker, value, index, at, free);
    gained.push(at.dimensions);
    if (!target) {
      checker.typing.targets.delete(index);
      holds = { kind: "unknown" };
      continue;
    }
    checker.typing.targets.set(index, target);
    free = free.filter((dimension) => dimension !== target);
    const label = checker.constant(index.value);
    const { domain } = target;
    // Where the dimension is named, a label of another one is matched by its spelling, as text is.
    const bySpelling = index.dimension && at.holds.kind === "label" && labelKind(target).kind === "label";
    const theirs = ("of" in at.holds && at.holds.of) || target;
    if (frequencyOf(target) && frequencyOf(theirs) && !accepts(target, at.holds)) {
      checker.report(messages.twoCalendars(calendarOf(theirs, index.value.span), calendarOf(target, term.value.span)));
    } else if (!bySpelling && !accepts(target, at.holds)) {
      checker.report(messages.wrongLabelKind(target.name, labelOf(at), nameOf(labelKind(target))));
    } else if (
      typeof label === "number" &&
      (domain.kind === "range" || domain.kind === "numbers") &&
      !holdsLabel(target, label)
    ) {
      const labels = domain.kind === "range" ? [`${domain.first}..${domain.last}`] : domain.numbers.map(String);
      checker.report(messages.unknownNumber(textOf(index.value.span), index.value.span, target.name, labels));
    } else demandLabels(checker, at.holds, target);
  }
  return { holds, dimensions: sortedDimensions(free, ...gained) };
}
