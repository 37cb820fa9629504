// The carbon price example against a sector-by-sector calculation, on its own files and on NGFS downloads.

import { describe, expect, test } from "vitest";
import { errorsOf, hasPublicFiles, PUBLIC, ROOT, runWith } from "../support.js";
import { expectCells, expectClean, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/ngfs-carbon-price/`;
const MAIN = { file: `${FOLDER}main.dur` };
const PATHWAYS = {
  baseline: "Current Policies",
  ndcs: "Nationally Determined Contributions (NDCs)",
  fragmented_world: "Fragmented World",
  delayed_transition: "Delayed transition",
  below_2c: "Below 2",
  low_demand: "Low demand",
  net_zero_2050: "Net Zero 2050",
};

function priceIn(row, year) {
  const known = Object.keys(row)
    .filter((header) => /^\d{4}$/.test(header) && row[header] !== "")
    .map(Number);
  const [before, after] = [known.findLast((one) => one <= year), known.find((one) => one >= year)];
  if (before === after) return +row[year];
  return +row[before] + ((row[after] - row[before]) * (year - before)) / (after - before);
}

/** In percent of revenue: the whole bill, less what abating saves. */
function costAt(sector, price) {
  const [share, full] = [parseFloat(sector.abatable) / 100, +sector.full_abatement_price];
  const saving = price < full ? (share * price * price) / (2 * full) : share * (price - full / 2);
  return (sector.intensity * (price - saving)) / 1e4;
}

function project(row, horizon) {
  const expected = { carbon_price: {}, cost_shock: {}, margin: {} };
  for (let year = 2026; year <= horizon; year++) {
    expected.carbon_price[year] = priceIn(row, year);
    for (const sector of readRecords(`${FOLDER}sectors.csv`)) {
      const shock = costAt(sector, priceIn(row, year)) - costAt(sector, priceIn(row, 2020));
      expected.cost_shock[`${sector.sector},${year}`] = shock;
      expected.margin[sector.sector] = parseFloat(sector.margin) - (1 - parseFloat(sector.pass_through) / 100) * shock;
    }
  }
  return expected;
}

async function compare(set, scenarios = Object.keys(PATHWAYS)) {
  const result = await runWith(MAIN, { set, scenarios });
  expectClean(result);
  const { prices_file = `${FOLDER}pathways.csv`, iam = "Synthetic IAM 1.0", region = "World", horizon = 2035 } = set;
  const rows = readRecords(prices_file).filter(
    (row) => row.Model === iam && row.Region === region && row.Variable === "Price|Carbon",
  );
  for (const scenario of scenarios) {
    const row = rows.find(({ Scenario }) => Scenario.startsWith(PATHWAYS[scenario]));
    for (const [name, cells] of Object.entries(project(row, +horizon))) expectCells(result, name, scenario, cells);
  }
}

test("the shipped files", () => compare({}));

describe.skipIf(!hasPublicFiles("ngfs-carbon-price"))("NGFS Phase 5", () => {
  const remind = { prices_file: `${PUBLIC}ngfs/IAM_working_set.csv`, iam: "REMIND-MAgPIE 3.3-4.8", horizon: "2100" };

  test("a raw download with all seven pathways", () =>
    compare({
      prices_file: `${PUBLIC}ngfs/ngfs_snapshot_1762055076.csv`,
      iam: "MESSAGEix-GLOBIOM 2.0-M-R12-NGFS",
      region: "MESSAGEix-GLOBIOM 2.0-R12|Other Pacific Asia",
      horizon: "2100",
    }));

  test.each(["World", "REMIND-MAgPIE 3.3-4.8|China"])("an extract with four pathways and blank years: %s", (region) =>
    compare({ ...remind, region }, ["baseline", "fragmented_world", "delayed_transition", "net_zero_2050"]),
  );

  test("a pathway that the extract lacks is named", async () => {
    const [{ message }] = await errorsOf(MAIN, { set: remind, scenarios: ["low_demand"] });
    expect(message).toContain("Low demand");
  });
});
