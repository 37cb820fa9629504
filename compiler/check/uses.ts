// Lists the variables that a term uses, and how.

import type { Span } from "../../diagnostics/diagnostic.js";
import { subterms, type Dimension, type Index, type Term, type TermOf, type Variable } from "../model.js";

/** One use of a variable, and the dimensions along which it is read at another label. */
export interface Use {
  readonly variable: Variable;
  readonly span: Span;
  readonly lags: readonly Lag[];
  /** Whether it is surely read in the same scenario and period. */
  readonly plain: boolean;
}

/** What gives a variable its values before the first label, and what after the last. */
export const EDGES = ["init", "terminal"] as const;
export type Edge = (typeof EDGES)[number];

/** A lag, or with the edge `terminal` a lead. */
export interface Lag {
  readonly edge: Edge;
  readonly dimension: Dimension;
  readonly index: Term;
  readonly span: Span;
}

/** For `d - k`, `d + k`, `previous(d)` and `next(d)`: d, and the side of it that the step may run off. */
export function stepIn({ dimension: stated, value }: Index): Pick<Lag, "dimension" | "edge"> | undefined {
  let base = value;
  let back = value.kind === "neighbour" && value.offset < 0;
  while (base.kind === "apply" && (base.operation === "-" || base.operation === "+")) {
    back ||= base.operation === "-";
    base = base.operands[0];
  }
  if (value.kind === "dimension" || (base.kind !== "dimension" && base.kind !== "neighbour")) return undefined;
  return (stated ?? base.dimension) === base.dimension
    ? { dimension: base.dimension, edge: back ? "init" : "terminal" }
    : undefined;
}

const NO_LAGS: readonly Lag[] = [];

/** Called for each use. Few uses are kept, so it takes their parts. */
export type OnUse = (term: TermOf<"variable">, lags: readonly Lag[], plain: boolean) => void;

export function forEachUse(term: Term, onUse: OnUse, plain = true, lags = NO_LAGS): void {
  if (term.kind === "variable") return onUse(term, lags, plain);
  let inner = lags;
  if (term.kind === "subscript") {
    for (const index of term.indices) {
      const step = stepIn(index);
      if (step) inner = [...inner, { edge: step.edge, dimension: step.dimension, index: index.value, span: term.span }];
    }
  }
  const parts = subterms(term);
  plain &&= term.kind === "apply" || term.kind === "draw";
  for (let at = 0; at < parts.length; at++) forEachUse(parts[at], onUse, plain, at === 0 ? inner : lags);
}

export function forEachUseBy(variable: Variable, onUse: OnUse): void {
  const { definition, replaced, init, terminal, start } = variable;
  // A fit's statistics take their dimensions from what is observed.
  const basis =
    definition.kind === "estimated" && !definition.coefficient
      ? definition.estimation.equations[0]?.observed
      : undefined;
  forEachUse(definition, onUse);
  if (replaced || init || terminal || start || basis)
    for (const term of [replaced, init, terminal, start, basis]) if (term) forEachUse(term, onUse, false);
}

const addingTo =
  (uses: Use[]): OnUse =>
  ({ variable, span }, lags, plain) =>
    uses.push({ variable, span, lags, plain });

export function usesIn(term: Term): Use[] {
  const uses: Use[] = [];
  forEachUse(term, addingTo(uses));
  return uses;
}

export function usesBy(variable: Variable): Use[] {
  const uses: Use[] = [];
  forEachUseBy(variable, addingTo(uses));
  return uses;
}

export function laggedDimensions(uses: readonly Use[], edge: Edge): Dimension[] {
  const found: Dimension[] = [];
  for (const { lags } of uses)
    for (const lag of lags) if (lag.edge === edge && !found.includes(lag.dimension)) found.push(lag.dimension);
  return found;
}
