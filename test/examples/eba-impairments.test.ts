// The impairments example against a bank-by-bank calculation, on its own files and on the EBA's results of 2016.

import { describe, test } from "vitest";
import { hasPublicFiles, PUBLIC, ROOT, runWith } from "../support.js";
import { expectCells, expectClean, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/eba-impairments/`;

/** Joins by the legal entity identifier, where the example uses the name. */
function project(exposures, rates, country) {
  const expected = { loss: {}, cet1: {}, leverage_ratio: {}, depletion: {} };
  for (const capital of exposures.filter((row) => row.Exposure === "Common tier1 equity capital")) {
    const own = (row) => row.LEI_code === capital.LEI_code;
    const assets = +exposures.find((row) => own(row) && row.Exposure === "Total assets").Total_Amount;
    const loans = exposures.filter((row) => own(row) && row.Country === country);
    let lost = 0;
    for (const year of [2016, 2017, 2018]) {
      const loss = rates
        .filter((row) => own(row) && row.Country === country && row.Period === `${year}12`)
        .map((row) => row.Impairment_rate * loans.find(({ Exposure }) => Exposure === row.Exposure).Loan_Amount)
        .reduce((sum, value) => sum + value, 0);
      lost += loss;
      const cell = `${capital.Bank_name.trim()},${year}`;
      expected.loss[cell] = loss;
      expected.cet1[cell] = capital.Total_Amount - lost;
      expected.leverage_ratio[cell] = (100 * (capital.Total_Amount - lost)) / (assets - lost);
    }
    expected.depletion[capital.Bank_name.trim()] = (100 * lost) / capital.Total_Amount;
  }
  return expected;
}

async function compare(set) {
  const result = await runWith({ file: `${FOLDER}main.dur` }, { set });
  const exposures = readRecords(set.exposures_file ?? `${FOLDER}exposures.csv`);
  const rates = readRecords(set.rates_file ?? `${FOLDER}impairment-rates.csv`);
  for (const [scenario, label] of [
    ["baseline", "Baseline scenario"],
    ["adverse", "Adverse scenario"],
  ]) {
    const chosen = rates.filter((row) => row.Scenario === label);
    for (const [name, cells] of Object.entries(project(exposures, chosen, set.country ?? "Total")))
      expectCells(result, name, scenario, cells);
  }
  expectClean(result);
}

test("the shipped files", () => compare({}));

test("the loans to one country, which not every bank has", () => compare({ country: "IT" }));

describe.skipIf(!hasPublicFiles("eba-impairments"))("the 51 banks of 2016", () => {
  const files = {
    exposures_file: `${PUBLIC}eba/2016-exposures.csv`,
    rates_file: `${PUBLIC}eba/2016-impairment-rates.csv`,
  };

  test.each(["Total", "IT"])("loans to %s", (country) => compare({ ...files, country }));
});
