// Runs the library's tests, which are the Duress programs in this folder, and tries the arguments that it must refuse.

import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClean } from "../examples/plain.js";
import { errorsOf, ROOT, run, valuesOf } from "../support.js";

const FOLDER = `${ROOT}test/stdlib/`;

test.each(readdirSync(FOLDER).filter((name) => name.endsWith(".dur")))("%s", async (name) => {
  expectClean(await run({ file: FOLDER + name }));
});

test.each([
  ['risk_weight("corporate", -1%, 45%)', "a PD between 0 and 1, and has -0.01"],
  ['risk_weight("mortgage", 2, 45%)', "a PD between 0 and 1, and has 2"],
  ['risk_weight("bank", 1%, 45)', "an LGD between 0 and 1, and has 45"],
  ['risk_weight("sovereign", 0.0002%, 45%)', "a higher PD"],
  ['risk_weight("sovereign", 0.0002%, 45%, maturity: 1)', "a higher PD"],
  ['risk_weight("sovereign", 0.001%, 45%, maturity: 0.1, least_maturity: 0)', "a higher PD"],
  ["defaulted_risk_weight(45%, 35)", "a loss between 0 and 1, and has 35"],
  ['risk_weight("morgage", 1%, 45%)', '"morgage" is not a label'],
])("basel.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/basel"\noutput x = basel.${call}`);
  expect(message).toContain(cause);
});

test("a book of mixed classes needs a maturity and sales only where they count", async () => {
  const program = `import "std/basel"
portfolio loans from "loans.csv" {
  class: basel.exposure_class
  maturity: number
  sales: number
}
output weight = basel.risk_weight(loans.class, 1%, 45%, loans.maturity, loans.sales) in %`;
  const files = { "loans.csv": "class,maturity,sales\nCorporate,2.5,80\nBank,2.5,\nMortgage,,\nOther retail,,\n" };
  const weights = valuesOf(await run(program, { files }), "weight");
  expect(weights.map((weight) => weight.toFixed(2))).toEqual(["92.32", "92.32", "56.40", "45.77"]);
});
