// What cannot be estimated is refused with the equation, coefficients or row at fault; what only looks so is not.

import { describe, expect, test } from "vitest";
import type { Method } from "../../runtime/estimators/regression.js";
import { attempt, drawsFrom, equationOf, filled, fit } from "./harness.js";

const ROWS = 60;
const draw = drawsFrom("faults");
const [x, y, z, left, other] = Array.from({ length: 5 }, () => draw(ROWS));
const one = filled(ROWS, () => 1);
const outcomes = left.map((value) => Number(value > 0));
const sound = equationOf(outcomes, [one, x], { instruments: [one, x] });
const METHODS: Method[] = ["ols", "2sls", "sur", "quantile", "logit"];

describe.each(METHODS)("%s", (method) => {
  const second = (regressors: Float64Array[], rest = {}) => {
    const coefficients = regressors.map((_, at) => at + 2);
    const instruments = [one, x, y, z];
    return attempt(method, [
      sound,
      equationOf(
        other.map((value) => Number(value > 0)),
        regressors,
        { coefficients, instruments, ...rest },
      ),
    ]);
  };
  const collinear = (...coefficients: number[]) => ({ fault: "collinear", equation: 1, coefficients });

  test("a rounded combination is collinear", () => {
    expect(second([one, x, z, y, filled(ROWS, (row) => 0.1 * x[row] + 0.3 * y[row])])).toEqual(collinear(3, 5, 6));
  });

  test("so is the small difference of two large regressors", () => {
    const large = x.map((value) => 1e6 * value);
    expect(second([large, large.map((value, row) => value + y[row]), z, y])).toEqual(collinear(2, 3, 5));
  });

  test("so is a full set of dummies with a constant", () => {
    const dummies = [0, 1, 2].map((group) => filled(ROWS, (row) => Number(row % 3 === group)));
    expect(second([one, x, ...dummies])).toEqual(collinear(2, 4, 5, 6));
  });

  test("a regressor of zeros is named alone", () => {
    expect(second([one, new Float64Array(ROWS), x])).toEqual(collinear(3));
  });

  test("rows without weight do not count", () => {
    const weights = filled(ROWS, (row) => Number(row < 2));
    expect(second([one, x], { weights })).toEqual({ fault: "too few", equation: 1, rows: 2, needed: 3 });
  });

  test.each([-1, NaN, Infinity])("a weight of %d", (weight) => {
    expect(second([one, x], { weights: one.with(7, weight) })).toEqual({ fault: "bad weight", equation: 1, row: 7 });
  });

  test("no rows", () => {
    expect(attempt(method, [equationOf([], [[]])])).toEqual({ fault: "too few", equation: 0, rows: 0, needed: 2 });
  });
});

test("a coefficient in no equation", () => {
  expect(attempt("ols", [sound], { coefficientCount: 3 })).toEqual({
    fault: "collinear",
    equation: 0,
    coefficients: [2],
  });
});

describe("2sls", () => {
  test("repeated instruments count once", () => {
    const equation = equationOf(left, [one, x, y], { instruments: [one, z, z.map((value) => 1 + 2 * value)] });
    expect(attempt("2sls", [equation])).toEqual({ fault: "underidentified", equation: 0, instruments: 2 });
  });

  test("an instrument that says nothing of the regressor", () => {
    const regressor = filled(ROWS, (row) => (row % 2 ? 0.3 : -0.3));
    const instruments = [one, filled(ROWS, (row) => z[row >> 1])];
    expect(attempt("2sls", [equationOf(left, [one, regressor], { instruments })])).toMatchObject({
      fault: "underidentified",
    });
  });

  test("as many instruments as rows", () => {
    const instruments = [one, y, z].map((values) => values.slice(0, 3));
    const equation = equationOf(left.slice(0, 3), [one.slice(0, 3), x.slice(0, 3)], { instruments });
    expect(attempt("2sls", [equation])).toEqual({ fault: "too few", equation: 0, rows: 3, needed: 4 });
  });
});

describe("degenerate", () => {
  const first = equationOf(left, [one, x]);
  test.each([
    ["shares that add up to one", left.map((value) => 1 - value), {}],
    ["an identity", x.map((value) => 0.1 + 0.7 * value), {}],
    ["samples that do not meet", other, { periods: Int32Array.from(one, (_, row) => ROWS + row) }],
  ])("sur with %s", (_, values, rest) => {
    const equations = [first, equationOf(values, [one, x], { coefficients: [2, 3], ...rest })];
    expect(attempt("sur", equations)).toEqual({ fault: "degenerate", equation: 1 });
  });

  test("cross-section weights with a unit of one row and its own dummy", () => {
    const dummy = filled(ROWS, (row) => Number(row === ROWS - 1));
    const equation = equationOf(left, [one, x, dummy], { units: Int32Array.from(dummy) });
    expect(attempt("ols", [equation], { crossSectionWeights: true })).toEqual({ fault: "degenerate", equation: 0 });
  });

  test.each([0, 1, NaN])("a quantile at %d", (level) => {
    expect(attempt("quantile", [first], { level })).toEqual({ fault: "degenerate", equation: 0 });
  });
});

describe("logit", () => {
  const separated = (...coefficients: number[]) => ({ fault: "separated", equation: 0, coefficients });

  test.each([-0.1, 1.5, NaN])("an outcome of %d, by its row before any were dropped", (value) => {
    const equation = equationOf(outcomes.with(9, value), [one, x], { weights: one.with(2, 0) });
    expect(attempt("logit", [equation])).toEqual({ fault: "bad outcome", equation: 0, row: 9 });
  });

  test("complete separation", () => {
    expect(
      attempt("logit", [
        equationOf(
          x.map((value) => Number(value > 0.3)),
          [one, x],
        ),
      ]),
    ).toEqual(separated(0, 1));
  });

  test("a group without defaults", () => {
    const group = filled(ROWS, (row) => Number(row < 20 && outcomes[row] === 0));
    expect(attempt("logit", [equationOf(outcomes, [one, x, group, y])])).toEqual(separated(2));
    expect(attempt("logit", [equationOf(outcomes, [one, x, group.map((value) => 1 - value), y])])).toEqual(
      separated(0, 2),
    );
  });

  test("no defaults at all", () => {
    expect(attempt("logit", [equationOf(new Float64Array(ROWS), [one, x])])).toEqual(separated(0));
  });

  test("one overlapping pair, or one huge regressor, is not separation", () => {
    const overlapping = filled(ROWS, (row) => Number(row === 29 || row > 30));
    expect(fit("logit", [equationOf(overlapping, [one, filled(ROWS, (row) => row)])]).coefficients[1]).toBeGreaterThan(
      1,
    );
    const informative = filled(ROWS, (row) => x[row] + outcomes[row]).with(outcomes.indexOf(1), 1e10);
    expect(fit("logit", [equationOf(outcomes, [one, informative])]).coefficients[1]).toBeGreaterThan(1);
  });

  test("an offset that makes every outcome certain does not converge", () => {
    const offset = filled(ROWS, (row) => (row % 2 ? 5000 : -5000));
    expect(attempt("logit", [equationOf(outcomes, [one], { offset })])).toEqual({
      fault: "not converged",
      equation: 0,
    });
  });
});
