// What an estimator is given and what it returns. All rows are complete: the caller has dropped those with gaps.

export type Method = "ols" | "2sls" | "sur" | "quantile" | "logit";

export interface Equation {
  readonly left: Float64Array;
  /** One column for each of `coefficients`. */
  readonly regressors: readonly Float64Array[];
  /** Places in the list of all coefficients. Equations that share one are fitted jointly. */
  readonly coefficients: readonly number[];
  /** For `logit`, the part of the right side that has no coefficient. For the others it is already taken off `left`. */
  readonly offset?: Float64Array;
  readonly weights?: Float64Array;
  /** For `2sls`; a constant is among them. */
  readonly instruments: readonly Float64Array[];
  /**
   * Each row's cross-section unit, from 0, and its period. Rows come unit by unit, in the order of their periods, which
   * may have gaps. Rows of two equations are the same observation if both agree. Without time, each row is a unit.
   */
  readonly units: Int32Array;
  readonly periods: Int32Array;
}

export interface Regression {
  readonly method: Method;
  readonly equations: readonly Equation[];
  readonly coefficientCount: number;
  /** Which standard errors. */
  readonly errors: "classical" | "white" | "newey_west";
  /** For Newey-West; by default `floor(4 * (n / 100) ^ (2 / 9))`. */
  readonly lags?: number;
  /** For `ols`: two-step feasible GLS, with each unit weighted by the inverse of its residual variance. */
  readonly crossSectionWeights: boolean;
  /** For `quantile`. */
  readonly level: number;
}

export interface EquationFit {
  /** McFadden's for `logit`, and Koenker and Machado's for `quantile`. */
  readonly r2: number;
  readonly adjustedR2: number;
  /** The standard error of the regression. */
  readonly sigma: number;
  /** NaN where no two rows are neighbours in time. */
  readonly durbinWatson: number;
  readonly logLikelihood: number;
}

export interface Fit {
  readonly coefficients: Float64Array;
  readonly standardErrors: Float64Array;
  /** Two-sided. */
  readonly pValues: Float64Array;
  readonly equations: readonly EquationFit[];
  /** Of the equations' residuals, by rows; its diagonal is each `sigma` squared. */
  readonly residualCovariance: Float64Array;
}

export type Fault =
  /** The last of `coefficients` has a regressor that is a combination of the others'; alone, one that is zero. */
  | { readonly fault: "collinear"; readonly equation: number; readonly coefficients: readonly number[] }
  | { readonly fault: "too few"; readonly equation: number; readonly rows: number; readonly needed: number }
  | { readonly fault: "underidentified"; readonly equation: number; readonly instruments: number }
  /** A logit whose left side is outside 0..1, or a weight that is negative. */
  | { readonly fault: "bad outcome" | "bad weight"; readonly equation: number; readonly row: number }
  /** A logit whose regressors tell the outcomes apart without error; these coefficients run off. */
  | { readonly fault: "separated"; readonly equation: number; readonly coefficients: readonly number[] }
  /** The residual covariance of `sur` is singular, a unit's variance is zero, or the search did not converge. */
  | { readonly fault: "degenerate" | "not converged"; readonly equation: number };
