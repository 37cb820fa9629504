// What behavioural equations estimate and simulate once they are imported.

import { describe, expect, test } from "vitest";
import { cellsOf, expectClose, valuesOf } from "../support.js";
import { csvOf, equationsOf, modelOf, ROWS, runModel, SERIES } from "./support.js";

const { a, b, c } = SERIES;
/** Small enough for a line through its exponential to stay above zero. */
const y = SERIES.y.map((value) => value / 10);
const data = csvOf({ a, b, c, y });
const total = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);
const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

type Column = (row: number) => number;

/** The constant and slope of a simple regression, with the regressor as its own instrument unless one is given. */
function line(rows: number[], left: Column, regressor: Column, instrument = regressor): [number, number] {
  const mean = (column: Column): number => total(rows.map(column)) / rows.length;
  const covariance = (column: Column): number => mean((row) => (instrument(row) - mean(instrument)) * column(row));
  const slope = covariance(left) / covariance(regressor);
  return [mean(left) - slope * mean(regressor), slope];
}

const behavioural = (equation: string, ...rest: string[]): string[] => [
  "BEHAVIORAL> y",
  "TSRANGE 2018 1 2023 1",
  `EQ> ${equation}`,
  ...rest,
];
const SAMPLE = range(2, 7);

const estimatesIn = (result: Awaited<ReturnType<typeof runModel>>): number[] =>
  Object.entries(cellsOf(result, "y_fit")).flatMap(([key, value]) =>
    key.endsWith(",estimate") ? [value as number] : [],
  );

describe.each<[string, Column, (value: number, row: number) => number]>([
  ["y", (row) => y[row], (value) => value],
  ["LOG(y)", (row) => Math.log(y[row]), (value) => Math.exp(value)],
  ["EXP(y)", (row) => Math.exp(y[row]), (value) => Math.log(value)],
  ["TSDELTA(y, 2)", (row) => y[row] - y[row - 2], (value, row) => y[row - 2] + value],
  ["TSDELTALOG(y)", (row) => Math.log(y[row] / y[row - 1]), (value, row) => y[row - 1] * Math.exp(value)],
  ["TSDELTAP(y)", (row) => 100 * (y[row] / y[row - 1] - 1), (value, row) => y[row - 1] * (1 + value / 100)],
])("with %s on the left", (left, observed, level) => {
  const model = modelOf(...behavioural(`${left} = k0 + k1*b`, "COEFF> k0 k1"));
  const [constant, slope] = line(SAMPLE, observed, (row) => b[row]);

  test("the fit is in its units, and is simulated", async () => {
    const result = await runModel(model, { data });
    expectClose(estimatesIn(result), [constant, slope], 1e-11);
    expectClose(valuesOf(result, "y").slice(0, 1), [level(constant + slope * b[ROWS[0]], ROWS[0])], 1e-11);
  });

  test("tracking reproduces the data, and leaves the fit alone", async () => {
    const result = await runModel(model, { data, track: true });
    expectClose(
      [...estimatesIn(result), ...valuesOf(result, "y")],
      [constant, slope, ...ROWS.map((row) => y[row])],
      1e-11,
    );
  });
});

test("without TSRANGE the sample is all that the lags allow", async () => {
  const result = await runModel(modelOf("EQUATION> y", "EQ> y = k0 + k1*TSLAG(y)", "COEFF> k0 k1", "STORE> coe(1)"), {
    data,
  });
  expectClose(
    estimatesIn(result),
    line(
      range(1, 8),
      (row) => y[row],
      (row) => y[row - 1],
    ),
    1e-11,
  );
});

test("an endogenous regressor is its data while it is fitted, and its solution afterwards", async () => {
  const model = modelOf(
    ...behavioural("y = k0 + k1*a", "COEFF> k0 k1", "IV> 1", "IV> TSLAG(b)"),
    "IDENTITY> a",
    "EQ> a = y/10 + c",
  );
  const [constant, slope] = line(
    SAMPLE,
    (row) => y[row],
    (row) => a[row],
    (row) => b[row - 1],
  );
  const result = await runModel(model, { data });
  expectClose(estimatesIn(result), [constant, slope], 1e-11);
  expectClose(
    valuesOf(result, "y"),
    ROWS.map((row) => (constant + slope * c[row]) / (1 - slope / 10)),
    1e-9,
  );
});

test("restrictions are substituted, and the restricted coefficients shown", async () => {
  const lines = behavioural(
    "y = k0 + k1*a + k2*b + k3*c",
    "COEFF> k0 k1 k2 k3",
    "RESTRICT> k1 + 2*k2 +",
    "k3 = 1",
    "k3 = -0.5",
  );
  const [constant, slope] = line(
    SAMPLE,
    (row) => y[row] - 0.75 * b[row] + 0.5 * c[row],
    (row) => a[row] - b[row] / 2,
  );
  const result = await runModel(modelOf(...lines), { data });
  const found = [...estimatesIn(result), ...valuesOf(result, "y_k2"), ...valuesOf(result, "y_k3")];
  expectClose(found, [constant, slope, (1.5 - slope) / 2, -0.5], 1e-11);
});

test.each([
  ["PDL> k1 0 3", [1, 1, 1]],
  ["PDL> k1 1 3 F", [1, 0.5, 0]],
  ["PDL> k1 1 3 N", [0, 1, 2]],
  ["PDL> k1 2 3 N F", [0, 1, 0]],
  ["PDL> k1 1 3\nRESTRICT> LAG(k1, 2) - 3*k1 = 0", [1, 2, 3]],
])("%j gives the lags weights in proportion to %j", async (statements, weights) => {
  const regressor: Column = (row) => -total(weights.map((weight, lag) => weight * a[row - lag])) / 2;
  const [constant, slope] = line(SAMPLE, (row) => y[row], regressor);
  const result = await runModel(modelOf(...behavioural("y = k0 - k1*a/2", "COEFF> k0 k1", statements)), { data });
  expectClose(estimatesIn(result), [constant, slope], 1e-11);
  expectClose(
    valuesOf(result, "y"),
    ROWS.map((row) => constant + slope * regressor(row)),
    1e-11,
  );
});

test("an equation whose coefficients are all fixed has no fit", async () => {
  expect(await equationsOf(...behavioural("y = k1*a", "COEFF> k1", "RESTRICT> 2*k1 = 1"))).toBe("y = 0.5 * a");
});

test("a coefficient hides no variable, and takes no reserved name", async () => {
  const lines = [...behavioural("y = c + t*a.x", "COEFF> c t"), "IDENTITY> b", "EQ> b = c"];
  const result = await runModel(modelOf(...lines), { data: csvOf({ y, c, "a.x": a }) });
  expect(Object.keys(cellsOf(result, "y_fit"))).toEqual(expect.arrayContaining(["c_,estimate", "t_,estimate"]));
  expectClose(
    estimatesIn(result),
    line(
      SAMPLE,
      (row) => y[row],
      (row) => a[row],
    ),
    1e-11,
  );
});

test("TSRANGE may stand on the first line, with commas", async () => {
  expect(await equationsOf("BEHAVIORAL> y TSRANGE 2018, 1, 2023, 1", "EQ> y = k1*a", "COEFF> k1")).toBe(
    "estimate y_fit by ols during 2018..2023 {\n  coef k1\n  y = k1 * a\n}",
  );
});
