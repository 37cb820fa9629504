// Puts an unknown into the graph as a placeholder. `resolveCycles` later gathers such placeholders into systems.

import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Dimension, TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { expandTerm } from "./terms.js";
import { expandVariable } from "./variables.js";

export interface Role {
  readonly name: string;
  /** Dimensions that it has whatever its condition. */
  readonly over?: readonly Dimension[];
  readonly start?: Node;
  /** A start that the solver may pass over. */
  readonly guess?: Node;
  /** Confines the condition to a target's window. Elsewhere the unknown is not used, and `idle` makes it zero. */
  applies?(condition: Node, idle: Node): Node;
}

export function expandUnknown(
  frame: Frame,
  term: TermOf<"unknown">,
  { name, over = [], start, guess, applies }: Role,
): Node {
  const { condition, minimise, span } = term;
  const b = new Builder(span);
  const solving = { around: (inside: Node): Node => inside, guessed: guess !== undefined };
  const self = makeNode("variable", { name, scenario: frame.scenario, solving }, [], span);
  const sides = (!minimise && condition.kind === "apply" ? condition.operands : [condition]).map((side) =>
    expandTerm(frame, side),
  );
  const gap = minimise ? sides[0] : b.map("subtract", ...sides);
  const [low, high] = [term.low, term.high].map((end, at) =>
    end ? expandTerm(frame, end) : b.node(at === 0 ? -Infinity : Infinity),
  );
  const fellows = [self, ...term.siblings.map((sibling) => expandVariable(frame, sibling))];
  const axes = over.map((dimension) => frame.data.axis(dimension));
  const implicit = makeNode(
    "implicit",
    { over: axes, minimise },
    [applies?.(gap, self) ?? gap, low, high, ...fellows],
    span,
  );
  self.operands = [implicit, ...((start ?? guess) ? [(start ?? guess)!] : [])];
  return self;
}
