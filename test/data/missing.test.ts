// Missing cells and unmatched keys: harmless until a result needs them, and then never dropped or taken as zero.

import { describe, expect, test } from "vitest";
import { cellsOf, errorsOf, run, valuesOf } from "../support.js";

describe("a missing cell", () => {
  const files = { "loans.csv": "id,Balance,Income\na,10,50\nb,20,NA\nc,30,60\n" };
  const book = (output, clause = "") => `portfolio loans from "loans.csv" {
  key id
  balance: number
  income: number ${clause}
}
output x = ${output}`;

  test.each([
    ["sum(loans.balance over loans)", 60],
    ['loans.income["c"]', 60],
    ["sum(loans.income over loans where not is_missing(loans.income))", 110],
    ["sum(coalesce(loans.income, loans.balance) over loans)", 130],
    ["sum((if loans.balance == 20 then 0 else loans.income) over loans)", 110],
    ["count(is_missing(loans.balance / loans.income) over loans)", 1],
  ])("is harmless in %s", async (output, expected) => {
    expect(valuesOf(await run(book(output), { files }), "x")).toEqual([expected]);
  });

  test.each([
    "loans.income",
    "sum(loans.income over loans)",
    "max(loans.income over loans)",
    "max(loans.income, 0)",
    "0 * loans.income",
    "count(loans.income > 55 over loans)",
    "if loans.income > 55 then 1 else 0",
    "sum(loans.balance over loans where loans.income > 55)",
    "quantile(loans.income over loans, 10%)",
  ])("is named by file, line and column in %s", async (output) => {
    expect(await errorsOf(book(output), { files })).toMatchObject([
      { code: "D504", place: { file: "loans.csv", line: 3, column: "Income" } },
    ]);
  });

  test("takes the column's default, which may use the row's other columns", async () => {
    expect(valuesOf(await run(book("loans.income", "default 2 * balance"), { files }), "x")).toEqual([50, 40, 60]);
  });

  test("is named in the spliced file that has it", async () => {
    const program = 'time 2025..2026\ndata d from "a.csv", "b.csv" {\n  key t\n  x: number\n}\noutput x = d.x';
    expect(
      await errorsOf(program, { files: { "a.csv": "t,x\n2024,1\n2025,\n", "b.csv": "t,x\n2026,2\n" } }),
    ).toMatchObject([{ code: "D504", place: { file: "a.csv", line: 3, column: "x" } }]);
  });

  test("is named by its header in a wide layout", async () => {
    const program = `time 2025..2026
dim country
data d from "d.csv" {
  key country
  key t across
  x: number across
}
output x = d.x`;
    expect(await errorsOf(program, { files: { "d.csv": "country,2025,2026\nFR,1,2\nDE,3,:\n" } })).toMatchObject([
      { code: "D504", place: { line: 3, column: "2026" } },
    ]);
  });
});

describe("a join", () => {
  const files = {
    "sectors.csv": "sector,beta\nEnergy,2\nSteel,3\nUnused,9\n",
    "firms.csv": "sector,size\nenergy,1\nMining,10\nSteel,100\nShipping,1000\nMining,10000\n",
  };
  const joined = (clause, filter = "") => `dim sector
data sectors from "sectors.csv" {
  key sector
  beta: number ${clause}
}
portfolio firms from "firms.csv" {
  ${filter}
  sector: sector
  size: number
  risk = size * sectors.beta[sector]
}
output total = sum(firms.risk over firms)
output risk = sum(firms.risk by firms.sector)`;

  test("stops at unmatched keys, and lists them with the count of rows", async () => {
    const [{ code, message }] = await errorsOf(joined(""), { files });
    expect(code).toBe("D506");
    expect(message).toMatch(/"Mining" or "Shipping", in 3 of the 5 rows of `firms`/);
  });

  test("goes on if a default is written", async () => {
    expect(valuesOf(await run(joined("default 1"), { files }), "total")).toEqual([11_312]);
  });

  test("goes on if a filter leaves the unmatched rows out", async () => {
    const result = await run(joined("", "where sector in sector"), { files });
    expect(cellsOf(result, "risk")).toEqual({ Energy: 2, Steel: 300, Unused: 0 });
  });
});
