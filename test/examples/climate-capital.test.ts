// The chain from a carbon price to capital: its properties, and each link against a separate calculation.

import { expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, ROOT, runWith } from "../support.js";
import { expectClean, normalCdf, normalQuantile, readRecords } from "./plain.js";

const FOLDER = `${ROOT}examples/climate-capital/`;
const MAIN = { file: `${FOLDER}main.dur` };
const YEARS = [2016, 2017, 2018];

const table = (path) => readRecords(`${ROOT}examples/${path}.csv`);
const total = (list, term) => list.reduce((sum, one, at) => sum + term(one, at), 0);
const upTo = (count) => Array.from({ length: count }, (_, at) => at);
const cdf = (x) => (Math.abs(x) > 8.5 ? Number(x > 0) : normalCdf(x));

/** The inner values of the chain, in a scenario with all three links. */
const probe = (price) => `import "${FOLDER}links.dur" as links
import "${FOLDER}../dnb-top-down/economy.dur" as economy
import "${FOLDER}../dnb-top-down/households.dur" as households
import "${FOLDER}../dnb-top-down/loans.dur" as loans
import "${FOLDER}../merton-carbon-tax/tax.dur" as tax
time 2016..2018
scenario taxed { apply links.carbon_tax(${price} EUR/tonne) }
scenario slowed {
  tax.price = ${price} EUR/tonne
  apply links.through_economy
}
output corporate_pd = (loans.pd - loans.pd@slowed)[book = "corporate"]
output sme_logit = (logit(loans.pd) - logit(loans.pd@baseline))[book = "sme"]
output houses = households.house_price_index / households.house_price_index@baseline
output growth = economy.macro.growth - economy.macro.growth@baseline in pp`;

function assetShock(nace, price) {
  const { scope1 } = table("merton-carbon-tax/data/shock-components").find((row) => row.nace === nace);
  const { adaptation = 0.1 } = table("merton-carbon-tax/data/adjustment").find((row) => row.nace === nace) ?? {};
  const kept = total(upTo(31), (year) => 0.945 ** year * (1 - adaptation * Math.min(1, (year + 1) / 5)));
  return Math.min(1, (scope1 * (price / 100) * kept) / total(upTo(31), (year) => 0.945 ** year));
}

/** By bisection, for a year's maturity and a rate of 3%. */
function assetVolatility(nace) {
  const source = { "A.01.5": "A.01.4", "B.09.1": "B.09" }[nace] ?? nace;
  const firm = table("merton-carbon-tax/data/firm-parameters").find((row) => row.nace === source);
  const debt = firm.leverage_weighted * Math.exp(-0.03);
  let [low, high] = [0, 2];
  for (let step = 0; step < 60; step++) {
    const volatility = (low + high) / 2;
    const d1 = -Math.log(debt) / volatility + volatility / 2;
    if ((cdf(d1) * volatility) / (cdf(d1) - debt * cdf(d1 - volatility)) > firm.equity_vol_weighted) high = volatility;
    else low = volatility;
  }
  return low;
}

function extraCorporatePds(price) {
  const banks = table("dnb-top-down/data/synthetic-banks");
  const tilts = Object.fromEntries(table("climate-capital/synthetic-tilts").map((row) => [row.bank, +row.tilt]));
  const book = table("dnb-top-down/data/synthetic-portfolios").find((row) => row.portfolio === "corporate");
  const industries = table("merton-carbon-tax/data/synthetic-exposures").map(({ nace, debt_eur_bn }) => ({
    share: debt_eur_bn / book.ead,
    shift: -Math.log(1 - assetShock(nace, price)) / (assetVolatility(nace) * Math.sqrt(3)),
  }));
  const expected = {};
  for (const bank of banks) {
    const tilt = tilts[bank.bank] / total(banks, (other) => other.share * tilts[other.bank]);
    for (const bucket of table("dnb-top-down/data/synthetic-buckets")) {
      const survival = (1 - book.pd * book.pit_pd * bank.pd_multiple * bucket.pd_multiple) ** 3;
      const lost = total(industries, ({ share, shift }) => share * (survival - cdf(normalQuantile(survival) - shift)));
      for (const year of YEARS)
        expected[[bank.bank, bucket.bucket, year]] = 1 - Math.cbrt(1 - (tilt * lost) / survival);
    }
  }
  return expected;
}

test("the properties", async () => expectClean(await runWith({ file: `${FOLDER}properties.dur` })));

test.each([30, 100, 250])("the links at EUR %d a tonne", async (price) => {
  const result = await runWith(probe(price));
  const expectOutput = (name, valueAt, count) => {
    const cells = Object.entries(cellsOf(result, name, "taxed"));
    expect(cells.length).toBe(count);
    expectClose(
      cells.map(([, value]) => value),
      cells.map(([key]) => valueAt(key, key.slice(-4) - 2016)),
      1e-9,
    );
  };

  const corporate = extraCorporatePds(price);
  expectOutput("corporate_pd", (key) => corporate[key], 36);

  const labels = table("merton-carbon-tax/data/energy-labels");
  const gas = total(labels, (row) => row.share_pct * row.gas_m3_per_m2) / total(labels, (row) => +row.share_pct);
  expectOutput("houses", () => 1 - (gas * 100 * 0.0019 * price * (1 - 1.02 ** -50)) / 0.02 / 200_000, 3);

  const policy = table("dnb-energy-transition/data/synthetic-macro").filter((row) => row.scenario === "policy");
  const gap = (column, at) => (at < 0 ? 0 : (policy[at][column] * 1.1 * price) / 100);
  const growth = (at) => gap("gdp_growth_gap_pp", at);
  expectOutput("growth", (_, at) => growth(at), 3);
  expectOutput(
    "sme_logit",
    (_, at) => -0.099056 * growth(at - 1) - 0.061563 * growth(at - 2) - 0.040272 * gap("rate_gap_pp", at),
    36,
  );
});

test("the baseline is that of the top-down example", async () => {
  const alone = await runWith({ file: `${ROOT}examples/dnb-top-down/main.dur` }, { scenarios: ["baseline"] });
  const chained = cellsOf(await runWith(MAIN, { scenarios: ["baseline"] }), "cet1_ratio");
  const ratios = cellsOf(alone, "bank_cet1_ratio");
  expectClose(
    Object.values(chained),
    ["a", "b", "c", "d"].map((bank) => ratios[`${bank},2018`]),
  );
});

test("taxed loans beyond a bank's corporate book are refused", async () => {
  const files = { [`${FOLDER}steep.csv`]: "bank,tilt\na,1\nb,1\nc,1\nd,9\n" };
  const [{ message }] = await errorsOf(MAIN, { files, set: { "defaults.tilts_file": "steep.csv" } });
  expect(message).toContain("corporate book");
});
