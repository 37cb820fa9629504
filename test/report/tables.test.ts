// Tables for the terminal.

import { expect, test } from "vitest";
import type { RunResult } from "../../api/node.js";
import { widthOf } from "../../report/diagnostics.js";
import { decimalsFor, figure } from "../../report/figures.js";
import { tableText } from "../../report/tables.js";
import { MIXED, numbered, output, resultOf } from "./results.js";

const shown = (result: RunResult, width = 80): string => [...tableText(result, { width, colour: false })].join("");

test.each([
  [
    [1234567.891, -98765.4],
    ["1,234,568", "-98,765"],
  ],
  [
    [0.057123, 0.0012],
    ["0.05712", "0.00120"],
  ],
  [
    [12.3456, 1.5, 0],
    ["12.35", "1.50", "0.00"],
  ],
  [
    [2500.5, 1.234, 2.345],
    ["2,500.50", "1.23", "2.35"],
  ],
  [
    [3, 0.1 + 0.2],
    ["3.0", "0.3"],
  ],
  [
    [100, 250.25, -3e-9],
    ["100.0", "250.3", "-3.0e-9"],
  ],
  [
    [100.01234, 100.04321],
    ["100.012", "100.043"],
  ],
  [
    [13.1, 20.25, -0.0039],
    ["13.10", "20.25", "-0.004"],
  ],
  [[1.5e21], ["1.500e21"]],
])("%j is shown as %j", (values, texts) => {
  expect(values.map((value) => figure(value, decimalsFor(values)))).toEqual(texts);
});

test("periods run across, or else scenarios, whose cells are matched by label", () => {
  expect(shown(MIXED)).toBe(`loss (mEUR)
scenario  bank                2026  2027
────────────────────────────────────────
baseline  =1+1             1,234.5  -0.3
          Crédit "A", <b>        ·   0.0
severe    -5                   3.0   4.0

safe
unit  baseline  severe
──────────────────────
x         true    true
y            ·   false

       baseline  severe
───────────────────────
worst     @home    2027

1 of 1 check failed
  ✗ solvent (baseline)
`);
});

test("a wide table continues below, and no line is wider than the terminal", () => {
  const years = numbered(30).map((count) => String(2020 + Number(count)));
  const banks = ["三菱UFJ銀行", "The Very Long Name of a Savings and Loans Association, number 1"];
  const values = [...years, ...years].map((year, at) => Number(year) * 1000 + at);
  const text = shown(resultOf(output("x", ["bank", "t"], { baseline: [[banks, years], values] })), 60);
  expect(Math.max(...text.split("\n").map(widthOf))).toBeLessThanOrEqual(60);
  for (const value of values) expect(text).toContain(figure(value, 0));
  expect(text).toMatch(/The Very.*….*number 1/);
});

test("a long table shows the start of each scenario and says how to get the rest", () => {
  const series: [string[][], number[]] = [[numbered(1000), ["2026"]], numbered(1000).map(Number)];
  const text = shown(resultOf(output("x", ["loans", "t"], { baseline: series, severe: series })));
  expect(text).toMatch(/^baseline +1 +1$[^]*^severe +1 +1$/m);
  expect(text).toContain("Showing 30 of 2,000 rows. For all, use --format csv or --out FILE.");
});

test("a label cannot control the terminal, and an empty output says so", () => {
  const text = shown(
    resultOf(
      output("x", ["d"], { baseline: [[["\u001b[2J"]], [1]] }),
      output("y", ["d"], { baseline: [[["a"]], [NaN]] }),
    ),
  );
  expect(text).not.toContain("\u001b");
  expect(text).toContain("y\nNo cells to show.");
});

test("rounding noise beside a table's largest figure is shown as zero, and a table of small figures is kept", () => {
  const table = (values: number[]): string =>
    shown(resultOf(output("x", ["t"], { baseline: [[["2026", "2027", "2028"]], values] })));
  expect(table([-6.09177, -3.4e-16, 2e-11])).toMatch(/-6\.0\d+ +0\.0+ +2\.0e-11\n/);
  expect(table([1e-16, 3.4e-16, 0])).toMatch(/1\.0e-16 +3\.4e-16/);
});

test("an imported scenario is shown without its prefix, where that is unique", () => {
  const names = ["baseline", "macro.severe", "macro.mild", "tax.mild"];
  const series = Object.fromEntries(names.map((name, at): [string, [string[][], number[]]] => [name, [[], [at]]]));
  expect(shown(resultOf(output("x", [], series)))).toMatch(/^ +baseline +severe +macro\.mild +tax\.mild$/m);
});
