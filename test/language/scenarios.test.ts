import { describe, expect, test } from "vitest";
import { cellsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const MODEL = `time 2026Q1..2026Q4
dim grade = ["A", "B"]
param rate = 10%
param pd over grade = [1, 2]
data macro from "macro.csv" {
  key t
  gdp: number
}
init stock = 100
stock = stock[t-1] + 10
init level = 100
dlog(level) = 0
shock bump(size = 1, from = 2026Q3) {
  stock += size during from..
}
`;
const table = (values) =>
  `t,gdp\n${values.map((value, at) => `${["2025Q4", "2026Q1", "2026Q2", "2026Q3", "2026Q4"][at]},${value}`).join("\n")}`;
const files = { "macro.csv": table([100, 100, 200, 200, 400]), "other.csv": table([1, 2, 3, 4, 5]) };

describe("a change", () => {
  test.each([
    ["rate = 20%", "rate", [0.2]],
    ["rate = 20% during 2026Q2..2026Q3", "rate", [0.1, 0.2, 0.2, 0.1]],
    ["rate = t - 2025Q4 during ..2026Q2", "rate", [1, 2, 0.1, 0.1]],
    ["rate *= 2 during 2026", "rate", [0.2, 0.2, 0.2, 0.2]],
    ["stock += 5 during 2026Q2", "stock", [110, 125, 135, 145]],
    ["stock = 0 during 2026Q2", "stock", [110, 0, 10, 20]],
    ["stock -= 10\nstock *= 2", "stock", [200, 400, 800, 1600]],
    ["stock *= 2\nstock -= 10", "stock", [210, 430, 870, 1750]],
    ["stock = stock@baseline / 10", "stock", [11, 12, 13, 14]],
    ["macro.gdp += 1", "macro.gdp[t-1]", [100, 101, 201, 201]],
    ["macro.gdp = macro.gdp[t-1] during 2026Q3..", "macro.gdp", [100, 200, 200, 200]],
    ['macro from "other.csv"\nmacro.gdp *= 10 during 2026Q4', "macro.gdp", [2, 3, 4, 50]],
    ['pd["B"] *= 1.5', "pd", [1, 3]],
    ["pd = [7, 8]", "pd", [7, 8]],
    ["pd += 1 where pd@baseline > 1 during 2026Q4", "pd", [1, 1, 1, 1, 2, 2, 2, 3]],
    ["rate = pd", "rate", [1, 2]],
    ["apply bump", "stock", [110, 120, 131, 142]],
    ["apply bump(from: 2026Q4, size: 5)\napply bump(1)", "stock", [110, 120, 131, 147]],
    ["dlog(level) += log(2) during 2026Q2..2026Q3", "level", [100, 200, 400, 400]],
    ["dlog(level) = log(3) during 2026Q4", "level", [100, 100, 100, 300]],
    ["diff(stock) *= 2 during 2026Q2", "stock", [110, 130, 140, 150]],
    ["dlog(macro.gdp) += log(2) during 2026Q1..2026Q2", "macro.gdp", [200, 800, 800, 1600]],
    ["dlog(macro.gdp) = 0 during 2026Q2", "macro.gdp", [100, 100, 100, 200]],
    ["diff(macro.gdp) -= 5 during 2026Q3", "macro.gdp", [100, 200, 195, 395]],
    ["log(macro.gdp) += log(2) during 2026Q1", "macro.gdp", [200, 200, 200, 400]],
    ["logit(rate) += log(9)", "rate", [0.5]],
  ])("%s", async (changes, shown, expected) => {
    const result = await run(`${MODEL}scenario s {\n${changes}\n}\noutput x = ${shown}`, { files });
    expectClose(valuesOf(result, "x", "s"), expected);
  });
});

describe("scenarios", () => {
  const FAMILY = `${MODEL}scenario base { stock += 1 }
scenario left extends base { stock *= 2 during 2026Q4 }
scenario right extends base {
  rate = 1 during 2026Q4
  check "only here": rate[2026Q4] == 1
}
scenario both extends left, right {}
output x = stock[2026Q4] * rate[2026Q4]
output gap = x - x@left
output rate
check "everywhere": x < 200
`;

  test("extend each other, with a common ancestor applied once, and see each other through @", async () => {
    const result = await run(FAMILY, { files });
    expectClose(
      result.outputs[0].series.map(({ values }) => values[0]),
      [14, 14.4, 28.8, 144, 288],
    );
    expectClose(valuesOf(result, "gap"), [14 - 28.8]);
  });

  test("a check holds in every scenario, or in the one it stands in", async () => {
    const { checks } = await run(FAMILY, { files });
    expect(checks.filter(({ name }) => name === "only here").map(({ scenario, passed }) => [scenario, passed])).toEqual(
      [["right", true]],
    );
    expect(checks.filter(({ passed }) => !passed).map(({ name, scenario }) => [name, scenario])).toEqual([
      ["everywhere", "both"],
    ]);
  });

  test("an output has a dimension in all scenarios if any gives it one", async () => {
    const result = await run(FAMILY, { files, scenarios: ["baseline"] });
    expect(Object.keys(cellsOf(result, "rate"))).toEqual(["2026Q1", "2026Q2", "2026Q3", "2026Q4"]);
  });

  test("a parameter that a path is made from picks a scenario's file", async () => {
    const program = `param name = "macro"\n${MODEL.replace('"macro.csv"', 'name + ".csv"')}scenario s { name = "other" }\noutput macro.gdp`;
    expect(valuesOf(await run(program, { files }), "macro.gdp", "s")).toEqual([2, 3, 4, 5]);
  });

  test("--set replaces parameters, also those of the horizon", async () => {
    const program =
      'param start = 2026Q1\nparam file = "macro.csv"\nparam w over t = [1, 1]\ntime start..start + 1\ndata m from file {\n key t\n gdp: number\n}\noutput x = w * m.gdp';
    const result = await run(program, { files, set: { start: "2026Q3", file: "other.csv", w: "[10, 100]" } });
    expect(cellsOf(result, "x")).toEqual({ "2026Q3": 40, "2026Q4": 500 });
    expect(result.manifest.parameters).toEqual({ start: "2026Q3", file: '"other.csv"', w: "[10, 100]" });
    expect(Object.keys(result.manifest.files)).toEqual(["main.dur", "other.csv"]);
  });
});

describe("pitfall 4: a change that does nothing is pointed out", () => {
  test.each([
    ["level += 1", ["D266"]],
    ["stock += 1 during 2027Q1..", ["D265"]],
    ["stock += 1 during 2025Q1..2025Q4", ["D265"]],
    ["stock += 1\nstock = 5", ["D266"]],
    ['macro from "other.csv"', ["D266"]],
    ["stock += 1\nstock = 5 during 2026Q2", []],
  ])("%s", async (changes, codes) => {
    const { warnings } = await runWith(`${MODEL}scenario s {\n${changes}\n}\noutput stock`, { files });
    expect(warnings.map(({ code }) => code)).toEqual(codes);
  });
});
