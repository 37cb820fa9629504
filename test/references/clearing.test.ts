// Eisenberg and Noe's clearing on a network of 4,548 banks, against a plain loop over its links.

import { expect, test } from "vitest";
import { readRecords } from "../examples/plain.js";
import { expectClose, hasPublicFiles, valuesOf } from "../support.js";
import { clearing, CRASH_LOSS, PUBLIC } from "./setups.js";
import { runSetup } from "./support.js";

/** Writes claims down round by round, until no bank's loss grows. The failures are counted after each round. */
function clear(lossRate: number): { paid: number[]; failures: number[] } {
  const banks: Record<string, string>[] = readRecords(`${PUBLIC}contagion/banks-2023Q1.csv`);
  const links = readRecords(`${PUBLIC}contagion/edges-2023Q1.csv`)
    .map((link: Record<string, string>) => ({
      creditor: +link.Sourceid,
      debtor: +link.Targetid,
      amount: +link.Weights,
    }))
    .filter(({ amount }) => amount > 0);
  const owed = banks.map(() => 0);
  for (const { debtor, amount } of links) owed[debtor] += amount;

  const failures: number[] = [];
  for (let unpaid = banks.map(() => 0); ;) {
    const equity = banks.map((bank) => +bank.Equity - lossRate * +bank.Total_assets);
    for (const { creditor, debtor, amount } of links) equity[creditor] -= (amount * unpaid[debtor]) / owed[debtor];
    failures.push(equity.filter((value) => value < 0).length);
    const next = equity.map((value, bank) => Math.min(Math.max(-value, 0), owed[bank]));
    if (next.every((value, bank) => value <= unpaid[bank]))
      return { paid: owed.map((value, bank) => value - unpaid[bank]), failures };
    unpaid = next;
  }
}

test.skipIf(!hasPublicFiles("Clearing"))("every bank's payment, before and after a cascade", async () => {
  const result = await runSetup(clearing);
  const expected = { baseline: clear(0), crash: clear(CRASH_LOSS) };
  for (const [scenario, { paid, failures }] of Object.entries(expected)) {
    expectClose(valuesOf(result, "paid", scenario), paid, 1e-9, 1);
    expect(valuesOf(result, "failed_at_once", scenario)).toEqual([failures[0]]);
    expect(valuesOf(result, "failed", scenario)).toEqual([failures.at(-1)]);
  }
  // Banks fail in the wake of others in several rounds.
  expect(new Set(expected.crash.failures).size).toBeGreaterThan(2);
});
