import { expect, test } from "vitest";
import { applyEdits } from "../../editor/service/edits.js";
import { SNIPPETS } from "../../editor/service/snippets.js";
import { parse } from "../../grammar/parse.js";
import { lines, open } from "./support.js";

const HEAD = lines(
  'import "std/basel"',
  "time 2026..2028",
  "unit EUR",
  'dim grade = ["A", "B"]',
  "# The chance of default.",
  "param pd over grade = [1%, 2%]",
  'param file = "loans.csv"',
  "portfolio loans from file {",
  "  grade: grade",
  "  balance: EUR",
  "}",
  "fn annuity(rate, years = 10) = rate * years",
  "shock jobs(size) {",
  "  pd += size",
  "}",
  "scenario severe {",
  "  apply jobs(1%)",
  "}",
);
const FILES = { "loans.csv": "grade,balance,Loan status", "parts/macro.dur": "gdp = 1" };

const openWith = (text) => open({ "main.dur": HEAD + text, ...FILES });
const labelsAt = async (text) => (await openWith(text).ask("completions")).map(({ label }) => label);

test.each([
  ["x = loans.|", ["grade", "balance"]],
  ["x = 1 + loans.ba|\ny = 2", ["grade", "balance"]],
  ['x = pd["|', ["A", "B"]],
  ['x = pd[grade = "|"]', ["A", "B"]],
  ['x = loans.grade == "|"', ["A", "B"]],
  ['x = loans.grade in ["A", "|"]', ["A", "B"]],
  ['x = grade not in ["|', ["A", "B"]],
  ["model m(a) {\n  b = a\n}\nx = m(pd * (1 + 1)).|", ["a", "b"]],
  ["model m(a) {\n  b = a\n}\nx = m(1).b|", ["b", "a"]],
  ['check "c": pd < pd |', ["where", "and", "or"]],
  ["fn f(g: gr|) = 1", ["grade", "loans", "t", "basel"]],
  ["x = pd@|", ["severe", "baseline", "jobs"]],
  ["scenario worse extends | {\n}", ["severe", "baseline"]],
  ["scenario worse {\n  apply |\n}", ["jobs"]],
  ["output x = 1 in |", ["EUR", "%", "pp", "bp"]],
  ['data d from "loans.csv" {\n  x: number from "|"\n}', ["grade", "balance", "Loan status"]],
  ["portfolio d from file {\n  where |\n}", ['"grade"', '"balance"', '"Loan status"']],
  ['data d from "|', ["loans.csv"]],
  ['scenario s {\n  loans from "|"\n}', ["loans.csv"]],
  ['data d from file {\n  with decimal: "|"\n}', [".", ","]],
  ["estimate fit by |", ["ols", "2sls", "sur", "quantile", "logit", "ml"]],
  ["output pd with |", ["chart", "hurdle", "level"]],
  ["# about |", []],
  ["x = 12|", []],
  ["x = 1.|", []],
  ["dim |", []],
  ["fn f(a, |", []],
  ['check "|', []],
])("at %j exactly %j", async (text, expected) => {
  expect(await labelsAt(text)).toEqual(expected);
});

test.each([
  ["x = |", ["pd", "loans", "annuity", "sqrt", "t", "if"], ["balance", "path", "severe", "jobs", "scenario"]],
  ["x = basel.|", ["risk_weight"], ["pd", "sqrt"]],
  ["x = sum(pd over |", ["grade", "loans", "t"], ["pd"]],
  ["x = sum(pd over (t, |))", ["grade"], ["pd"]],
  ["x = sum(pd |)", ["over", "by"], ["pd"]],
  ["x = 5 |", ["EUR"], ["pd"]],
  ["x = if pd > 0 |", ["then"], ["else"]],
  ["x = annuity(1%, |", ["years:", "pd"], ["rate:"]],
  ["x = 1 +\n  |", ["pd"], ["scenario"]],
  ["z ~ |", ["normal"], ["pd"]],
  ["fn f(alpha, beta = max(1, pd)) = alpha + |", ["alpha", "beta", "pd"], ["years"]],
  ["model m(inflow) {\n  stock = 1\n  flow = |", ["inflow", "stock", "pd"], ["years"]],
  ["fn f(book) = book.b|alance\nx = f(loans)", ["balance"], ["pd"]],
  ["portfolio p from file {\n  owed: EUR\n  x = |\n}", ["owed", "pd"], ["balance"]],
  ["portfolio p from file {\n  owed: |\n}", ["number", "EUR", "grade"], ["pd"]],
  ["portfolio p from file {\n  with |\n}", ["sheet"], ["pd"]],
  ['import "|"', ["./parts/macro.dur", "std/basel"], ["loans.csv", "./main.dur"]],
  ["|", ["scenario", "param"], ["apply", "pd"]],
  ["scenario s {\n  |\n}", ["pd", "apply"], ["param"]],
  ["scenario s {\n  pd *= 2 |\n}", ["during"], ["pd"]],
])("at %j", async (text, present, absent) => {
  const labels = await labelsAt(text);
  expect(labels).toEqual(expect.arrayContaining(present));
  expect(labels.filter((label) => absent.includes(label))).toEqual([]);
});

test("a subscript offers labels first, then their dimension", async () => {
  expect((await labelsAt("x = pd[|")).slice(0, 3)).toEqual(['"A"', '"B"', "grade"]);
});

test.each([
  ["x = pd[|]", 'x = pd["A"]'],
  ['x = pd["|"]', 'x = pd["A"]'],
  ['x = pd["B|', 'x = pd["A"'],
  ["x = loans.gr|id + 1", "x = loans.grade + 1"],
])("accepting the first at %j gives %j", async (text, expected) => {
  const { ask, texts } = openWith(text);
  const [first] = await ask("completions");
  expect(applyEdits(texts["main.dur"], [{ ...first.range, text: first.text }])).toBe(HEAD + expected);
});

test("names come with their types and documentation", async () => {
  const find = async (text, name) => (await openWith(text).ask("completions")).find(({ label }) => label === name);
  expect(await find("x = |", "pd")).toMatchObject({
    kind: "parameter",
    detail: "param pd over grade in % = [1%, 2%]",
    documentation: "The chance of default.",
  });
  expect(await find("x = |", "log")).toMatchObject({ detail: "log(x)", documentation: "The natural logarithm" });
  expect((await find("x = basel.|", "risk_weight")).documentation).toContain("Example:");
});

test("the last analysis serves while one statement is typed, but not once others have changed", async () => {
  const { service } = open("a = 1\n");
  const labelsFor = async (text) => {
    service.setText("main.dur", text);
    return (await service.completions("main.dur", text.length)).map(({ label }) => label);
  };
  await service.problems("main.dur");
  expect(await labelsFor("a = 1\nb = ")).toContain("a");
  expect(await labelsFor("a = 1\nb = 2\nc = ")).toContain("b");
  expect(await labelsFor("b = 2\nc = ")).not.toContain("a");
});

test("every snippet parses in its block", () => {
  const headers = {
    table: 'data d from "f"',
    fn: "fn f()",
    model: "model m()",
    solve: "solve",
    estimate: "estimate e by ols",
    shock: "shock s",
    scenario: "scenario s",
  };
  for (const [block, snippets] of Object.entries(SNIPPETS)) {
    for (const snippet of Object.values(snippets)) {
      const line = snippet.replace(/\$\{\d:(.*?)\}|\$\d/g, "$1");
      const text = block === "file" ? line : `${headers[block]} {\n${line}\n}`;
      expect(parse({ path: "main.dur", text }).diagnostics, text).toEqual([]);
    }
  }
});

test.each([
  ["x = annuity(|", "annuity(rate, years = 10)", "rate"],
  ["x = annuity(max(1, 2), pd[|", "annuity(rate, years = 10)", "years = 10"],
  ["x = annuity(years: |)", "annuity(rate, years = 10)", "years = 10"],
  ["x = annuity(clamp(1, |", "clamp(x, low, high)", "low"],
  ["x = max(1, 2, 3, |", "max(a, b...)", "b..."],
  ["x = max(pd over |", "max(x over d)", "x over d"],
  ["x = pd@jobs(|", "jobs(size)", "size"],
  ["z ~ normal(0, |", "normal(mean = 0, sd = 1)", "sd = 1"],
  ["scenario s {\n  apply jobs(|\n}", "jobs(size)", "size"],
])("the signature at %j", async (text, label, active) => {
  const signature = await openWith(text).ask("signature");
  const { start, end } = signature.parameters[signature.active];
  expect([signature.label, signature.label.slice(start, end)]).toEqual([label, active]);
});

test.each(["x = annuity(1) + |", "x = (1 + |", "fn annuity(|"])("no signature at %j", async (text) => {
  expect(await openWith(text).ask("signature")).toBeUndefined();
});
