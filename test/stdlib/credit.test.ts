// The arguments that the credit module must refuse.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

test.each([
  ["expected_loss(2, 45%)", "a PD between 0 and 1, and has 2"],
  ["expected_loss(2%, 45)", "an LGD between 0 and 1, and has 45"],
  ["loss_sd(2%, 45%, lgd_sd: 25)", "standard deviation between 0 and 0.5"],
  ["implied_lgd(1%, 0)", "a PD above 0"],
  ["pd_over(-1%, 2)", "a PD between 0 and 1"],
  ["pd_over(1%, -2)", "periods that is not negative"],
  ["pd_from_spread(-5bp, 60%)", "a spread that is not negative"],
  ["survival(age, age)", "a PD between 0 and 1, and has 2"],
  ["marginal_pd(age, age)", "a PD between 0 and 1, and has 2"],
  ["forward_pd(10% / age, age)", "a cumulative PD that does not fall"],
  ["shift_logit(3, 1)", "a PD between 0 and 1"],
  ["point_in_time_pd(1%, 1, -2)", "an asset correlation"],
  ["default_rate_cdf(5%, 1%, 0)", "an asset correlation above 0"],
  ["default_rate_quantile(99, 1%, 20%)", "a level above 0 and below 1"],
  ["default_correlation(0, 1%, 20%)", "PDs above 0"],
  ["collateral_lgd(0, 80)", "a positive exposure"],
  ["collateral_lgd(100, 80, haircut: 25)", "a haircut between 0 and 1"],
  ["expected_collateral_lgd(100, 80, -1%)", "a volatility that is not negative"],
  ["long_run_effect(0.2, 1.01)", "a persistence above -1 and below 1"],
  ["effect_after(0.2, 0.5, 1.5)", "a whole number of periods"],
  ["half_life(0)", "a persistence above 0"],
])("credit.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/credit"\ndim age = 1..2\noutput x = credit.${call}`);
  expect(message).toContain(cause);
});
