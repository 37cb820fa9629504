// The ends of each function's domain, exact values, and operands that must give NaN.

import { expect, test } from "vitest";
import { ELEMENTARY, SPECIAL, type SpecialName } from "../../runtime/special/index.js";
import { REFERENCES } from "./cases.js";

const { exp, expm1, log, log1p, normalCdf, normalQuantile } = ELEMENTARY;

/** Each row is the operands followed by the result. */
const EXACT: Record<SpecialName, number[][]> = {
  log_gamma: [
    [0, Infinity],
    [1, 0],
    [2, 0],
    [Infinity, Infinity],
    [-0.5, NaN],
  ],
  student_t_cdf: [
    [-Infinity, 3, 0],
    [0, 3, 0.5],
    [Infinity, 3, 1],
    [-2, Infinity, normalCdf(-2)],
    [1, 0, NaN],
  ],
  student_t_quantile: [
    [0, 3, -Infinity],
    [0.5, 3, 0],
    [1, 3, Infinity],
    [0.01, 0.001, -Infinity],
    [0.1, Infinity, normalQuantile(0.1)],
    [1.5, 3, NaN],
    [0.5, -1, NaN],
  ],
  gamma_cdf: [
    [-1, 2, 0],
    [0, 2, 0],
    [1e308, 0.5, 1],
    [Infinity, 2, 1],
    [1, 0, NaN],
    [1, Infinity, NaN],
  ],
  gamma_quantile: [
    [0, 2, 0],
    [1, 2, Infinity],
    [0.1, 0.001, 0],
    [-0.1, 2, NaN],
    [0.5, 0, NaN],
  ],
  beta_cdf: [
    [-1, 2, 3, 0],
    [0, 2, 3, 0],
    [1, 2, 3, 1],
    [Infinity, 2, 3, 1],
    [0.5, 70, 70, 0.5],
    [0.5, 0, 3, NaN],
    [0.5, 2, -3, NaN],
  ],
  beta_quantile: [
    [0, 2, 3, 0],
    [1, 2, 3, 1],
    [0.9, 0.001, 0.001, 1],
    [2, 2, 3, NaN],
    [0.5, 2, Infinity, NaN],
  ],
  inverse_gaussian_cdf: [
    [-1, 1, 2, 0],
    [0, 1, 2, 0],
    [Infinity, 1, 2, 1],
    [1, 0, 2, NaN],
    [1, 1, 0, NaN],
  ],
  inverse_gaussian_quantile: [
    [0, 1, 2, 0],
    [1, 1, 2, Infinity],
    [2, 1, 2, NaN],
    [0.5, -1, -2, NaN],
  ],
  binomial_cdf: [
    [-0.5, 5, 0.5, 0],
    [2.9, 5, 0.5, 0.5],
    [500, 1001, 0.5, 0.5],
    [Infinity, 5, 0.5, 1],
    [0, 0, 0.5, 1],
    [0, 5, 0, 1],
    [4, 5, 1, 0],
    [5, 5, 1, 1],
    [1, 2.5, 0.5, NaN],
    [1, -1, 0.5, NaN],
    [1, 5, 1.5, NaN],
  ],
  binomial_quantile: [
    [0, 5, 0.5, 0],
    [1, 5, 0.5, 5],
    [0.5, 5, 0.5, 2],
    [0.75, 2, 0.5, 1],
    [0.5, 1001, 0.5, 500],
    [0.5, 0, 0.5, 0],
    [1, 5, 0, 0],
    [0.1, 5, 1, 5],
    [2, 5, 0.5, NaN],
    [0.5, Infinity, 0.5, NaN],
  ],
  poisson_cdf: [
    [-0.5, 2, 0],
    [Infinity, 2, 1],
    [0, 0, 1],
    [3.9, 2, SPECIAL.poisson_cdf(3, 2, 0)],
    [1, -1, NaN],
    [1, Infinity, NaN],
  ],
  poisson_quantile: [
    [0, 2, 0],
    [1, 2, Infinity],
    [1, 0, 0],
    [0.5, 1e9, 1e9],
    [2, 2, NaN],
    [0.5, -1, NaN],
  ],
  bivariate_normal_cdf: [
    [-Infinity, 1, 0.5, 0],
    [Infinity, -1, 0.5, normalCdf(-1)],
    [Infinity, Infinity, -1, 1],
    [-1, 2, 1, normalCdf(-1)],
    [-1, 1, -1, 0],
    [1, 2, -1, normalCdf(1) - normalCdf(-2)],
    [-1, 2, 0, normalCdf(-1) * normalCdf(2)],
    [0, 0, 1.5, NaN],
  ],
};

const NAMES = Object.keys(SPECIAL) as SpecialName[];

test.each(NAMES)("%s at the ends of its domain and beyond", (name) => {
  for (const row of EXACT[name]) {
    const [a, b, c] = row.slice(0, -1);
    expect(SPECIAL[name](a, b, c), row.join(", ")).toBe(row.at(-1));
  }
});

test.each(NAMES)("%s gives NaN for any NaN operand", (name) => {
  for (const row of [...EXACT[name], REFERENCES[name][0]]) {
    for (let position = 0; position < row.length - 1; position++) {
      const [a, b, c] = row.slice(0, -1).with(position, NaN);
      expect(SPECIAL[name](a, b, c), `${a}, ${b}, ${c}`).toBeNaN();
    }
  }
});

test("the elementary functions at the ends of their domains and beyond", () => {
  expect([-Infinity, -746, -745, 0, 710, Infinity, NaN].map(exp)).toEqual([0, 0, 5e-324, 1, Infinity, Infinity, NaN]);
  expect([-Infinity, -0, 5e-324, Infinity, NaN].map(expm1)).toEqual([-1, -0, 5e-324, Infinity, NaN]);
  expect([-1, 0, 1, Infinity, NaN].map(log)).toEqual([NaN, -Infinity, 0, Infinity, NaN]);
  expect([5e-324, Number.MAX_VALUE].map(log)).toEqual([-744.4400719213812, 709.782712893384]);
  expect([-2, -1, -0, Infinity, NaN].map(log1p)).toEqual([NaN, -Infinity, -0, Infinity, NaN]);
  expect([-Infinity, 0, Infinity, NaN].map(normalCdf)).toEqual([0, 0.5, 1, NaN]);
  expect([-1, 0, 0.5, 1, 2, NaN].map(normalQuantile)).toEqual([NaN, -Infinity, 0, Infinity, NaN, NaN]);
});
