// Settles what each dimension's labels are, the horizon and the number of paths among them.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as names from "../../diagnostics/names.js";
import * as messages from "../../diagnostics/types.js";
import { restsOn, type Dimension, type Domain, type Model, type Term, type TermOf } from "../model.js";
import { asPeriod, constantsOf, isPeriod, type Constants } from "./constants.js";
import { gaussRule } from "./quadrature.js";

const UNKNOWN: Domain = { kind: "unknown" };

/** A range of whole numbers between these is a range of years. */
const YEARS = { first: 1800, last: 2500 };
export const MOST_LABELS = 1e9;

type Report = (diagnostic: Diagnostic) => Domain;
type Declaration = Dimension["declarations"][number];

export function hasError(...terms: (Term | undefined)[]): boolean {
  return terms.some((term) => term && restsOn(term, (part) => part.kind === "error"));
}

const MOST_NODES = 200;

function nodesDomain({ rule, count }: TermOf<"nodes">, constants: Constants, report: Report): Domain {
  const size = constants(count);
  const isSound = typeof size === "number" && Number.isInteger(size) && size >= 1 && size <= MOST_NODES;
  return isSound
    ? { kind: "numbers", ...gaussRule(rule, size) }
    : report(messages.badNodeCount(count.span, MOST_NODES));
}

function rangeDomain(
  { value, last, span }: Declaration,
  isTime: boolean,
  constants: Constants,
  report: Report,
): Domain {
  // Paths are counted from one, so their declaration has only an end.
  const ends = [value ? constants(value) : 1, constants(last!)];
  const open = [value, last].find((_, at) => ends[at] === undefined);
  if (open) return report(messages.notConstant(open.span, value ? "the end of a range" : "the number of paths"));
  const [from, to] = ends.map(asPeriod);
  if (!value && !(to?.frequency === 1 && to.ordinal >= 1)) return report(messages.badPathCount(last!.span));
  if (!from || !to || from.frequency !== to.frequency) return report(messages.badRange(span));
  if (from.ordinal > to.ordinal) return report(messages.backwardRange(span));
  if (to.ordinal - from.ordinal >= MOST_LABELS) return report(messages.tooManyLabels(span, MOST_LABELS));
  const extent = { first: from.ordinal, last: to.ordinal };
  const dated = isTime || isPeriod(ends[0]) || (extent.first >= YEARS.first && extent.last <= YEARS.last);
  return dated ? { kind: "periods", frequency: from.frequency, ...extent } : { kind: "range", ...extent };
}

function listDomain(value: Term, constants: Constants, report: Report): Domain {
  const items = constants(value);
  if (!Array.isArray(items)) return report(messages.badDimension(value.span));
  const seen = new Set<unknown>();
  const repeated = items.findIndex((item) => seen.size === seen.add(item).size);
  if (repeated >= 0)
    return report(messages.repeatedLabel(value.kind === "list" ? value.items[repeated].span : value.span));
  if (items.every((item) => typeof item === "string")) return { kind: "labels", labels: items };
  if (items.every((item) => typeof item === "number")) return { kind: "numbers", numbers: items };
  return report(messages.badDimension(value.span));
}

export function settleDomains(model: Model, diagnostics: Diagnostic[]): void {
  const report: Report = (diagnostic) => (diagnostics.push(diagnostic), UNKNOWN);
  const constants = constantsOf(model.scenarios[0]);
  const state = new Map<Dimension, "settling" | "settled">();

  function domainOf(dimension: Dimension, declaration: Declaration): Domain {
    const { value, last } = declaration;
    if (hasError(value, last)) return UNKNOWN;
    if (last) return rangeDomain(declaration, dimension === model.time, constants, report);
    if (value!.kind === "nodes") return nodesDomain(value!, constants, report);
    if (value!.kind !== "dimension") return listDomain(value!, constants, report);
    const original = value!.dimension;
    if (state.get(original) === "settling") return report(names.circularDeclaration(dimension.name, declaration.span));
    settle(original);
    dimension.roleOf = original.roleOf ?? original;
    return original.domain;
  }

  function settle(dimension: Dimension): void {
    if (state.has(dimension) || dimension.declarations.length === 0) return;
    state.set(dimension, "settling");
    const given = dimension.declarations.filter(({ value, last }) => value ?? last);
    const [domain = { kind: "labels" }, ...others] = given.map((declaration) => domainOf(dimension, declaration));
    // The main file may choose its own horizon and paths, but an imported model's frequency is part of its meaning.
    const essence = (of: Domain): unknown => {
      if (dimension === model.path || of.kind === "rows") return of.kind;
      return dimension === model.time && of.kind === "periods" ? of.frequency : JSON.stringify(of);
    };
    const clash = others.findIndex((other) => ![domain, other].includes(UNKNOWN) && essence(other) !== essence(domain));
    if (clash >= 0) report(names.declarationsDiffer(dimension.name, given[clash + 1].span, given[0].span));
    dimension.domain = domain;
    state.set(dimension, "settled");
  }

  for (const dimension of model.dimensions) settle(dimension);
  // Periods come after the other dimensions of an output, as time does.
  for (const dimension of model.dimensions) {
    if (dimension.domain.kind === "periods" && dimension !== model.time) dimension.order += model.time.order / 2;
  }
  const shaping = model.dimensions.flatMap(({ declarations }) =>
    declarations.flatMap(({ value, last }) => [value, last]),
  );
  for (const scenario of model.scenarios.slice(1)) {
    const changed = constantsOf(scenario);
    for (const term of [...shaping, model.seed]) {
      if (!term || JSON.stringify(changed(term)) === JSON.stringify(constants(term))) continue;
      report(messages.shapeChanged(scenario.name, term.span));
    }
  }
}
