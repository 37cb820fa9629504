// Compares std/kalman with statsmodels (scripts/library-references.py) on series with gaps, and tries what it must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/kalman-${name}`, "utf8");
const REFERENCES = JSON.parse(read("references.json"));
const files = { "series.csv": read("data.csv") };
const SERIES = `import "std/kalman"
time 2005Q1..2019Q4
dim series = ["a", "b", "c"]
dim other_series = series
dim state = 1..2
dim other = state
dim single = ["a"]
dim other_single = single
data seen from "series.csv" {
  key t
  key series across
  y: number across
}
a = seen.y[series = "a"]
transition over (state, other) = [[0.7, 0.3], [-0.2, 0.5]]
companion over (state, other) = [[0.9, -0.3], [1, 0]]
shock over (state, other) = [[1, -0.4], [-0.4, 0.8]]
drift over state = [0.2, -0.1]
loading over (series, state) = [[1, 0], [0.5, 1], [-0.7, 0.4]]
noise over (series, other_series) = [[0.5, 0.1, 0], [0.1, 0.7, -0.2], [0, -0.2, 0.6]]
`;
const vector = (parts) => `kalman.vector(seen.y, t, series, other_series, state, other, ${parts})`;

test.each(
  Object.entries({
    scalar: "kalman.scalar(a, t, 0.8, 0.6, 0.4, loading: 1.5, drift: 0.1)",
    walk: `kalman.scalar(seen.y[series = "b"], t, 1, 0.3, 0.9, 1 + position(t) / 60, prior_mean: 2, prior_variance: 100)`,
    vector: vector("transition, shock, loading, noise, drift"),
    companion: `kalman.vector(a, t, single, other_single, state, other, companion,
      shock_covariance: state == 1 and other == 1, loading: state == 1, noise_covariance: 0 * (single == other_single))`,
  }),
)("the %s filter and smoother are statsmodels'", async (kind, call) => {
  const names = Object.keys(REFERENCES[kind]);
  const member = (name) => (call.startsWith("kalman.scalar") ? name.replace("covariance", "variance") : name);
  const outputs = names.map((name) => `output ${name} = filter.${member(name)}`).join("\n");
  const result = await run(`${SERIES}filter = ${call}\n${outputs}`, { files });
  for (const name of names) expectClose(valuesOf(result, name), REFERENCES[kind][name], 1e-10, 1);
});

test("a filter runs along any dimension, and apart for each label of the others", async () => {
  const result = await run(`import "std/kalman"
dim term = [1, 2, 5]
dim scale = 1..2
level = kalman.scalar(scale * term, term, 1, 0, 1, prior_variance: 1)
output level.smoothed`);
  // A constant state is the mean of the observations and the prior's 0.
  expectClose(valuesOf(result, "level.smoothed"), [2, 4, 2, 4, 2, 4]);
});

test.each([
  [
    "scalar_fit",
    ["phi", "q", "h"],
    `coef phi in -0.99..0.99, q in 0.001..10, h in 0.001..10
    filter = kalman.scalar(a, t, phi, q, h)`,
  ],
  [
    "vector_fit",
    ["phi", "on_a", "on_b", "on_c", "h"],
    `coef phi in -0.99..0.99, on_a, on_b, on_c, h in 0.001..10
    start phi = 0.5
    start on_c = -0.5
    start h = 1
    loadings over (series, state) = [[on_a, 0], [on_b, 1], [on_c, 0.4]]
    persistence over state = [phi, 0.3]
    filter = ${vector(`kalman.diagonal(persistence, state, other), kalman.diagonal(1, state, other), loadings,
      kalman.diagonal(h, series, other_series)`)}`,
  ],
])("%s by maximum likelihood is statsmodels'", async (kind, names, body) => {
  const program = `${SERIES}estimate fit by ml {
    ${body}
    maximise filter.log_likelihood
  }
  output fit.log_likelihood
  ${names.map((name) => `output fit.${name}\noutput fit.se.${name}`).join("\n")}`;
  const result = await runWith(program, { files });
  const found = (prefix) => names.flatMap((name) => valuesOf(result, prefix + name));
  expectClose(valuesOf(result, "fit.log_likelihood"), [REFERENCES[kind].log_likelihood], 1e-11);
  expectClose(found("fit."), REFERENCES[kind].estimates, 1e-6, 1);
  expectClose(found("fit.se."), REFERENCES[kind].errors, 1e-4);
});

test.each([
  ["kalman.scalar(a, t, 1, 0.6, 0.4)", "a stable transition, or a prior"],
  ["kalman.scalar(a, t, 0.5, 0.6, -0.1)", "a variance of 0 or more"],
  [vector("2 * transition, shock, loading, noise"), "a stable transition, or a prior"],
  [vector("kalman.diagonal(1, state, other), shock, loading, noise"), "a stable transition, or a prior"],
  [vector("drift, shock, loading, noise"), "no dimension `other`"],
  [vector("transition, shock, loading, 0.5"), "no dimension"],
  [vector("transition, transition, loading, noise"), "a symmetric matrix"],
  [vector("transition, -shock, loading, noise"), "no negative eigenvalue"],
  [vector("transition, shock, loading, 0 * noise"), "singular"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${SERIES}filter = ${call}\noutput filter.smoothed`, { files });
  expect(message).toContain(cause);
});
