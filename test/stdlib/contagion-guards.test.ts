// The arguments that the contagion models must refuse.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

const SETTING = `import "std/contagion"
dim bank = 1..2
dim creditor = bank
dim asset = 1..2
dim link = 1..2
m = 1 * (bank != creditor)
borrower = bank[bank = link]
lender = bank[bank = 3 - link]`;

test.each([
  ["cascade(-m, 1, bank == 1, bank, creditor)", "a debt that is not negative"],
  ["cascade(m, 1, bank == 1, bank, creditor, lgd: 45)", "a share between 0 and 1"],
  ["debt_rank(m, 1, 30, bank, creditor)", "a share between 0 and 1"],
  ["link_clearing(-link, 1, borrower, lender, bank)", "a debt that is not negative"],
  ["link_cascade(-link, 1, bank == 1, borrower, lender, bank)", "a debt that is not negative"],
  ["link_debt_rank(-link, 1, 1%, borrower, lender, bank)", "a debt that is not negative"],
  ["fire_sales(-1, 5, 100, 1%, 500, 4%, bank, asset)", "holdings of at least 0"],
  ["fire_sales(60, 5, 100, 1%, 500, 4%, bank, asset)", "total assets that include the holdings"],
  ["fire_sales(10, 5, 100, 10, 500, 4%, bank, asset)", "a share between 0 and 1"],
  ["fire_sales(10, 5, 100, 1%, 0, 4%, bank, asset)", "a positive market depth"],
  ["fire_sales(10, 5, 100, 1%, 500, 4, bank, asset)", "a hurdle above 0 and at most 1"],
])("%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${SETTING}\nx = contagion.${call}\noutput y = x.loss`);
  expect(message).toContain(cause);
});
