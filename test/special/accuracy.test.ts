// Holds every scalar function to the error bound in the manual, against values from mpmath.

import { expect, test } from "vitest";
import { ELEMENTARY, SPECIAL } from "../../runtime/special/index.js";
import { errorBound, REFERENCES } from "./cases.js";

const { exp, expm1, log, log1p, normalCdf, normalQuantile } = ELEMENTARY;
const FUNCTIONS: Record<string, (a: number, b: number, c: number) => number> = {
  ...SPECIAL,
  exp,
  expm1,
  log,
  log1p,
  normal_cdf: normalCdf,
  normal_quantile: normalQuantile,
};

test.each(Object.keys(FUNCTIONS))("%s is within its bound", (name) => {
  expect(REFERENCES[name].length).toBeGreaterThan(0);
  for (const row of REFERENCES[name]) {
    const [a, b, c] = row.slice(0, -1);
    const expected = row[row.length - 1];
    const error = Math.abs(FUNCTIONS[name](a, b, c) - expected);
    expect(error, row.join(", ")).toBeLessThanOrEqual(errorBound(name) * Math.abs(expected));
  }
});
