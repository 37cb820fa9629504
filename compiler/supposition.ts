// The scenario in which the x of `x@shock(size)` or `x@scenario(severity)` is worked out.

import type { Scenario, TermOf, Variable } from "./model.js";

/** A shock comes on top of the scenario `from`. A scaled scenario stands by itself. */
export function supposedScenario(term: TermOf<"supposing">, from: Scenario): Scenario {
  const supposed = [...(from.supposed ?? []), { term, from }];
  const { scaled, changes, given } = term;
  if (!scaled) {
    const quiet = from.quiet || term.noise.off;
    return { ...from, dataOf: from.dataOf ?? from, changes: [...from.changes, ...changes], quiet, supposed };
  }
  const [severity] = given;
  return {
    ...scaled,
    name: `${scaled.name}, scaled`,
    dataOf: scaled,
    changes: scaled.changes.map((change) => ({ ...change, severity })),
    batched: from.batched,
    severity,
    supposed,
  };
}

/** For an argument of `x@name(...)`: the scenario that it takes its value from. */
export function originOf({ supposed }: Scenario, variable: Variable): Scenario | undefined {
  return supposed?.findLast(({ term }) => term.given.some((argument) => argument.variable === variable))?.from;
}
