// Measures of fit that come from residuals, and the covariance of several equations' residuals.

import { ELEMENTARY } from "../special/index.js";
import { columnOf, dot, largestMagnitude, ones, sumOfSquares } from "./columns.js";
import { basisOf } from "./factor.js";
import { solveLeastSquares } from "./least-squares.js";
import { atCommonObservations } from "./observations.js";
import type { EquationFit } from "./regression.js";
import type { Sample, StackFit } from "./stack.js";

export const degreesOfFreedom = ({ left, coefficients }: Sample): number => left.length - coefficients.length;

export const rootsOf = (weights: Float64Array | undefined): Float64Array | undefined => weights?.map(Math.sqrt);

/** For least squares. `residuals` are weighted, and their sum of squares over `divisor` is the variance. */
export function linearStatistics(sample: Sample, residuals: Float64Array, divisor: number): EquationFit {
  const { left, weights } = sample;
  const rows = left.length;
  const centred = spansConstant(sample);
  const centre = centred ? weightedMean(left, weights) : 0;
  let total = 0;
  for (let row = 0; row < rows; row++)
    total += (weights ? weights[row] : 1) * (left[row] - centre) * (left[row] - centre);
  const squares = sumOfSquares(residuals);
  const unexplained = total > 0 ? squares / total : NaN;
  const logWeights = weights?.reduce((sum, weight) => sum + ELEMENTARY.log(weight), 0) ?? 0;
  return {
    r2: 1 - unexplained,
    adjustedR2: 1 - (unexplained * (centred ? rows - 1 : rows)) / degreesOfFreedom(sample),
    sigma: Math.sqrt(squares / divisor),
    durbinWatson: durbinWatson(sample, residuals),
    logLikelihood: (logWeights - rows * (ELEMENTARY.log((2 * Math.PI * squares) / rows) + 1)) / 2,
  };
}

/** Summed as differences from the first value, so that the mean of a constant is that constant. */
export function weightedMean(values: Float64Array, weights?: Float64Array): number {
  let sum = 0;
  let total = 0;
  for (let row = 0; row < values.length; row++) {
    const weight = weights ? weights[row] : 1;
    sum += weight * (values[row] - values[0]);
    total += weight;
  }
  return values[0] + sum / total;
}

/** Durbin and Watson (1950), for panels as in Bhargava, Franzini and Narendranathan (1982). */
export function durbinWatson({ units, periods }: Sample, residuals: Float64Array): number {
  let sum = 0;
  let pairs = 0;
  for (let row = 1; row < residuals.length; row++) {
    if (units[row] !== units[row - 1] || periods[row] !== periods[row - 1] + 1) continue;
    const change = residuals[row] - residuals[row - 1];
    sum += change * change;
    pairs++;
  }
  return pairs > 0 ? sum / sumOfSquares(residuals) : NaN;
}

/**
 * Correlations about zero over the observations that all equations have, times each equation's own `sigma`
 * (Srivastava and Zaatar 1973). Unlike pairwise estimates, this is positive semi-definite for unequal samples too.
 */
export function residualCovariance(samples: readonly Sample[], fits: StackFit["equations"]): Float64Array {
  const sigmas = fits.map(({ statistics }) => statistics.sigma);
  const count = sigmas.length;
  const covariance = new Float64Array(count * count);
  sigmas.forEach((sigma, at) => (covariance[at * count + at] = sigma * sigma));
  if (count < 2) return covariance;

  const common = atCommonObservations(
    samples,
    fits.map(({ residuals }) => residuals),
  );
  const overlap = common[0].length;
  const known = overlap > count || samples.every(({ left }) => left.length === overlap);
  const scales = common.map((values, at) => sigmas[at] / (Math.sqrt(sumOfSquares(values)) || 1));
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < row; column++) {
      const value = known ? dot(columnOf(common[row]), common[column]) * scales[row] * scales[column] : NaN;
      covariance[row * count + column] = covariance[column * count + row] = value;
    }
  }
  return covariance;
}

function spansConstant({ regressors, left }: Sample): boolean {
  if (regressors.some((values) => values[0] !== 0 && values.every((value) => value === values[0]))) return true;
  const { columns, factor } = basisOf(
    regressors.map((values) => columnOf(values)),
    left.length,
  );
  return largestMagnitude(solveLeastSquares(columns, factor, ones(left.length)).residuals) < 1e-10;
}
