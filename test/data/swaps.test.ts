// Scenarios that read other files, or other rows, than the baseline.

import { expect, test } from "vitest";
import { cellsOf, errorsOf, run, valuesOf } from "../support.js";

const files = {
  "base.csv": "bank,case,x\nA,low,1\nB,low,2\nA,high,5\nB,high,6\n",
  "other.csv": "bank,case,x\nB,low,20\nA,low,10\n",
  "fewer.csv": "bank,case,x\nA,low,10\n",
  "more.csv": "bank,case,x\nC,low,30\nB,low,20\nA,low,10\n",
};

const banks = (change) => `dim bank
param name = "base"
param case = "low"
data d from name + ".csv" {
  where "case" == case
  key bank
  x: number
}
scenario s {
  ${change}
}
output x = d.x
output total = sum(d.x over bank)`;

test.each([
  ['d from "other.csv"', { A: 10, B: 20 }],
  ['name = "other"', { A: 10, B: 20 }],
  ['case = "high"', { A: 5, B: 6 }],
  ['d from "more.csv"', { A: 10, B: 20, C: 30 }],
  ['d from "other.csv"\n  d.x += 1', { A: 11, B: 21 }],
])("%j changes the scenario and not the baseline", async (change, expected) => {
  const result = await run(banks(change), { files });
  expect([cellsOf(result, "x"), cellsOf(result, "x", "s")]).toEqual([{ A: 1, B: 2 }, expected]);
  expect(result.warnings).toEqual([]);
});

test("a file that lacks a bank is an error, and never a smaller total", async () => {
  const [error] = await errorsOf(banks('d from "fewer.csv"'), { files });
  expect(error.message).toContain('"B"');
  expect(error.notes.join()).toContain("fewer.csv");
});

test("the files of a scenario that is not run need not exist", async () => {
  const result = await run(banks('d from "absent.csv"'), { files, scenarios: ["baseline"] });
  expect(valuesOf(result, "total")).toEqual([3]);
});

const book = (output) => `portfolio p from "base.csv" {
  where case == "low"
  key id from "bank"
  x: number
}
scenario s {
  p from "more.csv"
}
scenario doubled extends s {
  p.x *= 2
}
total = sum(p.x over p)
output y = ${output}`;

test("a portfolio can be swapped for one with other rows", async () => {
  const result = await run(book("total - total@baseline"), { files });
  expect(["baseline", "s", "doubled"].flatMap((name) => valuesOf(result, "y", name))).toEqual([0, 57, 117]);
  expect(cellsOf(await run(book("p.x"), { files }), "y", "s")).toEqual({ C: 30, B: 20, A: 10 });
});

test("rows of two portfolios are compared by key, and a new row has no baseline", async () => {
  const result = await run(book("p.x - p.x@baseline where not is_missing(p.x@baseline)"), { files });
  expect(cellsOf(result, "y", "s")).toEqual({ B: 18, A: 9 });
  const [error] = await errorsOf(book("p.x - p.x@baseline"), { files });
  expect(error.message).toContain('"C"');
});
