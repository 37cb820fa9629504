// Takes an `estimate` block's arrays apart into equations for an estimator, and lays its results out as one array.

import { cellName, cellsIn, labelAt, labelsOf, positionsAt, sizeOf, type Axis } from "../../compiler/graph/axis.js";
import type { RegressionBlock, RegressionLine } from "../../compiler/graph/node.js";
import { STATISTICS } from "../../compiler/model.js";
import * as messages from "../../diagnostics/run.js";
import type { Refusal } from "../whole.js";
import { fitRegression } from "./index.js";
import type { Equation, Fault } from "./regression.js";

/** The first operand of a line holds these. */
const USED = 1;
const INCOMPLETE = -1;

const OPERANDS_A_LINE = 5;

interface Part extends Equation {
  readonly about: messages.BadFit;
  readonly dropped: number;
  readonly first: number;
  readonly last: number;
  placeOf(row: number): string;
}

function partOf(
  block: RegressionBlock,
  line: RegressionLine,
  cell: number,
  operands: readonly Float64Array[],
  active: readonly number[],
): Part {
  const { observations } = line;
  const size = cellsIn(observations);
  const slice = (values: Float64Array, at = cell): Float64Array => values.subarray(at * size, (at + 1) * size);
  const status = slice(operands[0]);
  const rows = new Uint32Array(size);
  let count = 0;
  for (let row = 0; row < size; row++) if (status[row] === USED) rows[count++] = row;
  const kept = rows.subarray(0, count);
  const pick = (values: Float64Array): Float64Array =>
    count === size ? values : new Float64Array(count).map((_, at) => values[kept[at]]);
  const [left, offset, weights, ...instruments] = operands
    .toSpliced(2, 1)
    .slice(1)
    .map((values) => (values.length < size ? undefined : pick(slice(values))));
  const columns = active.map((coefficient) => slice(operands[2], cell * sizeOf(block.coefficients) + coefficient));
  const own = [...columns.keys()].filter((at) => columns[at].some((value) => value !== 0));
  const time: Axis | undefined = observations.findLast((axis) => axis.kind === "periods");
  const span = time ? sizeOf(time) : 1;
  const [units, periods] = [new Int32Array(count), new Int32Array(count)];
  let [first, last] = [Infinity, -Infinity];
  for (let at = 0; at < count; at++) {
    units[at] = kept[at] / span;
    periods[at] = time ? (kept[at] % span) + time.first : 0;
    if (periods[at] < first) first = periods[at];
    if (periods[at] > last) last = periods[at];
  }
  let dropped = 0;
  for (let row = status.indexOf(INCOMPLETE); row >= 0; row = status.indexOf(INCOMPLETE, row + 1)) {
    const period = (row % span) + (time?.first ?? 0);
    if (count === 0 || !((block.open[0] && period < first) || (block.open[1] && period > last))) dropped++;
  }
  return {
    first,
    last,
    left: left!,
    offset,
    weights,
    instruments:
      line.instruments > 0 || block.method === "2sls"
        ? [new Float64Array(count).fill(1), ...(instruments as Float64Array[])]
        : [],
    regressors: own.map((at) => pick(columns[at])),
    coefficients: own,
    units,
    periods,
    dropped,
    about: { fit: block.title, equation: cellName(line.name, line.separate, cell), span: line.span },
    placeOf: (row) =>
      positionsAt(observations, kept[row])
        .map((position, at) => `${observations[at].name} = ${labelAt(observations[at], position)}`)
        .join(", "),
  };
}

function refusalFor(fault: Fault, part: Part, names: readonly string[]): Refusal {
  const { about } = part;
  switch (fault.fault) {
    case "collinear":
    case "separated":
      return (scene) =>
        (fault.fault === "collinear" ? messages.collinear : messages.separated)(
          scene,
          about,
          fault.coefficients.map((at) => names[at]),
        );
    case "too few":
      return (scene) => messages.tooFewObservations(scene, about, fault.rows, fault.needed, part.dropped);
    case "underidentified":
      return (scene) => messages.underidentified(scene, about, fault.instruments);
    case "bad outcome":
    case "bad weight":
      return (scene) => messages.badObservation(scene, about, fault.fault === "bad weight", part.placeOf(fault.row));
    default:
      return (scene) => messages.degenerateFit(scene, about, fault.fault === "degenerate");
  }
}

/** The results hold the `MEASURES` of the coefficients, the `STATISTICS` of the equations, and the residual covariance. */
export function fitBlock(block: RegressionBlock, [flags, ...rest]: readonly Float64Array[]): number[] | Refusal {
  const active = [...flags.keys()].filter((at) => flags[at] === 1);
  const names = active.map((at) => labelsOf(block.coefficients)[at]);
  const parts = block.lines.flatMap((line) => {
    const operands = rest.splice(0, OPERANDS_A_LINE + line.instruments);
    return Array.from({ length: cellsIn(line.separate) }, (_, cell) => partOf(block, line, cell, operands, active));
  });
  const empty = parts.findIndex((part) => part.left.length === 0);
  if (empty >= 0)
    return refusalFor(
      { fault: "too few", equation: empty, rows: 0, needed: Math.ceil(active.length / parts.length) + 1 },
      parts[empty],
      names,
    );
  const unused = names.findIndex((_, at) => !parts.some((part) => part.coefficients.includes(at)));
  if (unused >= 0) return refusalFor({ fault: "collinear", equation: 0, coefficients: [unused] }, parts[0], names);
  const fit = fitRegression({
    method: block.method,
    equations: parts,
    coefficientCount: active.length,
    ...block.settings,
  });
  if ("fault" in fit) return refusalFor(fit, parts[fit.equation], names);
  const measures = [fit.coefficients, fit.standardErrors, fit.pValues].flatMap((values, measure) =>
    Array.from(flags, (_, at) => values[active.indexOf(at)] ?? (measure < 2 ? 0 : 1)),
  );
  const statistics = fit.equations.map(({ r2, adjustedR2, sigma, durbinWatson, logLikelihood }, at) => {
    const { left, dropped, first, last } = parts[at];
    return {
      observations: left.length,
      r2,
      adjusted_r2: adjustedR2,
      sigma,
      durbin_watson: durbinWatson,
      log_likelihood: logLikelihood,
      dropped,
      first,
      last,
    };
  });
  return [
    ...measures,
    ...STATISTICS.flatMap((name) => statistics.map((values) => values[name])),
    ...fit.residualCovariance,
  ];
}
