// The arguments that std/bonds must refuse. Its values are checked in bonds-formulas.dur.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

test.each([
  ["bullet(5, 4%, 10).price", "a coupon between 0 and 100%, and has 5"],
  ["bullet(5%, 4, 10).price", "a yearly rate above -100% and below 100%, and has 4"],
  ["bullet(5%, 4%, -1).duration", "a maturity that is not negative"],
  ["bullet(5%, 4%, 10, frequency: -2).convexity", "a positive number of coupons"],
  ["haircut(5%, 4%, 10, 1.3)", "a yearly rate"],
  ["duration_loss(100, 5, 130)", "a change in yield"],
  ["hedged_haircut(5%, 4%, 10, 1pp, 1pp, hedge: 90)", "a share between 0 and 1"],
])("bonds.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/bonds"\noutput x = bonds.${call}`);
  expect(message).toContain(cause);
});
