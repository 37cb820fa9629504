// The arguments that std/capital, contagion, interest_income, mortgages and ratings must refuse.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

const SETTING = `time 2026..2027
dim from = ["A", "D"]
dim to = from
dim only = 1..1
m over (from, to) = [[90%, 10%], [0, 1]]`;

test.each([
  ["capital.ratio(1, 0)", "positive assets"],
  ["capital.shortfall(1, 10, 8)", "a hurdle between 0 and 1"],
  ["capital.accounts(1, 1, 25, 50%)", "a tax rate between 0 and 1", ".cet1"],
  ["capital.accounts(1, 1, 25%, 50)", "a payout between 0 and 1", ".cet1"],
  ["contagion.weakness(9%, 12)", "a ratio between 0 and 1"],
  ["contagion.forced_sales(5, 1, -1)", "holdings of at least 0"],
  ["contagion.fire_sale_price(-1, 10)", "sales of at least 0"],
  ["contagion.fire_sale_price(1, 0)", "a positive market depth"],
  ["contagion.mean_of_others(only, only)", "another bank"],
  ["contagion.clearing(-m, 1, from, to)", "a debt that is not negative", ".paid"],
  ["interest_income.passed_on(1%, 1pp, 75)", "a pass-through between 0 and 2"],
  ["interest_income.repricing(1, 1.5, 1%)", "a whole number of periods", ".interest"],
  ["mortgages.payment(100, 5, 30)", "a yearly rate above"],
  ["mortgages.payment(100, 5%, 0)", "a positive maturity"],
  ["mortgages.balance(100, 5%, 30, -1)", "years that are not negative"],
  ["mortgages.is_risky(100, 5%, 20, 28)", "a limit between 0 and 1"],
  ["mortgages.shortfall(100, 90, 25)", "a haircut between 0 and 1"],
  ["mortgages.pool_lgd(0, only, 1, 25%, only)", "some debt at risk"],
  ['ratings.migrate(from == "A", 100 * m, from, to)', "shares that add up to 1"],
  ["ratings.stressed(m, -m, 1, from, to)", "a deviation of at least 0"],
  ['ratings.default_rate(from == "D", m, from, to)', "performing holdings"],
  ["ratings.nearest(1%, 1% / position(from), from)", "rising PDs"],
  ["ratings.nearest(2, 1% * position(from), from)", "a PD between 0 and 1"],
])("%s is refused", async (call, cause, member = "") => {
  const module = call.split(".")[0];
  const [{ message }] = await errorsOf(`import "std/${module}"\n${SETTING}\nx = ${call}\noutput y = x${member}`);
  expect(message).toContain(cause);
});
