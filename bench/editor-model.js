// A generated stress test of about 2,000 lines, for timing the editor: a country after another, each with data, a small
// economy, a loan book, a model's use, outputs and a check, and scenarios over them.

const HEAD = `import "std/basel"

time 2026Q1..2028Q4
unit EUR
unit mEUR = 1e6 EUR
dim grade = ["A", "B", "C", "D", "E"]
param base_pd over grade = [0.5%, 1%, 2%, 5%, 12%]

fn annuity(rate, years = 10) = (1 - (1 + rate) ^ -years) / rate

model bank(opening, income, losses, payout = 30%) {
  profit = income - losses
  init capital = opening
  capital = capital[t-1] + profit - payout * max(profit, 0)
}
`;

const country = (c) => `
# The economy of ${c}.
param ${c}_trend = 0.4%
param ${c}_okun = 0.45
param ${c}_lgd = 35%

data ${c}_macro from "${c}-macro.csv" {
  key t from "Date"
  demand: % from "World demand"
  rate: % from "Policy rate"
}

init ${c}_gap = 0
${c}_gap = 0.8 * ${c}_gap[t-1] + 0.3 * ${c}_macro.demand - 0.1 * diff(${c}_macro.rate)
init ${c}_jobless = 6%
diff(${c}_jobless) = -${c}_okun * diff(${c}_gap)
init ${c}_prices = 100
dlog(${c}_prices) = ${c}_trend + 0.5 * ${c}_gap - 0.2 * (${c}_jobless - 6%)

# Mortgages, loan by loan.
portfolio ${c}_loans from "${c}-loans.csv" {
  grade: grade
  balance: EUR
  collateral: EUR
  rate: %

  ltv = balance / (collateral * ${c}_prices / 100)
  logit(pd) = logit(base_pd[grade]) + 18 * (${c}_jobless - 6%) + 0.9 * max(ltv - 80%, 0)
  init survival = 1
  survival = survival[t-1] * (1 - pd) ^ (1 / 4)
  loss = (survival[t-1] - survival) * balance * ${c}_lgd
  payment = survival * balance / annuity(rate, years: 25) / 4
  rwa = survival * balance * basel.risk_weight("other retail", pd, ${c}_lgd)
}

${c}_bank = bank(900 mEUR, sum(${c}_loans.payment over ${c}_loans), sum(${c}_loss over grade))

# Credit losses and the capital ratio.
output ${c}_loss = sum(${c}_loans.loss by ${c}_loans.grade) in mEUR
output ${c}_ratio = ${c}_bank.capital / sum(${c}_loans.rwa over ${c}_loans) in %
check "${c} keeps its minimum": ${c}_ratio > 4.5%
`;

const LINES = 2000;
const SCENARIOS = { adverse: 2, severe: 4, extreme: 6 };

export function editorModel() {
  const each = country("c").split("\n").length - 1 + Object.keys(SCENARIOS).length;
  const names = Array.from({ length: Math.ceil((LINES - HEAD.split("\n").length) / each) }, (_, at) => `c${at + 1}`);
  const scenarios = Object.entries(SCENARIOS).map(([name, size]) => {
    const changes = names.map((c) => `  ${c}_macro.demand -= ${size}pp during 2026Q3..2027Q4\n`);
    return `\nscenario ${name} {\n${changes.join("")}}\n`;
  });
  return [HEAD, ...names.map(country), ...scenarios].join("");
}
