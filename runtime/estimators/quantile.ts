// Quantile regression (Koenker and Bassett 1978), with the kernel sandwich errors of Powell (1991) and the measure of
// fit of Koenker and Machado (1999). A weight multiplies its row's loss.

import { ELEMENTARY } from "../special/index.js";
import { columnOf, ones, scaleRows, sumOfSquares, times, type Column } from "./columns.js";
import { factorise } from "./factor.js";
import { solveLeastSquares } from "./least-squares.js";
import type { Fault, Regression } from "./regression.js";
import { minimiseCheckLoss } from "./simplex.js";
import { faultAbout, split, type Sample, type Stack, type StackFit } from "./stack.js";
import { mapInfluences, robustErrors } from "./standard-errors.js";
import { degreesOfFreedom, durbinWatson, rootsOf, weightedMean } from "./statistics.js";

export function fitQuantile(stack: Stack, regression: Regression): StackFit | Fault {
  const { level } = regression;
  const equation = stack.samples[0].place;
  if (!(level > 0 && level < 1)) return { fault: "degenerate", equation };
  const columns = scaleRows(stack.columns, stack.weights);
  const left = times(stack.left, stack.weights);
  const factor = factorise(columns, stack.rows);
  if ("dependent" in factor) return faultAbout("collinear", stack, factor);
  const solution = minimiseCheckLoss(columns, left, level, solveLeastSquares(columns, factor, left).coefficients);
  if (!solution) return { fault: "not converged", equation };

  const standardErrors = kernelErrors(stack, columns, solution.residuals, regression);
  if (!standardErrors) return { fault: "degenerate", equation };
  const equations = split(stack, solution.residuals).map((part, at) => equationFit(stack.samples[at], part, level));
  return { coefficients: solution.coefficients, standardErrors, equations };
}

/** `scaled` are the residuals times their weights. */
function equationFit(sample: Sample, scaled: Float64Array, level: number): StackFit["equations"][number] {
  const { left, weights } = sample;
  const rows = left.length;
  const residuals = times(
    scaled,
    rootsOf(weights)?.map((root) => 1 / root),
  );
  const constant = [columnOf(weights ?? ones(rows))];
  const restricted = minimiseCheckLoss(constant, times(left, weights), level, new Float64Array(1));
  const loss = checkLoss(scaled, level);
  const unexplained = loss / ((restricted && checkLoss(restricted.residuals, level)) || NaN);
  const statistics = {
    r2: 1 - unexplained,
    adjustedR2: 1 - (unexplained * (rows - 1)) / degreesOfFreedom(sample),
    sigma: Math.sqrt(sumOfSquares(residuals) / degreesOfFreedom(sample)),
    durbinWatson: durbinWatson(sample, residuals),
    logLikelihood: rows * (ELEMENTARY.log((level * (1 - level) * rows) / loss) - 1),
  };
  return { statistics, residuals };
}

function checkLoss(residuals: Float64Array, level: number): number {
  return residuals.reduce((sum, residual) => sum + residual * (residual < 0 ? level - 1 : level), 0);
}

function kernelErrors(
  stack: Stack,
  columns: readonly Column[],
  residuals: Float64Array,
  regression: Regression,
): Float64Array | undefined {
  const { level } = regression;
  const width = bandwidth(residuals, level);
  if (width === 0) return new Float64Array(columns.length);
  const densities = residuals.map((residual) => normalDensity(residual / width) / width);
  const factor = factorise(scaleRows(columns, rootsOf(densities)), stack.rows);
  if ("dependent" in factor) return undefined;
  if (regression.errors === "newey_west") {
    const signs = residuals.map((residual) => (residual < 0 ? level - 1 : level));
    return robustErrors(stack, columns, factor, signs, regression);
  }
  return mapInfluences(columns, factor, stack.rows, (influences) =>
    Math.sqrt(level * (1 - level) * sumOfSquares(influences)),
  );
}

const normalDensity = (value: number): number => ELEMENTARY.exp((-value * value) / 2) / Math.sqrt(2 * Math.PI);

/** That of Hall and Sheather (1988) for 95% intervals, carried over to the scale of the residuals (Koenker 2005). */
function bandwidth(residuals: Float64Array, level: number): number {
  const { exp, log, normalQuantile } = ELEMENTARY;
  const centre = normalQuantile(level);
  const height = normalQuantile(0.975) * normalDensity(centre);
  let half = exp(log((1.5 * height * height) / (2 * centre * centre + 1) / residuals.length) / 3);
  while (level - half <= 0 || level + half >= 1) half /= 2;
  return (normalQuantile(level + half) - normalQuantile(level - half)) * spreadOf(residuals);
}

/** Silverman's (1986) robust spread; the standard deviation alone where the quartiles coincide. */
function spreadOf(values: Float64Array): number {
  const mean = weightedMean(values);
  const deviation = Math.sqrt(sumOfSquares(values.map((value) => value - mean)) / Math.max(values.length - 1, 1));
  const sorted = values.toSorted();
  const [lower, upper] = [0.25, 0.75].map((share) => {
    const place = share * (sorted.length - 1);
    const below = sorted[Math.floor(place)];
    return below + (place % 1) * (sorted[Math.ceil(place)] - below);
  });
  return upper > lower ? Math.min(deviation, (upper - lower) / 1.34) : deviation;
}
