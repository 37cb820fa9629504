// Puts the distribution functions together, for this thread and as source text for the workers. A factory travels as
// its own text, so it may use nothing but its arguments and JavaScript's globals.

import { CENTRAL_QUANTILE, HALF_TANH, LOG_RATIO, LOG_TWO, NORMAL_TAIL, TAIL_QUANTILE } from "../maths/coefficients.js";
import { makeBeta } from "./beta.js";
import { makeBivariateNormal } from "./bivariate-normal.js";
import { makeCounts } from "./counts.js";
import { makeElementary, type Coefficients, type Elementary } from "./elementary.js";
import { makeGamma } from "./gamma.js";
import { makeIncompleteBeta } from "./incomplete-beta.js";
import { makeIncompleteGamma } from "./incomplete-gamma.js";
import { makeInverseGaussian } from "./inverse-gaussian.js";
import { makeInversion } from "./inversion.js";
import { makeLargeShapes } from "./large-shapes.js";
import { makeLogGamma } from "./log-gamma.js";
import { makeStudent } from "./student.js";

export type SpecialName =
  | "log_gamma"
  | "student_t_cdf"
  | "student_t_quantile"
  | "gamma_cdf"
  | "gamma_quantile"
  | "beta_cdf"
  | "beta_quantile"
  | "inverse_gaussian_cdf"
  | "inverse_gaussian_quantile"
  | "binomial_cdf"
  | "binomial_quantile"
  | "poisson_cdf"
  | "poisson_quantile"
  | "bivariate_normal_cdf";

/** A function of fewer than three operands ignores the rest. */
export type Special = Record<SpecialName, (a: number, b: number, c: number) => number>;

const COEFFICIENTS: Coefficients = {
  logTwo: LOG_TWO,
  halfTanh: HALF_TANH,
  logRatio: LOG_RATIO,
  normalTail: NORMAL_TAIL,
  centralQuantile: CENTRAL_QUANTILE,
  tailQuantile: TAIL_QUANTILE,
};

const FACTORIES = {
  makeBeta,
  makeBivariateNormal,
  makeCounts,
  makeGamma,
  makeIncompleteBeta,
  makeIncompleteGamma,
  makeInverseGaussian,
  makeInversion,
  makeLargeShapes,
  makeLogGamma,
  makeStudent,
};

function assemble(factories: typeof FACTORIES, elementary: Elementary): Special {
  const logGamma = factories.makeLogGamma(elementary);
  const largeShapes = factories.makeLargeShapes(elementary);
  const incompleteGamma = factories.makeIncompleteGamma(elementary, logGamma, largeShapes);
  const incompleteBeta = factories.makeIncompleteBeta(elementary, logGamma, largeShapes);
  const invert = factories.makeInversion(elementary);
  const gamma = factories.makeGamma(elementary, incompleteGamma, invert);
  const beta = factories.makeBeta(elementary, incompleteBeta, gamma, invert);
  const student = factories.makeStudent(elementary, incompleteBeta, beta, invert);
  const inverseGaussian = factories.makeInverseGaussian(elementary, invert);
  const counts = factories.makeCounts(elementary, incompleteGamma, incompleteBeta);
  return {
    log_gamma: logGamma.logGamma,
    student_t_cdf: student.cdf,
    student_t_quantile: student.quantile,
    gamma_cdf: gamma.cdf,
    gamma_quantile: gamma.quantile,
    beta_cdf: beta.cdf,
    beta_quantile: beta.quantile,
    inverse_gaussian_cdf: inverseGaussian.cdf,
    inverse_gaussian_quantile: inverseGaussian.quantile,
    binomial_cdf: counts.binomialCdf,
    binomial_quantile: counts.binomialQuantile,
    poisson_cdf: counts.poissonCdf,
    poisson_quantile: counts.poissonQuantile,
    bivariate_normal_cdf: factories.makeBivariateNormal(elementary),
  };
}

export const ELEMENTARY: Elementary = makeElementary(COEFFICIENTS);

export const SPECIAL: Special = assemble(FACTORIES, ELEMENTARY);

/** An expression that evaluates to a copy of `SPECIAL`. */
export function specialScript(): string {
  const factories = Object.entries(FACTORIES).map(([name, factory]) => `${name}: ${factory}`);
  return `(${assemble})({ ${factories.join(",\n")} }, (${makeElementary})(${JSON.stringify(COEFFICIENTS)}))`;
}
