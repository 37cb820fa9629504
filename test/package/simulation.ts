// A program that uses the standard library, a data file, draws and the maths functions, and is long enough for workers.

export const SIMULATION = {
  "main.dur": `
import "std/basel"
simulate 200_000 paths seed 7
portfolio loans from "loans.csv" {
  key id
  pd: number
  size: number
  own ~ normal(0, 1)
  stressed = normal_cdf((normal_quantile(pd) - sqrt(0.2) * economy) / sqrt(0.8))
  loss = size * stressed ^ 1.1 * logistic(own) * exp(own / 10)
}
economy ~ normal(0, 1)
total = sum(loans.loss over loans)
output by_loan = mean(loans.loss over path)
output tail = log(quantile(total over path, 99%))
`,
  "loans.csv": `id,pd,size\n${Array.from({ length: 100 }, (_, at) => `L${at},${(at + 1) / 1000},${100 + at}\n`).join("")}`,
};
