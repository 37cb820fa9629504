// Fits a regression by any method. The work uses only arithmetic, square roots and our own special functions, so the
// result is the same bits in every JavaScript engine.

import { ELEMENTARY, SPECIAL } from "../special/index.js";
import { fitLogit } from "./logit.js";
import { fitOls } from "./ols.js";
import { fitQuantile } from "./quantile.js";
import type { Fault, Fit, Method, Regression } from "./regression.js";
import { sampleOf } from "./samples.js";
import { groupsOf, stackOf, type Sample, type Stack, type StackFit } from "./stack.js";
import { residualCovariance } from "./statistics.js";
import { fitSur } from "./sur.js";
import { fitTwoStage } from "./two-stage.js";

const METHODS: Readonly<Record<Method, (stack: Stack, regression: Regression) => StackFit | Fault>> = {
  ols: fitOls,
  "2sls": fitTwoStage,
  sur: fitSur,
  quantile: fitQuantile,
  logit: fitLogit,
};

export function fitRegression(regression: Regression): Fit | Fault {
  const { method, coefficientCount } = regression;
  const samples: Sample[] = [];
  for (const [place, equation] of regression.equations.entries()) {
    const sample = sampleOf(equation, place, method);
    if ("fault" in sample) return sample;
    samples.push(sample);
  }
  const groups = groupsOf(samples);
  const freedom = freedomByCoefficient(groups, coefficientCount);
  if (freedom.includes(0)) return { fault: "collinear", equation: 0, coefficients: [freedom.indexOf(0)] };

  const coefficients = new Float64Array(coefficientCount);
  const standardErrors = new Float64Array(coefficientCount);
  const fits: StackFit["equations"][number][] = [];
  for (const group of method === "sur" ? [samples] : groups) {
    const stack = stackOf(group);
    const fit = METHODS[method](stack, regression);
    if ("fault" in fit) return fit;
    stack.coefficients.forEach((place, at) => {
      coefficients[place] = fit.coefficients[at];
      standardErrors[place] = fit.standardErrors[at];
    });
    group.forEach(({ place }, at) => (fits[place] = fit.equations[at]));
  }

  const pValues = coefficients.map((coefficient, at) => {
    const ratio = -Math.abs(coefficient / standardErrors[at]);
    return 2 * (method === "logit" ? ELEMENTARY.normalCdf(ratio) : SPECIAL.student_t_cdf(ratio, freedom[at], 0));
  });
  return {
    coefficients,
    standardErrors,
    pValues,
    equations: fits.map(({ statistics }) => statistics),
    residualCovariance: residualCovariance(samples, fits),
  };
}

/** The rows less the coefficients of each coefficient's group; zero for one that is in no equation. */
function freedomByCoefficient(groups: readonly Sample[][], coefficientCount: number): Float64Array {
  const freedom = new Float64Array(coefficientCount);
  for (const group of groups) {
    const places = new Set(group.flatMap(({ coefficients }) => coefficients));
    const rows = group.reduce((sum, { left }) => sum + left.length, 0);
    for (const place of places) freedom[place] = rows - places.size;
  }
  return freedom;
}
