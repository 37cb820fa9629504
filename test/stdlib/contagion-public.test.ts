// The contagion models on 4,548 banks with reconstructed links, and on the EBA's 48 banks, against plain loops.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readRecords } from "../examples/plain.js";
import { expectClose, hasPublicFiles, PUBLIC, run, runWith, valuesOf } from "../support.js";

const FOLDER = `${PUBLIC}contagion/`;
const quoted = (name) => JSON.stringify(FOLDER + name);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const LOSS_RATE = 0.08;

/** The first `size` banks and the links among them. */
function readNetwork(size) {
  const banks = readRecords(`${FOLDER}banks-2023Q1.csv`)
    .slice(0, size)
    .map((bank) => ({ assets: +bank.Total_assets, capital: +bank.Equity }));
  const links = readRecords(`${FOLDER}edges-2023Q1.csv`)
    .map((link) => ({ creditor: +link.Sourceid, debtor: +link.Targetid, debt: +link.Weights }))
    .filter(({ creditor, debtor, debt }) => debt > 0 && creditor < size && debtor < size);
  return { banks, links };
}

const networkText = (size) => `import "std/contagion"
dim bank
dim creditor = bank
data banks from ${quoted("banks-2023Q1.csv")} {
  where "index" < ${size}
  key bank from "index"
  assets: number from "Total_assets"
  capital: number from "Equity"
}
portfolio links from ${quoted("edges-2023Q1.csv")} {
  where "Weights" > 0 and "Sourceid" < ${size} and "Targetid" < ${size}
  lender: bank from "Sourceid"
  borrower: bank from "Targetid"
  debt: number from "Weights"
}
debt = sum(links.debt by (links.borrower, creditor[creditor = links.lender]))
left = banks.capital - ${LOSS_RATE} * banks.assets
`;

/** Writes claims down round by round, until no bank's unpaid debt grows. */
function clear({ banks, links }) {
  const owed = banks.map(() => 0);
  for (const { debtor, debt } of links) owed[debtor] += debt;
  for (let unpaid = banks.map(() => 0); ;) {
    const loss = banks.map(() => 0);
    for (const { creditor, debtor, debt } of links) loss[creditor] += (debt * unpaid[debtor]) / owed[debtor];
    const next = banks.map(({ assets, capital }, at) =>
      Math.min(Math.max(LOSS_RATE * assets + loss[at] - capital, 0), owed[at]),
    );
    if (next.every((value, at) => value <= unpaid[at])) return { loss, paid: owed.map((all, at) => all - unpaid[at]) };
    unpaid = next;
  }
}

/** Takes failed banks off a queue one at a time, and charges their creditors. */
function topple({ banks, links }, lgd) {
  const loss = banks.map(() => 0);
  const left = banks.map(({ assets, capital }) => capital - LOSS_RATE * assets);
  const failed = new Set([...banks.keys()].filter((at) => at === 0 || left[at] < 0));
  const atOnce = failed.size;
  for (const bank of failed) {
    for (const { creditor, debt } of links.filter(({ debtor }) => debtor === bank)) {
      loss[creditor] += lgd * debt;
      if (loss[creditor] > left[creditor]) failed.add(creditor);
    }
  }
  return { loss, defaults: banks.map((_, at) => +failed.has(at)), inTheWake: failed.size - atOnce };
}

/** Passes on only each round's new distress, where the library solves for the level. */
function spreadDistress({ banks, links }, shock) {
  const opening = banks.map(({ capital }) => (capital > 0 ? shock : 1));
  let lost = opening;
  for (let fresh = opening; Math.max(...fresh) > 1e-16;) {
    const next = [...lost];
    for (const { creditor, debtor, debt } of links) {
      if (next[creditor] < 1) next[creditor] += (debt * fresh[debtor]) / banks[creditor].capital;
    }
    const before = lost;
    lost = next.map((value) => Math.min(value, 1));
    fresh = lost.map((value, at) => value - before[at]);
  }
  const weights = banks.map(({ capital }) => Math.max(capital, 0));
  return { lost, impact: total(weights.map((weight, at) => weight * (lost[at] - opening[at]))) / total(weights) };
}

/** Banks take turns to sell what more they must, and prices move after each. */
function sellInTurn(banks, shocks, depths, hurdle) {
  const prices = shocks.map((shock) => 1 - shock);
  const sold = banks.map(() => 0);
  const lossOf = ({ holdings }) => total(holdings.map((held, asset) => held * (1 - prices[asset])));
  for (let moved = true; moved;) {
    moved = false;
    for (const [at, bank] of banks.entries()) {
      const loss = lossOf(bank);
      const value = total(bank.holdings) - loss;
      const excess = bank.assets - loss - (bank.capital - loss) / hurdle;
      const more = Math.min(excess / value, 1) - sold[at];
      if (more < 1e-14) continue;
      moved = true;
      sold[at] += more;
      for (const [asset, held] of bank.holdings.entries()) prices[asset] *= Math.exp((-more * held) / depths[asset]);
    }
  }
  return { prices, sold, loss: banks.map(lossOf) };
}

const present = hasPublicFiles("Contagion");

describe.skipIf(!present).each([
  ["all 4,548 banks as links", 4548, "link_", "links.debt", "links.borrower, links.lender, bank"],
  ["the first 600 as a matrix", 600, "", "debt", "bank, creditor"],
])("%s", (_, size, prefix, debt, roles) => {
  const runOn = (text) => runWith(networkText(size) + text);

  test("Eisenberg-Noe clearing", async () => {
    const result = await runOn(`cash = left + sum(links.debt by links.borrower) - sum(links.debt by links.lender)
network = contagion.${prefix}clearing(${debt}, cash, ${roles})
output paid = network.paid
output loss = network.loss`);
    const { paid, loss } = clear(readNetwork(size));
    expectClose(valuesOf(result, "paid"), paid, 1e-9, 1);
    expectClose(valuesOf(result, "loss"), loss, 1e-9, 1);
    expect(loss.filter((value) => value > 0).length).toBeGreaterThan(50);
  });

  test.each([1, 0.45])("a default cascade with an LGD of %s", async (lgd) => {
    const result = await runOn(`shocked = position(bank) == 1
network = contagion.${prefix}cascade(${debt}, left, shocked, ${roles}, lgd: ${lgd})
output defaults = 1 * network.defaults
output loss = network.loss`);
    const { defaults, loss, inTheWake } = topple(readNetwork(size), lgd);
    expect(valuesOf(result, "defaults")).toEqual(defaults);
    expectClose(valuesOf(result, "loss"), loss, 1e-12, 1);
    expect(inTheWake).toBeGreaterThan(10);
  });

  test("DebtRank", async () => {
    const result = await runOn(`network = contagion.${prefix}debt_rank(${debt}, banks.capital, 30%, ${roles})
output lost = network.lost
output impact = network.impact`);
    const { lost, impact } = spreadDistress(readNetwork(size), 0.3);
    expectClose(valuesOf(result, "lost"), lost, 1e-9);
    expectClose(valuesOf(result, "impact"), [impact], 1e-9);
    expect(impact).toBeGreaterThan(0.001);
  });
});

test.skipIf(!present).each([0.1, 0.15])("fire sales after government bonds lose %s", async (shock) => {
  const banks = readFileSync(`${FOLDER}EBA_2018.csv`, "utf8")
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => {
      const [name, capital, leverage, securities, parts] = line.split(" ");
      const government = total(parts.split("+").map(Number));
      const holdings = [government, +securities - government];
      return { name, capital: +capital, assets: (100 * +capital) / +leverage, holdings };
    });
  // The file writes government bonds as sums, such as 13+27682, so that column comes in added up.
  const files = { "government.csv": ["bank,bonds", ...banks.map((b) => `${b.name},${b.holdings[0]}`)].join("\n") };
  const program = `import "std/contagion"
dim bank
dim asset = ["government", "other"]
data banks from ${quoted("EBA_2018.csv")} {
  with delimiter: "spaces", first_line: 2, columns: ["bank", "capital", "leverage", "securities", "parts"]
  key bank
  capital: number
  leverage: %
  securities: number
}
data government from "government.csv" {
  key bank
  bonds: number
}
holdings = if asset == "government" then government.bonds else banks.securities - government.bonds
shock over asset = [${shock}, 0]
depth over asset = [2e7, 5e6]
market = contagion.fire_sales(holdings, banks.capital, banks.capital / banks.leverage, shock, depth, 4%, bank, asset)
output price = market.price
output sold = market.sold
output loss = market.loss`;
  const result = await run(program, { files });
  const { prices, sold, loss } = sellInTurn(banks, [shock, 0], [2e7, 5e6], 0.04);
  expectClose(valuesOf(result, "price"), prices, 1e-9);
  expectClose(valuesOf(result, "sold"), sold, 1e-9, 1);
  expectClose(valuesOf(result, "loss"), loss, 1e-9, 1);
  // Some banks sell nothing, some a part and some all, and the asset that was not shocked falls too.
  expect(new Set(sold.map((share) => Math.ceil(share) + Math.floor(share + 1e-12))).size).toBe(3);
  expect(prices[1]).toBeLessThan(0.99);
});
