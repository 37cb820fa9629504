import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, valuesOf } from "../support.js";

const program = (matrix, expression) =>
  `time 2026..2027\ndim i = ["p", "q"]\ndim j = i\nm over (i, j) = ${matrix}\nb over i = [1, 2]\noutput x = ${expression}`;
const HALF = Math.SQRT1_2;

describe("matrix routines", () => {
  test.each([
    ["[[1, 2], [3, 4]]", "inverse(m)", [-2, 1, 1.5, -0.5]],
    ["[[1, 2], [3, 4]]", "linear_solve(m, b)", [0, 0.5]],
    ["[[1, 2], [3, 4]]", "linear_solve(m over (j, i), b[i = j])", [1, 0]],
    ["[[1e20, 0], [0, 1e-20]]", "linear_solve(m, b) * sum(m over j)", [1, 2]],
    ["[[1, 0], [0, t - 2024]]", 'inverse(m)[i = "q", j = "q"]', [1 / 2, 1 / 3]],
    ["[[4, 2], [2, 10]]", "cholesky(m)", [2, 0, 1, 3]],
    ["[[2, 1], [1, 2]]", "eigenvalues(m)", [3, 1]],
    ["[[2, 1], [1, 2]]", "eigenvectors(m)", [HALF, HALF, HALF, -HALF]],
    ["[[1, 2], [0, 3]]", "eigenvalues(m)", [3, 1]],
    ["[[3, 0], [4, 5]]", "singular_values(m)", [Math.sqrt(45), Math.sqrt(5)]],
    [
      "[[3, 0], [4, 5]]",
      'sum(left_singular_vectors(m) * singular_values(m) * right_singular_vectors(m)[i = "p"] over j)',
      [3, 4],
    ],
  ])("%s: %s", async (matrix, expression, expected) => {
    expectClose(valuesOf(await run(program(matrix, expression)), "x"), expected, 1e-13, 1);
  });

  test("a routine can stand in a recursion", async () => {
    const result = await run(`${program("[[2, 0], [0, 4]]", "linear_solve(m, x[t-1])")}\ninit x = 16`);
    expect(valuesOf(result, "x")).toEqual([8, 4, 4, 1]);
  });

  test.each([
    ["[[0.1, 0.2], [0.3, 0.6]]", "inverse(m)", "is singular"],
    ["[[1, 1], [1, t - 2026]]", "linear_solve(m, b)", "is singular"],
    ["[[1, 2], [2, 1]]", "cholesky(m)", "not positive definite"],
    ["[[1, 0], [0.5, 1]]", "cholesky(m)", "not symmetric"],
    ["[[0, 1], [-1, 0]]", "eigenvalues(m)", "complex"],
    ["[[1, 0], [0, log(-1)]]", "inverse(m)", "log(-1)"],
  ])("%s: %s fails", async (matrix, expression, reason) => {
    expect((await errorsOf(program(matrix, expression)))[0].message).toContain(reason);
  });
});
