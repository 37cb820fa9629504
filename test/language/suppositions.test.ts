import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, expectClose, ROOT, run, runWith, valuesOf } from "../support.js";

const MODEL = `time 2026..2027
data macro from "base.csv" {
  key t
  jobless: number
}
param lgd = 0.5
param pd = 2
price over t = 100
loss = pd * lgd * macro.jobless
total = sum(loss over t)
shock worse(size) { lgd += size }
scenario severe {
  macro from "severe.csv"
  pd *= 3
  lgd = 1 during 2027
  dlog(price) += -0.2
}
`;
const files = { "base.csv": "t,jobless\n2026,1\n2027,2\n", "severe.csv": "t,jobless\n2026,3\n2027,6\n" };

test("a shock comes on top of each scenario, with its size taken from before it", async () => {
  const result = await run(`${MODEL}output y = total@worse(lgd)`, { files });
  expect([valuesOf(result, "y"), valuesOf(result, "y", "severe")].flat()).toEqual([6, 90]);
});

test("a dimension sweeps, and suppositions nest", async () => {
  const result = await run(`${MODEL}dim a = [0.5, 1]\ndim b = 0..1\noutput y = (total@worse(a))@worse(b)`, { files });
  expect(valuesOf(result, "y")).toEqual([6, 12, 9, 15]);
});

test("a severity scales data, factors, replacements and growth, also in a run of the baseline alone", async () => {
  const program = `${MODEL}dim s = [0, 0.5, 1]\noutput y = total@severe(s)\noutput p = price[2027]@severe(s)`;
  const result = await run(program, { files, scenarios: ["baseline"] });
  expect(valuesOf(result, "y")).toEqual([3, 4 * 0.5 * 2 + 4 * 0.75 * 4, 45]);
  expectClose(valuesOf(result, "p"), [100, 100 * Math.exp(-0.2), 100 * Math.exp(-0.4)]);
});

test("a size can be solved for", async () => {
  const result = await run(`${MODEL}solve for s { total@worse(s) == 9 }\noutput s`, { files, scenarios: ["baseline"] });
  expectClose(valuesOf(result, "s"), [1]);
});

test("a list set for one value becomes a dimension", async () => {
  const result = await run(`${MODEL}output total`, { files, set: { lgd: "[50%, 100%]" } });
  expect(cellsOf(result, "total")).toEqual({ "50%": 3, "100%": 6 });
});

test("a shock after `@` cannot change a file unnoticed", async () => {
  const program = `param file = "base.csv"\n${MODEL.replace('"base.csv"', "file")}shock other { file = "severe.csv" }\noutput y = total@other()`;
  expect((await errorsOf(program, { files })).map(({ code }) => code)).toEqual(["D370"]);
});

describe("reverse stress tests", () => {
  const search = (condition) =>
    `import "std/reverse"\nfn holds(s) = ${condition}\ntest = reverse.first_failure(holds)\noutput test.found\n`;

  test.each([
    ["s < 1 or (s > 2 and s < 4)", 1],
    ["sqrt(3 - s) > 1", 2],
    ["s < 0", 0],
  ])("%s first fails at %d", async (condition, severity) => {
    const result = await run(`${search(condition)}output test.severity`);
    expectClose(valuesOf(result, "test.severity"), [severity], 1e-12, 1);
  });

  test("says so where nothing fails", async () => {
    expect(valuesOf(await run(search("s < 9")), "test.found")).toEqual([false]);
    const [{ message }] = await errorsOf(`${search("s < 9")}output test.severity`);
    expect(message).toContain("a severity up to `up_to` at which the condition fails");
  });

  const RISKS = `import "std/reverse"
dim risk = ["credit", "interest", "equity", "operational"]
dim other = risk
param r over risk = [41, 10, 44, 5]
param c over (risk, other) = [[1, 0.2, 0.6, 0.2], [0.2, 1, 0.1, 0.1], [0.6, 0.1, 1, 0.2], [0.2, 0.1, 0.2, 1]]
covariance = r * c * r[risk = other] / normal_quantile(99%) ^ 2
loss over risk = 0
shock losses(size) { loss += size }
worst = reverse.most_plausible(margin, covariance, risk, other)
output worst.found
`;

  test("finds the most plausible split of a loss of all Tier 1, for the risks of Oyama (2007)", async () => {
    const result = await run(`${RISKS}fn margin(size) = 100 - sum(loss over risk)@losses(size)
output worst.shock
output worst.distance
replay over risk = [55.6, 4.3, 70.8, 9.6]
output replayed = reverse.distance(replay, covariance, risk, other)
output tail = reverse.plausibility(replay, covariance, risk, other)`);
    const shown = (name) => valuesOf(result, name).map((value) => value.toFixed(4));
    // The closed form is 100 r (C r) / (r' C r).
    expect(shown("worst.shock")).toEqual(["45.5354", "3.6442", "49.0061", "1.8142"]);
    expect([...shown("worst.distance"), ...shown("replayed")]).toEqual(["2.9219", "5.3866"]);
    expect(valuesOf(result, "tail")[0].toExponential(3)).toBe("7.761e-6");
  });

  test("finds the nearest point of a curved boundary, and says when there is none", async () => {
    const curved = (margin) => `import "std/reverse"
dim f = ["x", "y"]
dim g = f
fn margin(z) = ${margin}
worst = reverse.most_plausible(margin, 1 * (f == g), f, g)
output worst.found
output worst.shock where worst.found`;
    // On y = 3 - x^2 / 2 the squared distance x^2 + y^2 is least at y = 1.
    expectClose(valuesOf(await run(curved('3 - z["y"] - z["x"] ^ 2 / 2')), "worst.shock").map(Math.abs), [2, 1], 1e-6);
    expect(valuesOf(await run(curved('1 + logistic(z["y"])')), "worst.found")).toEqual([false]);
  });

  test("finds the severity that takes the Dutch banks' CET1 to 5.5%", async () => {
    const folder = `${ROOT}examples/dnb-top-down/`;
    const found = await runWith({ file: `${folder}reverse.dur` }, { scenarios: ["baseline"] });
    const [severity] = valuesOf(found, "sector_severity");
    // The same scenario, with its data file scaled here and no help from the language.
    const [base, stress] = ["baseline", "stress"].map((name) =>
      readFileSync(`${folder}data/${name}.csv`, "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split(",")),
    );
    const scaled = stress.map((cells, row) =>
      row === 0 ? cells : cells.map((cell, at) => +base[row][at] + severity * (cell - base[row][at])),
    );
    const result = await runWith(
      { file: `${folder}main.dur` },
      {
        files: { [`${folder}scaled.csv`]: scaled.join("\n") },
        set: { severity: String(severity), stress_file: "scaled.csv" },
      },
    );
    expectClose([Math.min(...valuesOf(result, "cet1_ratio", "stress"))], [5.5], 1e-9);
  });
});

test("a dimension of scenarios sets them side by side, whichever are run", async () => {
  const program = `${MODEL}dim case = ["severe", "baseline"]\noutput y = (total + 1)@case`;
  expect(cellsOf(await run(program, { files, scenarios: ["baseline"] }), "y")).toEqual({ severe: 46, baseline: 4 });
});

test("a shock after `@` can turn the noise off, on top of each scenario", async () => {
  const result = await run(`simulate 3 paths
level = 1
z ~ normal(level, 1)
shock calm { noise off }
scenario high { level = 5 }
dim case = ["baseline", "high"]
output y = mean((z@calm()) over path)
output each = z[path = 2]@calm()@case`);
  expect([valuesOf(result, "y"), valuesOf(result, "y", "high")]).toEqual([[1], [5]]);
  expect(valuesOf(result, "each")).toEqual([1, 5]);
});
