// Logistic regression by maximum likelihood. Outcomes may be shares (Papke and Wooldridge 1996), and a weight
// multiplies its row's log-likelihood.

import { ELEMENTARY } from "../special/index.js";
import { columnOf, ones, sumOfSquares, times } from "./columns.js";
import { logLikelihood, maximiseLikelihood } from "./logit-search.js";
import type { Fault, Regression } from "./regression.js";
import { concatenate, faultAbout, split, type Sample, type Stack, type StackFit } from "./stack.js";
import { classicalErrors, robustErrors } from "./standard-errors.js";
import { degreesOfFreedom, durbinWatson, rootsOf, weightedMean } from "./statistics.js";

export function fitLogit(stack: Stack, regression: Regression): StackFit | Fault {
  const { samples, columns } = stack;
  const offset = samples.some(offsetOf)
    ? concatenate(samples.map((sample) => sample.offset ?? new Float64Array(sample.left.length)))
    : undefined;
  const maximum = maximiseLikelihood({ ...stack, offset });
  if ("failure" in maximum) {
    if (maximum.failure === "not converged") return { fault: "not converged", equation: samples[0].place };
    return faultAbout(maximum.failure, stack, maximum);
  }
  const { coefficients, factor, scores } = maximum;
  const standardErrors =
    regression.errors === "classical"
      ? classicalErrors(factor, 1)
      : robustErrors(stack, columns, factor, scores, regression);
  const logOdds = split(stack, maximum.logOdds);
  const equations = split(stack, scores).map((part, at) => equationFit(samples[at], logOdds[at], part));
  return { coefficients, standardErrors, equations };
}

/** An offset of zeros is as good as none, and much cheaper. */
function offsetOf({ offset }: Sample): Float64Array | undefined {
  return offset && columnOf(offset).values.length > 0 ? offset : undefined;
}

/** The measures of fit are McFadden's (1974). */
function equationFit(sample: Sample, logOdds: Float64Array, scores: Float64Array): StackFit["equations"][number] {
  const residuals = times(
    scores,
    rootsOf(sample.weights)?.map((root) => 1 / root),
  );
  const fitted = logLikelihood(sample.left, sample.weights, logOdds);
  const restricted = constantLikelihood(sample);
  const statistics = {
    r2: 1 - fitted / restricted,
    adjustedR2: 1 - (fitted - sample.coefficients.length) / restricted,
    sigma: Math.sqrt(sumOfSquares(residuals) / degreesOfFreedom(sample)),
    durbinWatson: durbinWatson(sample, residuals),
    logLikelihood: fitted,
  };
  return { statistics, residuals };
}

/** The log-likelihood of a constant and the offset alone; NaN if all outcomes are zero or all are one. */
function constantLikelihood(sample: Sample): number {
  const { left, weights } = sample;
  const offset = offsetOf(sample);
  if (offset) {
    const maximum = maximiseLikelihood({ columns: [columnOf(ones(left.length))], left, weights, offset });
    return "failure" in maximum ? NaN : logLikelihood(left, weights, maximum.logOdds);
  }
  const mean = weightedMean(left, weights);
  const total = weights?.reduce((sum, weight) => sum + weight, 0) ?? left.length;
  return total * (mean * ELEMENTARY.log(mean) + (1 - mean) * ELEMENTARY.log1p(-mean));
}
