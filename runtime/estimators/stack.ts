// Groups the equations that share coefficients, and stacks a group's rows into one regression.

import { columnOf, ones, type Column } from "./columns.js";
import type { Dependence } from "./factor.js";
import type { Equation, EquationFit, Fault } from "./regression.js";

/** An equation with its place in the regression, and without rows of zero weight. */
export interface Sample extends Equation {
  readonly place: number;
}

export interface Stack {
  readonly samples: readonly Sample[];
  /** The first row of each sample. */
  readonly starts: readonly number[];
  readonly rows: number;
  /** The place of each column's coefficient, in ascending order. */
  readonly coefficients: readonly number[];
  readonly columns: readonly Column[];
  readonly left: Float64Array;
  readonly weights?: Float64Array;
}

/** What a method finds for one stack. */
export interface StackFit {
  readonly coefficients: Float64Array;
  readonly standardErrors: Float64Array;
  /** For each sample; its residuals are times the root of their weights. */
  readonly equations: readonly { readonly statistics: EquationFit; readonly residuals: Float64Array }[];
}

/** The smallest groups that share no coefficient with each other, in the order of their first equations. */
export function groupsOf(samples: readonly Sample[]): Sample[][] {
  let groups: Sample[][] = [];
  for (const sample of samples) {
    const own = new Set(sample.coefficients);
    const linked = groups.filter((group) => group.some((other) => other.coefficients.some((at) => own.has(at))));
    const merged = [...linked.flat(), sample].sort((one, other) => one.place - other.place);
    groups = [...groups.filter((group) => !linked.includes(group)), merged];
  }
  return groups.sort((one, other) => one[0].place - other[0].place);
}

export function stackOf(samples: readonly Sample[]): Stack {
  let rows = 0;
  const starts = samples.map(({ left }) => (rows += left.length) - left.length);
  const coefficients = [...new Set(samples.flatMap((sample) => sample.coefficients))].sort((one, other) => one - other);
  const pieces = new Map(coefficients.map((place): [number, Column[]] => [place, []]));
  samples.forEach((sample, at) => {
    sample.regressors.forEach((values, term) =>
      pieces.get(sample.coefficients[term])!.push(columnOf(values, starts[at])),
    );
  });
  return {
    samples,
    starts,
    rows,
    coefficients,
    columns: [...pieces.values()].map(joinPieces),
    left: concatenate(samples.map(({ left }) => left)),
    weights: samples.some(({ weights }) => weights)
      ? concatenate(samples.map(({ weights, left }) => weights ?? ones(left.length)))
      : undefined,
  };
}

export function concatenate(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  let start = 0;
  for (const part of parts) {
    whole.set(part, start);
    start += part.length;
  }
  return whole;
}

/** One value for each row of the stack, cut into one array for each sample. */
export function split({ samples, starts }: Stack, values: Float64Array): Float64Array[] {
  return samples.map(({ left }, at) => values.subarray(starts[at], starts[at] + left.length));
}

/** A fault about some of the stack's columns, charged to the first equation that has the last of them. */
export function faultAbout(fault: "collinear" | "separated", stack: Stack, { dependent }: Dependence): Fault {
  const coefficients = dependent.map((at) => stack.coefficients[at]);
  const { place } = stack.samples.find((sample) => sample.coefficients.includes(coefficients.at(-1)!))!;
  return { fault, equation: place, coefficients };
}

function joinPieces(pieces: readonly Column[]): Column {
  if (pieces.length === 1) return pieces[0];
  const joined = new Float64Array(Math.max(...pieces.map(({ start, values }) => start + values.length)));
  for (const { start, values } of pieces) values.forEach((value, at) => (joined[start + at] += value));
  return columnOf(joined);
}
