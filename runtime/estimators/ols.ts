// Ordinary and weighted least squares, and two-step feasible GLS with a variance for each cross-section unit.

import { ones, residualsOf, scaleRows, sumOfSquares, times, type Column } from "./columns.js";
import { factorise, NEGLIGIBLE, type Factor } from "./factor.js";
import { solveLeastSquares, type Solution } from "./least-squares.js";
import type { Fault, Regression } from "./regression.js";
import { concatenate, faultAbout, split, type Sample, type Stack, type StackFit } from "./stack.js";
import { classicalErrors, robustErrors } from "./standard-errors.js";
import { degreesOfFreedom, linearStatistics, rootsOf } from "./statistics.js";

/** Least squares on rows that have been multiplied by the roots of their weights. */
export interface WeightedSolution extends Solution {
  readonly columns: readonly Column[];
  readonly factor: Factor;
}

export function fitOls(stack: Stack, regression: Regression): StackFit | Fault {
  const first = solveWeighted(stack, stack.weights);
  if ("fault" in first) return first;
  const last = regression.crossSectionWeights ? reweightByUnit(stack, first.residuals) : first;
  if ("fault" in last) return last;

  const { coefficients, columns, factor } = last;
  const standardErrors =
    regression.errors === "classical"
      ? classicalErrors(factor, sumOfSquares(last.residuals) / (stack.rows - columns.length))
      : robustErrors(stack, columns, factor, last.residuals, regression);
  // Cross-section weights are left out of the statistics, so that `sigma` keeps the unit of the left side.
  const residuals = last === first ? first.residuals : weightedResiduals(stack, coefficients);
  return { coefficients, standardErrors, equations: linearFits(stack, residuals, degreesOfFreedom) };
}

export function solveWeighted(stack: Stack, weights: Float64Array | undefined): WeightedSolution | Fault {
  const roots = rootsOf(weights);
  const columns = scaleRows(stack.columns, roots);
  const factor = factorise(columns, stack.rows);
  if ("dependent" in factor) return faultAbout("collinear", stack, factor);
  return { ...solveLeastSquares(columns, factor, times(stack.left, roots)), columns, factor };
}

export function weightedResiduals(stack: Stack, coefficients: Float64Array): Float64Array {
  return times(residualsOf(stack.left, stack.columns, coefficients), rootsOf(stack.weights));
}

export function linearFits(
  stack: Stack,
  weighted: Float64Array,
  divisorOf: (sample: Sample) => number,
): StackFit["equations"] {
  return split(stack, weighted).map((residuals, at) => {
    const sample = stack.samples[at];
    return { residuals, statistics: linearStatistics(sample, residuals, divisorOf(sample)) };
  });
}

/** The variance below which an equation's weighted residuals are only rounding. */
export function roundingVariance({ left, weights }: Sample): number {
  return (NEGLIGIBLE * NEGLIGIBLE * sumOfSquares(times(left, rootsOf(weights)))) / left.length;
}

function reweightByUnit(stack: Stack, firstResiduals: Float64Array): WeightedSolution | Fault {
  const parts: Float64Array[] = [];
  for (const [at, residuals] of split(stack, firstResiduals).entries()) {
    const { units, place } = stack.samples[at];
    const floor = roundingVariance(stack.samples[at]);
    const precisions = ones(units.length);
    for (let start = 0, end = 0; start < units.length; start = end) {
      while (end < units.length && units[end] === units[start]) end++;
      const variance = sumOfSquares(residuals.subarray(start, end)) / (end - start);
      if (variance <= floor) return { fault: "degenerate", equation: place };
      precisions.fill(1 / variance, start, end);
    }
    parts.push(precisions);
  }
  return solveWeighted(stack, times(concatenate(parts), stack.weights));
}
