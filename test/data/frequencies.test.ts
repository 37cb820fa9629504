// Periods in data, and the explicit conversions between frequencies.

import { describe, expect, test } from "vitest";
import { workbook } from "../readers/workbooks.js";
import { cellsOf, errorsOf, messageOf, run, valuesOf } from "../support.js";

const series = (time, key = "t") => `${time}\ndata d from "d.csv" {\n  key ${key} from "date"\n  x: number\n}\n`;

describe("periods in data", () => {
  test.each([
    ["2026M1", "2026M10"],
    ["2026-01", "2026-10"],
    ["202601", "202610"],
    ["202601.0", "202610.0"],
    ["Jan-2026", "Oct-2026"],
  ])("%s is not %s", async (january, october) => {
    const program = `${series("time 2026M10..2026M10")}output rise = d.x - d.x[2026M1]`;
    const result = await run(program, { files: { "d.csv": `date,x\n${january},1\n${october},10\n` } });
    expect(cellsOf(result, "rise")).toEqual({ "2026M10": 9 });
  });

  test("a year that a spreadsheet has reformatted is not passed over in a wide layout", async () => {
    const program = 'time 2025..2025\ndata d from "d.csv" {\n  key t across\n  x: number across\n}\noutput x = d.x';
    const [error] = await errorsOf(program, { files: { "d.csv": "Region,2.020E+03,2025,2030\nWorld,1,2,3\n" } });
    expect(error.message).toContain("2.020E+03");
  });

  test("dates that were saved as decimal numbers are read", async () => {
    const files = { "d.csv": "date,x\n20260331.0,1\n20260630.0,2\n" };
    const result = await run(`${series("time 2026Q1..2026Q2")}output x = d.x`, { files });
    expect(cellsOf(result, "x")).toEqual({ "2026Q1": 1, "2026Q2": 2 });
  });

  test("a file with no rows is an error, even if no result needs it", async () => {
    const [error] = await errorsOf(`${series("time 2026..2027")}output one = 1`, { files: { "d.csv": "date,x\n" } });
    expect(error.message).toMatch(/no rows/);
  });

  test("a filter that leaves no row is an error", async () => {
    const program = 'portfolio p from "p.csv" {\n  where kind == "bond"\n  x: number\n}\noutput n = count(p)';
    expect(await messageOf(program, { files: { "p.csv": "kind,x\nloan,1\n" } })).toMatch(/"loan"/);
  });

  test.each(["2026Q1..2026Q4", "2026M1..2026M12"])("a yearly file cannot feed the horizon %s", async (horizon) => {
    const files = { "d.csv": "date,x\n2026,1\n2027,2\n" };
    expect(await errorsOf(`${series(`time ${horizon}`)}output x = d.x`, { files })).toMatchObject([{ code: "D443" }]);
  });

  test("a yearly variable is not read by month without a conversion", async () => {
    const program = `${series("time 2026M1..2026M12\ndim year = 2026..2027", "year")}output x = d.x[year = t]`;
    expect(await messageOf(program, { files: { "d.csv": "date,x\n2026,1\n2027,2\n" } })).toMatch(/repeat|spread/);
  });

  test("an unreadable date in a workbook is named by file, sheet and cell", async () => {
    const rows = [
      ["date", "x"],
      ["2026Q1", 1],
      ["spring", 2],
    ];
    const program = `${series("time 2026Q1..2026Q2").replace("d.csv", "d.xlsx")}output x = d.x`;
    const [error] = await errorsOf(program, { files: { "d.xlsx": workbook({ Macro: rows }) } });
    expect(error.place).toMatchObject({ file: "d.xlsx", sheet: "Macro", cell: "A3" });
    expect(error.message).toMatch(/"spring".*period|period.*"spring"/);
  });
});

describe("from short periods to long", () => {
  const months = Array.from({ length: 9 }, (_, at) => `2026M${at + 1},${at + 1}\n`).join("");
  const files = { "d.csv": `date,x\n${months}` };
  const monthly = (horizon) => series(`time ${horizon}\ndim month = 2026M1..2026M12`, "month");

  test.each([
    ["sum", [6, 15, 24]],
    ["mean", [2, 5, 8]],
    ["first", [1, 4, 7]],
    ["last", [3, 6, 9]],
  ])("%s", async (reducer, expected) => {
    const result = await run(`${monthly("2026Q1..2026Q3")}output x = ${reducer}(d.x by t)`, { files });
    expect(valuesOf(result, "x")).toEqual(expected);
  });

  test("a period that is only partly there has no total", async () => {
    const [error] = await errorsOf(`${monthly("2026..2026")}output x = sum(d.x by t)`, { files });
    expect(error.message).toBe("`d.x` has no value for month = 2026M10");
  });

  test("quarters run inside an annual model", async () => {
    const program = `time 2026..2027
dim quarter = 2026Q1..2027Q4
data d from "d.csv" {
  key t from "date"
  x: number
}
init stock = 100
stock = stock[quarter-1] + spread(d.x by quarter)
output closing = last(stock by t)
output average = mean(stock by t)`;
    const result = await run(program, { files: { "d.csv": "date,x\n2026,4\n2027,8\n" } });
    expect([valuesOf(result, "closing"), valuesOf(result, "average")]).toEqual([
      [104, 112],
      [102.5, 109],
    ]);
  });
});

describe("from long periods to short", () => {
  test.each([
    ["repeat", [8, 8, 8, 8, 16]],
    ["spread", [2, 2, 2, 2, 4]],
    ["interpolate", [5, 6, 7, 8, 10]],
  ])("%s", async (resampler, expected) => {
    const program = `${series("time 2026Q1..2027Q1\ndim year = 2026..2027", "year")}output x = ${resampler}(d.x by t)`;
    const result = await run(program, { files: { "d.csv": "date,x\n2025,4\n2026,8\n2027,16\n" } });
    expect(valuesOf(result, "x")).toEqual(expected);
  });
});

describe("a five-yearly path", () => {
  const files = { "d.csv": "date,x\n2020,0\n2025,10\n2030,\n2035,50\n" };
  const filled = (horizon) => `${series(`time ${horizon}`)}output x = interpolate(d.x over t)`;

  test("is filled from the known years on either side, inside the horizon or not", async () => {
    expect(valuesOf(await run(filled("2024..2030"), { files }), "x")).toEqual([8, 10, 14, 18, 22, 26, 30]);
  });

  test("is not carried past its last year", async () => {
    const [error] = await errorsOf(filled("2034..2036"), { files });
    expect(error.message).toBe("`d.x` has no value for t = 2036");
  });
});
