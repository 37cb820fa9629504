// Keys, spliced files, ragged panels, filters and recoding, from a declaration to its outputs.

import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, run, valuesOf } from "../support.js";

describe("keys", () => {
  const PANEL = `time 2025..2026
dim bank
data d from "d.csv" {
  key bank
  key t from "year"
  x: number
}
`;
  const RAGGED = { "d.csv": "bank,year,x\nA,2025,1\nA,2026,2\nB,2026,4\n" };

  test("rows may come in any order, and labels keep that of their first appearance", async () => {
    const files = { "d.csv": "year,x,bank\n2026,4,B\n2025,1,A\n2025,3, b \n2026,2,A\n" };
    expect(Object.entries(cellsOf(await run(`${PANEL}output x = d.x`, { files }), "x"))).toEqual([
      ["B,2025", 3],
      ["B,2026", 4],
      ["A,2025", 1],
      ["A,2026", 2],
    ]);
  });

  test("a duplicate key is refused even if the values agree", async () => {
    const files = { "d.csv": "bank,year,x\nA,2025,1\nA,2026,2\na,2025,1\n" };
    expect(await errorsOf(`${PANEL}output x = d.x`, { files })).toMatchObject([{ code: "D450", place: { line: 4 } }]);
  });

  test("an absent row of a ragged panel is never a zero", async () => {
    const [error] = await errorsOf(`${PANEL}output total = sum(d.x over bank)`, { files: RAGGED });
    expect(error.message).toBe("`d.x` has no value for bank = B, t = 2025");
  });

  test("`where` leaves absent rows out of outputs and reductions", async () => {
    const outputs = `output x = d.x where not is_missing(d.x)
output average = mean(d.x over bank where not is_missing(d.x))`;
    const result = await run(PANEL + outputs, { files: RAGGED });
    expect(cellsOf(result, "x")).toEqual({ "A,2025": 1, "A,2026": 2, "B,2026": 4 });
    expect(valuesOf(result, "average")).toEqual([1, 3]);
  });

  test("a portfolio's keys name its rows together", async () => {
    const program = 'portfolio p from "p.csv" {\n  key bank\n  key loan\n  x: number\n}\noutput x = p.x';
    const rows = "bank,loan,x\nA,1,10\nB,1,20\n";
    expect(cellsOf(await run(program, { files: { "p.csv": rows } }), "x")).toEqual({ "A / 1": 10, "B / 1": 20 });
    const [error] = await errorsOf(program, { files: { "p.csv": `${rows}A,1,30\n` } });
    expect(error).toMatchObject({ code: "D450", place: { line: 4 } });
  });
});

describe("splicing", () => {
  const SPLICED = `time 2025..2027
data d from "a.csv", "b.csv" {
  key t
  x: %
}
output x = d.x in %`;

  test.each([
    ["that follow each other", "t,x\n2025,1\n", "t,x\n2026,2\n2027,3\n"],
    ["in either order", "t,x\n2026,2\n2027,3\n", "t,x\n2025,1\n"],
    ["that agree where they overlap", "t,x\n2025,1\n2026,2\n", "X;T\n2,0%;2026\n3,0%;2027\n"],
    ["that fill each other's empty cells", "t,x\n2025,1\n2026,\n", "t,x\n2025,\n2026,2\n2027,3\n"],
  ])("files %s", async (_, a, b) => {
    expect(valuesOf(await run(SPLICED, { files: { "a.csv": a, "b.csv": b } }), "x")).toEqual([1, 2, 3]);
  });

  test("files that disagree are refused, even outside the horizon", async () => {
    const files = { "a.csv": "t,x\n2024,1\n2025,1\n", "b.csv": "t,x\n2024,1.5\n2026,2\n2027,3\n" };
    expect(await errorsOf(SPLICED, { files })).toMatchObject([{ code: "D451", place: { file: "b.csv", line: 2 } }]);
  });

  test("a gap between files is an error", async () => {
    const [error] = await errorsOf(SPLICED, { files: { "a.csv": "t,x\n2025,1\n", "b.csv": "t,x\n2027,3\n" } });
    expect(error.message).toBe("`d.x` has no value for t = 2026");
  });

  test("a portfolio's files follow one another, and may not share a key", async () => {
    const program = 'portfolio p from "a.csv", "b.csv" {\n  key id\n  x: number\n}\noutput x = p.x';
    const files = { "a.csv": "id,x\nk,1\n", "b.csv": "x,id\n2,l\n" };
    expect(cellsOf(await run(program, { files }), "x")).toEqual({ k: 1, l: 2 });
    const [error] = await errorsOf(program, { files: { ...files, "b.csv": "id,x\nl,2\nk,1\n" } });
    expect(error).toMatchObject({ code: "D450", place: { file: "b.csv", line: 3 } });
  });
});

describe("filters and recoding", () => {
  const files = { "p.csv": "id,country,rate,size\n1,UK,1.1,500\n2,FR,2.2,1500\n3,GB,3.3,2500\n4,DE,4.4,3500\n" };
  const filtered = (filter) => `unit EUR
unit kEUR = 1000 EUR
dim euro_area = ["FR", "DE"]
param home = "FR"
portfolio p from "p.csv" {
  where ${filter}
  id: number
  country: text recode ["UK": "GB"]
  rate: %
  size: kEUR
}
output id = p.id`;

  test.each([
    ['"country" == "GB"', [1, 3]],
    ["country != home", [1, 3, 4]],
    ["country in euro_area", [2, 4]],
    ['country not in ["GB", "DE"]', [2]],
    ["rate >= 2.2% and rate < 4.4%", [2, 3]],
    ["size > 2e6 EUR", [3, 4]],
  ])("where %s", async (filter, ids) => {
    expect(valuesOf(await run(filtered(filter), { files }), "id")).toEqual(ids);
  });

  test("a cell is the very number that the same digits are in a program", async () => {
    const cells = Array.from({ length: 200 }, (_, at) => (at * 0.37 - 5).toFixed(2));
    const program = `unit EUR
unit mEUR = 1e6 EUR
dim n = 1..200
data d from "d.csv" {
  key n
  share: % from "x"
  spread: bp from "x"
  amount: mEUR from "x"
}
share over n = [${cells.map((cell) => `${cell}%`)}]
spread over n = [${cells.map((cell) => `${cell}bp`)}]
amount over n = [${cells.map((cell) => `${cell} mEUR`)}]
output same = count(d.share == share and d.spread == spread and d.amount == amount over n)`;
    const text = `n,x\n${cells.map((cell, at) => `${at + 1},${cell}\n`).join("")}`;
    expect(valuesOf(await run(program, { files: { "d.csv": text } }), "same")).toEqual([200]);
  });

  test("recoding can make two rows one key, which is refused", async () => {
    const program = `dim country
data d from "p.csv" {
  key country recode ["UK": "GB"]
  size: number
}
output size = d.size`;
    expect(await errorsOf(program, { files })).toMatchObject([{ code: "D450", place: { line: 4 } }]);
  });

  test("a column's own `where` and `default` turn a long file into columns", async () => {
    const program = `dim bank
data d from "d.csv" {
  key bank
  assets: number from "amount" where item == "assets"
  hybrids: number from "amount" where item == "hybrids" default assets / 100
}
output hybrids = d.hybrids`;
    const long = "bank,item,amount\nA,assets,100\nB,hybrids,7\nB,assets,200\nA,note,see below\n";
    expect(cellsOf(await run(program, { files: { "d.csv": long } }), "hybrids")).toEqual({ A: 1, B: 7 });
  });

  test("a header that only another column uses is no part of a spread", async () => {
    const program = `dim sector
data d from "d.csv" {
  key sector across
  co2: number across where gas == "CO2"
  jobs: number across where measure == "persons"
}
output ratio = d.co2 / d.jobs`;
    const wide = "gas,measure,Steel,Farms\nCO2,tonnes,80,30\nnone,persons,4,10\n";
    expect(cellsOf(await run(program, { files: { "d.csv": wide } }), "ratio")).toEqual({ Steel: 20, Farms: 3 });
  });
});
