// Builds regressions for the tests, from arrays or from the columns of a CSV file.

import { readFileSync } from "node:fs";
import seedrandom from "seedrandom";
import { fitRegression } from "../../runtime/estimators/index.js";
import type { Equation, Fault, Fit, Method, Regression } from "../../runtime/estimators/regression.js";

export type Table = Record<string, number[]>;
type Numbers = ArrayLike<number>;

/** Names columns of a table; "1" is the constant and "bank=3" a dummy. */
export interface Specification {
  readonly left: string;
  readonly regressors: readonly string[];
  readonly coefficients?: readonly number[];
  readonly instruments?: readonly string[];
  readonly weights?: string;
  readonly offset?: string;
}

export const filled = (rows: number, valueAt: (row: number) => number): Float64Array =>
  new Float64Array(rows).map((_, row) => valueAt(row));

/** Columns of uniform draws between -1 and 1. */
export function drawsFrom(seed: string): (rows: number) => Float64Array {
  const random = seedrandom(seed);
  return (rows) => filled(rows, () => 2 * random() - 1);
}

/** Blank cells are NaN. */
export function readTable(path: string | URL): Table {
  const [header, ...rows] = readFileSync(path, "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return Object.fromEntries(header.map((name, at) => [name, rows.map((cells) => parseFloat(cells[at]))]));
}

export const dataTable = (name: string): Table => readTable(new URL(`data/${name}.csv`, import.meta.url));

/** One time series, unless `rest` says otherwise. */
export function equationOf(left: Numbers, regressors: readonly Numbers[], rest: Partial<Equation> = {}): Equation {
  return {
    left: Float64Array.from(left),
    regressors: regressors.map((values) => Float64Array.from(values)),
    coefficients: regressors.map((_, at) => at),
    instruments: [],
    units: new Int32Array(left.length),
    periods: new Int32Array(left.length).map((_, row) => row),
    ...rest,
  };
}

/** Takes the rows that have all regressors and a left side. */
export function equationFrom(table: Table, specification: Specification): Equation {
  const { left, regressors, coefficients, instruments = [], weights, offset } = specification;
  const valueAt = (name: string, row: number): number => {
    const [column, label] = name.split("=");
    return name === "1" ? 1 : label ? Number(table[column][row] === Number(label)) : table[name][row];
  };
  const rows = [...table[left].keys()].filter((row) =>
    [left, ...regressors].every((name) => !isNaN(valueAt(name, row))),
  );
  const column = (name: string): Float64Array => Float64Array.from(rows, (row) => valueAt(name, row));
  return equationOf(column(left), regressors.map(column), {
    ...(coefficients && { coefficients }),
    instruments: instruments.map(column),
    weights: weights ? column(weights) : undefined,
    offset: offset ? column(offset) : undefined,
    units: Int32Array.from(rows, (row) => (table.bank ? table.bank[row] - 1 : table.year ? 0 : row)),
    periods: Int32Array.from(rows, (row) => table.year?.[row] ?? 0),
  });
}

export function attempt(
  method: Method,
  equations: readonly Equation[],
  options: Partial<Regression> = {},
): Fit | Fault {
  const coefficientCount = Math.max(-1, ...equations.flatMap(({ coefficients }) => coefficients)) + 1;
  const defaults = { errors: "classical", crossSectionWeights: false, level: 0.5 } as const;
  return fitRegression({ ...defaults, coefficientCount, ...options, method, equations });
}

export function fit(method: Method, equations: readonly Equation[], options: Partial<Regression> = {}): Fit {
  const result = attempt(method, equations, options);
  if ("fault" in result) throw new Error(JSON.stringify(result));
  return result;
}
