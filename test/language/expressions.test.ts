import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const valueOf = async (expression, preamble = "") =>
  valuesOf(await run(`${preamble}\noutput x = ${expression}`), "x")[0];

describe("operators and functions", () => {
  test.each([
    ["1 + 2 * 3 - 4 / 8", 6.5],
    ["-2^2", -4],
    ["2^-1 * 4", 2],
    ["2^3^2", 512],
    ["10 - 4 - 3", 3],
    ["1_000 * .5 + 1e-1", 500.1],
    ["5.2% + 0", 0.052],
    ["2pp + 25bp", 0.0225],
    ["true + true", 2],
    ["(1 < 2) * 3", 3],
    ["not 1 > 2 and 2 != 2 or 3 >= 3", true],
    ["if 1 > 2 then 1 else if 2 > 1 then 2 else 3", 2],
    ["1 + if false then 1 else 2 * 3", 7],
    ["min(3, 1, 2) + max(3, 5)", 6],
    ["clamp(7, 0, 5) + clamp(-1, 0, 5)", 5],
    ["round(2.5) + round(-0.5) * 10 + round(0.49999999999999994)", -7],
    ["floor(-1.5) + ceil(1.2) * 10", 18],
    ["mod(-1, 4) + sign(-3) + abs(-2)", 4],
    ["ramp(3, 2, 6) + ramp(9, 2, 6) + ramp(0, 2, 6)", 1.25],
    ["year(2026Q3) + quarter(2026Q3) / 10", 2026.3],
    ["month(2026M10) * 10 + quarter(2026M10)", 104],
    ["2027Q1 - 2026Q2", 3],
    ["2026M10 + 3", "2027M1"],
    ['"a" + "b"', "ab"],
    ["near(100, 101, rel: 1%) and not near(100, 102, rel: 1%)", true],
    ["near(1, 1.005, abs: 0.01) and not near(1, 1.005)", true],
    ["normal_cdf(log(0))", 0],
    ["if 0 > 0 then log(0) / 0 else 1", 1],
    ["false and sqrt(-1) > 0", false],
  ])("%s is %s", async (expression, expected) => expect(await valueOf(expression)).toBe(expected));

  test.each([
    ["log(10)", Math.LN10],
    ["logistic(logit(0.3))", 0.3],
    ["normal_quantile(97.5%)", 1.959963984540054],
    ["normal_cdf(1)", 0.8413447460685429],
    ["normal_pdf(1)", 0.24197072451914337],
    ["1.05 ^ 2.5", 1.1297263219470457],
    ["0.9 ^ 0.25", 0.9740037464252967],
    ["cos(pi)", -1],
  ])("%s is near %s", async (expression, expected) => expectClose([await valueOf(expression)], [expected], 2e-15));
});

describe("a NaN cannot become a believable number", () => {
  test.each([
    "bad > 0",
    "if bad > 0 then 1 else 2",
    "max(bad, 0)",
    "min(0, bad)",
    "0 * bad",
    "bad ^ 0",
    "sign(bad)",
    "coalesce(bad, 0)",
    "clamp(bad, 0, 1)",
    "not bad == 1",
    "sum(n over n where n > bad)",
    "count(n * bad over n)",
    "quantile(n * bad over n, 0)",
  ])("%s", async (expression) => {
    const [{ code, message }] = await errorsOf(`dim n = 1..3\nbad = log(n - 5)[1]\noutput x = ${expression}`);
    expect([code, message]).toEqual(["D501", "`bad` is not a number (NaN): log(-4)"]);
  });
});

describe("text", () => {
  test("a statement continues inside brackets, after an operator and before one", async () => {
    const result = await run(
      "output a = (1\n + 2\n)\noutput b = 1 + # why\n  2\noutput c = 1\n\n  # why\n  - 2\noutput d = if a > 0\n then 1\n else 2",
    );
    expect(["a", "b", "c", "d"].map((name) => valuesOf(result, name)[0])).toEqual([3, 3, -1, 1]);
  });

  test("keywords are contextual, and names may be Unicode", async () => {
    const names = [
      "from",
      "to",
      "data",
      "time",
      "output",
      "key",
      "over",
      "by",
      "in",
      "shock",
      "scenario",
      "model",
      "unit",
      "check",
      "paths",
      "return",
      "ρ",
      "通胀",
      "count",
    ];
    const program = `${names.map((name) => `${name} = 1`).join("\n")}\noutput total = ${names.join(" + ")}`;
    expect(valuesOf(await run(program), "total")).toEqual([names.length]);
  });

  test("Windows line ends, a byte-order mark and UTF-16 are read", async () => {
    const text = "\ufeff# One.\r\noutput x = 1 +\r\n  1\r\n";
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
      const result = await run({ file: "main.dur" }, { files: { "main.dur": bytes } });
      expect([valuesOf(result, "x"), result.outputs[0].documentation]).toEqual([[2], "One."]);
    }
  });

  test("a long sum, deep brackets and a long chain of equations all run", async () => {
    const chain = Array.from({ length: 5000 }, (_, n) => `x${n + 1} = x${n} + 1`).toReversed();
    const program = `dim n = 1..2\nx0 = n\n${chain.join("\n")}\noutput x5000\noutput flat = n${" + n".repeat(999)}\noutput deep = ${"(1 + ".repeat(200)}n${")".repeat(200)}`;
    const result = await runWith(program);
    expect(["x5000", "flat", "deep"].map((name) => valuesOf(result, name))).toEqual([
      [5001, 5002],
      [1000, 2000],
      [201, 202],
    ]);
  });
});

describe("units", () => {
  const UNITS = "unit EUR\nunit mEUR = 1e6 EUR\nunit tonne\nunit kt = 1000 tonne\nunit m";

  test.each([
    ["100 EUR/tonne * 20 kt in mEUR", 2, "mEUR"],
    ["2 mEUR + 500_000 EUR", 2.5, "mEUR"],
    ["10% * 2 mEUR", 0.2, "mEUR"],
    ["1 mEUR / 4_000_000 EUR", 0.25, ""],
    ["1 mEUR / 4 mEUR in %", 25, "%"],
    ["0.25% in bp", 25, "bp"],
    ["6 EUR / 2 EUR/tonne", 3, "tonne"],
    ["sqrt(9 m^2)", 3, "m"],
    ["max(-3 EUR, 0)", 0, "EUR"],
    ["4 mEUR / 2 kt in EUR / tonne", 2000, "EUR/tonne"],
  ])("%s", async (expression, value, unit) => {
    const result = await run(`${UNITS}\noutput x = ${expression}`);
    expect([valuesOf(result, "x")[0], result.outputs[0].unit]).toEqual([value, unit]);
  });

  test("a column's unit is converted as it is read", async () => {
    const program = `${UNITS}\nportfolio p from "p.csv" {\n size: mEUR\n rate: %\n spread: bp\n}\noutput x = sum(p.size * (p.rate + p.spread) over p) in EUR`;
    expectClose(valuesOf(await run(program, { files: { "p.csv": "size,rate,spread\n2,5,50\n" } }), "x"), [110_000]);
  });

  test("a model that declares no unit meets no unit error", async () => {
    expectClose([await valueOf("log(5%) + 3 + 2bp ^ 50%")], [Math.log(0.05) + 3 + Math.sqrt(0.0002)]);
  });

  test("a unit is checked through a recursion, a scenario and --set", async () => {
    const model = `${UNITS}\ntime 2026..2027\nparam price = 5 EUR\ninit x = 0\noutput x = x[t-1] + price\n`;
    expect((await run(model)).outputs[0].unit).toBe("EUR");
    expect((await errorsOf(`${model}scenario s { x += 1 tonne }`))[0].code).toBe("D204");
    expect((await errorsOf(model, { set: { price: "5" } }))[0].code).toBe("D204");
  });
});

test("a parameter chooses a branch in each scenario", async () => {
  const result = await run(`dim law = ["flat", "steep"]
param chosen = "flat"
param on = true
output y = (if law[law = chosen] == "steep" then 10 else 1) + (if on == 1 then 100 else 0)
scenario steep {
  chosen = "steep"
}`);
  expect([valuesOf(result, "y"), valuesOf(result, "y", "steep")]).toEqual([[101], [110]]);
});

describe("membership and neighbours", () => {
  test.each([
    ['1 * (k in ["a", "c"])', [1, 0, 1]],
    ['1 * (k not in ["a", "c"])', [0, 1, 0]],
    ['1 * (not k in ["a"] and k != "c")', [0, 1, 0]],
    ["1 * (position(k) + 1 in [2, 2 * 2, 7, 8, 9])", [1, 0, 1]],
    ['sum(position(k) over k where k in ["b", "c"])', [5]],
    ['if k in ["b"] then 5% else 0 in %', [0, 5, 0]],
    ["in[k]", [4, 5, 6]],
    ["if term > 1 then term - previous(term) else 0", [0, 4, 5]],
    ['if k < "c" then position(next(k)) else 0', [2, 3, 0]],
  ])("%s", async (value, expected) => {
    const text = `dim k = ["a", "b", "c"]\ndim term = [1, 5, 10]\nin over k = [4, 5, 6]\noutput x = ${value}`;
    expect(valuesOf(await run(text), "x")).toEqual(expected);
  });
});
