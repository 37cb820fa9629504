import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const ECONOMY = `time 2026..2028
spending = 10
taxes = 0
init income = 40
solve {
  income = consumption + spending
  consumption = 0.5 * (income - taxes) + 0.25 * income[t-1]
}
output income
output spending
output taxes
`;

describe("in a simultaneous model, a scenario can", () => {
  test.each([
    ["hold a variable", "consumption = 40 during 2027", { income: [40, 50, 45] }],
    ["add a factor", "consumption += 1 during 2026", { income: [42, 41, 40.5] }],
    [
      "hit a target",
      "target income = 50 using spending during 2027..2028",
      { income: [40, 50, 50], spending: [10, 15, 12.5] },
    ],
    [
      "hit two",
      "target income = 50, consumption = 30 using taxes, spending during 2026",
      { spending: [20, 10, 10], taxes: [10, 0, 0] },
    ],
    [
      "hit two, line by line",
      "target income = 50 using taxes during 2026\ntarget consumption = 30 using spending during 2026..2027",
      { spending: [20, 5, 10], taxes: [10, 0, 0] },
    ],
    [
      "keep to the baseline",
      "taxes = 4\ntarget income = income@baseline using spending",
      { income: [40, 40, 40], spending: [12, 12, 12] },
    ],
  ])("%s", async (_, changes, expected) => {
    const result = await run(`${ECONOMY}scenario s {\n${changes}\n}`);
    for (const [name, values] of Object.entries(expected)) expectClose(valuesOf(result, name, "s"), values, 1e-12, 1);
  });

  test("hit a target without any solve block, with one cell of an instrument", async () => {
    const result = await run(
      'dim g = ["a", "b"]\noutput w over g = [1, 2]\ntotal = sum(w ^ 2 over g)\nscenario s { target total = 10 using w["b"] }',
    );
    expectClose(valuesOf(result, "w", "s"), [1, 3]);
  });

  test("but not with an instrument that has no effect", async () => {
    const [{ code, notes }] = await errorsOf(
      `${ECONOMY}output idle = 1\nscenario s { target income = 50 using idle during 2027 }`,
    );
    expect([code, notes[0]]).toEqual(["D510", "in scenario s, t = 2027"]);
  });
});

describe("a database", () => {
  const files = {
    "db.csv": "t,y,c,g\n2020,8,4,4\n2021,10,7,4\n2022,16,8,6\n2023,12,6,5\n2024,20,12,7\n2025,24,18,5\n",
  };
  const model = (statement) => `time 2024..2025
data db from "db.csv" {
  key t
  y: number
  c: number
  g: number
}
param g = db.g
${statement} db
solve {
  output y = c + g
  output dlog(c) = 0.5 * dlog(y)
}
output gap = residual(y)
`;

  test("gives all history in one statement, and residuals in the left side's units", async () => {
    const result = await run(
      `${model("init from")}output early = residual(c)[2022]\ncheck "it holds": near(c / c[t-1], sqrt(y / y[t-1]))`,
      { files },
    );
    // c = 6 * sqrt((c + 7) / 12)
    expectClose([valuesOf(result, "c")[0]], [(3 + Math.sqrt(93)) / 2]);
    expectClose(
      [...valuesOf(result, "gap"), ...valuesOf(result, "early")],
      [1, 1, Math.log(8 / 7) - Math.log(1.6) / 2],
    );
    expect(result.checks[0].passed).toBe(true);
  });

  test("is reproduced when tracked, and scenarios shock on top", async () => {
    const result = await run(
      `${model("track")}scenario more { g += 1 during 2025 }\nscenario same { residual(y) += 1 during 2025 }`,
      { files },
    );
    expectClose([...valuesOf(result, "y"), ...valuesOf(result, "c")], [20, 24, 12, 18]);
    // c = 18 * sqrt((c + 7) / 24)
    expectClose(valuesOf(result, "c", "more"), [12, (13.5 + Math.sqrt(13.5 ** 2 + 4 * 94.5)) / 2]);
    expectClose(valuesOf(result, "y", "same"), valuesOf(result, "y", "more"));
  });

  test("is still reproduced when --set changes an exogenous value", async () => {
    expectClose(valuesOf(await run(model("track"), { files, set: { g: "1" } }), "y"), [20, 24]);
  });

  test("has residuals that are bootstrapped by whole periods, centred", async () => {
    const program = `simulate 3000 paths seed 1\n${model("track")}scenario s { bootstrap from 2021..2023 }
output drawn = residual(y) - residual(y)@baseline
output other = residual(c) - residual(c)@baseline`;
    const result = await runWith(program, { files });
    const pool = [
      [7 / 4, 10 / 8],
      [8 / 7, 16 / 10],
      [6 / 8, 12 / 16],
    ].map(([c, y]) => Math.log(c) - Math.log(y) / 2);
    const mean = pool.reduce((a, b) => a + b) / 3;
    const [ys, cs] = ["drawn", "other"].map((name) => valuesOf(result, name, "s"));
    const periods = ys.map((value) => [-1, 2, 1].findIndex((residual) => Math.abs(residual - 2 / 3 - value) < 1e-12));
    expectClose(
      cs,
      periods.map((period) => pool[period] - mean),
      1e-12,
      1,
    );
    for (const period of [0, 1, 2])
      expect(Math.abs(periods.filter((drawn) => drawn === period).length - 2000)).toBeLessThan(
        4 * Math.sqrt(6000 * (2 / 9)),
      );
    await run(program, { files, paths: 4 });
  });
});
