// Every method against the values that scripts/estimator-references.R stored.

import { test } from "vitest";
import { expectClose } from "../support.js";
import { dataTable, equationFrom, fit } from "./harness.js";
import references from "./references.json";

const TOLERANCE = 1e-10;

test.each(Object.entries<any>(references.cases))("%s", (_, { data, method, equations, expected, ...options }) => {
  const table = dataTable(data);
  const result = fit(
    method,
    equations.map((specification) => equationFrom(table, specification)),
    options,
  );
  expectClose(result.coefficients, expected.coefficients, TOLERANCE);
  expectClose(result.standardErrors, expected.standardErrors, TOLERANCE);
  // A tail probability magnifies the error of its ratio by that ratio's square, so its logarithm is compared.
  expectClose(result.pValues.map(Math.log), expected.pValues.map(Math.log), TOLERANCE, 1);
  if (expected.residualCovariance) expectClose(result.residualCovariance, expected.residualCovariance, TOLERANCE);
  expected.equations.forEach((statistics: Record<string, number>, at: number) => {
    const actual = Object.keys(statistics).map((name) => result.equations[at][name]);
    expectClose(actual, Object.values(statistics), TOLERANCE);
  });
});
