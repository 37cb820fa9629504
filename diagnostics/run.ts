// Messages from a run: D5xx. Each says which variable failed, in which scenario and at which cell.

import {
  describePlace,
  error,
  isWithin,
  warning,
  type DataPlace,
  type Details,
  type Diagnostic,
  type Label,
  type Span,
} from "./diagnostic.js";
import { shapeText, type Extent } from "./loading.js";
import { bytes, code, counted, grouped, listed, quoted } from "./wording.js";

/** Where a bad value arose, and what it spoilt. */
export interface Scene {
  readonly span: Span;
  /** The variable in whose equation `span` stands. */
  readonly variable: string;
  /** The call through which that equation was reached. */
  readonly calledAt?: Span;
  readonly scenario: string;
  /** Such as `t = 2026Q3`. */
  readonly cell: readonly string[];
  /** Such as "the output `loss`". */
  readonly victim: string;
}

/** Enough digits to tell 1 from 0.9999999, and no noise. */
export function figure(value: number): string {
  if (Number.isFinite(value)) return String(Number(value.toPrecision(12)));
  return Number.isNaN(value) ? "NaN" : value > 0 ? "infinity" : "-infinity";
}

function inScene(
  number: string,
  message: string,
  scene: Scene,
  text: string | undefined,
  details: Details = {},
): Diagnostic {
  const labels: Label[] = [
    { span: scene.span, text },
    ...(scene.calledAt ? [{ span: scene.calledAt, text: "in this call" }] : []),
  ];
  const where = `in ${[`scenario ${scene.scenario}`, ...scene.cell].join(", ")}`;
  return error(number, message, labels, {
    ...details,
    notes: [where, ...(details.notes ?? []), `${scene.victim} needs this value`],
  });
}

const SIGNS: Readonly<Record<string, string>> = { add: "+", subtract: "-", multiply: "*", divide: "/", pow: "^" };

export function badOperation(scene: Scene, operator: string, operands: readonly number[], result: number): Diagnostic {
  const shown = operands.map((value) => (operator in SIGNS && value < 0 ? `(${figure(value)})` : figure(value)));
  const written = operator in SIGNS ? shown.join(` ${SIGNS[operator]} `) : `${operator}(${shown.join(", ")})`;
  const verdict = Number.isNaN(result) ? "is not a number (NaN)" : "is infinite";
  const byZero = operator === "divide" && operands[1] === 0;
  return inScene(
    "D501",
    `${code(scene.variable)} ${verdict}: ${byZero ? "division by zero, " : ""}${written}`,
    scene,
    `${written} gives ${figure(result)}`,
    {
      help: "guard the operation with `if`, or keep its operand in range with `max` or `clamp`",
    },
  );
}

export const overflow = (scene: Scene): Diagnostic =>
  inScene("D501", `${code(scene.variable)} is not a finite number`, scene, "this overflows");

export const outOfRange = (scene: Scene, value: number, requirement: string): Diagnostic =>
  inScene("D502", `${code(scene.variable)} needs ${requirement}, and has ${figure(value)}`, scene, undefined);

export const noValue = (scene: Scene, reason: string): Diagnostic =>
  inScene("D503", `${code(scene.variable)} has no value, because ${reason}`, scene, undefined, {
    help: "say what to use in its place with `coalesce`, or leave such cells out with `where`",
  });

export const emptyCell = (scene: Scene, column: string, place: DataPlace): Diagnostic =>
  inScene("D504", `${code(column)} is missing in ${describePlace(place)}`, scene, undefined, {
    place,
    help: "fill the cell, give the column a `default`, or leave the row out with `where not is_missing(...)`",
  });

export interface Gap {
  readonly column: string;
  readonly files: readonly string[];
  /** Such as `t = 2025Q4`. */
  readonly keys: readonly string[];
  /** The periods that the files have, if the gap lies outside them. */
  readonly covered?: string;
  /** The variable whose history was being worked out, if the gap lies before the horizon. */
  readonly history?: string;
}

export function noRow(scene: Scene, { column, files, keys, covered, history }: Gap): Diagnostic {
  const help = history
    ? `add a file with the periods that are lacking, or give the history yourself: ${code(`init ${history.slice(history.lastIndexOf(".") + 1)} = ...`)}`
    : "add the row, or say what to use with `default`, `coalesce` or `interpolate`";
  const notes = [
    covered ? `the data in ${listed(files)} cover ${covered}` : `there is no such row in ${listed(files)}`,
  ];
  return inScene("D505", `${code(column)} has no value for ${keys.join(", ")}`, scene, undefined, { notes, help });
}

export interface Unmatched {
  readonly dimension: string;
  readonly labels: readonly string[];
  /** What lacks the labels. */
  readonly target: string;
  readonly files: readonly string[];
  /** The rows that look them up. */
  readonly rows?: { readonly portfolio: string; readonly count: number; readonly total: number };
  readonly suggestion?: string;
}

export function unmatchedKeys(
  scene: Scene,
  { dimension, labels, target, files, rows, suggestion }: Unmatched,
): Diagnostic {
  const affected = rows
    ? `, in ${grouped(rows.count)} of the ${counted(rows.total, "row")} of ${code(rows.portfolio)}`
    : "";
  const message = `unmatched ${labels.length === 1 ? "key" : "keys"}: ${code(target)} has no ${dimension} ${listed(labels.map(quoted), 20, "or")}${affected}`;
  return inScene("D506", message, scene, undefined, {
    notes: files.length > 0 ? [`${code(target)} comes from ${listed(files)}`] : [],
    help: suggestion ?? "add the rows, or say what to use with the column's `default` or with `coalesce`",
  });
}

export function noSuchPosition(scene: Scene, dimension: string, detail: string): Diagnostic {
  return inScene("D507", `${code(scene.variable)} reads ${code(dimension)} ${detail}`, scene, undefined, {
    help: "guard the subscript with `if`, `clamp` it, or give the variable an `init`",
  });
}

export const notEnoughMemory = (
  needed: number,
  limit: number,
  machine: boolean,
  shape: readonly Extent[],
  span?: Span,
): Diagnostic =>
  error(
    "D508",
    `this run needs ${bytes(needed)} of memory: the limit is ${bytes(limit)}${machine ? ", which is what is free" : ""}`,
    span && [{ span, text: `this holds ${shapeText(shape)}` }],
    {
      help: "reduce over rows or paths before an output or a quantile, or use fewer paths",
    },
  );

export interface Failure {
  readonly name: string;
  readonly span: Span;
  readonly scenario: string;
  readonly failures: number;
  readonly cells: number;
  /** Whether `cells` are those that a `where` picks. */
  readonly isSelective: boolean;
  readonly firstCell: readonly string[];
  readonly sides: readonly { readonly span: Span; readonly value: string }[];
}

export function checkFailed(failure: Failure): Diagnostic {
  const { name, span, scenario, failures, cells, isSelective, firstCell, sides } = failure;
  const values = sides.map((side) => ({ span: side.span, text: `this is ${side.value}` }));
  // The values may be compared inside a function, and the reader needs the check's own line first.
  const isInPlace = sides.length > 0 && sides.every((side) => isWithin(side.span, span));
  const notes =
    firstCell.length > 0 && (cells > 1 || isSelective)
      ? [`it fails in ${grouped(failures)} of ${grouped(cells)} cells, first at ${firstCell.join(", ")}`]
      : [];
  const labels = isInPlace ? values : [{ span }, ...values];
  return error("D509", `check ${quoted(name)} failed in scenario ${scenario}`, labels, { notes });
}

/** `isWhole` if it was run in all its scenarios. */
export const checksNothing = (name: string, where: Span, isWhole: boolean): Diagnostic =>
  (isWhole ? error : warning)(
    "D520",
    `check ${quoted(name)} tests nothing${isWhole ? "" : " in the scenarios that were run"}`,
    [{ span: where, text: "this is false in every cell" }],
    { help: "if it is right that no cell is picked, write `not condition or ...` in place of `where`" },
  );

/** An equation that a solver left unsatisfied. */
export interface Misfit {
  readonly name: string;
  readonly span: Span;
  readonly value: number;
  readonly error: number;
}

const FAILURES: Readonly<Record<string, readonly [reason: string, help: string]>> = {
  singular: [
    "the equations do not determine their unknowns",
    "one equation may repeat another, or an unknown may have no effect on them in the same period",
  ],
  crowded: [
    "the derivatives and their factors have more than 25,000,000 entries that are not zero",
    "shorten the horizon, or use `solve by iteration`, which has no such limit",
  ],
  diverged: [
    "the solver did not converge",
    "there may be no solution; if there is, give a `start` near it, or a bracket",
  ],
  bracket: [
    "the equation errs the same way at both ends of the bracket",
    "there may be no solution; or widen the bracket",
  ],
  jump: ["the equation jumps over its solution", "it has a step or a pole there, so no value satisfies it"],
  cycling: ["the iteration goes round in a cycle", "damp it, as in `x = 0.5 * x + 0.5 * ...`, or use plain `solve`"],
  unbounded: ["the values grow without bound", "bound them, or check the signs in the equations"],
};

export function unsolved(
  scene: Scene,
  failure: string,
  unknowns: readonly string[],
  worst: readonly Misfit[],
): Diagnostic {
  const [reason, help] = FAILURES[failure] ?? FAILURES.diverged;
  const found = inScene("D510", `no solution for ${listed(unknowns.map(code), 6)}: ${reason}`, scene, undefined, {
    help,
  });
  const labels = worst.map(({ name, span, value, error: gap }) => ({
    span,
    text: `off by ${Number(gap.toPrecision(3))} at ${name} = ${Number(value.toPrecision(6))}`,
  }));
  return {
    ...found,
    labels: [...found.labels.filter(({ span }) => worst.every((misfit) => misfit.span !== span)), ...labels],
  };
}

const MATRIX_FAULTS: Readonly<Record<string, readonly [reason: string, help: string]>> = {
  singular: ["the matrix is singular", "a row is zero, or a combination of the others"],
  asymmetric: ["the matrix is not symmetric", "fill both triangles alike"],
  indefinite: ["the matrix is not positive definite", "`eigenvalues` shows how far from it the matrix is"],
  complex: ["the matrix has complex eigenvalues", "only real ones are supported; a symmetric matrix always has them"],
};

export function badMatrix(scene: Scene, routine: string, fault: string): Diagnostic {
  const [reason, help] = MATRIX_FAULTS[fault];
  return inScene("D511", `${code(routine)} fails for ${code(scene.variable)}: ${reason}`, scene, undefined, { help });
}

export const badWeights = (scene: Scene): Diagnostic =>
  inScene("D512", `${code(scene.variable)} needs weights of zero or more, and not all zero`, scene, undefined);

/** What kept an equation from being fitted. */
export interface BadFit {
  readonly fit: string;
  readonly equation: string;
  readonly span: Span;
}

function badFit(
  number: string,
  scene: Scene,
  { fit, equation, span }: BadFit,
  reason: string,
  help?: string,
): Diagnostic {
  return inScene(
    number,
    `cannot estimate ${code(equation)} in ${code(fit)}: ${reason}`,
    { ...scene, span, calledAt: undefined, cell: [] },
    undefined,
    { help },
  );
}

export function collinear(scene: Scene, fit: BadFit, names: readonly string[]): Diagnostic {
  const [last, others] = [code(names.at(-1)!), listed(names.slice(0, -1).map(code))];
  const reason = others
    ? `the regressor of ${last} is a combination of ${names.length > 2 ? "those" : "that"} of ${others}`
    : `the regressor of ${last} is zero throughout the sample`;
  return badFit(
    "D513",
    scene,
    fit,
    reason,
    "drop a coefficient, fix it with `coef b = 0`, or leave out one dummy with `where`",
  );
}

export const tooFewObservations = (
  scene: Scene,
  fit: BadFit,
  rows: number,
  needed: number,
  dropped: number,
): Diagnostic =>
  badFit(
    "D514",
    scene,
    fit,
    `it has ${counted(rows, "complete observation")}, and needs at least ${grouped(needed)}`,
    dropped > 0 ? `${counted(dropped, "more has", "more have")} a gap in the data or their lags` : undefined,
  );

export const underidentified = (scene: Scene, fit: BadFit, instruments: number): Diagnostic =>
  badFit(
    "D515",
    scene,
    fit,
    `its ${counted(instruments, "instrument")}, the constant included, cannot identify its coefficients`,
    "add to `with instruments: [...]`",
  );

export const badObservation = (scene: Scene, fit: BadFit, weight: boolean, place: string): Diagnostic =>
  badFit(
    "D516",
    scene,
    fit,
    `${weight ? "the weight is negative" : "the observed value lies outside 0..1"} at ${place}`,
  );

export const separated = (scene: Scene, fit: BadFit, names: readonly string[]): Diagnostic =>
  badFit(
    "D517",
    scene,
    fit,
    `the outcomes are told apart without error, so ${listed(names.map(code))} would be infinite`,
    "drop or merge the regressors that do so",
  );

export const degenerateFit = (scene: Scene, fit: BadFit, converged: boolean): Diagnostic =>
  badFit(
    "D518",
    scene,
    fit,
    converged ? "some residuals are zero, or repeat those of another equation" : "the search did not converge",
  );

export const droppedObservations = (fit: BadFit, dropped: number, kept: number, sample?: string): Diagnostic =>
  warning(
    "D519",
    `${code(fit.fit)} drops ${counted(dropped, "observation")} of ${code(fit.equation)} for gaps in the data or their lags`,
    fit.span,
    {
      notes: [`it uses ${grouped(kept)}${sample ? `, within ${sample}` : ""}`],
      help: "if that is as meant, narrow `during`, or say so with `where not is_missing(...)`",
    },
  );
