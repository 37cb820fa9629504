// Lists the variables that a term uses, and how.

import type { Span } from "../../diagnostics/diagnostic.js";
import { subterms, type Dimension, type Index, type Term, type Variable } from "../model.js";

/** One use of a variable, and the dimensions along which it is read at an earlier label. */
export interface Use {
  readonly variable: Variable;
  readonly span: Span;
  readonly lags: readonly Lag[];
  /** Whether it is surely read in the same scenario and period. */
  readonly plain: boolean;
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

export function usesIn(root: Term | undefined): Use[] {
  const uses: Use[] = [];
  function search(term: Term, lags: readonly Lag[], plain: boolean): void {
    if (term.kind === "variable") uses.push({ variable: term.variable, span: term.span, lags, plain });
    const own = (term.kind === "subscript" ? term.indices : []).flatMap((index): Lag[] => {
      const dimension = steppedBack(index);
      return dimension ? [{ dimension, index: index.value, span: term.span }] : [];
    });
    for (const [at, part] of subterms(term).entries()) {
      search(
        part,
        at === 0 && own.length > 0 ? [...lags, ...own] : lags,
        plain && (term.kind === "apply" || term.kind === "draw"),
      );
    }
  }
  if (root) search(root, [], true);
  return uses;
}

export function laggedDimensions(uses: readonly Use[]): Dimension[] {
  return [...new Set(uses.flatMap((use) => use.lags.map((lag) => lag.dimension)))];
}
