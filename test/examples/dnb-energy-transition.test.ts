// The energy transition example against a bond-by-bond calculation, with other parameters and other files, and its
// vulnerability factors on Eurostat's table for Belgium.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, hasPublicFiles, PUBLIC, ROOT, run, runWith, valuesOf } from "../support.js";
import { expectCells, expectClean, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/dnb-energy-transition/`;
const MAIN = { file: `${FOLDER}main.dur` };
const SCALE = "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC/C".split(" ");
const MOODYS = { A2: "A", Baa1: "BBB+", Baa2: "BBB", Caa1: "CCC/C" };
const YEARS = [1, 2, 3, 4, 5];

const SHIPPED = {
  "scenarios.carbon_price": 100,
  "scenarios.final_green": 1.25,
  "scenarios.first_write_off": 0.06,
  "scenarios.second_write_off": 0.04,
  "scenarios.investment_premium": 0.01,
  "scenarios.equity_premium": 0.01,
  "scenarios.consumption_residual": -0.0025,
  "energy.alpha": 0.05,
  "energy.rho": 1,
  "energy.capital_weight": 0.3,
  "energy.labour": 1,
  "energy.adjustment": 0.025,
  "vulnerability.electricity": "utilities",
  "vulnerability.worst_return": -0.99,
  "holdings.finance": "K.64",
  "holdings.unrated": "B",
  "holdings.perpetual_years": 60,
  "credit.persistence": 0.894,
  "credit.gdp_slope": -0.58,
  "credit.equity_slope": -0.05,
  "credit.mean_bankruptcy_rate": 0.15,
  "credit.first_notch": 0.2,
  "credit.next_notch": 0.1,
  "losses.loan_maturity": 5,
  "macro.runs_file": `${FOLDER}data/synthetic-macro.csv`,
  "fuels.contents_file": `${FOLDER}data/fuels.csv`,
  "fuels.markets_file": `${FOLDER}data/synthetic-fuel-markets.csv`,
  "vulnerability.flows_file": `${FOLDER}data/synthetic-flows.csv`,
  "vulnerability.sectors_file": `${FOLDER}data/synthetic-sectors.csv`,
  "holdings.bonds_file": `${FOLDER}data/synthetic-bonds.csv`,
  "holdings.ratings_file": `${FOLDER}data/synthetic-ratings.csv`,
  "holdings.sovereigns_file": `${FOLDER}data/synthetic-sovereigns.csv`,
  "holdings.industries_file": `${FOLDER}data/industries.csv`,
  "credit.migration_file": `${FOLDER}data/rating-migration.csv`,
};

const scratch = mkdtempSync(join(tmpdir(), "duress-energy-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A setting that points a parameter at a copy of its file, with some text replaced. */
function edited(parameter, ...replacements) {
  let text = readFileSync(SHIPPED[parameter], "utf8");
  for (const [from, to] of replacements) {
    expect(text).toContain(from);
    text = text.replace(from, to);
  }
  const path = join(scratch, `${parameter}.csv`);
  writeFileSync(path, text);
  return { [parameter]: path };
}

const total = (list, term = (one) => one) => list.reduce((sum, one, at) => sum + term(one, at), 0);

/** Follows the emissions down the supply chain, one round of deliveries at a time, where Duress solves a system. */
function vulnerabilities(flows, demand, co2) {
  const output = flows.map((row, i) => total(row) + demand[i]);
  const added = output.map((x, j) => x - total(flows, (row) => row[j]));
  const embodied = co2.map(() => 0);
  for (let round = 0, carried = co2; round < 500; round++) {
    const intensity = carried.map((tonnes, i) => tonnes / output[i]);
    intensity.forEach((each, i) => (embodied[i] += each * demand[i]));
    carried = output.map((_, j) => total(flows, (row, i) => intensity[i] * row[j]));
  }
  return embodied.map((tonnes, j) => tonnes / added[j] / (total(co2) / total(added)));
}

const reassigned = (co2, source, shares) => co2.map((own, i) => (i === source ? 0 : own) + shares[i] * co2[source]);

function shocksOf(scenario, p) {
  const technology = scenario === "technology" || scenario === "double";
  const premia = (p["scenarios.investment_premium"] + p["scenarios.equity_premium"]) / 0.01;
  return {
    carbon: scenario === "policy" || scenario === "double" ? p["scenarios.carbon_price"] : 0,
    gain: technology ? p["scenarios.final_green"] - 1 : 0,
    writeOff: technology ? p["scenarios.first_write_off"] + p["scenarios.second_write_off"] : 0,
    doubt: scenario === "confidence" ? (premia - p["scenarios.consumption_residual"] / 0.0025) / 3 : 0,
  };
}

/** Bilinear between no shock and the policy, technology and double runs. */
function macroPath(column, { carbon, gain, writeOff, doubt }, p) {
  const [a, b] = [carbon / 100, 2 * gain + 5 * writeOff];
  const weights = { policy: a * (1 - b), technology: b * (1 - a), double: a * b, confidence: doubt };
  const rows = readRecords(p["macro.runs_file"]);
  return YEARS.map(
    (year) => total(rows, (row) => (+row.year === year ? weights[row.scenario] * row[column] : 0)) / 100,
  );
}

function energyBlock(shocks, growth, p) {
  const [alpha, rho, weight, speed] = ["alpha", "rho", "capital_weight", "adjustment"].map((key) => p[`energy.${key}`]);
  const markets = readRecords(p["fuels.markets_file"]);
  const green = (quarter) => 1 + (shocks.gain * quarter) / 20;
  const expected = { fuel_price_rise: {}, fuel_intensity: {} };
  let [before, after] = [0, 0];
  for (const row of readRecords(p["fuels.contents_file"])) {
    const market = markets.find(({ fuel }) => fuel === row.fuel);
    const rise = (shocks.carbon * row.units_per_barrel * row.kg_co2_per_unit) / 1000;
    let gap = 0;
    for (let q = 1; q <= 20; q++) {
      const dearer = q > 1 ? Math.log(1 + rise / market.price_usd) : 0;
      gap = (1 - speed) * gap - speed * dearer - Math.log(green(q) / green(q - 1));
    }
    expected.fuel_price_rise[row.fuel] = rise;
    expected.fuel_intensity[row.fuel] = 100 * Math.expm1(gap);
    before += market.weight * Math.exp(row.intensity_constant / speed);
    after += market.weight * Math.exp(row.intensity_constant / speed + gap);
  }
  const factors = (capital) => (weight / capital ** rho + (1 - weight) / p["energy.labour"] ** rho) ** (-1 / rho);
  const energy = (green(20) * growth.reduce((level, gap) => level * (1 + gap), 1) * after) / before;
  const capacity = (factors(1 - shocks.writeOff) / factors(1)) ** (1 - alpha) * energy ** alpha;
  return { ...expected, capacity: { "": 100 * (capacity - 1) } };
}

function ratingOf(bond, p) {
  const opinions = readRecords(p["holdings.ratings_file"]).filter((row) => row.bond === bond.bond);
  for (const source of ["Datastream", "Bloomberg", "OpenDataSoft"]) {
    const places = opinions.filter((row) => row.source === source).map((row) => MOODYS[row.rating] ?? row.rating);
    if (places.length > 0) return SCALE.findLast((rating) => places.includes(rating));
  }
  const issuer = readRecords(p["holdings.sovereigns_file"]).find((row) => row.sovereign === bond.sovereign);
  return issuer?.rating ?? p["holdings.unrated"];
}

function durationOf({ kind, coupon_pct, yield_pct }, years) {
  if (kind === "floating") return 0;
  let [value, timed] = [0, 0];
  for (let due = years; due > 0; due--) {
    const paid = +coupon_pct + (due === years && kind !== "perpetual" ? 100 : 0);
    value += paid / (1 + yield_pct / 100) ** due;
    timed += (due * paid) / (1 + yield_pct / 100) ** due;
  }
  return timed / value;
}

function stressFactors(growth, returns, p) {
  const quarterly = (path, q) => (q < 1 ? 0 : Math.log(1 + path[Math.ceil(q / 4) - 1]) / 4);
  const factors = YEARS.map(() => 1);
  for (let q = 1, b = 0; q <= 20; q++) {
    b = p["credit.persistence"] * b + p["credit.gdp_slope"] * quarterly(growth, q - 1);
    b += (p["credit.equity_slope"] * (quarterly(returns, q - 1) + quarterly(returns, q - 2))) / 2;
    factors[Math.ceil(q / 4) - 1] += b / 4 / p["credit.mean_bankruptcy_rate"];
  }
  return factors;
}

function cumulativePd(rating, years, notches, factors, p) {
  const pdOf = (from) => {
    const row = readRecords(p["credit.migration_file"]).filter((one) => one.from_rating === from);
    const chance = (to) => +row.find((one) => one.to_rating === to).prob_pct;
    return chance("D") / (total(row, (one) => +one.prob_pct) - chance("NR"));
  };
  const [old, cut] = [pdOf(rating), pdOf(SCALE[SCALE.indexOf(rating) + notches] ?? "CCC/C")];
  const rises = factors.slice(0, Math.ceil(years)).map((factor) => Math.max(0, Math.min(1, cut * factor) - old));
  return total(rises, (rise, at) => (1 - (rises[at - 1] ?? 0)) ** at * rise);
}

function factorsOf(scenario, sectors, p) {
  if (scenario === "confidence") return sectors.map(() => 1);
  const rows = readRecords(p["vulnerability.flows_file"]);
  const names = sectors.map(({ sector }) => sector);
  const flows = names.map((from) => names.map((to) => +rows.find((r) => r.supplier === from && r.buyer === to).value));
  const column = (name) => sectors.map((row) => +row[name]);
  const moved = reassigned(column("co2"), names.indexOf(p["vulnerability.electricity"]), column("reassigned_share"));
  return vulnerabilities(flows, column("consumption"), scenario === "policy" ? column("co2") : moved);
}

function project(scenario, p) {
  const shocks = shocksOf(scenario, p);
  const [growth, market, rates] = ["gdp_growth_gap_pp", "equity_return_pct", "rate_gap_pp"].map((column) =>
    macroPath(column, shocks, p),
  );
  const sectors = readRecords(p["vulnerability.sectors_file"]);
  const industries = Object.fromEntries(readRecords(p["holdings.industries_file"]).map((r) => [r.nace, r.sector]));
  const byAsset = { shares: 0, "bonds, rate": 0, "bonds, credit": 0, loans: 0 };
  const expected = { ...energyBlock(shocks, growth, p), tvf: {}, notches: {}, loss_by_sector: {} };
  factorsOf(scenario, sectors, p).forEach((tvf, at) => {
    const { sector, equity, loans, loan_rating, loan_lgd } = sectors[at];
    const returns = market.map((gap) => Math.max(p["vulnerability.worst_return"], tvf * gap));
    let notches = 0;
    while (-returns[0] > p["credit.first_notch"] + notches * p["credit.next_notch"]) notches++;
    const cumulative = (rating, years) => cumulativePd(rating, years, notches, stressFactors(growth, returns, p), p);
    const before = total(Object.values(byAsset));
    byAsset.shares -= equity * returns[0];
    byAsset.loans +=
      loans * Math.min(1, loan_lgd * (1 - returns[0])) * cumulative(loan_rating, p["losses.loan_maturity"]);
    for (const bond of readRecords(p["holdings.bonds_file"])) {
      const code = bond.nace === p["holdings.finance"] ? bond.other_nace || bond.nace : bond.nace || bond.other_nace;
      if (industries[code] !== sector) continue;
      const years = bond.kind === "perpetual" ? p["holdings.perpetual_years"] : +bond.maturity_years;
      byAsset["bonds, rate"] += bond.value * durationOf(bond, years) * rates[0];
      byAsset["bonds, credit"] += bond.value * cumulative(ratingOf(bond, p), years);
    }
    expected.tvf[sector] = tvf;
    expected.notches[sector] = notches;
    expected.loss_by_sector[sector] = total(Object.values(byAsset)) - before;
  });
  return { ...expected, loss_by_asset: byAsset };
}

async function compare(changes) {
  const written = Object.entries(changes).map(([name, value]) => [
    name,
    name === "scenarios.carbon_price" ? `${value} USD/tonne` : `${value}`,
  ]);
  const result = await runWith(MAIN, { set: Object.fromEntries(written) });
  expectClean(result);
  for (const scenario of ["policy", "technology", "double", "confidence"]) {
    for (const [name, cells] of Object.entries(project(scenario, { ...SHIPPED, ...changes }))) {
      expectCells(result, name, `scenarios.${scenario}`, cells);
    }
  }
}

test("the published and synthetic figures", async () => expectClean(await run({ file: `${FOLDER}figures.dur` })));

test("the shipped inputs", () => compare({}));

test("other shocks", () =>
  compare({
    "scenarios.carbon_price": 170,
    "scenarios.final_green": 1.4,
    "scenarios.first_write_off": 0.02,
    "scenarios.second_write_off": 0.11,
    "scenarios.investment_premium": 0.03,
    "scenarios.equity_premium": 0.005,
    "scenarios.consumption_residual": -0.006,
  }));

test("a price that ruins an industry and takes ratings to the end of the scale", () =>
  compare({ "scenarios.carbon_price": 900 }));

test("other parameters", () =>
  compare({
    "energy.alpha": 0.08,
    "energy.rho": 0.5,
    "energy.capital_weight": 0.4,
    "energy.labour": 1.2,
    "energy.adjustment": 0.04,
    "vulnerability.electricity": "transport",
    "vulnerability.worst_return": -0.29,
    "holdings.finance": "C.19",
    "holdings.unrated": "BB",
    "holdings.perpetual_years": 100,
    "credit.persistence": 0.8,
    "credit.gdp_slope": -0.9,
    "credit.equity_slope": -0.1,
    "credit.mean_bankruptcy_rate": 0.2,
    "credit.first_notch": 0.05,
    "credit.next_notch": 0.07,
    "losses.loan_maturity": 2.5,
  }));

test("other files", () =>
  compare({
    ...edited("macro.runs_file", ["policy,1,-1.3,-5.3,1.0", "policy,1,-2,-8,0.4"]),
    ...edited("fuels.contents_file", ["10.3", "11"], ["-0.09464", "-0.08"]),
    ...edited("fuels.markets_file", ["oil,54,0.5", "oil,80,0.7"]),
    ...edited("vulnerability.flows_file", ["mining,refining,60", "mining,refining,45"]),
    ...edited("vulnerability.sectors_file", ["70,520,0.25,5,18,BBB,0.25", "60,400,0.25,9,30,B-,0.9"]),
    ...edited(
      "holdings.bonds_file",
      ["fixed,4,3.5,7,4", "fixed,4,3.5,7.25,4"],
      ["fixed,5,4.5,4,10", "fixed,,4.5,4,10\n11,,H.50,Unlisted State,fixed,1,-0.5,12,5"],
    ),
    ...edited("holdings.ratings_file", ["5,Datastream,Moody's,A2", "5,OpenDataSoft,Moody's,Caa1"]),
    ...edited("holdings.sovereigns_file", ["AA-", "BB"]),
    ...edited("holdings.industries_file", ["C.24,manufacturing", "C.24,mining"]),
    ...edited("credit.migration_file", ["BBB,D,0.19", "BBB,D,0.25"]),
  }));

test("runs that were made with twice the shock count half", async () => {
  const path = join(scratch, "shocks.csv");
  writeFileSync(path, readFileSync(`${FOLDER}data/scenario-shocks.csv`, "utf8").replace("policy,100", "policy,200"));
  const result = await runWith(MAIN, { set: { "macro.shocks_file": path } });
  expectClose(valuesOf(result, "gdp_growth", "scenarios.policy"), [-0.65, -0.95, -0.1, 0.2, 0.15]);
});

test("the constants that cancel from every gap set the baseline's level", async () => {
  const set = {
    "energy.gamma": "2",
    "energy.exchange_rate": "1.5",
    "energy.consumer_prices": "1.2",
    "energy.offset": "0.1",
  };
  const program = `import "${FOLDER}energy.dur" as energy\noutput capacity = last(energy.capacity over quarter)`;
  const share = 0.5 * Math.exp(-0.072 * 40) + 3 * Math.exp(-0.171057093 * 40) + 0.6 * Math.exp(-0.09464 * 40);
  expectClose(valuesOf(await run(program, { set }), "capacity"), [2 * (share * Math.exp(-0.1) * 0.8) ** 0.05]);
});

test.each([
  ["an industry code without a sector", "holdings.bonds_file", "1,B.06", "1,B.07", "B.07"],
  ["a bond with no industry code", "holdings.bonds_file", "2,,B.05", "2,,", "nace"],
  ["a fixed bond with no maturity", "holdings.bonds_file", "3.5,7,4", "3.5,,4", "maturity"],
  ["a rating off the scale", "holdings.ratings_file", "Fitch,BB\n", "Fitch,XB\n", "XB"],
  ["a delivery left out", "vulnerability.flows_file", "mining,refining,60\n", "", "refining"],
  ["shares that do not add up", "vulnerability.sectors_file", "15,60,0.5", "15,60,0.6", "add up to 1"],
  ["inputs worth more than the output", "vulnerability.sectors_file", "refining,30", "refining,-20", "value added"],
])("refuses %s", async (_, parameter, from, to, cause) => {
  const [{ message }] = await errorsOf(MAIN, { set: edited(parameter, [from, to]) });
  expect(message).toContain(cause);
});

describe.skipIf(!hasPublicFiles("dnb-energy-transition"))("Belgium in 2020", () => {
  const [TABLE, EMISSIONS] = ["siot", "emissions"].map((name) => `${PUBLIC}input-output/belgium-2020-${name}.csv`);
  const SHARES = { B: 0.5, C19: 0.25, D: 0.25 };

  /** The products that both files have, less the one without output. Final demand is net of imports. */
  function belgium() {
    const rows = Object.fromEntries(readRecords(TABLE).map((row) => [row.prod_na, row]));
    const emitted = readRecords(EMISSIONS).find((row) => row.prod_na === "CO2_emission");
    const codes = Object.keys(emitted).filter((code) => rows.P1[`CPA_${code}`] > 0);
    const flows = codes.map((from) => codes.map((to) => +rows[`CPA_${from}`][`CPA_${to}`]));
    const demand = codes.map((code, at) => rows.P1[`CPA_${code}`] - total(flows[at]));
    expect(codes.length).toBe(64);
    expectClose([total(codes, (code) => +rows.P1[`CPA_${code}`])], [+rows.P1.TOTAL], 1e-6);
    return { codes, flows, demand, co2: codes.map((code) => +emitted[code]) };
  }

  function expectFactors(result, { codes, flows, demand, co2 }) {
    const shares = codes.map((code) => SHARES[code] ?? 0);
    const moved = reassigned(co2, codes.indexOf("D"), shares);
    for (const [name, emissions] of Object.entries({ policy: co2, technology: moved })) {
      const cells = cellsOf(result, name);
      const actual = codes.map((code) => cells[code]);
      expectClose(actual, vulnerabilities(flows, demand, emissions), 1e-10);
    }
  }

  test("the library, on the files as published", async () => {
    const table = belgium();
    const program = `import "std/climate"
dim product = ${JSON.stringify(table.codes)}
dim user = product
data uses from "${TABLE}" {
  key product from "prod_na" recode ["CPA_*": "*"]
  key user across recode ["CPA_*": "*"]
  value: number across
  where product in product
}
data made from "${TABLE}" {
  where "prod_na" == "P1"
  key product across recode ["CPA_*": "*"]
  value: number across
}
data co2 from "${EMISSIONS}" {
  where "prod_na" == "CO2_emission"
  key product across
  value: number across
}
demand = made.value - sum(uses.value over user)
share = (product == "B") / 2 + (product == "C19" or product == "D") / 4
as_emitted = climate.input_output(uses.value, demand, co2.value, product, user)
moved = climate.input_output(uses.value, demand, climate.reassign(co2.value, product == "D", share, product), product, user)
output policy = as_emitted.vulnerability
output technology = moved.vulnerability`;
    expectFactors(await run(program), table);
  });

  test("the example's module, on the same table in its own layout", async () => {
    const table = belgium();
    const { codes, flows, demand, co2 } = table;
    const deliveries = codes.flatMap((from, i) => codes.map((to, j) => [from, to, flows[i][j]]));
    const sectors = codes.map((code, at) => [code, demand[at], co2[at], SHARES[code] ?? 0]);
    const [flowsFile, sectorsFile] = [join(scratch, "flows.csv"), join(scratch, "sectors.csv")];
    writeFileSync(flowsFile, ["supplier,buyer,value", ...deliveries].join("\n"));
    writeFileSync(sectorsFile, ["sector,consumption,co2,reassigned_share", ...sectors].join("\n"));
    const program = `import "${FOLDER}vulnerability.dur" as v
output policy = v.factors["emissions"]
output technology = v.factors["stranded fuels"]`;
    const result = await run(program, {
      set: { "v.flows_file": flowsFile, "v.sectors_file": sectorsFile, "v.electricity": "D" },
    });
    expectClean(result);
    expectFactors(result, table);
  });
});
