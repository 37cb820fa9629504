// Types `x@shock(size)` and `x@scenario(severity)`. A size or a severity with a dimension of its own is a sweep.

import * as messages from "../../diagnostics/types.js";
import { restsOn, sortedDimensions, type Dimension, type Term, type TermOf } from "../model.js";
import { demandPlain, operandOf } from "./demands.js";
import { frequencyOf, type Checker, type Type } from "./types.js";

/** Whether a term brings together different labels of the dimension. */
function mixes({ typing }: Checker, term: Term, dimension: Dimension): boolean {
  if (term.kind === "subscript") return term.indices.some((index) => typing.targets.get(index) === dimension);
  return typing.regroupings.get(term)?.over.includes(dimension) ?? false;
}

export function inferSupposing(checker: Checker, { value, given, changes, scaled, span }: TermOf<"supposing">): Type {
  const { holds, dimensions } = checker.infer(value);
  const brought = changes.flatMap((change) => {
    const own = checker.typing.types.get(change.variable)?.dimensions ?? [];
    const parts = [
      change.value,
      change.where,
      ...(change.target.kind === "subscript" ? change.target.indices.map((index) => index.value) : []),
    ];
    return parts.flatMap((part) => (part ? checker.infer(part).dimensions : [])).filter((one) => !own.includes(one));
  });
  if (scaled) {
    const severity = operandOf(checker, given[0]);
    demandPlain(checker, severity, "a severity");
    brought.push(...severity.dimensions);
  }
  const swept = brought.filter((dimension) => !frequencyOf(dimension) && dimension !== checker.path);
  const mixed =
    !checker.provisional && swept.find((dimension) => restsOn(value, (part) => mixes(checker, part, dimension)));
  if (mixed) checker.report(messages.sweepIsMixed(mixed.name, span));
  return { holds, dimensions: sortedDimensions(dimensions, swept) };
}
