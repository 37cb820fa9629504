// The macro-credit example against a calculation by hand: its regressions, its VARs in every scenario and variant, and
// each simulated path from the draws on. The fixed figures are checks in the example's own figures.dur.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, messageOf, ROOT, run, runWith, valuesOf } from "../support.js";
import { expectClean, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/dnb-macro-credit/`;
const MAIN = { file: `${FOLDER}main.dur` };
const SCENARIOS = { base: "baseline", malaise: "scenarios.malaise", correction: "scenarios.correction" };
const PATHS = 4;

const read = (name) => readRecords(`${FOLDER}data/${name}.csv`);
const [defaults, panel, banks] = ["default-rates", "panel", "banks"].map(read);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, at) => first + at);
const sum = (list) => list.reduce((a, b) => a + b, 0);
const mean = (list) => sum(list) / list.length;
const dot = (a, b) => sum(a.map((value, at) => value * b[at]));
const rootMeanSquare = (list) => Math.sqrt(dot(list, list) / list.length);
const logit = (p) => Math.log(p / (1 - p));
const logistic = (x) => 1 / (1 + Math.exp(-x));

/** Gauss-Jordan elimination on the normal equations. */
function leastSquares(xs, ys) {
  const rows = xs[0].map((_, i) =>
    [...xs[0].keys(), -1].map((j) => sum(xs.map((x, at) => x[i] * (j < 0 ? ys[at] : x[j])))),
  );
  for (const [i, pivot] of rows.entries())
    for (const row of rows.filter((other) => other !== pivot)) {
      const ratio = row[i] / pivot[i];
      for (const j of pivot.keys()) row[j] -= ratio * pivot[j];
    }
  const b = rows.map((row, i) => row.at(-1) / row[i]);
  return { b, residuals: xs.map((x, at) => ys[at] - dot(x, b)) };
}

function cholesky(matrix) {
  const lower = matrix.map((row) => row.map(() => 0));
  for (const i of matrix.keys())
    for (const j of range(0, i)) {
      const rest = matrix[i][j] - dot(lower[i], lower[j]);
      lower[i][j] = i === j ? Math.sqrt(rest) : rest / lower[j][j];
    }
  return lower;
}

/** A series by name and year: the history, then a scenario's path. Default rates are logits. */
function seriesOf(scenario) {
  const rows = [...read("history"), ...read(scenario)];
  return (name, year) =>
    name.startsWith("default")
      ? logit(+defaults.find((row) => +row.year === year)[name])
      : +rows.find((row) => +row.year === year)[name];
}
const history = seriesOf("base");

const termsOf = (equation) => read("coefficients").filter((row) => row.equation === equation);

function regressors(terms, series, year) {
  return terms.map(({ term }) => {
    const [, name, lag = 0] = term.match(/^(\w+)(?:\(-(\d)\))?$/);
    if (name === "const") return 1;
    return name === "rs_nl" ? series("rl_nl", year) - series("spread_nl", year) : series(name, year - lag);
  });
}

/** One equation with its published or estimated coefficients, and each year's mean residual. */
function equationOf(name, { last, estimates }) {
  const terms = termsOf(name);
  const rows = (
    name.startsWith("default")
      ? defaults.map((row) => ({ year: row.year, value: row[name] }))
      : panel.filter((row) => row.equation === name)
  ).filter((row) => +row.year <= last);
  const units = [...new Set(rows.map(({ bank }) => bank))].filter(Boolean);
  const design = (series, year, bank) => [...regressors(terms, series, year), ...units.map((unit) => +(unit === bank))];
  const xs = rows.map(({ year, bank }) => design(history, +year, bank));
  const ys = rows.map(({ value }) => (name === "nii" ? +value : logit(+value)));
  const { residuals } = leastSquares(xs, ys);
  const scales = rows.map(({ bank }) => rootMeanSquare(residuals.filter((_, at) => rows[at].bank === bank)));
  const effects = read("fixed-effects").filter((row) => row.equation === name);
  const b = estimates
    ? leastSquares(
        xs.map((x, at) => x.map((value) => value / scales[at])),
        ys.map((y, at) => y / scales[at]),
      ).b
    : [...terms.map((row) => +row.coefficient), ...effects.map((row) => +row.effect)];
  return {
    predict: (series, year, bank) => dot(design(series, year, bank), b),
    residual: (year) => mean(rows.flatMap((row, at) => (+row.year === year ? [ys[at] - dot(xs[at], b)] : []))),
  };
}

function autoregression(factors, series, last, univariate) {
  return factors.map((factor) => {
    const lags = (x, year) =>
      (univariate ? [factor] : factors).flatMap((name) => [x(name, year - 1), x(name, year - 2)]);
    const years = range(1990, last);
    const { b, residuals } = leastSquares(
      years.map((year) => [1, ...lags(series, year)]),
      years.map((year) => series(factor, year)),
    );
    return { residuals, constant: b[0], carry: (x, year) => dot(b.slice(1), lags(x, year)) };
  });
}

function covariance(residuals, macros, { shift = 0, correlation }) {
  const plain = residuals.map((a) => residuals.map((b) => dot(a, b) / a.length));
  const error = (i, j) => Math.sqrt((plain[i][i] * plain[j][j] + plain[i][j] ** 2) / residuals[0].length);
  const sigma = plain.map((row, i) =>
    row.map((value, j) => value + (Math.max(i, j) < macros ? shift * error(i, j) : 0)),
  );
  if (correlation !== undefined) sigma[0][1] = sigma[1][0] = correlation * Math.sqrt(sigma[0][0] * sigma[1][1]);
  return sigma;
}

const HOME = ["gdp_nl", "rl_nl", "spread_nl"];
const WORLD = ["gdp_eu", "rl_nl", "gdp_us", "spread_us"];
const SYSTEMS = {
  domestic: { factors: HOME, equations: ["default_nl", "llp_dom"], size: "loans_dom", first: 1990 },
  foreign: { factors: WORLD, equations: ["default_world", "llp_for"], size: "loans_for", first: 1990 },
  total: { factors: WORLD, equations: ["default_world", "llp_total"], size: "loans_total", first: 1990 },
  income: { factors: HOME, equations: ["nii"], size: "nii", first: 1993 },
};

/** One system's yearly loss or income, by year and then path. `draw` gives the standard normals. */
function simulate({ factors, equations, size, first }, scenario, variant, draw) {
  const { last, univariate, forecast } = variant;
  const series = seriesOf(scenario);
  const base = autoregression(factors, history, last, univariate);
  const fits = scenario === "base" ? base : autoregression(factors, series, last + 3, univariate);
  const own = equations.map((name) => equationOf(name, variant));
  const years = range(first, last);
  const residuals = [
    ...fits.map((fit) => years.map((year) => fit.residuals[year - 1990])),
    ...own.map((equation) => years.map(equation.residual)),
  ];
  const lower = cholesky(covariance(residuals, factors.length, variant));
  const scales = residuals.map((_, at) =>
    fits[at] ? rootMeanSquare(fits[at].residuals) / rootMeanSquare(base[at].residuals) : 1,
  );
  const holders = banks.filter((row) => +row[size] > 0);

  const paths = range(1, PATHS).map((path) => {
    const drawn = {};
    const x = (name, year) => drawn[`${name},${year}`] ?? series(name, year);
    const gap = (name, year) => x(name, year) - series(name, year);
    let incomes = holders.map((row) => +row.nii);
    return range(last + 1, last + 3).map((year) => {
      const z = scales.map((scale, at) => scale * draw(at, year, path));
      const e = lower.map((row) => dot(row, z));
      for (const [at, fit] of fits.entries())
        drawn[`${factors[at]},${year}`] =
          e[at] + (forecast ? fit.constant + fit.carry(x, year) : series(factors[at], year) + fit.carry(gap, year));
      if (size === "nii") {
        incomes = incomes.map((nii, at) => nii * Math.exp(own[0].predict(x, year, holders[at].bank) + e.at(-1)));
        return sum(incomes);
      }
      drawn[`${equations[0]},${year}`] = own[0].predict(x, year) + e.at(-2);
      return sum(holders.map((row) => row[size] * logistic(own[1].predict(x, year, row.bank) + e.at(-1))));
    });
  });
  return [0, 1, 2].flatMap((year) => paths.map((path) => path[year]));
}

/** The draws, as they are in the baseline, where none is scaled, and what the example makes of them. */
const PROBE = [
  ...["inputs", "estimation", "innovations", "stochastic", "scenarios"].map(
    (name) => `import "${FOLDER}${name}.dur" as ${name}`,
  ),
  `simulate ${PATHS} paths seed 5`,
  ...Object.keys(SYSTEMS).flatMap((name) => [
    `output z_${name} = stochastic.${name}_draws.z`,
    `output ${name} = stochastic.${name}.${name === "income" ? "total" : "loss"} in bnEUR`,
  ]),
].join("\n");

test("the published and the synthetic figures", async () => {
  expectClean(await runWith({ file: `${FOLDER}figures.dur` }));
});

test.each([
  ["as shipped", {}, {}],
  [
    "with AR(2) and a shifted covariance",
    { univariate: true, shift: 1 },
    { "innovations.univariate": "true", "innovations.covariance_shift": "1" },
  ],
  [
    "with estimated coefficients and an imposed correlation",
    { estimates: true, correlation: 0.5 },
    {
      "estimation.use_estimates": "true",
      "innovations.impose_correlation": "true",
      "innovations.imposed_correlation": "0.5",
    },
  ],
  [
    "from 2001, around the forecast",
    { last: 2001, estimates: true, univariate: true, forecast: true },
    {
      "inputs.last_year": "2001",
      "estimation.use_estimates": "true",
      "innovations.univariate": "true",
      "innovations.use_forecast": "true",
    },
  ],
])("every path %s", async (_, variant, set) => {
  const scenarios = Object.entries(SCENARIOS).slice(0, variant.last ? 1 : 3);
  const result = await run(PROBE, { set, scenarios: scenarios.map(([, name]) => name) });
  for (const [name, system] of Object.entries(SYSTEMS)) {
    const z = cellsOf(result, `z_${name}`);
    const errors = [...system.factors, ...(name === "income" ? ["mu"] : ["v", "eta"])];
    const draw = (at, year, path) => z[`${errors[at]},${year},${path}`];
    for (const [scenario, title] of scenarios)
      expectClose(valuesOf(result, name, title), simulate(system, scenario, { last: 2004, ...variant }, draw), 1e-9);
  }
});

describe("other inputs", () => {
  const textOf = (name) => readFileSync(`${FOLDER}data/${name}.csv`, "utf8");
  const options = (set, files = {}) => ({
    paths: 1000,
    set: { ...set, ...Object.fromEntries(Object.keys(files).map((name) => [name, `/${name}.csv`])) },
    files: Object.fromEntries(Object.entries(files).map(([name, text]) => [`/${name}.csv`, text])),
  });

  test("twice the banks' sizes give twice the losses, and the stresses can trade files", async () => {
    const shipped = await runWith(MAIN, options({}));
    const changed = await runWith(
      MAIN,
      options(
        { "inputs.own_funds": "176 bnEUR" },
        {
          "inputs.banks_file": textOf("banks").replaceAll(/(?<=,)[\d.]+/g, (value) => String(2 * value)),
          "scenarios.malaise_file": textOf("correction"),
          "scenarios.correction_file": textOf("malaise"),
        },
      ),
    );
    expectClean(changed);
    const factors = { loss: 2, nii: 2, mean_loss: 2, tail_loss: 2, tail_nii: 2, lgd: 1, capital_ratio: 1 };
    for (const [name, factor] of Object.entries(factors))
      expectClose(
        valuesOf(changed, name, SCENARIOS.malaise),
        valuesOf(shipped, name, SCENARIOS.correction).map((value) => factor * value),
      );
  });

  test("another base path, coefficient and fixed effect move what they enter", async () => {
    const result = await runWith(MAIN, {
      ...options(
        {},
        {
          "inputs.paths_file": textOf("base").replace("2005,1.5,", "2005,-3,"),
          "inputs.coefficients_file": textOf("coefficients").replace("-0.099056", "-0.2"),
          "inputs.fixed_effects_file": textOf("fixed-effects").replaceAll(/(?<=^nii,b\d,).*/gm, "0"),
        },
      ),
      scenarios: ["baseline"],
    });
    const growth = 0.014011 * 4.1 - 0.026748 * 2.1 + 0.018078 * -3 - 0.013547 * 1.8 + 0.029524 * -0.2;
    expectClose(
      [cellsOf(result, "default_rate")["domestic,2006"], valuesOf(result, "nii")[0]],
      [100 * logistic(-4.467771 - 0.2 * -3 - 0.061563 * 1.8 - 0.040272 * 2), 25.8 * Math.exp(growth)],
    );
  });

  test("an impossible correlation stops the run", async () => {
    const set = { "innovations.impose_correlation": "true", "innovations.imposed_correlation": "-0.9" };
    expect(await messageOf(MAIN, options(set))).toContain("not positive definite");
  });

  test.each([
    ["false", "fixed-effects.csv"],
    ["true", "rows in the panel for this bank"],
  ])("foreign loans at a bank with no fixed effect stop the run (estimates: %s)", async (estimates, cause) => {
    const files = { "inputs.banks_file": textOf("banks").replace("b4,70,0,", "b4,70,10,") };
    const [first] = await errorsOf(MAIN, options({ "estimation.use_estimates": estimates }, files));
    expect(JSON.stringify([first.message, first.notes])).toContain(cause);
  });

  test("a stress that starts after the horizon fails its check", async () => {
    const { checks } = await runWith(MAIN, options({ "inputs.last_year": "2001", "innovations.univariate": "true" }));
    expect(checks.filter(({ passed }) => !passed).map(({ scenario }) => scenario)).toEqual([
      SCENARIOS.malaise,
      SCENARIOS.correction,
    ]);
  });
});
