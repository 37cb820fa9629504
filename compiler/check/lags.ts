// Reads a subscript as a fixed step along a dimension, where it is one.

import { formatPeriod } from "../../grammar/period.js";
import type { Dimension, Term } from "../model.js";
import type { Lag } from "./uses.js";
import type { Checker } from "./types.js";

export interface Step {
  readonly dimension: Dimension;
  readonly offset: number;
}

/** `t`, `t - 1`, `t - lag - 1` with a constant `lag`, or `previous(d)`. */
export function stepOf(term: Term, constant: (term: Term) => unknown): Step | undefined {
  if (term.kind === "dimension") return { dimension: term.dimension, offset: 0 };
  if (term.kind === "previous") return { dimension: term.dimension, offset: -1 };
  if (term.kind !== "apply" || (term.operation !== "+" && term.operation !== "-")) return undefined;
  const base = stepOf(term.operands[0], constant);
  const steps = base && constant(term.operands[1]);
  // In `dim term = [1, 2, 5]`, `term - 1` is a number and not the label before.
  if (!base || !Number.isInteger(steps) || base.dimension.domain.kind === "numbers") return undefined;
  return { dimension: base.dimension, offset: base.offset + (steps as number) * (term.operation === "+" ? 1 : -1) };
}

/** In words: the labels before the first that these lags reach. */
export function periodsBefore(checker: Pick<Checker, "constant">, dimension: Dimension, lags: readonly Lag[]): string {
  const { domain } = dimension;
  const offsets = lags
    .filter((lag) => lag.dimension === dimension)
    .map((lag) => stepOf(lag.index, checker.constant)?.offset);
  return describeBefore(
    dimension.name,
    domain.kind === "periods" ? domain : undefined,
    -Math.min(-1, ...offsets.map((offset) => offset ?? -1)),
  );
}

export function describeBefore(
  name: string,
  calendar: { first: number; frequency: 1 | 4 | 12 } | undefined,
  depth: number,
): string {
  if (!calendar) return `before the first \`${name}\``;
  const [first, last] = [depth, 1].map((back) => formatPeriod(calendar.first - back, calendar.frequency));
  return `in ${depth === 1 ? last : `${first}..${last}`}`;
}
