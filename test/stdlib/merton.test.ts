// The arguments that std/merton must refuse. Its values are tested in merton-values.dur.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

test.each([
  ["debt(-1, 1, 20%, 1, 3%)", "assets of 0 or more"],
  ["debt(1, 0, 20%, 1, 3%)", "a face value above 0"],
  ["equity(1, 0.5, -20%, 1, 3%)", "a volatility above 0"],
  ["spread(1, 0.5, 20%, 0, 3%)", "a maturity above 0"],
  ["debt(1, 0.5, 20%, 1, 3%, delinquency: 11.6)", "a probability of delinquency"],
  ["debt(1, 0.5, 20%, 1, 3%, bankruptcy_cost: 20)", "a bankruptcy cost"],
  ["lgd(1, 0.01, 1%, 1, 3%)", "a PD above 0"],
  ["shocked_pd(2, 10%, 20%)", "a PD between 0 and 1"],
  ["shocked_pd(2%, 10, 20%)", "a shock of at most 1"],
  ["asset_volatility(0, 0.5, 1, 3%)", "an equity volatility above 0"],
  ["asset_volatility(30%, 50, 1, 3%)", "the assets cover the debt"],
  ["debt_with_lognormal_jumps(1, 0.5, 20%, 10, 3%, 5, -0.2, 0.2)", "at most 20 expected jumps"],
  ["debt_with_lognormal_jumps(1, 0.5, 20%, 1, 3%, -1, -0.2, 0.2)", "a jump intensity"],
  ["debt_with_exponential_jumps(1, 0.5, 20%, 1, 3%, 1, 30%, 0.1, 4)", "an upward rate above 1"],
  ["debt_with_exponential_jumps(1, 0.5, 20%, 1, 3%, 1, 30, 10, 4)", "a share of upward jumps"],
  ["debt_with_exponential_jumps(1, 0.5, 0.1%, 1, 3%, 1, 30%, 10, 4)", "for the integral to converge"],
])("merton.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/merton"\noutput x = merton.${call}`);
  expect(message).toContain(cause);
});

test("equity without value implies no assets", async () => {
  const program = 'import "std/merton"\nfirm = merton.implied_assets(-3, 80%, 10, 1, 5%)\noutput firm.assets';
  const [{ message }] = await errorsOf(program);
  expect(message).toContain("a market value of equity above 0");
});
