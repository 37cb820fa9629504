// Klein's model I against bimets, in the kernels and in the reference interpreter.

import { describe, test } from "vitest";
import { hasPublicFiles, run } from "../support.js";
import { kleinSimulation, kleinTargets } from "./setups.js";
import { expectSeries, readSeries, runSetup } from "./support.js";

describe.skipIf(!hasPublicFiles("Klein's model I"))("Klein's model I", () => {
  test("the dynamic simulation", async () => {
    const result = await runSetup(kleinSimulation, run);
    for (const [name, expected] of Object.entries(readSeries("klein/ref-dynamic-simulation.csv")))
      expectSeries(result, [name, "baseline"], expected, 1e-8);
  });

  test("two targets with two instruments", async () => {
    const result = await runSetup(kleinTargets, run);
    for (const [name, expected] of Object.entries(readSeries("klein/ref-targets.csv")))
      expectSeries(result, [name, "on_target"], expected, 1e-8);
  });
});
