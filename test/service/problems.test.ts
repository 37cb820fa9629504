import { describe, expect, test } from "vitest";
import { edited, lines, open } from "./support.js";

const problemsOf = (files, path = "main.dur", thorough = false) => open(files).service.problems(path, thorough);
const codesOf = async (...given) => (await problemsOf(...given)).map(({ code }) => code);

describe("problems", () => {
  test("a syntax error hides no other mistake", async () => {
    const text = lines("unit EUR", "a = (1 +", "output b = 1 EUR + 1", "c = a + nothing");
    const problems = await problemsOf(text);
    expect(problems.map(({ code }) => code[1])).toEqual(["1", "2", "3"]);
    expect(text.slice(problems[2].start, problems[2].end)).toBe("nothing");
  });

  test("they follow the open text, and the file again once it is closed", async () => {
    const { service, texts } = open({ "main.dur": 'import "./m.dur"\noutput y = m.x', "m.dur": "x = 1" });
    expect(await service.problems("main.dur")).toEqual([]);
    service.setText("m.dur", "z = 1");
    expect(await service.problems("main.dur")).toMatchObject([{ code: "D302" }]);
    service.close("m.dur");
    expect(await service.problems("main.dur")).toEqual([]);
    delete texts["m.dur"];
    service.refresh("m.dur");
    expect(await service.problems("main.dur")).toMatchObject([{ code: "D112", start: 7, end: 16 }]);
  });

  test("an error in an imported file is shown on the import", async () => {
    expect(await problemsOf({ "main.dur": 'import "./m.dur"', "m.dur": "\nx = nothing\ny = neither" })).toMatchObject([
      { start: 7, message: "m.dur, line 2: unknown name `nothing`", related: [{ path: "m.dur", start: 5, end: 12 }] },
    ]);
  });

  test("a module without time is seen through the file that imports it", async () => {
    const module = lines("init x = 1", "x = x[t-1] * growth[grade]", "growth over grade = [1, 2]");
    const main = lines('import "./m.dur"', "time 2026..2027", 'dim grade = ["A", "B"]', "output m.x");
    expect(await codesOf({ "main.dur": main, "m.dur": module }, "m.dur", true)).toEqual([]);
    expect(await codesOf({ "main.dur": main, "m.dur": `${module}y = nothing` }, "m.dur")).toEqual(["D301"]);
    expect(await codesOf({ "main.dur": "", "m.dur": module }, "m.dur")).toContain("D311");
  });

  test("only the thorough answer has what needs the scenarios expanded", async () => {
    const text = lines("a = 1", "output b = 2", "scenario s {", "  a = 2", "}");
    expect(await codesOf(text)).toEqual([]);
    expect(await problemsOf(text, "main.dur", true)).toMatchObject([{ code: "D266", severity: "warning" }]);
  });
});

const TIME = "time 2026..2028";

test.each([
  ["a name", lines("income = 1", "output y = incme"), "output y = income"],
  ["a function", "output y = sqr(4)", "sqrt(4)"],
  ["another tool's function", "output y = ln(4)", "log(4)"],
  ["a member", lines("model m() {", "  stock = 1", "}", "a = m()", "output a.stok"), "a.stock"],
  ["a name without its owner", lines("model m() {", "  stock = 1", "}", "a = m()", "output y = stock"), "= a.stock"],
  ["a label", lines('dim d = ["north", "south"]', "x over d = [1, 2]", 'output y = x["nort"]'), 'x["north"]'],
  ["a dimension", lines("dim grade = 1..2", "output y = sum(grade over grad)"), "over grade"],
  ["an argument", lines("fn f(years) = years", "output y = f(yeers: 1)"), "f(years: 1)"],
  ["a keyword", "ouput y = 1", "output y"],
  ["a library module", 'import "std/basil"', '"std/basel"'],
  ["a unit", "# About y.\noutput y = 1 EUR", "unit EUR\n# About y."],
  ["an import", "# A file.\n\noutput y = basel.size_adjustment(5)", '# A file.\n\nimport "std/basel"\noutput'],
  ["a library function", "output y = size_adjustment(5)", 'import "std/basel"\noutput y = basel.size_adjustment(5)'],
  ["a second import", 'import "std/risk"\noutput y = basel.size_adjustment(5)', 'risk"\nimport "std/basel"\n'],
  ["a file", { "main.dur": "output y = macro.x", "parts/macro.dur": "x = 1" }, 'import "./parts/macro.dur"'],
  ["an init", lines(TIME, "# The stock.", "output x = x[t-1] + 1"), "init x = 0\n# The stock.\noutput x"],
  ["an init of a level", lines(TIME, "dlog(p) = 2%", "output p"), "init p = 1\n"],
  ["an init of a boolean", lines(TIME, "output hit = hit[t-1] or t == 2027"), "init hit = false\n"],
  ["a terminal", lines(TIME, "output v = v[t+1] + 1"), "terminal v = 0\n"],
  [
    "an init in a model",
    lines(TIME, "model m() {", "  s = s[t-1] + 1", "}", "a = m()", "output a.s"),
    "{\n  init s = 0\n  s =",
  ],
  ["a start", lines("solve by iteration {", "  x = x / 2 + 1", "}", "output x"), "  start x = 0\n  x ="],
  [
    "a cycle",
    lines("# Spending.", "c = 0.5 * y # half", "g = 1", "output y = c + i + g", "i = 0.1 * y"),
    lines("solve {", "  # Spending.", "  c = 0.5 * y # half", "  output y = c + i + g", "  i = 0.1 * y", "}", "g = 1"),
  ],
  [
    "a cycle through a model",
    lines("model m(x) {", "  half = x / 2", "}", "a = m(y)", "output y = a.half + 1"),
    lines("solve {", "  a = m(y)", "  output y = a.half + 1", "}"),
  ],
  [
    "a cycle in a model",
    lines("model m() {", "  a = b / 2", "  b = a + 1", "}", "u = m()", "output u.a"),
    "  solve {\n    a =",
  ],
  [
    "a cycle with Windows line ends",
    "a = b / 2\r\noutput b = a + 1\r\n",
    "solve {\r\n  a = b / 2\r\n  output b = a + 1\r\n}\r\n",
  ],
])("the fix for %s leaves a sound program", async (_, files, expected) => {
  const { service, texts } = open(files);
  const [{ fixes }] = await service.problems("main.dur", true);
  const fixed = edited(texts, fixes[0].edits);
  expect(fixed["main.dur"]).toContain(expected);
  expect(await problemsOf(fixed, "main.dur", true)).toEqual([]);
});
