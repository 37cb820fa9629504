// The charge-off example against statsmodels, on its own files and on FRED's and the Federal Reserve's. The stored
// values are made by charge-off-satellite.py. Simulated figures may be four standard errors away.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { cellsOf, expectClose, hasPublicFiles, messageOf, PUBLIC, ROOT, runWith, valuesOf } from "../support.js";
import { expectClean, normalQuantile } from "./plain.js";

const { shipped, real } = JSON.parse(readFileSync(`${ROOT}test/examples/charge-off-satellite.json`, "utf8"));
const MAIN = { file: `${ROOT}examples/charge-off-satellite/main.dur` };
const COEFFICIENTS = ["constant", "persistence", "job_losses"];
const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];
const PATHS = 10_000;

const REAL_FILES = Object.fromEntries(
  Object.entries(real.set).map(([name, value]) => [name, name === "start" ? value : resolve(ROOT, value)]),
);

const levelError = (level) => Math.sqrt((level * (1 - level)) / PATHS);
const expectWithin = (actual, expected, error) => expect(Math.abs(actual - expected)).toBeLessThan(4 * error);

function expectFan(fan, { centres, spreads }) {
  expect(fan).toHaveLength(LEVELS.length * centres.length);
  for (const [at, percent] of fan.entries()) {
    const [level, quarter] = [LEVELS[Math.floor(at / centres.length)], at % centres.length];
    const score = (Math.log(percent / (100 - percent)) - centres[quarter]) / spreads[quarter];
    expect(score).toBeGreaterThan(normalQuantile(level - 4 * levelError(level)));
    expect(score).toBeLessThan(normalQuantile(level + 4 * levelError(level)));
  }
}

async function compare({ estimates, errors, summary, scenarios }, set) {
  const result = await runWith(MAIN, { set });
  expectClean(result);
  for (const [scenario, expected] of Object.entries(scenarios)) {
    const [fit, statistics] = ["fit", "fit.summary"].map((name) => cellsOf(result, name, scenario));
    const column = (statistic) => COEFFICIENTS.map((name) => fit[`${name},${statistic}`]);
    expectClose([...column("estimate"), ...column("std. error")], [...estimates, ...errors], 1e-10);
    expectClose(
      Object.keys(summary).map((name) => statistics[`rate,${name}`]),
      Object.values(summary),
      1e-10,
    );
    expectFan(valuesOf(result, "fan", scenario), expected);
    const [[mean], [tail]] = ["expected_loss", "tail_loss"].map((name) => valuesOf(result, name, scenario));
    expectWithin(mean, expected.expectedLoss, expected.lossSd / Math.sqrt(PATHS));
    expectWithin(tail, expected.tailLoss, expected.tailSlope * levelError(0.99));
  }
}

test("the shipped files", () => compare(shipped, {}));

describe.skipIf(!hasPublicFiles("charge-off-satellite"))("FRED's card charge-offs", () => {
  test.each(["xlsx", "xls"])("in an %s workbook, under the scenarios of 2022", (ending) =>
    compare(real, { ...REAL_FILES, charge_off_file: `${PUBLIC}fred/CORCCACBS.${ending}` }),
  );

  test("are refused where they end before the scenarios start", async () => {
    const set = { charge_off_file: REAL_FILES.charge_off_file };
    expect(await messageOf(MAIN, { set })).toMatch(/has no value for t = 2025Q4[^]*cover 1985Q1\.\.2023Q2/);
  });
});
