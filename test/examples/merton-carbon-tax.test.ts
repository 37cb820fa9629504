// The carbon tax example against a loan-by-loan calculation, with its own inputs and with every input changed.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, ROOT, runWith, valuesOf } from "../support.js";
import { expectClean, normalCdf, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/merton-carbon-tax/`;
const MAIN = { file: `${FOLDER}main.dur` };
const SLOW = 120_000;
const scratch = mkdtempSync(join(tmpdir(), "merton-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function written(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** A shipped file, and a copy with one figure or row changed. */
const edited = (name, from, to) => [
  `${FOLDER}data/${name}`,
  written(name, readFileSync(`${FOLDER}data/${name}`, "utf8").replace(from, to)),
];

/** Each parameter's shipped value, another value, and its unit. */
const INPUTS = {
  "tax.price": [100, 70, "EUR/tonne"],
  "tax.steps": [1, 3],
  "tax.global": [false, true],
  "industries.components_file": edited("shock-components.csv", "C.20,0.24", "C.20,0.5"),
  "industries.adjustment_file": edited("adjustment.csv", "H.50,0.5,0.2", "H.50,0.1,0.3"),
  "industries.reference_price": [100, 80, "EUR/tonne"],
  "industries.discount_rate": [0.055, 0.07],
  "industries.last_year": [30, 40],
  "industries.adaptation_years": [5, 8],
  "industries.repricing_year": [1, 2],
  "industries.usual_adaptation": [0.1, 0.15],
  "industries.usual_pass_through": [0.5, 0.4],
  "valuation.rate": [0.03, 0.02],
  "valuation.bankruptcy_cost": [0, 0.1],
  "valuation.jumps": ["none", "none"],
  "valuation.intensity": [0.3, 0.5],
  "valuation.jump_mean": [-0.2, -0.1],
  "valuation.jump_sd": [0.2, 0.3],
  "valuation.up_share": [0.3, 0.4],
  "valuation.up": [10, 8],
  "valuation.down": [4, 5],
  "firms.parameters_file": edited("firm-parameters.csv", "0.55,0.34,0.23,0.50", "0.4,0.4,0.2,0.6"),
  "firms.stand_ins_file": edited("stand-ins.csv", "A.01.5,A.01.4", "A.01.5,A.01.6"),
  "firms.calibration_maturity": [1, 2],
  "firms.nodes": [20, 7],
  "sample.file": edited("synthetic-firms.csv", /F001,.*/, "F001,A.01.1,A.01,9000,150,0.6"),
  "corporate.exposures_file": edited("synthetic-exposures.csv", "H.50,22.0", "H.50,5"),
  "corporate.maturities_file": edited("synthetic-maturities.csv", "7.5,0.35", "6,0.2\n12,0.15"),
  "corporate.equity_held": [5, 900, "mEUR"],
  "corporate.borrowers": ["representative", "representative"],
  "mortgages.labels_file": edited("energy-labels.csv", "G,3.3,11.5", "G,20,25"),
  "mortgages.ltv_file": edited("mortgage-ltv.csv", "11.23,1.35", "30,1.5"),
  "mortgages.households_file": edited("household-statistics.csv", "1.2,0.28", "2,0.28"),
  "mortgages.house_value": [200_000, 250_000, "EUR"],
  "mortgages.floor_area": [100, 140, "m2"],
  "mortgages.gas_emissions": [0.0019, 0.002, "tonne/m3"],
  "mortgages.discount_rate": [0.02, 0.03],
  "mortgages.house_life": [50, 35],
  "mortgages.maturity": [5, 8],
  "mortgages.volatility_multiple": [2, 3],
  "mortgages.recourse": [false, true],
  "mortgages.delinquency_years": [2, 3],
  "mortgages.married": [0.5, 0.6],
  "mortgages.foreclosure_cost": [0, 0.25],
  "banks.cet1": [72_800, 90_000, "mEUR"],
  "banks.assets": [209_000 / 0.126, 2_000_000, "mEUR"],
};

const SCENARIOS = {
  baseline: {},
  "scenarios.global": { "tax.global": true },
  "scenarios.gradual": { "tax.steps": 10 },
  "scenarios.recourse": { "mortgages.recourse": true },
  "scenarios.costly": { "valuation.bankruptcy_cost": 0.2 },
  "scenarios.jumps": { "valuation.jumps": "lognormal" },
  "scenarios.kou": { "valuation.jumps": "exponential" },
  "scenarios.dispersed": { "corporate.borrowers": "dispersed" },
  "scenarios.by_firm": { "corporate.borrowers": "sample" },
};

const upTo = (count) => Array.from({ length: count }, (_, at) => at);
const sum = (items, term) => items.reduce((total, item) => total + term(item), 0);
const mean = (items, term, weight = () => 1) => sum(items, (item) => weight(item) * term(item)) / sum(items, weight);
const keyed = (file, key) => Object.fromEntries(readRecords(file).map((row) => [row[key], row]));
const N = (x) => normalCdf(Math.max(-9, Math.min(9, x)));

function root(rising) {
  let [low, high] = [0, 1];
  for (let step = 0; step < 60; step++) {
    if (rising((low + high) / 2) > 0) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return low;
}

function betaQuantile(level, a, b) {
  const area = (x, p, q) => {
    let total = 0;
    for (let n = 0, term = 1; term > 1e-18; term *= (x * (p + q + n)) / (p + 1 + n), n++) total += term;
    return (x ** p * (1 - x) ** q * total) / p;
  };
  const whole = area(0.5, a, b) + area(0.5, b, a);
  return root((x) => (x < 0.5 ? area(x, a, b) / whole : 1 - area(1 - x, b, a) / whole) - level);
}

/** The chance of insolvency and the expected recovery, where the assets cover the riskless debt `cover` times. */
function lognormal(cover, variance) {
  const d1 = (Math.log(cover) + variance / 2) / Math.sqrt(variance);
  return { pd: N(Math.sqrt(variance) - d1), recovery: cover * N(-d1) };
}

function poissonMixture(cover, variance, jumps, m, sd) {
  const kappa = Math.exp(m + (sd * sd) / 2) - 1;
  const total = { pd: 0, recovery: 0 };
  for (let n = 0, chance = Math.exp(-jumps); n < 50; chance *= jumps / ++n) {
    const given = lognormal(cover * Math.exp(-jumps * kappa) * (1 + kappa) ** n, variance + n * sd * sd);
    total.pd += chance * given.pd;
    total.recovery += chance * given.recovery;
  }
  return total;
}

/** By Gil-Pelaez inversion with the midpoint rule, which is not the library's method. */
function inverted(cover, variance, jumps, q, up, down) {
  if (cover === 0) return { pd: 1, recovery: 0 };
  const drift = Math.log(cover) - variance / 2 - jumps * ((q * up) / (up - 1) + ((1 - q) * down) / (down + 1) - 1);
  const below = (a) => {
    let area = 0;
    for (let u = 0.05; u * u * variance < 70; u += 0.1) {
      const [rise, fall] = [(q * up) / ((up - a) ** 2 + u * u), ((1 - q) * down) / ((down + a) ** 2 + u * u)];
      const real = a * drift + (variance * (a * a - u * u)) / 2 + jumps * (rise * (up - a) + fall * (down + a) - 1);
      area += (0.1 * Math.exp(real) * Math.sin(u * (drift + variance * a + jumps * (rise - fall)))) / u;
    }
    return cover ** a / 2 - area / Math.PI;
  };
  return { pd: below(0), recovery: below(1) };
}

function calculate(inputs) {
  const modules = {};
  for (const [name, value] of Object.entries(inputs)) {
    const [module, member] = name.split(".");
    (modules[module] ??= {})[member] = value;
  }
  const { tax, industries, valuation, firms, sample, corporate, mortgages, banks } = modules;
  const price = (year) => tax.price * Math.min((year + 1) / tax.steps, 1);
  const riskless = (leverage, years) => leverage * Math.exp(-valuation.rate * years);

  const adjustments = keyed(industries.adjustment_file, "nace");
  const shocks = {};
  for (const { nace, scope1, scope3_s2 } of readRecords(industries.components_file)) {
    const { adaptation = industries.usual_adaptation, pass_through = industries.usual_pass_through } =
      adjustments[nace] ?? {};
    const lost = (year) =>
      scope1 *
        (1 - adaptation * Math.min((year + 1) / industries.adaptation_years, 1)) *
        (1 - pass_through * (tax.global && year >= industries.repricing_year)) +
      scope3_s2 * tax.global;
    const bill = (year) => (lost(year) * price(year)) / industries.reference_price;
    const discount = (year) => (1 - industries.discount_rate) ** year;
    shocks[nace] = Math.min(1, mean(upTo(industries.last_year + 1), bill, discount));
  }

  function claims(assets, { leverage, volatility }, years) {
    const face = riskless(leverage, years);
    const common = [assets / face, volatility ** 2 * years, valuation.intensity * years];
    const { pd, recovery } = {
      none: () => lognormal(...common),
      lognormal: () => poissonMixture(...common, valuation.jump_mean, valuation.jump_sd),
      exponential: () => inverted(...common, valuation.up_share, valuation.up, valuation.down),
    }[valuation.jumps]();
    return { debt: 1 - pd + (1 - valuation.bankruptcy_cost) * recovery, equity: assets - face * (1 - pd + recovery) };
  }

  function assetVolatility(observed, leverage) {
    const face = riskless(leverage, firms.calibration_maturity);
    const gap = (share) => {
      const { pd, recovery } = lognormal(1 / face, (share * observed) ** 2 * firms.calibration_maturity);
      return share * (1 - face * recovery) - (1 - face * (1 - pd + recovery));
    };
    return observed * root(gap);
  }

  // Least squares with dummies is least squares on the distances from each division's means.
  const companies = readRecords(sample.file).map((row) => {
    const leverage = row.gearing_pct / (+row.gearing_pct + 100);
    const observed = row.equity_vol === "" ? undefined : assetVolatility(+row.equity_vol, leverage);
    return { ...row, leverage, observed, weight: +row.total_assets_eur_m, size: Math.log(row.total_assets_eur_m) };
  });
  const listed = companies.filter(({ observed }) => observed !== undefined);
  const peers = (firm) => listed.filter(({ division }) => division === firm.division);
  const larger = (firm) => firm.size - mean(peers(firm), ({ size }) => size);
  const slope = sum(listed, (firm) => larger(firm) * firm.observed) / sum(listed, (firm) => larger(firm) ** 2);
  for (const firm of companies) {
    firm.volatility = firm.observed ?? mean(peers(firm), ({ observed }) => observed) + slope * larger(firm);
  }

  const [parameters, standIns] = [keyed(firms.parameters_file, "nace"), keyed(firms.stand_ins_file, "nace")];
  function borrowers(nace) {
    if (corporate.borrowers === "sample") return companies.filter((firm) => firm.nace === nace);
    const row = parameters[nace] ?? parameters[standIns[nace].stand_in];
    const volatility = assetVolatility(+row.equity_vol_weighted, +row.leverage_weighted);
    if (corporate.borrowers === "representative") return [{ leverage: +row.leverage_weighted, volatility, weight: 1 }];
    const m = +row.leverage_mean;
    const size = (m * (1 - m)) / row.leverage_sd ** 2 - 1;
    const quantile = (node) => betaQuantile((node + 0.5) / firms.nodes, m * size, (1 - m) * size);
    return upTo(firms.nodes).map((node) => ({ leverage: quantile(node), volatility, weight: 1 }));
  }

  const lossRate = (nace, claim) =>
    sum(readRecords(corporate.maturities_file), ({ maturity_years: years, share }) => {
      const theta = (firm) => claims(1 - shocks[nace], firm, years)[claim] / claims(1, firm, years)[claim];
      return share * (1 - mean(borrowers(nace), theta, ({ weight }) => weight));
    });
  const exposures = readRecords(corporate.exposures_file);
  const debt = (row) => 1000 * row.debt_eur_bn;

  const households = keyed(mortgages.households_file, "variable");
  const yearly = 4 * households.job_loss_quarterly.mean_pct + mortgages.married * households.divorce_annual.mean_pct;
  const delinquency = mortgages.recourse ? (mortgages.delinquency_years * yearly) / 100 : 1;
  const volatility = (mortgages.volatility_multiple * households.house_price_growth_annual.sd_pct) / 100;
  const perTonne = sum(upTo(mortgages.house_life), (year) => price(year) / (1 + mortgages.discount_rate) ** (year + 1));
  const houseShock = (label) =>
    (label.gas_m3_per_m2 * mortgages.floor_area * mortgages.gas_emissions * perTonne) / mortgages.house_value;
  function mortgage(house, ltv) {
    const { pd, recovery } = lognormal(house / riskless(ltv, mortgages.maturity), volatility ** 2 * mortgages.maturity);
    return 1 - delinquency * (pd - (1 - mortgages.foreclosure_cost) * recovery);
  }
  const labels = readRecords(mortgages.labels_file);
  const buckets = readRecords(mortgages.ltv_file).filter(({ bucket }) => bucket !== "Unknown");

  const loss = [
    sum(exposures, (row) => debt(row) * lossRate(row.nace, "debt")),
    corporate.equity_held * mean(exposures, (row) => lossRate(row.nace, "equity"), debt),
    sum(buckets, (row) => {
      const theta = (label) => mortgage(1 - houseShock(label), row.ltv_assumed) / mortgage(1, row.ltv_assumed);
      return debt(row) * (1 - mean(labels, theta, (label) => +label.share_pct));
    }),
  ];
  const total = sum(loss, Number);
  return {
    industry_shock: Object.values(shocks).map((shock) => 100 * shock),
    house_shock: labels.map((label) => 100 * houseShock(label)),
    debt_loss_rate: Object.keys(shocks).map((nace) => 100 * lossRate(nace, "debt")),
    loss,
    total: [total],
    share_of_cet1: [(100 * total) / banks.cet1],
    share_of_assets: [(100 * total) / banks.assets],
  };
}

const mapInputs = (pick) => Object.fromEntries(Object.entries(INPUTS).map(([name, input]) => [name, pick(input)]));

function compare(result, inputs) {
  for (const [scenario, changes] of Object.entries(SCENARIOS)) {
    for (const [name, values] of Object.entries(calculate({ ...inputs, ...changes }))) {
      expectClose(valuesOf(result, name, scenario), values, 1e-8, 1);
    }
  }
}

test("the published and synthetic figures", { timeout: SLOW }, async () => {
  expectClean(await runWith({ file: `${FOLDER}figures.dur` }));
});

test("the shipped inputs", { timeout: SLOW }, async () => {
  compare(
    await runWith(MAIN),
    mapInputs(([shipped]) => shipped),
  );
});

test("every input changed", { timeout: SLOW }, async () => {
  const declared = [...new Set(Object.keys(INPUTS).map((name) => name.split(".")[0]))].flatMap((module) =>
    [...readFileSync(`${FOLDER}${module}.dur`, "utf8").matchAll(/^param (\w+)/gm)].map(
      ([, name]) => `${module}.${name}`,
    ),
  );
  expect(declared).toEqual(Object.keys(INPUTS));

  const result = await runWith(MAIN, { set: mapInputs(([, other, unit = ""]) => `${other} ${unit}`.trim()) });
  expect(result.checks.filter(({ passed }) => !passed)).toEqual([]);
  compare(
    result,
    mapInputs(([, other]) => other),
  );
});

test("no tax costs nothing", { timeout: SLOW }, async () => {
  const result = await runWith(MAIN, { set: { "tax.price": "0 EUR/tonne" }, scenarios: ["global"] });
  expectClose(valuesOf(result, "loss", "scenarios.global"), [0, 0, 0], 1e-9, 1);
});

test("another model turns its own carbon prices into shocks and PDs", { timeout: SLOW }, async () => {
  const program = `import "${FOLDER}industries.dur" as industries
import "${FOLDER}firms.dur" as firms
time 2026..2027
unit EUR
unit tonne
price over t = [0 EUR/tonne, 100 EUR/tonne]
taxed = industries.shock_from(price)
output shock = taxed.shock
output pd = firms.pd(shock)`;
  const result = await runWith({ file: written("importer.dur", program) });
  const [shock, pd] = [cellsOf(result, "shock"), cellsOf(result, "pd")];
  expect(shock["C.24,2026"]).toBe(0);
  expect(shock["C.24,2027"]).toBeCloseTo(0.8213, 4);
  expect(pd["C.24,2026"]).toBeCloseTo(lognormal(Math.exp(0.03) / 0.5, 0.2843 ** 2).pd, 4);
  expect(pd["H.51,2027"]).toBe(1);
});

test.each([
  ["valuation.jumps", "lognormol", "lognormol"],
  ["corporate.borrowers", "disperse", "disperse"],
  ["valuation.bankruptcy_cost", "20", "a bankruptcy cost between 0 and 1"],
  ["industries.usual_adaptation", "10", "a share between 0 and 1"],
  ["tax.steps", "0", "one step or more"],
  ["corporate.maturities_file", written("short.csv", "maturity_years,share\n1,0.5\n"), "add up to 1"],
  ["corporate.exposures_file", written("one.csv", "nace,debt_eur_bn\nA.01.1,1\n"), "A.01.4"],
  ["firms.stand_ins_file", written("few.csv", "nace,stand_in\nA.01.5,A.01.4\n"), "B.09.1"],
])("a wrong %s is refused", { timeout: SLOW }, async (name, value, cause) => {
  const [{ message }] = await errorsOf(MAIN, { set: { [name]: value }, scenarios: ["baseline"] });
  expect(message).toContain(cause);
});
