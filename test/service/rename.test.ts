import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runWith } from "../support.js";
import { edited, lines, open } from "./support.js";

const PROJECT = {
  "main.dur": lines(
    'import "./macro.dur"',
    "time 2026..2027",
    "unit EUR",
    'dim sector = ["farms", "mines"]',
    "param macro.growth = 3%",
    'portfolio loans from "loans.csv" {',
    "  key id",
    "  sector: sector",
    "  balance: EUR default 0 EUR",
    '  rate: % from "Rate"',
    "  interest = balance * rate * macro.weights.weight[sector]",
    "}",
    'portfolio firms from "weights.csv" {',
    "  key sector",
    '  balance: number from "weight"',
    "}",
    "fn total(book, scale = 1, twice = 2 * scale) = twice * sum(book.balance over book)",
    "model stock(inflow) {",
    "  init level = 0",
    "  level = level[t-1] + inflow",
    "}",
    "corp = stock(inflow: macro.gdp)",
    "dim n = 1..5",
    "estimate fit by ols {",
    "  coef slope",
    "  init y = n ^ 2",
    "  y = slope * n",
    "}",
    "shock boom(size) {",
    "  corp.inflow += size during 2027",
    "}",
    "scenario good {",
    "  apply boom(size: 2)",
    "}",
    "scenario better extends good {",
    "  loans.rate *= 2",
    "}",
    "output income = sum(loans.interest by loans.sector) in EUR",
    "output size = total(loans, scale: 3) / 1 EUR + total(firms) + fit.slope + fit.se.slope",
    "output other = stock(inflow: 2).level",
    "scenario baseline {",
    '  check "it fills": corp.level > 0 where corp.inflow not in [0, macro.growth]',
    "}",
    "output gain = corp.level - corp.level@good",
  ),
  "macro.dur": lines(
    "unit EUR",
    "dim sector",
    "param growth = 2%",
    'data weights from "weights.csv" {',
    "  key sector",
    "  weight: number",
    "}",
    'data past from "past.csv" {',
    "  key t",
    "  gdp: number",
    "}",
    "init from past",
    "gdp = gdp[t-1] * (1 + growth)",
  ),
  "loans.csv": lines("id,sector,balance,Rate", "a,farms,100,5", "b,mines,300,7"),
  "weights.csv": lines("sector,weight", "farms,1.5", "mines,2.5"),
  "past.csv": lines("t,gdp", "2024,90", "2025,100"),
};

async function resultsOf(texts) {
  const folder = mkdtempSync(join(tmpdir(), "duress-rename-"));
  try {
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), text);
    const { outputs } = await runWith({ file: join(folder, "main.dur") });
    return outputs.map(({ series }) => series.map(({ values }) => [...values]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test("every name of a project can be renamed from each of its mentions, and the results stay", async () => {
  const { service } = open(PROJECT);
  const expected = await resultsOf(PROJECT);
  const outcomes = new Map();
  const refused = new Set();
  for (const path of ["main.dur", "macro.dur"]) {
    for (const { 0: word, index } of PROJECT[path].matchAll(/"[^"]*"|\w+/g)) {
      if (word.startsWith('"')) continue;
      const { edits } = await service.rename(path, index, "renamed");
      if (edits) outcomes.set(JSON.stringify(edits), edits);
      else if (await service.definition(path, index)) refused.add(word);
    }
  }
  expect([...refused].filter((word) => word !== "import")).toEqual(["t"]);
  expect(outcomes.size).toBeGreaterThan(30);
  for (const edits of outcomes.values()) {
    const texts = edited(PROJECT, edits);
    expect(await resultsOf(texts), texts["main.dur"]).toEqual(expected);
  }
});

async function renamed(files, name = "fresh") {
  const { ask, texts } = open(files);
  const { edits, refusal } = await ask("rename", name);
  return refusal ?? edited(texts, edits)["main.dur"];
}

const table = (word, line) => `dim d\n${word} p from "p.csv" {\n  ${line}\n  v: number\n}`;

test.each([
  [table("portfolio", "o|ld: number default 0"), 'fresh: number from "old" default 0'],
  [table("portfolio", 'o|ld: number from "Old"'), 'fresh: number from "Old"\n'],
  [table("portfolio", "key |id"), 'key fresh from "id"'],
  [table("portfolio", "key |d"), 'key fresh: d from "d"'],
  [table("portfolio", "key d").replace("dim d", "dim |d"), "key d: fresh"],
  [table("data", "key |d"), 'key fresh from "d"'],
  ['import "std/basel"\nx = ba|sel.size_adjustment(5)', 'import "std/basel" as fresh\nx = fresh.size'],
  [
    '# old\no|ld = 1\nfn f(old) = old\ncheck "old": old == 1',
    '# old\nfresh = 1\nfn f(old) = old\ncheck "old": fresh == 1',
  ],
])("renaming in %j gives %j", async (text, expected) => {
  expect(await renamed(text)).toContain(expected);
});

test.each([
  ["|a = 1\nb = 2", "b", "declared twice"],
  ["|a = 1\nfn f(b) = a + b", "b", "would hide"],
  ["b = 1\nfn f(|a) = a + b", "b", "would hide"],
  ["fn |f(x) = x\ny = exp(1)", "exp", "would hide"],
  ["|a = 1\ny = pi", "pi", "would hide"],
  ["|a = 1", "2b", "cannot be a name"],
  ["|a = 1", "if", "cannot be a name"],
  ["|a = 1", "b c", "cannot be a name"],
  ["|a = 1", "", "cannot be a name"],
  ["|a = 1\nb = (a +", "c", "syntax error"],
  ["y = e|xp(1)", "c", "no name here"],
  ['import "std/basel"\ny = basel.size_adj|ustment(5)', "c", "standard library"],
  ['import "std/basel"\ny = basel.size_adjustment(sa|les: 5)', "c", "standard library"],
])("renaming in %j to %j is refused", async (text, name, reason) => {
  expect(await renamed(text, name)).toContain(reason);
});
