// Compares std/risk with R (scripts/library-references.R) and with closed forms, and tries what it must refuse.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const read = (name) => readFileSync(`${ROOT}test/stdlib/statistics-${name}`, "utf8");
const R = JSON.parse(read("references.json"));
const files = { "sample.csv": read("data.csv") };
const SAMPLE = `import "std/risk"
dim n = 1..40
dim level = [0.5, 0.9, 0.93, 0.99]
data s from "sample.csv" {
  key n
  x: number
  w: number
  defaults: number
}
output result = `;

test.each([
  ["value_at_risk", "risk.value_at_risk(s.x, n, level)"],
  ["weighted_value_at_risk", "risk.value_at_risk(s.defaults, n, level, weights: s.w)"],
  ["shortfall", "risk.expected_shortfall(s.x, n, level)"],
  ["tied_shortfall", "risk.expected_shortfall(s.defaults, n, level, weights: s.w)"],
  ["tied_shortfall", "risk.shortfall_contribution(s.defaults, s.defaults, n, level, weights: s.w)"],
])("%s is R's: %s", async (name, call) => {
  expectClose(valuesOf(await run(SAMPLE + call, { files }), "result"), R[name]);
});

test("tied states share the rest of the tail by their probabilities", async () => {
  // The worst 10% are the 2% in which both default, and 8 of the 26% in which one does: 8% for A and 18% for B.
  const result = await run(`import "std/risk"
unit EUR
dim name = ["A", "B"]
dim state = ["none", "A", "B", "both"]
loss over (name, state) = [[0, 1 EUR, 0, 1 EUR], [0, 0, 1 EUR, 1 EUR]]
chance over state = [72%, 8%, 18%, 2%]
output part = risk.shortfall_contribution(loss, sum(loss over name), state, 90%, weights: chance) in EUR`);
  expectClose(valuesOf(result, "part"), [0.2 + (0.8 * 8) / 26, 0.2 + (0.8 * 18) / 26]);
});

test("a level that the outcomes meet exactly is not missed by rounding", async () => {
  const result = await runWith(`import "std/risk"
dim n = 1..100_000
dim level = [0.1, 0.7, 0.95, 0.999, 0.9999, 0.99999]
output result = risk.value_at_risk(n, n, level)`);
  expect(valuesOf(result, "result")).toEqual([10_000, 70_000, 95_000, 99_900, 99_990, 99_999]);
});

test("importance sampling finds a normal's one-in-a-million tail from 20,000 paths", async () => {
  const result = await runWith(`import "std/risk"
simulate 20_000 paths seed 3
z ~ normal(5, 1)
ratio = risk.likelihood_ratio(z, 5)
output threshold = risk.value_at_risk(z, path, 99.9999%, ratio: ratio)
output shortfall = risk.expected_shortfall(z, path, 99.9999%, ratio: ratio)
output part = risk.shortfall_contribution(z, z, path, 99.9999%, ratio: ratio)`);
  const quantile = 4.753424308822899;
  const shortfall = Math.exp(-(quantile ** 2) / 2) / Math.sqrt(2 * Math.PI) / 1e-6;
  expectClose([...valuesOf(result, "threshold"), ...valuesOf(result, "shortfall")], [quantile, shortfall], 3e-3);
  expectClose(valuesOf(result, "part"), valuesOf(result, "shortfall"), 1e-9);
});

test.each([
  ["risk.value_at_risk(s.x, n, 99)", "a level above 0 and below 1, and has 99"],
  ["risk.expected_shortfall(s.x, n, 100%)", "a level above 0 and below 1"],
  ["risk.expected_loss(s.x, n, weights: s.w - 3)", "values of 0 or more"],
  ["risk.expected_loss(s.x, n, weights: 0)", "some value above 0"],
  ["risk.exceedance_probability(s.x, n, 1, ratio: -1)", "ratios of 0 or more"],
  ["risk.value_at_risk(s.x, n, 50%, ratio: 0.01)", "a level that the sampled outcomes reach down to"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(SAMPLE + call, { files });
  expect(message).toContain(cause);
});
