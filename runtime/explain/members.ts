// Picks the few cells that say most about a value made from many: a sum's largest terms, or the cell that a minimum is.

import { positionOn } from "../../compiler/expand/labels.js";
import { expandTerm } from "../../compiler/expand/terms.js";
import { cellsIn, positionsAt, type Axis, type Range } from "../../compiler/graph/axis.js";
import { Builder } from "../../compiler/graph/build.js";
import type { Node } from "../../compiler/graph/node.js";
import type { Reducer } from "../../compiler/functions.js";
import { subterms, type Dimension, type Term, type TermOf } from "../../compiler/model.js";
import { cellAt } from "../reference/meanings.js";
import type { Site } from "./inputs.js";
import type { Probe, Stretch } from "./probe.js";

export interface Members {
  readonly sites: readonly Site[];
  /** `total` is in base units. */
  readonly others?: { readonly count: number; readonly total?: number };
}

/** Beyond this the terms are not searched, since all of them are held at once. */
const MOST_CELLS = 2 ** 24;

/** The higher, the sooner a term is shown. */
type Interest = (value: number, result: number, place: number) => number;

const largest: Interest = (value) => Math.abs(value);
const nearest: Interest = (value, result) => -Math.abs(value - result);

const INTEREST: Partial<Record<Reducer, Interest>> = {
  min: nearest,
  max: nearest,
  quantile: nearest,
  all: (value) => -value,
  first: (_, __, place) => -place,
  last: (_, __, place) => place,
};

const SHOWN: Partial<Record<Reducer, number>> = { min: 1, max: 1, first: 1, last: 1, quantile: 2 };

interface Search {
  readonly along: Stretch;
  readonly most: number;
  readonly counts?: Node;
  readonly interest?: Interest;
  readonly result?: number;
}

async function search(probe: Probe, site: Site, wanted: Search): Promise<Members> {
  const { along, most, counts, interest = largest, result = 0 } = wanted;
  const [axes, ranges] = [[...along.keys()], [...along.values()]];
  if (cellsIn(ranges) > MOST_CELLS) return { sites: [], others: { count: cellsIn(ranges) } };
  const nodes = [expandTerm(site.frame, site.term), ...(counts ? [counts] : [])];
  const [values, counted] = await Promise.all(nodes.map((node) => probe.values(node, site.cell, along)));
  const best: { place: number; score: number }[] = [];
  let [count, total] = [0, 0];
  for (let place = 0; place < values.length; place++) {
    if (counted && counted[place] !== 1) continue;
    count++;
    const score = interest(values[place], result, place);
    const rank = best.findLastIndex((other) => !(score > other.score)) + 1;
    if (rank < most) best.splice(rank, 0, { place, score });
    if (rank >= most) total += values[place];
    else if (best.length > most) total += values[best.pop()!.place];
  }
  const sites = best.map(({ place }) => ({ ...site, cell: cellAt(axes, positionsAt(ranges, place), site.cell) }));
  return { sites, others: count > best.length ? { count: count - best.length, total } : undefined };
}

async function ofReduction(probe: Probe, site: Site, term: TermOf<"reduce">, most: number): Promise<Members> {
  const { frame, cell } = site;
  const { over, groups, calendar } = frame.expansion.typing.regroupings.get(term)!;
  const b = new Builder(term.span);
  const groupAt = (at: number): number => cell.get(frame.data.axis(groups[at]))!;
  const rangeOn = (axis: Axis): Range => {
    const parts = calendar && axis.frequency! / frame.data.axis(groups[0]).frequency!;
    return parts ? { first: groupAt(0) * parts, last: (groupAt(0) + 1) * parts - 1 } : axis;
  };
  const belongs = (key: Term, at: number): Node =>
    b.map("equal", positionOn(frame, expandTerm(frame, key), frame.expansion.kindOf(key), groups[at], b), groupAt(at));
  const conditions = [
    ...(calendar ? [] : term.by.map(belongs)),
    ...(term.where ? [expandTerm(frame, term.where)] : []),
  ];
  const interest = INTEREST[term.reducer];
  const { sites, others } = await search(
    probe,
    { ...site, term: term.value },
    {
      along: new Map(over.map((dimension) => frame.data.axis(dimension)).map((axis) => [axis, rangeOn(axis)])),
      most: SHOWN[term.reducer] ?? most,
      counts: conditions.length > 0 ? conditions.reduce((all, one) => b.map("and", all, one)) : undefined,
      interest,
      result: interest === nearest ? await probe.value(expandTerm(frame, term), cell) : undefined,
    },
  );
  const { weights, level } = term;
  return {
    sites: [
      ...sites.flatMap((member) => (weights ? [member, { ...member, term: weights }] : [member])),
      ...(level && level.kind !== "number" ? [{ ...site, term: level }] : []),
    ],
    others: others && (term.reducer === "sum" ? others : { count: others.count }),
  };
}

/** The period that holds the cell; for an interpolation, the known values on either side too. */
async function ofResampling(probe: Probe, site: Site, term: TermOf<"resample">): Promise<Members> {
  const { frame, cell } = site;
  const target = frame.data.axis(term.target);
  const [source = term.target] = frame.expansion.typing.regroupings.get(term)?.over ?? [];
  const axis = frame.data.axis(source);
  const own = axis.frequency ? Math.floor((cell.get(target)! * axis.frequency) / target.frequency!) : cell.get(target)!;
  let positions = [own];
  if (term.resampler === "interpolate") {
    const reach = frame.data.reach(source);
    const values = await probe.values(expandTerm(frame, term.value), cell, new Map([[axis, reach]]));
    const known = [...values.keys()].filter((at) => !Number.isNaN(values[at])).map((at) => reach.first + at);
    const [before, after] = [known.findLast((at) => at < own), known.find((at) => at > own)];
    if (axis !== target || !known.includes(own)) positions = known.filter((at) => [before, own, after].includes(at));
  }
  return { sites: positions.map((at) => ({ term: term.value, frame, cell: cellAt([axis], [at], cell) })) };
}

/** The largest cells of each operand along the dimensions that the term takes whole. */
export async function ofOperands(probe: Probe, site: Site, over: readonly Dimension[], most: number): Promise<Members> {
  const { expansion, data } = site.frame;
  const found = await Promise.all(
    subterms(site.term).map((operand) => {
      const read = over.filter((dimension) => expansion.typing.types.get(operand)!.dimensions.includes(dimension));
      const along = new Map(read.map((dimension) => data.axis(dimension)).map((axis) => [axis, axis]));
      return search(probe, { ...site, term: operand }, { along, most });
    }),
  );
  const count = found.reduce((sum, { others }) => sum + (others?.count ?? 0), 0);
  return { sites: found.flatMap(({ sites }) => sites), others: count > 0 ? { count } : undefined };
}

/** Undefined for a term that reads only its own cell. */
export async function membersOf(probe: Probe, site: Site, most: number): Promise<Members | undefined> {
  const { term, frame } = site;
  if (term.kind === "reduce") return ofReduction(probe, site, term, most);
  if (term.kind === "resample") return ofResampling(probe, site, term);
  if (term.kind === "along") return ofOperands(probe, site, [term.dimension], most);
  return term.kind === "matrix"
    ? ofOperands(probe, site, frame.expansion.typing.regroupings.get(term)!.over, most)
    : undefined;
}
