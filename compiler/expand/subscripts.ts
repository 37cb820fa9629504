// Turns `x[d = e]` into a gather, with each pick as exact as e allows: a step, a fixed position or a computed one.

import { asPeriod } from "../check/constants.js";
import { usesIn, type Edge } from "../check/uses.js";
import { stepOf } from "../check/lags.js";
import { isPosition, sizeOf } from "../graph/axis.js";
import { Builder, type Reading } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { familyOf, type Dimension, type Index, type TermOf, type Variable } from "../model.js";
import type { Frame } from "./frame.js";
import { positionOn } from "./labels.js";
import { frameOfSubscript } from "./overlays.js";
import { expandTerm } from "./terms.js";

export function positionOf(frame: Frame, index: Index): Node {
  const { typing } = frame.expansion;
  const value = expandTerm({ ...frame, strict: false }, index.value);
  return positionOn(
    frame,
    value,
    frame.expansion.kindOf(index.value),
    typing.targets.get(index)!,
    new Builder(index.value.span),
  );
}

/** Apart from periods, only a recursion's members have values outside their labels. */
function goesOn(frame: Frame, term: TermOf<"subscript">, dimension: Dimension, edge: Edge): boolean {
  const { along, recursions } = frame.expansion.typing;
  const carried = (variable: Variable): boolean =>
    [...along[edge].values()].some((list) => list.includes(dimension)) &&
    Boolean(recursions[edge].get(variable)?.includes(dimension));
  return usesIn(term.value).some(({ variable }) => along[edge].get(variable)?.includes(dimension) || carried(variable));
}

function readingOf(frame: Frame, term: TermOf<"subscript">, index: Index): Reading {
  const dimension = frame.expansion.typing.targets.get(index)!;
  const axis = frame.data.axis(dimension);
  const step = stepOf(index.value, frame.constant);
  const from = step && frame.data.axis(step.dimension);
  if (step && from) {
    const { offset } = step;
    const dated = axis.kind === "periods" && from.frequency === axis.frequency;
    const related = familyOf(step.dimension) === familyOf(dimension);
    const inRange =
      offset === 0 || (!dated && from === axis && goesOn(frame, term, dimension, offset < 0 ? "init" : "terminal"));
    if (dated || (related && inRange)) return { kind: "step", axis, from, offset };
  }
  const fixed = axis.kind === "periods" ? asPeriod(frame.constant(index.value)) : undefined;
  if (fixed) return { kind: "fixed", axis, position: fixed.ordinal };
  const position = positionOf(frame, index);
  if (position.kind === "constant" && isPosition(axis, position.value)) {
    return { kind: "fixed", axis, position: position.value };
  }
  return { kind: "computed", axis, position, reach: frame.data.reach(dimension) };
}

const MOST_LAGS = 64;

/** For `t - lag`, with `lag` a short dimension of numbers: that dimension, and the step for each of its labels. */
function distributedLag(frame: Frame, index: Index): { lag: Dimension; offsets: number[] } | undefined {
  const { value } = index;
  if (value.kind !== "apply" || (value.operation !== "+" && value.operation !== "-")) return undefined;
  const [base, steps] = [stepOf(value.operands[0], frame.constant), value.operands[1]];
  if (base?.dimension.domain.kind !== "periods" || steps.kind !== "dimension") return undefined;
  if (base.dimension !== frame.expansion.typing.targets.get(index)) return undefined;
  const { domain } = steps.dimension;
  const isShort = domain.kind === "range" && sizeOf(domain) <= MOST_LAGS;
  const labels = isShort
    ? Array.from({ length: sizeOf(domain) }, (_, at) => domain.first + at)
    : domain.kind === "numbers"
      ? domain.numbers
      : [];
  const offsets = labels.map((label) => base.offset + (value.operation === "+" ? label : -label));
  return offsets.length > 1 && offsets.length <= MOST_LAGS && offsets.every(Number.isInteger)
    ? { lag: steps.dimension, offsets }
    : undefined;
}

export function expandSubscript(frame: Frame, term: TermOf<"subscript">): Node {
  const readings = term.indices.map((index) => readingOf(frame, term, index));
  // Written out as fixed steps, the lags of an AR(p) can be seen to look only back.
  const lags = term.indices.map((index) => distributedLag(frame, index));
  const at = lags.findIndex((found) => found !== undefined);
  if (at < 0) return read(frame, term, readings);
  const { axis } = readings[at];
  const { lag, offsets } = lags[at]!;
  const b = new Builder(term.span);
  const labels = frame.data.axis(lag);
  return offsets
    .map((offset) => read(frame, term, readings.with(at, { kind: "step", axis, from: axis, offset })))
    .reduce((earlier, node, place) => b.map("if", b.map("less", b.index(labels), labels.first + place), earlier, node));
}

function read(frame: Frame, term: TermOf<"subscript">, readings: readonly Reading[]): Node {
  const { expansion, scenario } = frame;
  const inTime = readings.find(({ axis }) => axis.dimension === expansion.model.time);
  let { past } = frame;
  if (inTime?.kind === "fixed") past = inTime.position < inTime.axis.first;
  else if (inTime) past &&= inTime.kind === "step" && inTime.from === inTime.axis && inTime.offset <= 0;
  const home = past === frame.past ? frameOfSubscript(frame, term) : expansion.frame(scenario, past);
  const source = expandTerm(home, term.value);
  return new Builder(term.span).gather(source, ...readings);
}
