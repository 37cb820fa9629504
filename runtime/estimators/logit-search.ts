// Maximises the logit likelihood by Newton's method, or finds a direction along which it rises for ever, which is
// separation in the sense of Albert and Anderson (1984).

import { ELEMENTARY } from "../special/index.js";
import { factoriseProducts } from "./cholesky.js";
import { addMultiple, columnOf, combine, largestMagnitude, scaleRows, valueAt, type Column } from "./columns.js";
import { crossProducts } from "./cross-products.js";
import { factorise, solveNormal, type Dependence, type Factor } from "./factor.js";
import { solveLeastSquares } from "./least-squares.js";

export interface Outcomes {
  readonly columns: readonly Column[];
  readonly left: Float64Array;
  readonly weights?: Float64Array;
  readonly offset?: Float64Array;
}

export interface Maximum {
  readonly coefficients: Float64Array;
  readonly logOdds: Float64Array;
  /** Outcomes less probabilities, times their weights. */
  readonly scores: Float64Array;
  /** Of the information matrix. */
  readonly factor: Factor;
}

export type Failure =
  ({ readonly failure: "collinear" | "separated" } & Dependence) | { readonly failure: "not converged" };

const MOST_STEPS = 100;
/** The search ends with a step that moves no row's log odds by more than this. */
const SETTLED = 1e-10;
/** Below this, a step that is no smaller than half the last is rounding, as each should be near the last one's square. */
const NEARLY_SETTLED = 1e-5;
/** A Newton step that moves no log odds by more than this is sure to raise the likelihood (Bach 2010). */
const SAFE_CHANGE = 1.5;
/** Cross products lose twice the digits that QR does, so they serve only while no combination is smaller than this. */
const WELL_CONDITIONED = 1e-3;
/** A large sample starts from the estimate on every so-manieth row; a prime, so as not to fall in with a pattern. */
const THINNING = 23;
const LARGE_SAMPLE = 50_000;
/** The share of a separating step by which it may still move the rows that it does not separate. */
const LEFT_OVER = 1e-7;
/** A step is first tried without its minor parts, so that coefficients that do converge are not named. */
const LEAST_EFFECTS = [1e-3, 1e-8];

export function maximiseLikelihood(outcomes: Outcomes): Maximum | Failure {
  if (outcomes.left.length >= LARGE_SAMPLE) {
    const rough = maximiseLikelihood(thin(outcomes));
    const maximum = "failure" in rough ? rough : search(outcomes, rough.coefficients);
    if (!("failure" in maximum)) return maximum;
  }
  const { columns, left, offset } = outcomes;
  if (!offset) return search(outcomes, new Float64Array(columns.length));
  // The likelihood is nearly flat far from even odds, so the start takes back as much of the offset as it can.
  const factor = factorise(columns, left.length);
  if ("dependent" in factor) return { failure: "collinear", ...factor };
  return search(
    outcomes,
    solveLeastSquares(columns, factor, offset).coefficients.map((value) => -value),
  );
}

export function logLikelihood(left: Float64Array, weights: Float64Array | undefined, logOdds: Float64Array): number {
  const { exp, log1p } = ELEMENTARY;
  let sum = 0;
  for (let row = 0; row < left.length; row++) {
    const value = logOdds[row];
    const loss = log1p(exp(-Math.abs(value))) + value * (value > 0 ? 1 - left[row] : -left[row]);
    sum -= weights ? weights[row] * loss : loss;
  }
  return sum;
}

function search(outcomes: Outcomes, coefficients: Float64Array): Maximum | Failure {
  const { columns, left, offset } = outcomes;
  const [logOdds, changes, scores, roots] = Array.from({ length: 4 }, () => new Float64Array(left.length));
  combine(columns, coefficients, logOdds);
  if (offset) addMultiple(logOdds, columnOf(offset), 1);
  let sizes: number[] | undefined;
  let lastChange = Infinity;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    differentiate(outcomes, logOdds, scores, roots);
    const { products, gradient } = crossProducts(columns, roots, scores);
    let factor = factoriseProducts(products, WELL_CONDITIONED);
    if ("dependent" in factor) factor = factorise(scaleRows(columns, roots), left.length);
    if ("dependent" in factor) {
      // Rows whose outcomes look certain have lost their weight, which is no fault of the regressors.
      return largestMagnitude(logOdds) === 0 ? { failure: "collinear", ...factor } : { failure: "not converged" };
    }

    const step = solveNormal(factor, gradient);
    const change = largestMagnitude(combine(columns, step, changes));
    if (!Number.isFinite(change)) break;
    // Under separation every step moves some row's log odds by one or more.
    if (change > 0.9) {
      sizes ??= columns.map(({ values }) => largestMagnitude(values));
      const effects = sizes.map((size, at) => size * Math.abs(step[at]));
      for (const floor of LEAST_EFFECTS) {
        const dependent = [...effects.keys()].filter((at) => effects[at] > floor * change);
        if (separates(outcomes, step, dependent, change)) return { failure: "separated", dependent };
      }
    }
    const share = change > SAFE_CHANGE ? shareThatRises(outcomes, logOdds, changes, change) : 1;
    addMultiple(coefficients, { start: 0, values: step }, share);
    addMultiple(logOdds, { start: 0, values: changes }, share);
    if (change <= SETTLED || (change <= NEARLY_SETTLED && change > lastChange / 2)) {
      return { coefficients, logOdds, scores, factor };
    }
    lastChange = change;
  }
  return { failure: "not converged" };
}

/** Fills in the derivative of each row's likelihood by its log odds, and the root of minus the second derivative. */
function differentiate(
  { left, weights }: Outcomes,
  logOdds: Float64Array,
  scores: Float64Array,
  roots: Float64Array,
): void {
  const { exp } = ELEMENTARY;
  for (let row = 0; row < left.length; row++) {
    const weight = weights ? weights[row] : 1;
    const odds = exp(-Math.abs(logOdds[row]));
    // The smaller of the two probabilities, which keeps its digits where the other rounds to one.
    const smaller = odds / (1 + odds);
    const likelier = +(logOdds[row] > 0);
    scores[row] = weight * (left[row] - likelier + (2 * likelier - 1) * smaller);
    roots[row] = Math.sqrt(weight * smaller * (1 - smaller));
  }
}

function shareThatRises(
  { left, weights }: Outcomes,
  logOdds: Float64Array,
  changes: Float64Array,
  change: number,
): number {
  const before = logLikelihood(left, weights, logOdds);
  const trial = new Float64Array(left.length);
  let share = 1;
  for (; share * change > SAFE_CHANGE; share /= 2) {
    trial.set(logOdds);
    addMultiple(trial, { start: 0, values: changes }, share);
    if (logLikelihood(left, weights, trial) >= before) break;
  }
  return share;
}

/** Whether the `moved` part of `step` takes some row towards its outcome and none away. `largest` is its reach. */
function separates(
  { columns, left }: Outcomes,
  step: Float64Array,
  moved: readonly number[],
  largest: number,
): boolean {
  let found = false;
  for (let row = 0; row < left.length; row++) {
    let change = 0;
    let size = 0;
    for (const at of moved) {
      const term = step[at] * valueAt(columns[at], row);
      change += term;
      size += Math.abs(term);
    }
    if (Math.abs(change) <= LEFT_OVER * Math.min(size, largest)) continue;
    if (left[row] !== (change > 0 ? 1 : 0)) return false;
    found = true;
  }
  return found;
}

function thin({ columns, left, weights, offset }: Outcomes): Outcomes {
  const pick = (column: Column): Float64Array => {
    const picked = new Float64Array(Math.floor(left.length / THINNING));
    for (let row = 0; row < picked.length; row++) picked[row] = valueAt(column, row * THINNING);
    return picked;
  };
  return {
    columns: columns.map((column) => columnOf(pick(column))),
    left: pick(columnOf(left)),
    weights: weights && pick(columnOf(weights)),
    offset: offset && pick(columnOf(offset)),
  };
}
