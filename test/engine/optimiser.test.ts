import { describe, expect, test } from "vitest";
import { compile, emit } from "../../api/node.js";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const emitted = async (text, stage, options = {}) =>
  emit(await compile({ path: "main.dur", text }, options), stage, options);

/** Plans a small program as a large one, and requires the interpreter's values and the bits of the small plan. */
async function runAsLarge(text, options = {}) {
  const result = await run(text, { ...options, largeCells: 0 });
  expect(result.outputs).toEqual((await runWith(text, options)).outputs);
  return result;
}

describe("a scenario takes the periods before its shock from one without it", () => {
  const MODEL = `time 2021..2030
dim n = 1..300
param rate = 5%
param power = 3
stress = 0.1 * (t - 2020)
pd = logistic(stress - stress[2021] - 4 + n / 300)
init alive = n
alive = alive[t-1] * (1 - pd)
loss = exp(rate) * alive[t-1] * pd ^ power
output total = sum(loss over n)
output ever = sum(loss over (n, t))
`;

  test("so that the costly part is computed only from there on", async () => {
    const text = `${MODEL.replace(/output ever.*/, "")}scenario late { stress += 1 during 2029.. }`;
    const plan = await emitted(text, "plan", { largeCells: 0 });
    expect(plan.match(/(?<=add over n.*keeps ).*/g).toSorted()).toEqual(["10 t", "2 t"]);
  });

  test.each([
    ["an input of a recursion", "scenario s { stress += 1 during 2027 }"],
    ["the recursion itself", "scenario s { alive *= 0.5 during 2028 }"],
    ["a constant", "scenario s { rate = 9% during 2026..2027 }"],
    ["a power", "scenario s { power = 2.5 during 2029 }"],
    ["two dates", "scenario s {\n stress += 1 during 2024\n rate = 1% during 2028..\n}"],
    ["a parent", "scenario p { stress += 1 during 2023.. }\nscenario s extends p { stress += 1 during 2029 }"],
    ["a lead", "terminal pd = 0\noutput ahead = sum(pd[t+1] over n)\nscenario s { stress += 1 during 2027 }"],
    ["a later period", "output gap = sum(pd - pd[2028] over n)\nscenario s { stress += 1 during 2027.. }"],
    ["a total over time", "output gap = sum(pd - mean(pd over t) over n)\nscenario s { stress += 1 during 2027 }"],
    [
      "a system",
      "solve {\n x = pd + 0.3 * tanh(y)\n y = 0.5 * x + alive / 300\n}\noutput z = sum(x over n)\nscenario s { stress += 1 during 2027 }",
    ],
    [
      "feedback",
      "init x = n\nx = x[t-1] * pd + mean(x[t-1] over n)\noutput z = max(x over n)\nscenario s { stress += 1 during 2027 }",
    ],
  ])("with the same bits for %s", async (_, more) => {
    const result = await runAsLarge(MODEL + more);
    expect(valuesOf(result, "total", "s")).not.toEqual(valuesOf(result, "total"));
  });
});

describe("a costly function of a label", () => {
  const rows = Array.from({ length: 40 }, (_, at) => `${"ABC"[at % 3]},${at + 1}`);
  const files = { "loans.csv": `grade,size\n${rows.join("\n")}\n` };
  const book = (line) => `time 2026..2027
dim grade = ["A", "B", "C"]
param base over grade = [1%, 2%, 4%]
portfolio loans from "loans.csv" {
  grade: grade
  size: number
  ${line}
}
output x = loans.x`;

  test("is computed once for each label", async () => {
    const text = book("x = size * logistic(logit(base[grade]) + t - 2026)");
    expect(await emitted(text, "graph", { files })).toMatch(/\[grade\] = logit[^]*\[grade, t\] = logistic/);
    const odds = [0.01, 0.02, 0.04].map((p) => p / (1 - p));
    const expected = rows.flatMap((_, at) => [1, Math.E].map((by) => (at + 1) / (1 + 1 / (odds[at % 3] * by))));
    expectClose(valuesOf(await run(text, { files }), "x"), expected);
  });

  test("is left to the rows where it also depends on them", async () => {
    const text = book("x = exp(base[grade] * size)");
    expect(await emitted(text, "graph", { files })).toMatch(/\[loans\] = exp/);
    await run(text, { files });
  });

  test("gives a row without a label what it would have got", async () => {
    const text = (line) =>
      `dim k = 1..3\ndim n = 1..300\nrate = k / 10\npick = k[k = if n == 7 then 9 else 1]\noutput x = ${line}`;
    expect(valuesOf(await run(text("exp(if n == 7 then 0 else rate[k = pick])")), "x")[6]).toBe(1);
    expect(await errorsOf(text("exp(rate[k = pick])"))).toHaveLength(1);
  });
});

describe("a matrix product", () => {
  const product = (inner, outer, fold = "sum") => `dim n = 1..259
dim k = 1..${inner}
dim j = 1..${outer}
weight = sin(k * j)
x = cos(n + k)
output y = ${fold}(weight * x + j over k)`;

  test.each([
    [17, 1],
    [20, 7],
    [23, 23],
  ])("of %i by %i labels agrees with a plain sum", async (inner, outer) => {
    const sumAt = (n, j) =>
      Array.from({ length: inner }, (_, k) => Math.sin((k + 1) * j) * Math.cos(n + k + 1) + j).reduce((a, b) => a + b);
    const expected = Array.from({ length: 259 * outer }, (_, at) =>
      sumAt(Math.floor(at / outer) + 1, (at % outer) + 1),
    );
    expectClose(valuesOf(await run(product(inner, outer)), "y"), expected, 1e-12, 1);
  });

  test("loads its constants also in a last tile of one lane", async () => {
    await run(product(20, 7).replace("1..259", "1..257").replace("+ j over", "+ 2.5 over"));
  });

  test("has its own loops, and takes other folds too", async () => {
    expect(await emitted(product(20, 7), "plan")).not.toMatch(/tiles[^]*for j[^]*add over k/);
    for (const fold of ["max", "min", "product"]) await run(product(20, 7, fold));
  });
});

describe("an iteration whose lanes settle at different turns", () => {
  // The slope decides how long a lane takes. The fixed point is the mean of k over (1 - slope), plus the excess of k.
  const model = (lines) => `time 2026..2028
dim n = 1..300
dim k = 1..20
slope = mod(n * 37, 90) / 100
init carried = 0
solve by iteration {
  start x = 0
  average = mean(x over k)
  x = slope * average + k + carried[t-1]
}
carried = 0 * average
${lines}`;
  const average = (n) => 10.5 / (1 - ((n * 37) % 90) / 100);
  const each = (value) => Array.from({ length: 300 }, (_, at) => Array(3).fill(value(at + 1))).flat();

  test.each([
    ["the unknown", "output y = x[k = 1] + 9.5"],
    ["what is computed on the way", "output y = 1 * average + 0 * n"],
    ["that, kept whole", "output y = average"],
  ])("gives each its own value of %s", async (_, lines) => {
    expectClose(valuesOf(await runWith(model(lines)), "y"), each(average), 1e-11);
  });

  test("gives a lane the same bits among other neighbours", async () => {
    const text = model("output y = x[k = 1]");
    const few = valuesOf(await runWith(text.replace("1..300", "1..11")), "y");
    expect(valuesOf(await runWith(text), "y").slice(0, 33)).toEqual(few);
  });

  test("names the one lane that fails", async () => {
    const text = model("output y = x[k = 1]").replace("slope * average", "steep * average");
    const [{ notes }] = await errorsOf(`${text}\nsteep = if n == 123 then 2 else slope`);
    expect(notes.join()).toContain("n = 123");
  });

  test("does not take an infinite start for a solution", async () => {
    const text = "solve by iteration {\n  start x = 1 / 0\n  x = min(x, 8) / 2 + 1\n}\noutput x";
    expectClose(valuesOf(await run(text), "x"), [2], 1e-11);
  });
});

test("a long column is fetched a tile at a time, also by workers and for a second pass", async () => {
  const files = { "a.csv": `x\n${Array.from({ length: 70_000 }, (_, at) => at + 1).join("\n")}\n` };
  const text = 'portfolio p from "a.csv" {\n  x: number\n}\noutput top = max(p.x / sum(p.x over p) over p)';
  expect((await emitted(text, "plan", { files })).match(/p\.x over p; keeps 512 p a thread/g)).toHaveLength(2);
  const result = await runWith(text, { files, threads: 3, parallelFromNanoseconds: 0 });
  expectClose(valuesOf(result, "top"), [2 / 70_001]);
});

test("a quantile of many values is that of the sorted list, however they lie", async () => {
  const size = 40_000;
  const shapes = {
    n: (n) => n,
    "-n": (n) => -n,
    "mod(n * 7919, 40_009)": (n) => (n * 7919) % 40_009,
    "mod(n, 3)": (n) => n % 3,
    "n * (n > 39_990)": (n) => (n > 39_990 ? n : 0),
  };
  const levels = [0, 0.00001, 0.3, 0.5, 0.999, 0.99999, 1];
  for (const [formula, value] of Object.entries(shapes)) {
    const sorted = Float64Array.from({ length: size }, (_, at) => value(at + 1)).toSorted();
    const at = (place, below = Math.floor(place)) =>
      sorted[below] + (sorted[Math.ceil(place)] - sorted[below]) * (place - below);
    const text = `dim n = 1..${size}\ndim q = [${levels}]\noutput x = quantile(${formula} over n, q)`;
    expectClose(
      valuesOf(await runWith(text), "x"),
      levels.map((level) => at((size - 1) * level)),
      1e-14,
      1,
    );
  }
  expect(await errorsOf(`dim n = 1..${size}\noutput x = quantile(log(abs(n - 777) - 0.5) over n, 99%)`)).toHaveLength(
    1,
  );
});

test("a file that two portfolios or two scenarios use is converted once for each", async () => {
  const files = {
    "a.csv": "sector,size\nb,1\na,2\n",
    "s.csv": "sector,beta\na,10\nb,20\n",
    "t.csv": "sector,beta\nc,1\nb,30\na,40\n",
  };
  const portfolio = (name) => `portfolio ${name} from "a.csv" {\n  sector: sector\n  size: kUSD\n}\n`;
  const text = `unit USD\nunit kUSD = 1000 USD\ndim sector\ndata s from "s.csv" {\n  key sector\n  beta: number\n}
${portfolio("p")}scenario other { s from "t.csv" }\noutput x = sum(p.size * s.beta[p.sector] over p) in USD\n`;
  for (const more of ["", portfolio("q")]) {
    const result = await run(text + more, { files });
    expect(["baseline", "other"].map((name) => valuesOf(result, "x", name)[0])).toEqual([40_000, 110_000]);
  }
});

test("a period that is looked up beyond a window never gets the value from inside it", async () => {
  const text = `time 2026..2028
other = 10 * (t - 2000)
x = t - 2000
back = abs(round(sin(t - 2000))) * 0 + 1
output before = other[t-1]
output y = x[t - back]
scenario s { x = other }`;
  const outcome = await runWith(text, { scenarios: ["s"] }).then(
    (result) => valuesOf(result, "y", "s")[0],
    ({ diagnostics }) => diagnostics[0].severity,
  );
  expect([25, "error"]).toContain(outcome);
});

test("a shock that brings paths to a total over rows gives the same bits beside the baseline as alone", async () => {
  const text = `time 2026..2029
simulate 3 paths
dim n = 1..600
z ~ normal(0, 1)
x = sin(n * t)
output y = sum(x over n) * z
scenario s { x += z during 2028.. }`;
  const [beside, alone] = [await runWith(text, { largeCells: 0 }), await runWith(text, { scenarios: ["s"] })];
  expect(valuesOf(beside, "y", "s")).toEqual(valuesOf(alone, "y", "s"));
});
