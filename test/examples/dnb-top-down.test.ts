// The top-down stress test: its fixed figures hold, every input reaches the results, and changed inputs move them by
// amounts that are worked out here.

import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { cellsOf, expectClose, expectSameResults, messageOf, ROOT, run, runWith, valuesOf } from "../support.js";
import { expectClean } from "./plain.js";

const FOLDER = `${ROOT}examples/dnb-top-down/`;
const MAIN = { file: `${FOLDER}main.dur` };

const shippedFile = (name) => readFileSync(`${FOLDER}data/${name}.csv`, "utf8");

/** Options that give each file parameter a file with this text, beside the settings in `set`. */
function withFiles(texts, set = {}) {
  const entries = Object.entries(texts);
  return {
    files: Object.fromEntries(entries.map(([name, text]) => [`${FOLDER}${name}.csv`, text])),
    set: { ...set, ...Object.fromEntries(entries.map(([name]) => [name, `${name}.csv`])) },
  };
}

/** A program in the example's folder that imports these of its modules. */
function importing(modules, text, { files, set } = {}) {
  const imports = modules.map((name) => `import "./${name}.dur" as ${name}\n`).join("");
  const file = `${FOLDER}probe.dur`;
  return runWith({ file }, { set, files: { ...files, [file]: imports + text } });
}

/** The values of an expression in the stress scenario. */
async function stressed(expression, options) {
  const text = `scenario stress {\n  apply scenarios.stress()\n}\noutput x = ${expression}`;
  const result = await importing(["scenarios", "income", "loans", "market", "solvency"], text, options);
  return valuesOf(result, "x", "stress");
}

const figuresOf = ({ outputs }) => outputs.flatMap(({ series }) => series.flatMap(({ values }) => [...values]));

function expectMoved(result, reference) {
  expectClean(result);
  const before = figuresOf(reference);
  expect(figuresOf(result).some((value, at) => !(Math.abs(value - before[at]) < 1e-7))).toBe(true);
}

let shipped;
beforeAll(async () => {
  shipped = await runWith(MAIN);
});

test("the published and synthetic figures hold", async () => expectClean(await run({ file: `${FOLDER}figures.dur` })));

test("simulated households agree with the exact expectations", async () =>
  expectClean(await runWith({ file: `${FOLDER}household-draws.dur` })));

describe("every input reaches the results, and main.dur's checks still hold", () => {
  // A name, a new value, and any other settings without which it has no effect.
  const SETTINGS = [
    ["severity", "2"],
    ["banks.total_assets", "2500 bnEUR"],
    ["corporates.cell_variation", "0.5"],
    ["corporates.mean_bankruptcy", "0.17"],
    ["corporates.opening_bankruptcy", "0.2"],
    ["corporates.phi_slope", "1"],
    ["corporates.regime", "stress"],
    ["economy.years", "2"],
    ["households.forced_sale_discount", "35%"],
    ["households.income_kept", "[1, 0.5, 0.5, 0.9, 0.8]"],
    ["households.interest_limit", "25%"],
    ["households.job_finding", "30%"],
    ["households.relative_unemployment", "[2, 0.5]"],
    ["households.reset_margin", "3pp"],
    ["households.welfare", "25 kEUR"],
    ["income.defaults_earn_nothing", "true"],
    ["income.deposit_margin", "-2pp", { "income.floor_deposit_rates": "true" }],
    ["income.floor_deposit_rates", "true", { "income.deposit_margin": "-2pp" }],
    ["income.forgone_rate", "6%", { "income.defaults_earn_nothing": "true" }],
    ["income.hedges", "100 bnEUR"],
    ["income.opening_mortgage_rate", "4%", { "income.mortgage_rate": "4.3%" }],
    ["income.opening_nii", "25 bnEUR"],
    ["income.severity", "50%"],
    ["loans.history_years", "10"],
    ["loans.maturity", "4"],
    ["loans.pd_floor", "0.05%"],
    ["market.afs_filter", "100%"],
    ["market.hedged", "0%"],
    ["market.other_positions", "10 bnEUR"],
    ["market.other_shock", "50%", { "market.other_positions": "10 bnEUR" }],
    ["market.severity", "50%"],
    ["scenarios.stress_hurdle", "11%"],
    ["second_round.cash", "10 bnEUR"],
    ["second_round.crunch_cost", "3%"],
    ["second_round.interbank_claims", "50 bnEUR"],
    ["second_round.interbank_lgd", "100%"],
    ["second_round.market_depth", "1000 bnEUR"],
    ["second_round.safe_ratio", "11%"],
    ["solvency.hurdle", "10%"],
    ["solvency.net_costs", "20 bnEUR"],
    ["solvency.opening_ratio", "9%"],
    ["solvency.other_risk", "0.3"],
    ["solvency.payout", "0%"],
    ["solvency.tax_rate", "0%"],
  ];

  // A parameter, its shipped file, and an edit to that.
  const FILES = [
    ["banks.banks_file", "synthetic-banks", "1.15", "2"],
    ["banks.books_file", "synthetic-portfolios", "sme,216", "sme,300"],
    ["banks.buckets_file", "synthetic-buckets", "5.2", "8"],
    ["corporates.equations_file", "bankruptcy-equation", "0.024", "0.03"],
    ["corporates.matrix_file", "rating-migration", "BB,B,1.16", "BB,B,9"],
    ["economy.history_file", "synthetic-history", "7.4", "7"],
    ["economy.scenario_file", "baseline", "7.2", "8"],
    ["households.file", "synthetic-households", "50.4,211.8", "20,211.8"],
    ["income.balance_sheet_file", "synthetic-funding", "612,10", "612,5"],
    ["income.coefficients_file", "nii-coefficients", "0.221", "0.25"],
    ["market.bonds_file", "synthetic-bonds", "0.35", "2"],
    ["market.securitisations_file", "synthetic-securitisations", "6.50", "12.5"],
    ["scenarios.stress_file", "stress", "9.6", "12"],
  ];

  test.each(SETTINGS)("--set %s=%s", async (name, value, others = undefined) => {
    const reference = others ? await runWith(MAIN, { set: others }) : shipped;
    expectMoved(await runWith(MAIN, { set: { ...others, [name]: value } }), reference);
  });

  test.each(FILES)("another %s", async (name, file, from, to) => {
    expectMoved(await runWith(MAIN, withFiles({ [name]: shippedFile(file).replace(from, to) })), shipped);
  });

  test("none is left out", () => {
    const testedBelow = ["economy.first_quarter", "income.mortgage_rate"];
    const declared = Object.keys(shipped.manifest.parameters).filter((name) => !name.startsWith("basel."));
    const tested = [...SETTINGS, ...FILES].map(([name]) => name);
    expect([...tested, ...testedBelow].toSorted()).toEqual(declared.toSorted());
  });
});

describe("results follow by the right amount", () => {
  const FUNDING_SHOCK = [-8.7008, -6.1838, -7.31855];
  const plus = (extra) => FUNDING_SHOCK.map((value, at) => value + extra[at]);
  const fundingShock = (set) => stressed("income.funding_shock in bnEUR", { set });

  test("hedges earn the swap rate's gap", async () => {
    expectClose(await fundingShock({ "income.hedges": "100 bnEUR" }), plus([1, 0.8, 0.7]));
  });

  test("deposits that stay at their floor cost nothing more", async () => {
    const set = { "income.floor_deposit_rates": "true", "income.deposit_margin": "-2pp" };
    expectClose(await fundingShock(set), plus([9.5, 8, 7.25]));
  });

  test("loans in default forgo their interest", async () => {
    const extra = await stressed(
      "sum(loans.performing@baseline - loans.performing over (bank, book, bucket)) in bnEUR",
    );
    expect(Math.min(...extra)).toBeGreaterThan(0);
    const set = { "income.defaults_earn_nothing": "true", "income.forgone_rate": "5%" };
    expectClose(await fundingShock(set), plus(extra.map((amount) => -0.05 * amount)), 1e-10);
  });

  test("a mortgage rate above the opening year's earns the slope of Table 4, a quarter later", async () => {
    const nii = await stressed("income.nii@baseline in bnEUR", { set: { "income.mortgage_rate": "5.3%" } });
    const slope = 0.221 * 1458 - 0.125 * 612 - 0.519 * 150 - 0.143 * 1000;
    const atShippedRate = [29, 29 + slope * 3 * 0.002, 29 + slope * (0.002 + 3 * 0.003)];
    expectClose(
      nii,
      atShippedRate.map((value, at) => value + [3, 4, 4][at] * 0.125 * 612 * 0.01),
    );
  });

  test("other positions lose their shock once", async () => {
    const set = { "market.other_positions": "10 bnEUR", "market.other_shock": "30%" };
    expectClose(await stressed("market.other_loss in bnEUR", { set }), [3, 0, 0]);
  });

  test("the same files ten years on give the same figures", async () => {
    const later = (name) => shippedFile(name).replace(/(?<![\d.])20[12]\d(?![\d.])/g, (year) => +year + 10);
    const files = {
      "economy.history_file": later("synthetic-history"),
      "economy.scenario_file": later("baseline"),
      "scenarios.stress_file": later("stress"),
      "households.file": later("synthetic-households"),
      "market.securitisations_file": later("synthetic-securitisations"),
    };
    const result = await runWith(MAIN, withFiles(files, { "economy.first_quarter": "2026Q1" }));
    expect(Object.keys(cellsOf(result, "cet1_ratio"))).toEqual(["2026", "2027", "2028"]);
    expectSameResults(result, shipped);
  });

  test("one bank has the first round of five that are like it", async () => {
    const ratios = async (rows) => {
      const result = await runWith(MAIN, withFiles({ "banks.banks_file": `bank,share,pd_multiple\n${rows}` }));
      expectClean(result);
      return valuesOf(result, "cet1_ratio", "stress");
    };
    expectClose(await ratios("all,1,1\n"), await ratios([..."vwxyz"].map((name) => `${name},0.2,1\n`).join("")));
  });
});

test("another program can shock one bank's PDs and read its capital", async () => {
  const text = `scenario climate {
  loans.pd[book = "corporate"] *= 2 where bank == "b"
}
output ratio = solvency.cet1_ratio[2018]
output loss = sum(loans.loss[book = "corporate", t = 2016] over bucket)`;
  const result = await importing(["loans", "solvency"], text);
  expectClean(result);
  const multiples = (name) => valuesOf(result, name, "climate").map((value, at) => value / valuesOf(result, name)[at]);
  expectClose(multiples("loss"), [1, 2, 1, 1]);
  expect(multiples("ratio").map((multiple) => Math.sign(multiple - 1))).toEqual([0, -1, 0, 0]);
});

describe("wrong inputs are not taken", () => {
  test.each([
    ["banks.books_file", "synthetic-portfolios", "0.022,0.28", "2.2,0.28", "a PD between 0 and 1"],
    ["banks.books_file", "synthetic-portfolios", "0.4,-0.15", ",-0.15", "e_unemployment"],
    ["market.securitisations_file", "synthetic-securitisations", "0.5,0.25", "0.5,25", "a share between 0 and 1"],
    ["scenarios.stress_file", "stress", /2018.*\n/, "", "2018"],
  ])("%s: %s with %s as %s", async (name, file, from, to, cause) => {
    expect(await messageOf(MAIN, withFiles({ [name]: shippedFile(file).replace(from, to) }))).toContain(cause);
  });

  test("shares that do not sum to one fail a check", async () => {
    const banks = shippedFile("synthetic-banks").replace("0.42", "0.52");
    const { checks } = await runWith(MAIN, withFiles({ "banks.banks_file": banks }));
    expect(checks.filter(({ passed }) => !passed).map(({ name }) => name)).toContain("the banks' shares sum to one");
  });
});
