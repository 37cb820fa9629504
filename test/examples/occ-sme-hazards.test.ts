// The default logit on real small-business loans, against Newton's method written out on the same file.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose, hasPublicFiles, PUBLIC, run, valuesOf } from "../support.js";

const FILE = `${PUBLIC}loans/sba-california-real-estate.csv`;
const TERMS = ["constant", "new_firm", "real_estate", "guaranteed", "recession", "size"];

const PROGRAM = `
unit USD
portfolio loans from ${JSON.stringify(FILE)} {
  defaulted: number from "Default"
  new_firm: number from "New"
  real_estate: number from "RealEstate"
  guaranteed: number from "Portion"
  recession: number from "Recession"
  amount: USD from "DisbursementGross"
}

estimate fit by logit {
  coef ${TERMS.join(", ")}
  init pd = loans.defaulted
  logit(pd) = (
    constant + new_firm * loans.new_firm + real_estate * loans.real_estate + guaranteed * loans.guaranteed
    + recession * loans.recession + size * log(loans.amount / 1 USD)
  )
}

scenario slump {
  loans.recession = 1
}

dim term = ${JSON.stringify(TERMS)}
output coefficients over term = [${TERMS.map((term) => `fit.${term}`)}]
output errors over term = [${TERMS.map((term) => `fit.se.${term}`)}]
output log_likelihood = fit.log_likelihood
output pd
output defaulted_amount = sum(pd * loans.amount over loans)
`;

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, at) => value * b[at]));
const chance = (b, x) => 1 / (1 + Math.exp(-dot(b, x)));

function readLoans() {
  // Only banks' names are quoted, and they are not needed.
  const text = readFileSync(FILE, "utf8").replaceAll(/"[^"]*"/g, "");
  const [header, ...rows] = text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((row) => {
    const cell = (name) => Number(row[header.indexOf(name)]);
    const amount = cell("DisbursementGross");
    const x = [1, cell("New"), cell("RealEstate"), cell("Portion"), cell("Recession"), Math.log(amount)];
    return { x, y: cell("Default"), amount };
  });
}

/** Gauss-Jordan elimination. A positive definite matrix needs no pivoting. */
function invert(matrix) {
  let rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (const i of matrix.keys()) {
    const pivot = rows[i].map((value) => value / rows[i][i]);
    rows = rows.map((row, at) => (at === i ? pivot : row.map((value, j) => value - row[i] * pivot[j])));
  }
  return rows.map((row) => row.slice(matrix.length));
}

function fitLogit(loans) {
  let b = TERMS.map(() => 0);
  let covariance;
  for (let step = 0; step < 15; step++) {
    const p = loans.map(({ x }) => chance(b, x));
    const score = TERMS.map((_, i) => sum(loans.map(({ x, y }, n) => (y - p[n]) * x[i])));
    const information = (i, j) => sum(loans.map(({ x }, n) => p[n] * (1 - p[n]) * x[i] * x[j]));
    covariance = invert(TERMS.map((_row, i) => TERMS.map((_column, j) => information(i, j))));
    b = b.map((value, i) => value + dot(covariance[i], score));
  }
  return { b, errors: covariance.map((row, i) => Math.sqrt(row[i])) };
}

test.skipIf(!hasPublicFiles("the logit on SBA loans"))(
  "the default logit on 2,101 real SBA loans",
  async () => {
    const loans = readLoans();
    expect([loans.length, sum(loans.map(({ y }) => y))]).toEqual([2101, 686]);
    const { b, errors } = fitLogit(loans);
    const pd = loans.map(({ x }) => chance(b, x));
    const stressed = loans.map(({ x }) => chance(b, x.with(TERMS.indexOf("recession"), 1)));
    const amounts = loans.map(({ amount }) => amount);
    const logLikelihood = sum(loans.map(({ y }, n) => Math.log(y ? pd[n] : 1 - pd[n])));

    const result = await run(PROGRAM);
    expectClose(valuesOf(result, "coefficients"), b, 1e-9);
    expectClose(valuesOf(result, "errors"), errors, 1e-9);
    expectClose(valuesOf(result, "log_likelihood"), [logLikelihood], 1e-9);
    expectClose(valuesOf(result, "pd"), pd, 1e-9);
    expectClose(valuesOf(result, "pd", "slump"), stressed, 1e-9);
    expectClose(valuesOf(result, "defaulted_amount", "slump"), [dot(stressed, amounts)], 1e-9);
  },
  60_000,
);
