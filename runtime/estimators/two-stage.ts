// Two-stage least squares (Theil 1953). Variances are divided by the number of rows, as the asymptotic theory has it.

import { addMultiple, columnOf, expand, scaleRows, sumOfSquares, times, type Column } from "./columns.js";
import { basisOf, factorise, NEGLIGIBLE } from "./factor.js";
import { solveLeastSquares } from "./least-squares.js";
import { linearFits, solveWeighted, weightedResiduals } from "./ols.js";
import type { Fault, Regression } from "./regression.js";
import { faultAbout, stackOf, type Sample, type Stack, type StackFit } from "./stack.js";
import { classicalErrors, robustErrors } from "./standard-errors.js";
import { rootsOf } from "./statistics.js";

/** An equation with weighted rows, whose regressors are their fits on `rank` independent instruments. */
interface Projected extends Sample {
  readonly rank: number;
}

export function fitTwoStage(stack: Stack, regression: Regression): StackFit | Fault {
  const original = factorise(scaleRows(stack.columns, rootsOf(stack.weights)), stack.rows);
  if ("dependent" in original) return faultAbout("collinear", stack, original);

  const projected = stack.samples.map(project);
  // Instruments that span every row would return the regressors, and with them plain least squares.
  const saturated = projected.find(({ rank, left }) => rank >= left.length);
  if (saturated) {
    const { place, left, instruments } = saturated;
    return { fault: "too few", equation: place, rows: left.length, needed: instruments.length + 1 };
  }
  const second = solveWeighted(stackOf(projected), undefined);
  if ("fault" in second) {
    const { place, rank } = projected.find((sample) => sample.place === second.equation)!;
    return { fault: "underidentified", equation: place, instruments: rank };
  }

  const { coefficients, columns, factor } = second;
  const residuals = weightedResiduals(stack, coefficients);
  const standardErrors =
    regression.errors === "classical"
      ? classicalErrors(factor, sumOfSquares(residuals) / stack.rows)
      : robustErrors(stack, columns, factor, residuals, regression);
  return { coefficients, standardErrors, equations: linearFits(stack, residuals, ({ left }) => left.length) };
}

function project(sample: Sample): Projected {
  const rows = sample.left.length;
  const roots = rootsOf(sample.weights);
  const weigh = (list: readonly Float64Array[]): Column[] =>
    scaleRows(
      list.map((values) => columnOf(values)),
      roots,
    );
  const instruments = weigh(sample.instruments);
  const { columns, factor } = basisOf(instruments, rows);
  const regressors = weigh(sample.regressors).map((regressor) => {
    const fitted = expand(regressor, rows);
    if (instruments.some((instrument) => same(instrument, regressor))) return fitted;
    addMultiple(fitted, columnOf(solveLeastSquares(columns, factor, fitted).residuals), -1);
    const unrelated = sumOfSquares(fitted) <= NEGLIGIBLE * NEGLIGIBLE * sumOfSquares(regressor.values);
    return unrelated ? fitted.fill(0) : fitted;
  });
  return { ...sample, left: times(sample.left, roots), regressors, weights: undefined, rank: columns.length };
}

function same(one: Column, other: Column): boolean {
  if (one.start !== other.start || one.values.length !== other.values.length) return false;
  return one.values.every((value, at) => value === other.values[at]);
}
