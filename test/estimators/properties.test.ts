// What must hold without a reference: optimality under ties, invariances, and agreement between the paths that small
// and large samples take.

import { readdirSync, readFileSync } from "node:fs";
import { Matrix, solve, determinant } from "ml-matrix";
import { describe, expect, test } from "vitest";
import type { Equation } from "../../runtime/estimators/regression.js";
import { expectClose, ROOT } from "../support.js";
import { dataTable, drawsFrom, equationFrom, equationOf, filled, fit } from "./harness.js";

const ones = (rows: number): Float64Array => filled(rows, () => 1);

function residualsOf({ left, regressors }: Equation, coefficients: ArrayLike<number>): Float64Array {
  return left.map((value, row) =>
    regressors.reduce((rest, column, at) => rest - column[row] * coefficients[at], value),
  );
}

function checkLoss(equation: Equation, coefficients: ArrayLike<number>, level: number): number {
  return residualsOf(equation, coefficients).reduce((sum, value) => sum + value * (level - Number(value < 0)), 0);
}

describe("least squares", () => {
  test("300 fixed effects give the slope of the demeaned data", () => {
    const draw = drawsFrom("panel");
    const [unitCount, length] = [300, 20];
    const units = Int32Array.from({ length: unitCount * length }, (_, row) => Math.floor(row / length));
    const x = draw(units.length).map((value, row) => value + units[row] / 100);
    const left = draw(units.length).map((value, row) => value + 2 * x[row] + (units[row] % 7));
    const dummies = Array.from({ length: unitCount }, (_, unit) =>
      filled(units.length, (row) => Number(units[row] === unit)),
    );
    const demean = (values: Float64Array): Float64Array =>
      values.map(
        (value, row) =>
          value - values.slice(units[row] * length, (units[row] + 1) * length).reduce((a, b) => a + b) / length,
      );
    const expected = fit("ols", [equationOf(demean(left), [demean(x)])]).coefficients;
    expectClose(fit("ols", [equationOf(left, [x, ...dummies], { units })]).coefficients.slice(0, 1), [...expected]);
  });

  test("collinear instruments change nothing", () => {
    const equation = equationFrom(dataTable("series"), {
      left: "y3",
      regressors: ["1", "price"],
      instruments: ["1", "z1", "z2"],
    });
    const [one, z1, z2] = equation.instruments;
    const instruments = [one, z1.map((value, row) => 0.1 * value + 0.3 * z2[row]), z1, one.map(() => 0), z2, one];
    const [plain, padded] = [equation, { ...equation, instruments }].map((each) => fit("2sls", [each]));
    expectClose([...padded.coefficients, ...padded.standardErrors], [...plain.coefficients, ...plain.standardErrors]);
  });

  test("without time there is no Durbin-Watson, and Newey-West is White", () => {
    const equations = [equationFrom(dataTable("loans"), { left: "loss", regressors: ["1", "ltv"] })];
    const result = fit("ols", equations, { errors: "newey_west" });
    expect(result.equations[0].durbinWatson).toBeNaN();
    expect(result.standardErrors).toEqual(fit("ols", equations, { errors: "white" }).standardErrors);
  });

  test("equations whose samples do not meet have no covariance", () => {
    const later = equationOf([1, 5, 3], [ones(3)], { coefficients: [1], periods: Int32Array.of(7, 8, 9) });
    expectClose(fit("ols", [equationOf([1, 2, 3], [ones(3)]), later]).residualCovariance, [1, NaN, NaN, 4]);
  });
});

describe.each(["ols", "2sls", "sur", "quantile", "logit"] as const)("%s", (method) => {
  const specification = {
    left: "share",
    regressors: ["1", "ltv", "income"],
    instruments: ["1", "ltv", "income", "shift"],
  };
  const equation = equationFrom(dataTable("loans"), specification);

  test("is indifferent to the regressors' units", () => {
    const scales = [1, 1e-30, 1e30];
    const regressors = equation.regressors.map((values, at) => values.map((value) => value * scales[at]));
    const [plain, scaled] = [equation, { ...equation, regressors }].map((each) => fit(method, [each]));
    for (const name of ["coefficients", "standardErrors"] as const) {
      expectClose(
        scaled[name].map((value, at) => value * scales[at]),
        [...plain[name]],
      );
    }
  });

  test("copes with a regressor far from zero", () => {
    const regressors = equation.regressors.with(
      2,
      equation.regressors[2].map((value) => value + 1e5),
    );
    const [plain, shifted] = [equation, { ...equation, regressors }].map((each) =>
      fit(method, [each], { errors: "white" }),
    );
    expectClose(shifted.coefficients.slice(1), plain.coefficients.slice(1), 1e-9);
    expectClose(shifted.standardErrors.slice(1), plain.standardErrors.slice(1), 1e-9);
  });

  test("leaves its input as it was", () => {
    const copy = structuredClone(equation);
    fit(method, [copy], { errors: "newey_west" });
    expect(copy).toEqual(equation);
  });

  test("measures an equation that has no coefficient", () => {
    expect(fit(method, [{ ...equation, regressors: [], coefficients: [] }]).equations[0].sigma).toBeGreaterThan(0);
  });
});

describe("quantile", () => {
  test("finds the best of all vertices on data full of ties", () => {
    const draw = drawsFrom("ties");
    const coarse = (): Float64Array => draw(12).map((value) => Math.round(2 * value) / 10);
    for (let trial = 0; trial < 150; trial++) {
      const level = [0.1, 0.25, 0.5][trial % 3];
      const equation = equationOf(coarse(), [ones(12), coarse(), coarse()]);
      let best = Infinity;
      for (let code = 0; code < 12 * 12 * 12; code++) {
        const rows = [code % 12, Math.floor(code / 12) % 12, Math.floor(code / 144)];
        if (rows[0] >= rows[1] || rows[1] >= rows[2]) continue;
        const square = new Matrix(rows.map((row) => equation.regressors.map((values) => values[row])));
        if (Math.abs(determinant(square)) < 1e-9) continue;
        const vertex = solve(square, Matrix.columnVector(rows.map((row) => equation.left[row])));
        best = Math.min(best, checkLoss(equation, vertex.to1DArray(), level));
      }
      expectClose([checkLoss(equation, fit("quantile", [equation], { level }).coefficients, level)], [best]);
    }
  });

  test("gives each group its own quantile on 100,000 rows with few distinct values", () => {
    const left = drawsFrom("groups")(100_003).map((value, row) => Math.max(0, Math.round(10 * value) + (row % 4)));
    const dummies = [0, 1, 2, 3].map((group) => left.map((_, row) => Number(row % 4 === group)));
    for (const level of [0.21, 0.83]) {
      const expected = dummies.map((dummy) => {
        const sorted = left.filter((_, row) => dummy[row] === 1).sort();
        return sorted[Math.floor(level * sorted.length)];
      });
      expectClose(fit("quantile", [equationOf(left, dummies)], { level }).coefficients, expected, 1e-12, 1);
    }
  });

  test("an exact fit has no error", () => {
    const x = drawsFrom("exact")(50);
    const result = fit("quantile", [
      equationOf(
        x.map((value) => 0.1 + 0.3 * value),
        [ones(50), x],
      ),
    ]);
    expectClose([...result.coefficients, ...result.standardErrors], [0.1, 0.3, 0, 0]);
  });
});

describe("logit", () => {
  const equation = equationFrom(dataTable("loans"), {
    left: "default",
    regressors: ["1", "ltv", "income"],
    offset: "shift",
  });

  test("rows repeated 200 times are rows of weight 200", () => {
    const repeat = (values: Float64Array): Float64Array =>
      filled(200 * values.length, (row) => values[row % values.length]);
    const large = fit("logit", [
      equationOf(repeat(equation.left), equation.regressors.map(repeat), { offset: repeat(equation.offset!) }),
    ]);
    const small = fit("logit", [{ ...equation, weights: equation.left.map(() => 200) }]);
    expectClose(
      [...large.coefficients, ...large.standardErrors],
      [...small.coefficients, ...small.standardErrors],
      1e-10,
    );
  });

  test("a large sample with a group of three rows", () => {
    const left = filled(60_000, (row) => Number(row % 100 === 1));
    const { coefficients } = fit("logit", [
      equationOf(left, [ones(60_000), left.map((_, row) => Number(row >= 1 && row <= 3))]),
    ]);
    const rest = Math.log(599 / (59_997 - 599));
    expectClose(coefficients, [rest, Math.log(1 / 2) - rest], 1e-10);
  });

  test("the constant takes back a huge offset", () => {
    const { coefficients } = fit("logit", [{ ...equation, offset: equation.offset!.map((value) => value - 900) }]);
    expectClose(
      coefficients,
      [...fit("logit", [equation]).coefficients].map((value, at) => value + (at ? 0 : 900)),
      1e-10,
    );
  });
});

test("no estimator calls a function whose bits differ between engines", () => {
  for (const name of readdirSync(`${ROOT}runtime/estimators`)) {
    const code = readFileSync(`${ROOT}runtime/estimators/${name}`, "utf8").replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
    expect(code, name).not.toMatch(/Math\.(exp|log|pow|hypot|cbrt|a?sin|a?cos|a?tan|random)|\*\*/);
  }
});

test.each(["ols", "2sls", "sur", "quantile", "logit"])(
  "%s leaves its data alone, since it reads them in place",
  (method) => {
    const draw = drawsFrom("in place");
    const [x, weights] = [draw(60), draw(60).map(Math.exp)];
    const left = draw(60).map((value, row) => Number(value + x[row] > 0));
    const arrays = [x, weights, left, ones(60)];
    const before = arrays.map((array) => array.slice());
    for (const extra of [{}, { weights }]) {
      const instruments = method === "2sls" ? [arrays[3], x] : [];
      fit(method, [equationOf(left, arrays.slice(2), { left, regressors: [arrays[3], x], instruments, ...extra })], {
        errors: "white",
      });
    }
    expect(arrays).toEqual(before);
  },
);
