// Ranks, band lookups and categorical distributions: the functions that search along a dimension.

import { labelKind } from "../check/types.js";
import { sizeOf, type Axis } from "../graph/axis.js";
import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Dimension, TermOf } from "../model.js";
import { atLeastZero, fraction, positive } from "./distributions.js";
import type { Frame } from "./frame.js";
import { labelAtPosition, positionOn } from "./labels.js";
import { expandAs, expandTerm } from "./terms.js";

const named = ({ scenario }: Frame, b: Builder, ...operands: Node[]): Node =>
  makeNode("variable", { name: "search", scenario }, operands, b.span);

/** The last position at which ascending `values` pass the test, or one before the first: a binary search, written out. */
function lastPassing(frame: Frame, b: Builder, values: Node, axis: Axis, passes: (value: Node) => Node): Node {
  let position = b.node(axis.first - 1);
  for (let step = 2 ** (31 - Math.clz32(sizeOf(axis))); step >= 1; step /= 2) {
    const next = b.map("min", b.map("add", position, step), axis.last);
    position = named(
      frame,
      b,
      b.map("if", passes(b.gather(values, { kind: "computed", axis, position: next })), next, position),
    );
  }
  return position;
}

/** The running share of the weights, which ends at exactly 1. */
function cumulativeShares(frame: Frame, b: Builder, weights: Node, axis: Axis): Node {
  const running = named(frame, b);
  running.operands = [
    b.splice(
      [{ axis, first: axis.first, last: Infinity }],
      b.map("add", b.lag(running, axis), atLeastZero(b, weights, "weights")),
      0,
    ),
  ];
  return b.map(
    "divide",
    running,
    positive(b, b.gather(running, { kind: "fixed", axis, position: axis.last }), "weights that add up to something"),
  );
}

export function categoricalQuantile(frame: Frame, b: Builder, level: Node, weights: Node, dimension: Dimension): Node {
  const axis = frame.data.axis(dimension);
  const before = lastPassing(frame, b, cumulativeShares(frame, b, weights, axis), axis, (share) =>
    b.map("less", share, level),
  );
  return labelAtPosition(frame, dimension, b.map("add", before, 1), b);
}

function band(frame: Frame, b: Builder, x: Node, edges: Node, dimension: Dimension): Node {
  const axis = frame.data.axis(dimension);
  const before = b.gather(edges, {
    kind: "computed",
    axis,
    position: b.map("max", b.map("subtract", b.index(axis), 1), axis.first),
  });
  // One edge out of order would mislead the search anywhere, so it spoils them all.
  const disorder = b.reduce(
    "add",
    b.map("less", b.require(edges, b.map("lessOrEqual", before, edges), "edges in ascending order"), before),
    [axis],
  );
  const position = lastPassing(frame, b, b.map("add", edges, disorder), axis, (edge) => b.map("lessOrEqual", edge, x));
  return b.map(
    "if",
    b.map("less", position, axis.first),
    b.missing("it lies below the first band"),
    labelAtPosition(frame, dimension, position, b),
  );
}

export function expandAlong(frame: Frame, { name, operands, dimension, span }: TermOf<"along">): Node {
  const b = new Builder(span);
  const axis = frame.data.axis(dimension);
  const last = expandTerm(frame, operands.at(-1)!);
  if (name === "rank") return b.whole({ name }, [last], [[axis]], [axis]);
  if (name === "band") return band(frame, b, expandTerm(frame, operands[0]), last, dimension);
  if (name === "categorical_quantile")
    return categoricalQuantile(frame, b, fraction(b, expandTerm(frame, operands[0]), "a level"), last, dimension);
  const kind = labelKind(dimension);
  const position = positionOn(frame, expandAs(frame, operands[0], kind), kind, dimension, b);
  return b.gather(cumulativeShares(frame, b, last, axis), { kind: "computed", axis, position });
}
