// FRB/US, imported from its bimets text, against the results of bimets.

import { describe, expect, test } from "vitest";
import { hasPublicFiles } from "../support.js";
import * as setups from "./setups.js";
import { expectSeries, readSeries, runSetup, type Series } from "./support.js";

const between = (series: Series, first: string, last: string): Series =>
  Object.fromEntries(Object.entries(series).filter(([period]) => period >= first && period <= last));

describe.skipIf(!hasPublicFiles("FRB/US"))("FRB/US", () => {
  // A residual is a difference of terms as large as 1e5, so its error is absolute.
  test("the tracking residuals of all 284 equations, with which the baseline is the database", async () => {
    const result = await runSetup(setups.frbusResiduals);
    const residuals = Object.entries(readSeries("frbus/ref-tracking-residuals.csv"));
    const database = readSeries("frbus/longbase-1975q1-2050q4.csv");
    expect(residuals).toHaveLength(284);
    for (const [name, expected] of residuals) {
      expectSeries(result, [`${name}_residual`, "baseline"], expected, 1e-9, 1);
      expectSeries(result, [name, "baseline"], between(database[name], "2040Q1", "2045Q4"), 1e-9, 1);
    }
  });

  test("the residuals of the past", async () => {
    const result = await runSetup(setups.frbusPastResiduals);
    for (const [name, expected] of Object.entries(readSeries("frbus/ref-stochastic-residual-pool.csv")))
      expectSeries(result, [`${name}_residual`, "baseline"], between(expected, "1980Q1", "2018Q4"), 1e-9, 1);
  });

  test.each([
    ["backward-looking", setups.frbusRateRise, "ref-rff-100bp.csv", 1e-7],
    ["model-consistent", setups.frbusForeseenRateRise, "ref-rff-100bp-mcap-wp.csv", 1e-6],
  ])("a rise of 100 basis points, with %s expectations", async (_, setup, file, tolerance) => {
    const result = await runSetup(setup);
    const expected = readSeries(`frbus/${file}`);
    for (const name of setups.REPORTED) {
      expectSeries(result, [name, "baseline"], expected[`${name}_base`], tolerance);
      expectSeries(result, [name, "rate_rise"], expected[`${name}_shock`], tolerance);
    }
  });

  test("the mean and deviation of 1,000 paths", async () => {
    const result = await runSetup(setups.frbusStochastic);
    for (const [name, expected] of Object.entries(readSeries("frbus/ref-stochastic-summary.csv")))
      expectSeries(result, [name, "stochastic"], expected, 1e-5);
  });
});
