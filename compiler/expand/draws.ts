// Each distribution as a function of one uniform draw, so that scenarios which change its parameters still share it.

import seedrandom from "seedrandom";
import type { Distribution } from "../functions.js";
import { sizeOf } from "../graph/axis.js";
import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { labelValues } from "./labels.js";
import { expandTerm } from "./terms.js";

/** The generator's key for a variable: nothing but the seed and its name goes in. */
function keyOf(seed: number, name: string): bigint {
  const generator = seedrandom(encodeURIComponent(JSON.stringify([seed, name])));
  return (BigInt(generator.int32() >>> 0) << 32n) | BigInt(generator.int32() >>> 0);
}

/** `draw()` is uniform, and `draw(p)` whether that is below p. */
type Sampler = (b: Builder, draw: (...below: Node[]) => Node, ...parameters: Node[]) => Node;

const SAMPLERS: Readonly<Record<Exclude<Distribution, "choice">, Sampler>> = {
  normal(b, draw, mean, sd) {
    const spread = b.require(sd, b.map("lessOrEqual", 0, sd), "a standard deviation of zero or more");
    return b.map("add", mean, b.map("multiply", spread, b.map("normal_quantile", draw())));
  },
  uniform(b, draw, low, high) {
    const top = b.require(high, b.map("lessOrEqual", low, high), "an upper end at or above the lower end");
    return b.map("add", low, b.map("multiply", b.map("subtract", top, low), draw()));
  },
  bernoulli: (_, draw, p) => draw(p),
};

export function expandDraw(frame: Frame, term: TermOf<"draw">): Node {
  const { model, typing } = frame.expansion;
  const { name, span } = term;
  const key = keyOf(model.seed ? (frame.constant(model.seed) as number) : 0, name);
  // The dimensions are the baseline's, so a shock that gives a parameter a new one does not make new draws.
  const over = typing.types.get(term)!.dimensions.map((dimension) => frame.data.axis(dimension));
  const b = new Builder(span);
  const median = (...below: Node[]): Node => (below.length > 0 ? b.map("less", 0.5, below[0]) : b.node(0.5));
  const draw = frame.scenario.observed
    ? median
    : (...below: Node[]): Node => makeNode("draw", { name, key, over }, below, span);
  if (term.distribution === "choice") {
    const { dimension } = term.operands[0] as TermOf<"dimension">;
    const axis = frame.data.axis(dimension);
    const position = b.map("add", b.map("floor", b.map("multiply", draw(), sizeOf(axis))), axis.first);
    return dimension.domain.kind === "numbers"
      ? b.gather(labelValues(frame, dimension, span), { kind: "computed", axis, position })
      : position;
  }
  return SAMPLERS[term.distribution](b, draw, ...term.operands.map((operand) => expandTerm(frame, operand)));
}
