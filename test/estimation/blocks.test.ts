import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const quarters = Array.from({ length: 28 }, (_, at) => `${2020 + (at >> 2)}Q${(at & 3) + 1}`);
const stress = quarters.map((_, at) => ((at * at) % 7) / 3 - 1);
const SEASON = [0.1, -0.2, 0.3, 0];
/** Follows logit(rate) = -2 + 0.5 * logit(rate[t-1]) + 0.8 * stress exactly, and `sales` the seasons. */
const odds = stress.reduce((list, value) => [...list, -2 + 0.5 * (list.at(-1) ?? -3) + 0.8 * value], []);
const logistic = (x) => 1 / (1 + Math.exp(-x));
const rows = quarters.map((t, at) => [
  t,
  stress[at],
  at < 24 ? logistic(odds[at]) : "",
  at < 24 ? 5 + SEASON[at & 3] + 2 * stress[at] : "",
  at < 24 ? (at * 5) % 3 : "",
]);
const table = (list) => ({
  files: { "d.csv": ["t,stress,rate,sales,noise", ...list.map((row) => row.join())].join("\n") },
});
const DATA =
  'time 2026Q1..2026Q4\ndata d from "d.csv" {\n key t\n stress: number\n rate: number\n sales: number\n noise: number\n}\n';
const satellite = (head = "", coefficients = "a, b, c", extra = "") => `${DATA}estimate fit by ols ${head} {
  coef ${coefficients}
  init rate = d.rate
  logit(rate) = a + b * logit(rate[t-1]) + c * d.stress ${extra}
}
output rate
dim k = 1..3
output estimates over k = [fit.a, fit.b, fit.c]
`;
const estimatesIn = (result, scenario) => valuesOf(result, "estimates", scenario);

describe("an estimate block", () => {
  test("finds the coefficients and defines its variable over the horizon", async () => {
    const result = await run(`${satellite("during 2020Q2..2025Q4")}output n = fit.observations + fit.r2`, table(rows));
    expectClose(estimatesIn(result), [-2, 0.5, 0.8], 1e-11);
    expectClose(valuesOf(result, "rate"), odds.slice(24).map(logistic), 1e-11);
    expectClose(valuesOf(result, "n"), [24]);
    expect(result.warnings).toEqual([]);
  });

  test("keeps the baseline's coefficients in a scenario, unless it is told to estimate again", async () => {
    const program = `${satellite()}scenario high { d.stress += 1 }
scenario steeper { fit.c *= 2 }
scenario longer {
  d.rate = 50%
  reestimate fit during ..2026Q4
}
output fit.observations`;
    const result = await run(program, table(rows));
    expect(estimatesIn(result, "high")).toEqual(estimatesIn(result));
    expectClose(
      [valuesOf(result, "rate", "high")[0], valuesOf(result, "rate", "steeper")[0]],
      [odds[24] + 0.8, odds[24] + 0.8 * stress[24]].map(logistic),
      1e-11,
    );
    expect(["baseline", "longer"].map((scenario) => valuesOf(result, "fit.observations", scenario)[0])).toEqual([
      23, 27,
    ]);
    const spliced = rows.map((row, at) => (at < 24 ? row : row.with(2, 0.5)));
    expectClose(estimatesIn(result, "longer"), estimatesIn(await run(satellite(), table(spliced))));
  });

  test("can carry its own error, which is off while it is fitted and under `noise off`", async () => {
    const program = `simulate 4000 paths seed 1\n${satellite("", "a, b, c", "+ error").replace("output rate\n", "").replace("init rate = d.rate", "init rate = logistic(logit(d.rate) + d.noise / 5)")}error ~ normal(0, fit.sigma) over t
output spread = sd(logit(rate[2026Q1]) over path) / fit.sigma
scenario calm { noise off }`;
    const result = await runWith(program, table(rows));
    expect(Math.abs(valuesOf(result, "spread")[0] - 1)).toBeLessThan(4 / Math.sqrt(2 * 4000));
    expect(valuesOf(result, "spread", "calm")[0]).toBeLessThan(1e-12);
    await run(program, { ...table(rows), paths: 3 });
  });

  test("pitfall 13: each equation's sample follows from its own lags, and gaps are reported", async () => {
    const gappy = rows.with(10, rows[10].with(2, ""));
    const program = `${DATA}estimate fit by ols {
  coef a, b, c, e, f
  init rate = d.rate
  init sales = d.sales
  logit(rate) = a + b * logit(rate[t-1]) + c * d.stress
  sales = e + f * d.stress[t-4]
}
output fit`;
    const result = await runWith(program, table(gappy));
    expect(cellsOf(result, "fit.summary")).toMatchObject({
      "rate,observations": 21,
      "rate,from": "2020Q2",
      "sales,observations": 20,
      "sales,from": "2021Q1",
      "sales,to": "2025Q4",
    });
    expect(result.warnings.map(({ message }) => message)).toEqual([
      "`fit` drops 2 observations of `rate` for gaps in the data or their lags",
    ]);
  });

  test("pitfall 14: residuals are series beyond the sample, a coefficient is fixed in one line, and seasons extend", async () => {
    const shifted = rows.with(22, rows[22].with(2, logistic(odds[22] + 1)));
    const fixed = await run(
      `${satellite("during 2020Q2..2024Q4", "a, b = 0.5, c")}output late = fit.residual[2025Q3]\noutput next = residual(rate)[2025Q4]`,
      table(shifted),
    );
    expectClose(
      [...estimatesIn(fixed), ...valuesOf(fixed, "late"), ...valuesOf(fixed, "next")],
      [-2, 0.5, 0.8, 1, -0.5],
      1e-11,
    );
    const seasonal = await run(
      `${DATA}dim season = 1..4
estimate fit by ols {
  coef level, slope, effect over season where season != 4
  init sales = d.sales
  output sales = level + effect[season = quarter(t)] + slope * d.stress
}
output fit.effect`,
      table(rows),
    );
    expectClose(valuesOf(seasonal, "fit.effect"), SEASON, 1e-12, 1);
    expectClose(
      valuesOf(seasonal, "sales"),
      SEASON.map((effect, at) => 5 + effect + 2 * stress[24 + at]),
    );
  });

  test("fits across a portfolio's rows, with dummies from a dimension, and predicts for all rows", async () => {
    const program = `time 2026..2027
dim sector
portfolio firms from "f.csv" {
  sector: sector
  size: number
  seen: number
  estimate fit by ols where not is_missing(seen) {
    coef base over sector, slope
    init vol = seen
    output vol = base[sector] + slope * size
  }
}`;
    const result = await run(program, {
      files: { "f.csv": "sector,size,seen\na,1,3\na,2,5\nb,1,13\nb,4,19\nb,2,15\na,10,\n" },
    });
    expectClose(valuesOf(result, "firms.vol"), [3, 5, 13, 19, 15, 21]);
    expect([result.outputs[0].dims, result.warnings]).toEqual([["firms"], []]);
  });

  test("a VAR over a dimension equals its equations line by line, covariance included", async () => {
    const lines = await run(
      `${DATA}estimate fit by ols {
  coef a, b, c, e, f, g
  init x = d.sales
  init y = d.noise
  x = a + b * x[t-1] + c * y[t-1]
  y = e + f * x[t-1] + g * y[t-1]
}
output x
output fit.covariance`,
      table(rows),
    );
    const vector = await run(
      `${DATA}dim factor = ["x", "y"]
dim source = factor
estimate fit by ols {
  coef drift over factor, lag over (factor, source)
  init z over factor = [d.sales, d.noise]
  z = drift + sum(lag * z[t-1, factor = source] over source)
}
output x = z["x"]
output fit.covariance`,
      table(rows),
    );
    for (const name of ["x", "fit.covariance"]) expectClose(valuesOf(vector, name), valuesOf(lines, name), 1e-11);
  });

  test("a failed calculation in the sample is an error, and not a gap", async () => {
    const [{ code, notes }] = await errorsOf(satellite(), table(rows.with(5, rows[5].with(2, 0))));
    expect([code, notes[0]]).toEqual(["D501", expect.stringContaining("t = 2021Q2")]);
  });
});

describe("maximum likelihood", () => {
  test("gives a normal sample's mean and spread, with their standard errors", async () => {
    const result = await runWith(`dim n = 1..10
estimate fit by ml {
  coef mu, sigma in 0.01..100
  maximise sum(log(normal_pdf((n - mu) / sigma) / sigma) over n)
}
output fit
output fit.se.mu
output fit.log_likelihood`);
    const sigma = Math.sqrt(8.25);
    expectClose(
      ["mu", "sigma"].map((name) => cellsOf(result, "fit")[`${name},estimate`]),
      [5.5, sigma],
      1e-9,
    );
    expectClose(
      [...valuesOf(result, "fit.se.mu"), cellsOf(result, "fit")["sigma,std. error"]],
      [sigma / Math.sqrt(10), sigma / Math.sqrt(20)],
      1e-6,
    );
    expectClose(valuesOf(result, "fit.log_likelihood"), [-5 * (Math.log(2 * Math.PI * 8.25) + 1)]);
  });
});
