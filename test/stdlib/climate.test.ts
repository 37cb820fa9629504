// The arguments that std/climate must refuse. Its values are checked in climate-formulas.dur.

import { expect, test } from "vitest";
import { errorsOf } from "../support.js";

const PRELUDE = `import "std/climate"
dim sector = ["a", "b"]
dim buyer = sector
flows over (sector, buyer) = [[0, 5], [0, 0]]`;

test.each([
  ["carbon_cost(100, 1, 50)", "a share between 0 and 1"],
  ['emission_multiplier(flows, 10 * (sector == "a"), 0, sector, buyer)', "a positive output"],
  ["vulnerability_factor(position(sector), position(sector) - 1, sector)", "a positive value added"],
  ["vulnerability_factor(0 * position(sector), position(sector), sector)", "positive emissions"],
  ['reassign(position(sector), sector == "a", position(sector), sector)', "shares that add up to 1"],
  ['reassign(position(sector), sector == "a", 3 * position(sector) - 4, sector)', "not negative"],
  ["sector_return(-5.3, 2)", "a return of -100% or more"],
  ["downgrade_notches(31)", "a fall of 100% or less"],
])("climate.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`${PRELUDE}\noutput x = climate.${call}`);
  expect(message).toContain(cause);
});
