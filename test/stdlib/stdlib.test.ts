// Runs the library's tests, which are the Duress programs in this folder, and tries the arguments that it must refuse.

import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClean } from "../examples/plain.js";
import { errorsOf, expectClose, ROOT, run, valuesOf } from "../support.js";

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
  ['foundation_lgd("mortgage")', "a class outside retail"],
  ['foundation_lgd("corporate", "real estate", -1)', "a cover that is not negative, and has -1"],
  ['foundation_lgd("corporate", "financial", 1, haircut: 8)', "a haircut between 0 and 1, and has 8"],
  ['floored_lgd("bank", 30%)', "own estimates of LGD are allowed"],
  ['floored_lgd("corporate", 30)', "an LGD between 0 and 1, and has 30"],
  ['floored_ead("corporate", 1, 1, 1, 40)', "a conversion factor between 0 and 1, and has 40"],
  ["output_floor(3)", "a calendar year, and has 3"],
  ["floored_rwa(1, 2, 72.5)", "a floor between 0 and 1, and has 72.5"],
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

test.each([
  ['bank_weight("unrated")', "`unrated_bank_weight`"],
  ['risk_weight("bank", "unrated", 0)', "a grade of A, B or C"],
  ['corporate_weight("Baa1")', '"Baa1" is not a label'],
  ["residential_weight(80)", "an LTV between 0 and 10, such as 0.8 or 80%, and has 80"],
  ["commercial_weight(50%, 85)", "a risk weight between 0 and 1250%, and has 85"],
  ['unrated_bank_weight("A", cet1_ratio: 12, leverage_ratio: 6%)', "a CET1 ratio of at most 1, and has 12"],
  ['covered_bond_weight("unrated", 85%)', "an issuer's weight of"],
  ["defaulted_risk_weight(20)", "a coverage between 0 and 1, and has 20"],
  ["ead(100, provisions: 120)", "provisions between 0 and the drawn amount, and has 120"],
])("standardised.%s is refused", async (call, cause) => {
  const [{ message }] = await errorsOf(`import "std/standardised"\noutput x = standardised.${call}`);
  expect(message).toContain(cause);
});

test.each([
  ["significant_increase(4, 1%)", "a PD between 0 and 1, and has 4"],
  ["stage(false, -1)", "days past due that are not negative"],
  ["allowance(0, 1, 2, 3)", "a stage of 1, 2 or 3, and has 0"],
  ["probability_weighted(n, n, 30%)", "shares that add up to 1, and has 1.2"],
  ["lifetime_loss_rate(1%, 45%, 5, 3)", "a yearly rate above -100% and below 100%, and has 5"],
  ["expected_credit_loss(1%, 45%, 1, 5%, 5, n)", "that the periods ahead reach, and has 5"],
  ["expected_credit_loss(1%, 45%, 1, 5%, 2, n, frequency: 4)", "that the periods ahead reach, and has 2"],
  ["expected_credit_loss(1%, 45, 1, 5%, 4, n)", "an LGD between 0 and 1, and has 45"],
  ["book(1, 1, 1, 0, 60%, 0, 50%, 0, 0, 0, 0)", "add up to 1 at most, and has 1.1"],
  ["book(1, 1, 1, 0, 1%, 0, -5%, 0, 0, 0, 0)", "rates that are not negative, and has -0.05"],
])("ifrs9.%s is refused", async (call, cause) => {
  const member = { expected_credit_loss: ".lifetime", book: ".charge" }[call.split("(")[0]] ?? "";
  const program = `import "std/ifrs9"\ntime 2026..2027\ndim n = 1..4\ny = ifrs9.${call}\noutput x = y${member}`;
  const [{ message }] = await errorsOf(program);
  expect(message).toContain(cause);
});

test("a standardised book needs a rating, an LTV and a grade only where they count", async () => {
  const program = `import "std/standardised"
portfolio loans from "loans.csv" {
  class: standardised.exposure_class
  rating: text
  ltv: %
  grade: text
}
output weight = standardised.risk_weight(loans.class, loans.rating, loans.ltv, loans.grade)`;
  const rows = ["Corporate,BB-,,", "Corporate,B+,,", "Bank,A+,,", "Bank,unrated,,B", "Residential,,80,", "Retail,,,"];
  const files = { "loans.csv": ["class,rating,ltv,grade", ...rows].join("\n") };
  expect(valuesOf(await run(program, { files }), "weight")).toEqual([1, 1.5, 0.3, 0.75, 0.3, 0.75]);
});

test("each loan of a book is staged and provided for", async () => {
  const program = `import "std/ifrs9"
dim ahead = 1..3
portfolio loans from "loans.csv" {
  pd: %
  days: number
  maturity: number
  repayment: ifrs9.repayment_kind

  stage = ifrs9.stage(ifrs9.significant_increase(pd, 2%), days)
  ecl = ifrs9.expected_credit_loss(pd, 50%, 1000, 0, maturity, ahead, repayment: repayment)
  allowance = ifrs9.allowance(stage, ecl.twelve_month, ecl.lifetime, 500)
}
output allowance = loans.allowance`;
  const rows = ["2,0,3,bullet", "10,0,2,linear", "2,45,2,bullet", ",120,,"];
  const files = { "loans.csv": ["pd,days,maturity,repayment", ...rows].join("\n") };
  expectClose(valuesOf(await run(program, { files }), "allowance"), [10, 50 + 22.5, 10 + 9.8, 500]);
});
