// Writes a behavioural equation as an `estimate` block. Each has its own, since samples and instruments differ.

import { formatPeriod, type Frequency } from "../../grammar/period.js";
import { ordinalOf } from "./behavioural.js";
import type { Equation } from "./equations.js";
import { flat, group, indent, JOINT, linesOf, SPACE } from "./layout.js";
import { equationLines, layoutOf } from "./print.js";
import type { Expression, Fit } from "./syntax.js";
import { namer, type Variable } from "./variables.js";

const [OUTER, INNER] = ["  ", "    "];

export interface NamedFit extends Fit {
  readonly name: string;
  /** Each free coefficient's name in the program. */
  readonly names: ReadonlyMap<string, string>;
}

/** A coefficient would hide a variable of its name within the block, so it gets another. */
export function nameFit(fit: Fit, name: string, variables: ReadonlyMap<string, Variable>): NamedFit {
  const taken = [...variables.values()].map((variable) => variable.name);
  const nameOf = namer([...new Set([...taken, ...fit.coefficients])]);
  for (const used of taken) nameOf(used);
  return { ...fit, name, names: new Map(fit.coefficients.map((written) => [written, nameOf(written)])) };
}

/** `observed` is the left side on the data, where the database has no column for it. */
export function estimateLines(
  fit: NamedFit,
  equation: Equation,
  frequency: Frequency,
  observed?: Expression,
): string[] {
  const { name, names, sample, instruments } = fit;
  const ends = sample && [sample.first, sample.last].map((end) => formatPeriod(ordinalOf(end, frequency), frequency));
  const list = instruments?.map((instrument, at) => [at > 0 ? [",", SPACE] : "", layoutOf(instrument)]);
  return [
    `${OUTER}estimate ${name} by ${list ? "2sls" : "ols"}${ends ? ` during ${ends.join("..")}` : ""} {`,
    ...(list ? linesOf(group("with instruments: [", indent(JOINT, list), JOINT, "]"), INNER) : []),
    `${INNER}coef ${[...names.values()].join(", ")}`,
    ...(observed ? [`${INNER}init ${flat(layoutOf(equation.left))} = ${flat(layoutOf(observed))}`] : []),
    ...equationLines(equation, INNER),
    `${OUTER}}`,
  ];
}
