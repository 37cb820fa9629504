// Seemingly unrelated regressions (Zellner 1962) by one step of feasible GLS. Where samples are unequal, each
// observation is weighted by the covariance of the equations that have it (Schmidt 1977).

import { factoriseProducts } from "./cholesky.js";
import { columnOf, dot, expand, times } from "./columns.js";
import { factorise, type Factor } from "./factor.js";
import { solveLeastSquares } from "./least-squares.js";
import { atCommonObservations, rowsByObservation } from "./observations.js";
import { linearFits, roundingVariance, solveWeighted, weightedResiduals } from "./ols.js";
import type { Fault, Regression } from "./regression.js";
import { faultAbout, split, type Stack, type StackFit } from "./stack.js";
import { classicalErrors, robustErrors } from "./standard-errors.js";
import { rootsOf } from "./statistics.js";

/** One observation's rows in the stack, and the factor of their errors' covariance. */
interface Observation {
  readonly rows: readonly number[];
  readonly factor: Factor;
}

/** Cross products keep half the digits, so residuals that add up to zero leave a combination of about 1e-8. */
const SINGULAR = 1e-6;

export function fitSur(stack: Stack, regression: Regression): StackFit | Fault {
  const first = solveWeighted(stack, stack.weights);
  if ("fault" in first) return first;
  const covariance = covarianceOf(stack, first.residuals);
  if ("fault" in covariance) return covariance;

  const observations = observationsUnder(covariance, stack);
  const columns = first.columns.map((column) => columnOf(whiten(expand(column, stack.rows), observations)));
  const factor = factorise(columns, stack.rows);
  if ("dependent" in factor) return faultAbout("collinear", stack, factor);
  const left = whiten(times(stack.left, rootsOf(stack.weights)), observations);
  const { coefficients, residuals } = solveLeastSquares(columns, factor, left);
  const standardErrors =
    regression.errors === "classical"
      ? classicalErrors(factor, 1)
      : robustErrors(stack, columns, factor, residuals, regression);
  const equations = linearFits(stack, weightedResiduals(stack, coefficients), (sample) => sample.left.length);
  return { coefficients, standardErrors, equations };
}

/** Mean products of the residuals over the observations that all equations have; positive definite. */
function covarianceOf(stack: Stack, residuals: Float64Array): Float64Array[] | Fault {
  const { samples } = stack;
  const common = atCommonObservations(samples, split(stack, residuals));
  const count = common[0].length;
  if (count < samples.length) return { fault: "degenerate", equation: samples.at(-1)!.place };
  const covariance = common.map((one) => Float64Array.from(common, (other) => dot(columnOf(one), other) / count));
  const exact = samples.find((sample, at) => covariance[at][at] <= roundingVariance(sample));
  if (exact) return { fault: "degenerate", equation: exact.place };
  const factor = factoriseProducts(covariance, SINGULAR);
  return "dependent" in factor
    ? { fault: "degenerate", equation: samples[factor.dependent.at(-1)!].place }
    : covariance;
}

function observationsUnder(covariance: readonly Float64Array[], { samples, starts }: Stack): Observation[] {
  const rows = rowsByObservation(samples);
  const factors = new Map<string, Factor>();
  return Array.from(rows[0], (_, place) => {
    const present = [...samples.keys()].filter((at) => rows[at][place] >= 0);
    const pattern = present.join();
    if (!factors.has(pattern)) {
      const part = present.map((one) => Float64Array.from(present, (other) => covariance[one][other]));
      // Part of a positive definite matrix is positive definite.
      factors.set(pattern, factoriseProducts(part, 0) as Factor);
    }
    return { rows: present.map((at) => starts[at] + rows[at][place]), factor: factors.get(pattern)! };
  });
}

/** Recombines each observation's rows so that their errors are uncorrelated and have unit variance. */
function whiten(values: Float64Array, observations: readonly Observation[]): Float64Array {
  const whitened = new Float64Array(values.length);
  for (const { rows, factor } of observations) {
    for (let from = 0; from < rows.length; from++) {
      const value = values[rows[from]];
      if (value === 0) continue;
      for (let to = from; to < rows.length; to++) whitened[rows[to]] += factor.inverseRoot[to][from] * value;
    }
  }
  return whitened;
}
