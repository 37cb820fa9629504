import { describe, expect, test } from "vitest";
import { cellsOf, run, runWith, valuesOf } from "../support.js";

const BOOK = `simulate 40 paths seed 3
time 2026..2027
dim sector
portfolio loans from "loans.csv" {
  key id
  sector: sector
  u ~ uniform(0, 1)
  output u
}
`;
const DRAWS = `${BOOK}z ~ normal(0, 1) over (sector, t)\noutput z\n`;
const ROWS = ["a,steel", "b,energy", "c,steel"];
const book = (rows) => ({ files: { "loans.csv": ["id,sector", ...rows].join("\n") } });
const drawsOf = (result) => ({ u: cellsOf(result, "loans.u"), z: cellsOf(result, "z") });

describe("a draw depends only on the seed, its name, its labels and the path", () => {
  test.each([
    ["a new variable", `early ~ normal(0, 1)\noutput early\n${DRAWS}`, book(ROWS)],
    ["a reordered file", DRAWS, book([ROWS[1], ROWS[2], ROWS[0]])],
    ["more rows and labels", DRAWS, book(["new,mining", ...ROWS])],
    ["more paths", DRAWS, { ...book(ROWS), paths: 1500 }],
    ["a longer horizon", DRAWS.replace("2026..2027", "2020..2030"), book(ROWS)],
    ["the order after over", DRAWS.replace("(sector, t)", "(t, sector)"), book(ROWS)],
  ])("%s changes none", async (_, program, options) => {
    const before = drawsOf(await run(DRAWS, book(ROWS)));
    expect(Object.keys(before.z)).toHaveLength(2 * 2 * 40);
    expect(drawsOf(await runWith(program, options))).toMatchObject(before);
  });

  test("every cell has its own, and another seed changes them all", async () => {
    const values = await Promise.all(
      [3, 4].map(async (seed) => valuesOf(await runWith(DRAWS, { ...book(ROWS), seed }), "z")),
    );
    expect(new Set(values.flat()).size).toBe(2 * 160);
  });

  test("scenarios share draws, even where a shock gives a parameter a new dimension", async () => {
    const result = await run(
      "simulate 5 paths\ntime 2026..2027\nparam mean = 0\nz ~ normal(mean, 1)\noutput gap = z - z@baseline\nscenario s { mean = 8 during 2027 }",
    );
    expect(valuesOf(result, "gap", "s").map((gap) => Number(gap.toFixed(12)))).toEqual([0, 0, 0, 0, 0, 8, 8, 8, 8, 8]);
  });

  test("a draw is made for each label of its arguments", async () => {
    const result = await run("simulate 2 paths\ndim n = 1..3\nz ~ normal(0 * n, 1)\noutput z");
    expect(new Set(valuesOf(result, "z")).size).toBe(6);
  });
});

/** Four standard errors: a sound generator fails one such test in 16,000, and the seeds are fixed. */
const within = (actual, expected, standardError) => expect(Math.abs(actual - expected)).toBeLessThan(4 * standardError);

describe("distributions", () => {
  const N = 400_000;

  test("have their moments", async () => {
    const result = await runWith(`simulate ${N} paths seed 1
z ~ normal(2, 3)
u ~ uniform(-1, 3)
hit ~ bernoulli(3%)
dim case = 1..6
output x over case = [mean(z over path), sd(z over path), mean(u over path), sd(u over path), mean(hit over path), mean(z > 2 + 3 * 3 over path)]`);
    const [zMean, zSd, uMean, uSd, hits, tail] = valuesOf(result, "x");
    within(zMean, 2, 3 / Math.sqrt(N));
    within(zSd, 3, 3 / Math.sqrt(2 * N));
    within(uMean, 1, 4 / Math.sqrt(12 * N));
    within(uSd, 4 / Math.sqrt(12), 4 / Math.sqrt(60 * N));
    within(hits, 0.03, Math.sqrt((0.03 * 0.97) / N));
    within(tail, 0.0013498980316301, Math.sqrt(0.00135 / N));
  });

  test("pitfall 16: two variables, two uses of a model or a function, and two labels are independent", async () => {
    const result = await runWith(`simulate ${N} paths seed 2
dim n = 1..2
dim case = 1..5
model noise() { e ~ normal(0, 1) }
fn shock() {
  e ~ normal(0, 1)
  return e
}
a ~ normal(0, 1)
b ~ normal(0, 1)
c ~ normal(0, 1) over n
first = noise()
second = noise()
products over case = [a * b, first.e * second.e, shock() * shock(), c[1] * c[2], a * a[path = mod(path, ${N}) + 1]]
output x = mean(products over path)`);
    for (const correlation of valuesOf(result, "x")) within(correlation, 0, 1 / Math.sqrt(N));
  });

  test("a one-factor default simulation agrees with Vasicek (2002)", async () => {
    const [paths, loans, pd] = [100_000, 2000, 0.02];
    const result = await runWith(`simulate ${paths} paths seed 5
dim loan = 1..${loans}
dim level = [0.02, 0.05, 0.1]
economy ~ normal(0, 1)
defaults ~ bernoulli(normal_cdf((normal_quantile(${pd}) - sqrt(20%) * economy) / sqrt(80%))) over loan
rate = mean(defaults over loan)
output average = mean(rate over path)
output spread = sd(rate over path)
output beyond = mean(rate > level + 0.5 / ${loans} over path)`);
    // The chance that two loans both default, by SciPy's quad. The rate's kurtosis is 22, which sets the error of its sd.
    const both = 0.001100176496;
    const spread = Math.sqrt(both - pd ** 2 + (pd - both) / loans);
    within(valuesOf(result, "average")[0], pd, spread / Math.sqrt(paths));
    within(valuesOf(result, "spread")[0], spread, (2.3 * spread) / Math.sqrt(paths));
    // norm.sf((sqrt(0.8) * norm.ppf(x) - norm.ppf(0.02)) / sqrt(0.2)), at each level plus half a loan.
    const vasicek = [0.310266, 0.095529, 0.021074];
    valuesOf(result, "beyond").forEach((share, at) =>
      within(share, vasicek[at], Math.sqrt((vasicek[at] * (1 - vasicek[at])) / paths)),
    );
  });
});
