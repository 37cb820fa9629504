// Finds the recursions, and the dimensions to which each `init` applies.

import type { Span } from "../../diagnostics/diagnostic.js";
import { subterms, type Dimension, type Index, type Term, type Variable } from "../model.js";

/** One use of a variable, and the dimensions along which it is read at an earlier label. */
export interface Use {
  readonly variable: Variable;
  readonly lags: readonly Lag[];
}

export interface Lag {
  readonly dimension: Dimension;
  readonly index: Term;
  readonly span: Span;
}

/** The d of `d - k` or `previous(d)`. */
function steppedBack({ dimension: stated, value }: Index): Dimension | undefined {
  let base = value;
  let back = value.kind === "previous";
  while (base.kind === "apply" && (base.operation === "-" || base.operation === "+")) {
    back ||= base.operation === "-";
    base = base.operands[0];
  }
  const dimension = base.kind === "dimension" || base.kind === "previous" ? base.dimension : undefined;
  return back && (stated ?? dimension) === dimension ? dimension : undefined;
}

export function usesIn(term: Term | undefined, lags: readonly Lag[] = [], uses: Use[] = []): Use[] {
  if (!term) return uses;
  if (term.kind === "variable") uses.push({ variable: term.variable, lags });
  const own = (term.kind === "subscript" ? term.indices : []).flatMap((index): Lag[] => {
    const dimension = steppedBack(index);
    return dimension ? [{ dimension, index: index.value, span: term.span }] : [];
  });
  subterms(term).forEach((part, at) => usesIn(part, at === 0 && own.length > 0 ? [...lags, ...own] : lags, uses));
  return uses;
}

export function laggedDimensions(uses: readonly Use[]): Dimension[] {
  return [...new Set(uses.flatMap((use) => use.lags.map((lag) => lag.dimension)))];
}
