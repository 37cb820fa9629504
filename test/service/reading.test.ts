import { expect, test } from "vitest";
import { applyEdits } from "../../editor/service/edits.js";
import { lines, open } from "./support.js";

const HEAD = lines(
  'import "std/basel"',
  "time 2026Q1..2026Q4",
  "unit EUR",
  'dim grade = ["A", "B"]',
  "# What is owed.",
  "owed over grade = [1 EUR, 2 EUR]",
  'portfolio loans from "loans.csv" {',
  "  balance: EUR",
  "}",
);
const fenced = (text) => `\`\`\`duress\n${text}\n\`\`\``;

test.each([
  ["x = ow|ed", `${fenced("owed over grade in EUR")}\n\nWhat is owed.`, "owed"],
  ["x = (2 * ow|ed +", `${fenced("owed over grade in EUR")}\n\nWhat is owed.`, "owed"],
  ["|x = owed * (t - 2026Q1) > 0", fenced("x over (grade, t) (a boolean)"), "x"],
  ["x = loans.bal|ance", fenced("balance over loans in EUR"), "loans.balance"],
  ['portfolio p from "p.csv" {\n  a: %\n  b = |a\n}', fenced("a over p in %"), "p.a"],
  ["x = gr|ade", `${fenced("dim grade")}\n\n2 labels: \`"A"\` and \`"B"\``, undefined],
  ["x = |t", `${fenced("dim t")}\n\n\`2026Q1..2026Q4\`, 4 periods`, undefined],
  ["x = sq|rt(2)", `${fenced("sqrt(x)")}\n\nThe square root`, undefined],
  ["fn f(a) {\n  |b = a\n  return b\n}\nx = f(1)\ny = f(owed)", fenced("b\nb over grade in EUR"), undefined],
])("hover at %j", async (text, markdown, variable) => {
  const hover = await open(HEAD + text).ask("hover");
  expect([hover.markdown, hover.variable]).toEqual([markdown, variable]);
});

test("no hover in a comment", async () => {
  expect(await open(`${HEAD}# ow|ed`).ask("hover")).toBeUndefined();
});

test("hover and definition reach into the library, and go on there", async () => {
  const { ask, service } = open(`${HEAD}x = basel.size_adj|ustment(5)`);
  expect((await ask("hover")).markdown).toMatch(/fn size_adjustment\(sales[^]*Example:/);
  const { path, start, end } = await ask("definition");
  const text = await service.textOf(path);
  expect([path, text.slice(start - 3, end)]).toEqual(["std/basel.dur", "fn size_adjustment"]);
  expect(await service.definition(path, text.indexOf("sales", end + 6))).toMatchObject({ path, start: end + 1 });
  expect(await service.problems(path)).toEqual([]);
});

test.each([
  ["rate = 1\nfn f(^rate) = ra|te"],
  ["^rate = 1\nfn f(rate = ra|te) = rate"],
  ["fn f(^rate) = rate\nx = f(ra|te: 1)"],
  ["fn f(^rate) = ra|te\nx = f()"],
  ["a = 1\nshock jobs(^size) {\n  a += size\n}\nx = a@jobs(si|ze: 1)"],
  ["fn ^count(x) = x\ncount = cou|nt(1)"],
  ['dim ^grade\nportfolio p from "p.csv" {\n  grade: gra|de\n}'],
  ['dim grade\nportfolio p from "p.csv" {\n  ^grade: grade\n  x = gra|de\n}'],
  ["shock ^jobs {\n}\nscenario jobs {\n  apply jo|bs\n}"],
  ["dim n = 1..5\nestimate fit by ols {\n  coef ^a\n  init y = n\n  y = a * n\n}\nz = fit.se.|a"],
])("the definition in %j", async (text) => {
  const start = text.replace("|", "").indexOf("^");
  expect(await open(text.replace("^", "")).ask("definition")).toMatchObject({ path: "main.dur", start });
});

test("an import leads to its file", async () => {
  const { ask } = open({ "main.dur": 'import "./m|.dur" as macro', "m.dur": "" });
  expect(await ask("definition")).toEqual({ path: "m.dur", start: 0, end: 0 });
});

test("references are found in every file that imports this one, and not in strangers", async () => {
  const files = {
    "m.dur": "|x = 1\nfn f(x) = x",
    "main.dur": 'import "./m.dur"\ny = m.x',
    "b.dur": 'import "./main.dur"\nz = main.m.x',
    "c.dur": "x = 1",
  };
  const found = await open(files).ask("references");
  expect(found.map(({ path, start }) => `${path} ${start}`)).toEqual(["b.dur 31", "m.dur 0", "main.dur 23"]);
});

test("inlay hints give only the dimensions that the line does not", async () => {
  const body = (hints) =>
    lines(
      "total = sum(owed over grade)",
      `twice${hints[0]} = 2 * owed`,
      'portfolio p from "p.csv" {',
      "  a: EUR",
      "  b = 2 * a",
      `  c${hints[1]} = a * (t - 2026Q1)`,
      "}",
      "model m(x) {",
      "  y = x",
      "}",
      "u = m(1)",
      "v = m(owed)",
    );
  const { service, texts } = open(HEAD + body(["", ""]));
  const edits = (await service.inlayHints("main.dur")).map(({ offset, text }) => ({
    start: offset,
    end: offset,
    text: ` ${text}`,
  }));
  expect(applyEdits(texts["main.dur"], edits)).toBe(HEAD + body([" over grade", " over (p, t)"]));
});

test("the outline nests blocks", async () => {
  const text = `${HEAD}broken = (\nsolve for x {\n  x == 1\n}\noutput x\ncheck "sound": true`;
  const show = ({ kind, name, children }) => [`${kind} ${name}`, ...children.map(show)].join(" > ");
  expect((await open(text).service.outline("main.dur")).map(show)).toEqual([
    "module basel",
    "unit EUR",
    "dimension grade",
    "variable owed",
    "table loans > column balance",
    "variable x",
    "output x",
    "check sound",
  ]);
});

test("parameters are those that are one number, where their value is set", async () => {
  const { service, texts } = open({
    "main.dur": lines(
      'import "./m.dur"',
      "unit EUR",
      "# The price.",
      "param price = -1_000.5 EUR",
      "param both = 1 + 2",
      "param m.b = 3bp",
    ),
    "m.dur": lines("param a = 2.5%", "param b = 1bp"),
  });
  const found = await service.parameters("main.dur");
  expect(
    found.map((one) => [
      one.name,
      one.path,
      texts[one.path].slice(one.start, one.end),
      one.value,
      one.suffix,
      one.documentation,
    ]),
  ).toEqual([
    ["price", "main.dur", "-1_000.5", -1000.5, " EUR", "The price."],
    ["m.a", "m.dur", "2.5", 2.5, "%", undefined],
    ["m.b", "main.dur", "3", 3, "bp", undefined],
  ]);
});

test("format lays a file out, unless it has a syntax error", async () => {
  expect(await open("x=1+2").service.format("main.dur")).toBe("x = 1 + 2\n");
  expect(await open("x=1+").service.format("main.dur")).toBeUndefined();
});
