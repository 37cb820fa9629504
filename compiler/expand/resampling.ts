// Brings values from longer periods to shorter ones, and fills gaps along a dimension.

import { Builder } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Dimension, TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { labelValues } from "./labels.js";
import { isMissing } from "./operations.js";
import { expandTerm } from "./terms.js";

/** x in the long period that each short one lies in. */
function repeated(frame: Frame, x: Node, source: Dimension, target: Dimension, parts: number, b: Builder): Node {
  const [axis, from] = [source, target].map((dimension) => frame.data.axis(dimension));
  if (parts === 1) return b.gather(x, { kind: "step", axis, from, offset: 0 });
  return b.gather(x, { kind: "computed", axis, position: b.map("floor", b.map("divide", b.index(from), parts)) });
}

/**
 * Draws a line between the nearest known values on either side, and never beyond them. A long period's value stands
 * at the last of its `parts`.
 */
function interpolate(frame: Frame, x: Node, source: Dimension, target: Dimension, parts: number, b: Builder): Node {
  const axis = frame.data.axis(source);
  const { first, last } = frame.data.reach(source);
  // The first parts of the horizon lie between the period before it and its first.
  const earliest = parts > 1 ? Math.min(first, axis.first - 1) : first;
  const knots = frame.expansion.helperAxis({ ...axis, first: earliest, last, name: `${axis.name}'` });
  const atKnots = (node: Node): Node => b.gather(node, { kind: "step", axis, from: knots, offset: 0 });
  const value = atKnots(x);
  const place = b.map("add", b.map("multiply", atKnots(labelValues(frame, source, b.span!)), parts), parts - 1);
  const here = labelValues(frame, target, b.span!);
  const known = b.map("not", isMissing(frame, value, b));
  const before = b.reduce(
    "max",
    b.map("if", b.map("and", known, b.map("lessOrEqual", place, here)), place, -Infinity),
    [knots],
  );
  const after = b.reduce("min", b.map("if", b.map("and", known, b.map("lessOrEqual", here, place)), place, Infinity), [
    knots,
  ]);
  const [low, high] = [before, after].map((end) =>
    b.reduce("add", b.map("if", b.map("equal", place, end), value, 0), [knots]),
  );
  const gap = b.map("subtract", after, before);
  const rise = b.map("multiply", b.map("subtract", high, low), b.map("divide", b.map("subtract", here, before), gap));
  const between = b.map("if", b.map("equal", gap, 0), low, b.map("add", low, rise));
  // Where no line can be drawn, the gap in x itself says best which data are lacking.
  const own = repeated(frame, x, source, target, parts, b);
  const lacking = b.map(
    "if",
    b.map("isNaN", own),
    own,
    b.missing("`interpolate` has no known value on one side of it"),
  );
  return b.map("if", b.map("less", gap, Infinity), between, lacking);
}

export function expandResampling({ expansion, scenario }: Frame, term: TermOf<"resample">): Node {
  const frame = expansion.frame(scenario);
  const b = new Builder(term.span);
  const [source] = expansion.typing.regroupings.get(term)!.over;
  const [long, short] = [source, term.target].map((dimension) => frame.data.axis(dimension));
  const parts = (short.frequency ?? 1) / (long.frequency ?? 1);
  const x = expandTerm(frame, term.value);
  if (term.resampler === "interpolate") return interpolate(frame, x, source, term.target, parts, b);
  const each = repeated(frame, x, source, term.target, parts, b);
  return term.resampler === "spread" ? b.map("divide", each, parts) : each;
}
