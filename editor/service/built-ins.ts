// The signatures and documentation of the built-in functions, from the compiler's own tables.

import * as tables from "../../compiler/functions.js";

export interface Callable {
  readonly name: string;
  /** As they are shown: `x`, `years = 10`, `periods?`, `x over d`. */
  readonly parameters: readonly string[];
  readonly documentation?: string;
}

function shown({ parameters, defaults }: tables.Signature): string[] {
  return parameters.map((name, at) =>
    defaults && name.endsWith("?") ? `${name.slice(0, -1)} = ${defaults[at]}` : name,
  );
}

const from = (table: Readonly<Record<string, tables.Signature>>): Callable[] =>
  Object.entries(table).map(([name, one]) => ({ name, parameters: shown(one), documentation: one.documentation }));

const MORE_PARAMETERS: Partial<Record<tables.Reducer, string[]>> = {
  quantile: ["level", "weights?"],
  mean: ["weights?"],
  sd: ["weights?"],
};

export const DISTRIBUTIONS: readonly Callable[] = from(tables.DISTRIBUTIONS);

/** A name with two forms, such as `max`, is here twice. */
export const FUNCTIONS: readonly Callable[] = [
  ...[tables.FUNCTIONS, tables.RUNNING, tables.ALONG, tables.QUADRATURES, tables.MATRIX_ROUTINES].flatMap(from),
  ...Object.entries(tables.REDUCERS).map(([name, documentation]) => ({
    name,
    parameters: ["x over d", ...(MORE_PARAMETERS[name as tables.Reducer] ?? [])],
    documentation,
  })),
  ...Object.entries(tables.RESAMPLERS).map(([name, documentation]) => ({
    name,
    parameters: ["x by d"],
    documentation,
  })),
  ...[...tables.DISTRIBUTION_FUNCTIONS].map(([name, { family, part }]) => ({
    name,
    parameters: [part === "cdf" ? "x" : "level", ...shown(tables.FAMILIES[family])],
    documentation: `The ${part === "cdf" ? "distribution" : "quantile"} function of \`${family}\``,
  })),
  { name: "previous", parameters: ["dimension"], documentation: "The label before the current one" },
  { name: "next", parameters: ["dimension"], documentation: "The label after the current one" },
];

export const formsOf = (name: string): Callable[] =>
  [...FUNCTIONS, ...DISTRIBUTIONS].filter((form) => form.name === name);

export const labelOf = ({ name, parameters }: Callable): string => `${name}(${parameters.join(", ")})`;
