// Row filters, and tables with periods or labels across their columns.

import { describe, expect, test } from "vitest";
import type { RowFilter } from "../../runtime/data/table.js";
import {
  across,
  cells,
  key,
  label,
  number,
  period,
  read,
  recoded,
  refusal,
  rows,
  shown,
  time,
  where,
} from "./support.js";

describe("filters", () => {
  const file =
    "id,kind,date,size,item\na,Loan,2025-12-31,5,213101\nb, loan,2026-03-31,10.0,213102\nc,Bond,2026-06-30,,2131\nd,Swap,2027-03-31,1500.5,7\n";
  test.each<[RowFilter[], string]>([
    [[where("kind", "==", "LOAN")], "ab"],
    [[where("kind", "!=", "loan", "swap")], "c"],
    [[where("size", "==", 10)], "b"],
    [[where("size", ">", 5), where("size", "!=", "")], "bd"],
    [[where("date", ">=", "2026Q2")], "cd"],
    [[where("date", "<=", 2026)], "abc"],
    [[where("date", "==", "2026Q1")], "b"],
    [[where("item", "==", "2131")], "c"],
    [[where("kind", "<", "M")], "abc"],
    [[{ ...where("kind", "==", "debt"), recode: [["Bond", "debt"]] }], "c"],
  ])("%j keeps %s", async (filters, expected) => {
    expect((await rows(file, [label("id")], {}, filters)).join("")).toBe(expected);
  });

  test("a row that is left out adds no label and raises no error", async () => {
    const table = await read("k,x\na,oops\nb,2\n", [label("k"), number("x")], {}, [where("k", "==", "b")]);
    expect([table.columns[0].labels, table.place(0, 1).line]).toEqual([["b"], 3]);
  });

  test("a year bounds months that are written as numbers", async () => {
    expect(await rows("t,x\n202012,1\n202112,2\n", [time("t", 1)], {}, [where("t", ">=", 2021)])).toEqual([["2021"]]);
  });
});

describe("periods across", () => {
  const request = [key(label("country")), across(period("", 1)), cells()];

  test("give a row for each cell, and each cell keeps its place", async () => {
    const table = await read("country,unit,2021,2020,\nFR,%,1,2,\nDE,%,,4,\n", request);
    expect(shown(table)).toEqual([
      ["FR", "2021", 1],
      ["FR", "2020", 2],
      ["DE", "2021", null],
      ["DE", "2020", 4],
    ]);
    expect(table.place(2, 2)).toEqual({ file: "data.csv", line: 3, column: "2021" });
  });

  test("share one decimal mark", async () => {
    expect((await rows("country;2020;2021\nFR;1.234;2,5\n", request)).map((row) => row[2])).toEqual([1234, 2.5]);
  });

  test("can be filtered, recoded and ignored", async () => {
    const file = "country,2020,2021,2022 (est),Average\nFR,1,2,3,2\n";
    expect(await rows(file, request, { ignore: ["*(est)"] }, [{ from: "headers", test: ">", values: [2020] }])).toEqual(
      [["FR", "2021", 2]],
    );
    expect(await rows(file, [across(recoded(period("", 1), ["* (est)", "*"]))])).toEqual([
      ["2020"],
      ["2021"],
      ["2022"],
    ]);
  });

  test("Eurostat's first cell is split, and its flags are dropped", async () => {
    const table = await read("unit,geo\\TIME_PERIOD\t2021 \t2020 \nPC,AT\t7.3 u\t: c\n", [
      label("geo"),
      ...request.slice(1),
    ]);
    expect([shown(table), table.warnings]).toEqual([
      [
        ["AT", "2021", 7.3],
        ["AT", "2020", null],
      ],
      [],
    ]);
  });
});

describe("a matrix", () => {
  const file = ",A,B\nA,0.9,0.1\nB,0.2,0.8\n";
  const expected = [
    ["A", "A", 0.9],
    ["A", "B", 0.1],
    ["B", "A", 0.2],
    ["B", "B", 0.8],
  ];

  test.each([undefined, ["B", "A"]])("is read with the labels %j", async (labels) => {
    expect(await rows(file, [key(label("", labels)), across(label("", labels)), cells()])).toEqual(expected);
  });

  test("may be headed by numbers", async () => {
    expect(await rows("from,1,2\n1,5,6\n2,7,8\n", [label("from"), across(label("")), cells()])).toHaveLength(4);
  });

  test("drops a column without remark only when told to", async () => {
    const wider = "from,A,Total\nA,1,1\n";
    const request = [label("from"), across(label("", ["A"])), cells()];
    expect((await read(wider, request)).warnings).toMatchObject([{ code: "D429" }]);
    expect((await read(wider, request, { ignore: ["total"] })).warnings).toEqual([]);
    expect((await read(wider, request, {}, [{ from: "headers", test: "==", values: ["A"] }])).warnings).toEqual([]);
  });

  test("refuses two headers that fold alike", async () => {
    expect((await refusal("from,a,A\nx,1,2\n", [label("from"), across(label("")), cells()])).code).toBe("D425");
  });
});
