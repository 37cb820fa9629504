// The values that the shared guards must refuse.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

test.each([
  ["pd(2)", "a PD between 0 and 1, and has 2"],
  ["lgd(-1%)", "an LGD between 0 and 1, and has -0.01"],
  ["ead(-1)", "an EAD that is not negative"],
  ["debt(-1)", "a debt that is not negative"],
  ["share(40)", "a share between 0 and 1"],
  ["haircut(25)", "a haircut between 0 and 1"],
  ["level(1)", "a level above 0 and below 1"],
  ["asset_correlation(1)", "an asset correlation"],
  ["rate(1)", "a yearly rate"],
  ["maturity(-1)", "a maturity that is not negative"],
  ["periods(1.5)", "a whole number of periods"],
  ["frequency(0)", "a whole number of periods a year"],
  ["ltv(80)", "an LTV between 0 and 10"],
  ["risk_weight(75)", "a risk weight"],
  ["stage(0)", "a stage of 1, 2 or 3"],
  ["distribution(30%, n)", "shares that add up to 1, and has 0.6"],
  ["distribution(3 * n - 4, n)", "shares that are not negative, and has -1"],
])("checked.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/checked"\ndim n = 1..2\noutput x = checked.${call}`);
  expect(message).toContain(cause);
});
