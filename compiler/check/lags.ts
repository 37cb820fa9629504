// Reads a subscript as a fixed step along a dimension, where it is one.

import { formatPeriod, type Frequency } from "../../grammar/period.js";
import type { Dimension, Term } from "../model.js";

export interface Step {
  readonly dimension: Dimension;
  readonly offset: number;
}

/** `t`, `t - 1`, `t - lag - 1` with a constant `lag`, `previous(d)` or `next(d)`. */
export function stepOf(term: Term, constant: (term: Term) => unknown): Step | undefined {
  if (term.kind === "dimension") return { dimension: term.dimension, offset: 0 };
  if (term.kind === "neighbour") return { dimension: term.dimension, offset: term.offset };
  if (term.kind !== "apply" || (term.operation !== "+" && term.operation !== "-")) return undefined;
  const base = stepOf(term.operands[0], constant);
  const steps = base && constant(term.operands[1]);
  // In `dim term = [1, 2, 5]`, `term - 1` is a number and not the label before.
  if (!base || !Number.isInteger(steps) || base.dimension.domain.kind === "numbers") return undefined;
  return { dimension: base.dimension, offset: base.offset + (steps as number) * (term.operation === "+" ? 1 : -1) };
}

/** In words: the labels outside the dimension that a step of `offset` reaches. */
export function describeOutside(
  name: string,
  calendar: { first: number; last: number; frequency?: Frequency },
  offset: number,
): string {
  const { first, last, frequency } = calendar;
  if (!frequency) return `${offset < 0 ? "before the first" : "after the last"} \`${name}\``;
  const ends = (offset < 0 ? [first + offset, first - 1] : [last + 1, last + offset]).map((ordinal) =>
    formatPeriod(ordinal, frequency),
  );
  return `in ${[...new Set(ends)].join("..")}`;
}
