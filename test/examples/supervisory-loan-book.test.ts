// The loan book example against a loan-by-loan calculation, on its own files and on the Federal Reserve's.

import { describe, test } from "vitest";
import { hasPublicFiles, PUBLIC, ROOT, runWith } from "../support.js";
import { expectCells, expectClean, normalCdf, normalQuantile, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/supervisory-loan-book/`;
const BASE_PD = { A: 0.01, B: 0.02, C: 0.04, D: 0.06, E: 0.09, F: 0.12, G: 0.15 };
const ARREARS_ODDS = { Current: 1, "In Grace Period": 4, "Late (16-30 days)": 10, "Late (31-120 days)": 25 };
const WORST_YEAR = normalQuantile(0.999);

function otherRetailRiskWeight(pd, lgd) {
  const weight = (1 - Math.exp(-35 * pd)) / (1 - Math.exp(-35));
  const r = 0.03 * weight + 0.16 * (1 - weight);
  return 12.5 * lgd * (normalCdf(normalQuantile(pd) / Math.sqrt(1 - r) + Math.sqrt(r / (1 - r)) * WORST_YEAR) - pd);
}

const economyOf = (row) => ({ unemployment: +row["Unemployment rate"], hpi: +row["House Price Index (Level)"] });

/** Follows the files' own order of rows, and reads no date. */
function project(files, year, quarters, scenario) {
  const opening = economyOf(readRecords(files.history_file).at(-1));
  const rows = readRecords(scenario === "baseline" ? files.baseline_file : files.adverse_file);
  const path = rows.slice(0, quarters).map(economyOf);
  const deeper = scenario === "deeper";
  const [loss, rwa] = [{}, {}];
  let book = 0;
  for (const loan of readRecords(files.loans_file)) {
    if (loan.loan_status === "Fully Paid" || loan.loan_status === "Charged Off") continue;
    const base = BASE_PD[loan.grade] * (deeper && loan.grade === "G" ? 1.5 : 1);
    const openingOdds = (base / (1 - base)) * ARREARS_ODDS[loan.loan_status];
    let [owed, survival] = [+loan.balance, 1];
    book += owed / 1000;
    for (const [quarter, { unemployment, hpi }] of path.entries()) {
      const rise = unemployment - opening.unemployment + (deeper ? 0.75 * Math.min(quarter, 4) : 0);
      const housing = loan.homeownership === "MORTGAGE" ? (hpi / opening.hpi) ** -1.2 : 1;
      const odds = openingOdds * Math.exp(0.18 * rise) * housing;
      const pd = odds / (1 + odds);
      const defaults = survival * (1 - Math.sqrt(Math.sqrt(1 - pd)));
      const cell = `${loan.grade},${year + Math.floor(quarter / 4)}Q${(quarter % 4) + 1}`;
      const lgd = scenario !== "baseline" && quarter >= 2 ? 0.75 : 0.6;
      loss[cell] = (loss[cell] ?? 0) + (defaults * owed * lgd) / 1000;
      survival -= defaults;
      for (let month = 0; month < 3; month++)
        owed = Math.max(0, owed + (owed * loan.interest_rate) / 1200 - loan.installment);
      const ratingPd = (0.7 * openingOdds) / (1 + openingOdds) + 0.3 * pd;
      rwa[cell] = (rwa[cell] ?? 0) + (survival * owed * otherRetailRiskWeight(ratingPd, 0.75)) / 1000;
    }
  }
  const total = Object.values(loss).reduce((sum, value) => sum + value);
  return { loss, rwa, total_loss: { "": total }, loss_rate: { "": (100 * total) / book } };
}

async function compare(files, year, quarters, set) {
  const result = await runWith({ file: `${FOLDER}main.dur` }, { set });
  expectClean(result);
  for (const scenario of ["baseline", "severely_adverse", "deeper"])
    for (const [name, cells] of Object.entries(project(files, year, quarters, scenario)))
      expectCells(result, name, scenario, cells);
}

const SHIPPED = {
  history_file: `${FOLDER}history.csv`,
  baseline_file: `${FOLDER}baseline.csv`,
  adverse_file: `${FOLDER}severely-adverse.csv`,
  loans_file: `${FOLDER}loans.csv`,
};

test("the shipped files", () => compare(SHIPPED, 2026, 13, {}));

test("a horizon of nine quarters", () => compare(SHIPPED, 2026, 9, { quarters: "9" }));

describe.skipIf(!hasPublicFiles("supervisory-loan-book"))("Lending Club's loans", () => {
  test.each([
    [2026, "_Final_Historic", "_Final_Supervisory_Baseline", "_Final_Supervisory_Severely_Adverse", "Domestic"],
    [
      2024,
      "-Table_2A_Historic",
      "-Table_3A_Supervisory_Baseline",
      "-Table_4A_Supervisory_Severely_Adverse",
      "Domestic",
    ],
    [
      2022,
      "-table_1a_historic",
      "-table_2a_supervisory_baseline",
      "-table_3a_supervisory_severely_adverse",
      "domestic",
    ],
  ])("under the scenarios of %i", (year, history, baseline, adverse, ending) => {
    const table = (name) => `${PUBLIC}fed-scenarios/${year}${name}_${ending}.csv`;
    const files = {
      history_file: table(history),
      baseline_file: table(baseline),
      adverse_file: table(adverse),
      loans_file: `${PUBLIC}loans/lending-club-2018q1.csv`,
    };
    return compare(files, year, 13, { ...files, start: `${year}Q1` });
  });
});
