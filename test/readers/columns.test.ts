// Numbers, periods, labels and truth values, each decided for the column as a whole.

import { describe, expect, test } from "vitest";
import type { Frequency } from "../../grammar/period.js";
import type { ColumnRequest, ReadOptions } from "../../runtime/data/table.js";
import {
  bool,
  columnOf,
  key,
  label,
  number,
  percent,
  period,
  read,
  recoded,
  refusal,
  rows,
  time,
  type Shown,
} from "./support.js";

async function values(
  texts: string[],
  request: ColumnRequest,
  options: ReadOptions = {},
  delimiter = ",",
): Promise<Shown[]> {
  return (await rows(columnOf(texts, delimiter), [request], options)).flat();
}
const code = async (texts: string[], request: ColumnRequest, delimiter = ","): Promise<string> =>
  (await refusal(columnOf(texts, delimiter), [request])).code;

describe("numbers", () => {
  test.each<[string[], Shown[]]>([
    [
      ["1,234", "2.5"],
      [1234, 2.5],
    ],
    [
      ["1,234", "2,5"],
      [1.234, 2.5],
    ],
    [
      ["1.234", "1.234.567"],
      [1234, 1234567],
    ],
    [
      ["1.234", "12"],
      [1.234, 12],
    ],
    [
      ["1\u00a0234,5", "1'234", "0,123"],
      [1234.5, 1234, 0.123],
    ],
    [["12,34,567.5"], [1234567.5]],
    [
      ["(5)", "−5", "5-", "+5", ".5", "5.", "1E3"],
      [-5, -5, -5, 5, 0.5, 5, 1000],
    ],
    [
      ["", "NA", ":", "#N/A", "..", ": c", "1"],
      [null, null, null, null, null, null, 1],
    ],
  ])("%j is %j", async (texts, expected) => expect(await values(texts, number("x"))).toEqual(expected));

  test.each(["1,23,4", "1 2", "0x10", "1e999", "12 bp", "5 m", "1.2.3", "--5", "5²"])("%j is refused", async (text) => {
    expect(await code(["1", text], number("x"))).toBe("D431");
  });

  test("an ambiguous column is settled by the option or by its neighbours", async () => {
    expect(await code(["1.234"], number("x"), ";")).toBe("D434");
    expect(await values(["1,234"], number("x"), { decimal: "," })).toEqual([1.234]);
    expect(await values(["1,234"], number("x"), { decimal: "." })).toEqual([1234]);
    expect(await rows("a;b\n1.234;0,5\n", [number("a"), number("b")])).toEqual([[1234, 0.5]]);
  });

  test("evidence on the last of many lines decides the first", async () => {
    const found = await values([...Array<string>(30_000).fill("1.234"), "0,5"], number("x"), {}, ";");
    expect(new Set(found)).toEqual(new Set([1234, 0.5]));
  });

  test("a percent sign is optional in a percent column", async () => {
    expect(await values(["5.2%", "4.8", "0", "0.1 %"], percent("x"))).toEqual([5.2, 4.8, 0, 0.1]);
  });

  test("further missing marks, flags and recoding", async () => {
    expect(await values(["-", "-999.0", "3"], number("x"), { missing: ["-", "-999"] })).toEqual([null, null, 3]);
    expect(await values(["7.3 u", "5 m"], number("x"), { flags: true })).toEqual([7.3, 5]);
    expect(await code(["7 b", "8 b"], number("x"))).toBe("D431");
    expect(await values(["$1,200.50", "-"], recoded(number("x"), ["$*", "*"], ["-", "0"]))).toEqual([1200.5, 0]);
  });
});

describe("periods", () => {
  test.each([
    "2026Q1",
    "2026 Q1",
    "2026-Q1",
    "Q1 2026",
    "1Q2026",
    "2026q1",
    "2026-01-01",
    "2026-03-31",
    "202603",
    "31 Mar 2026",
    "3/31/2026",
    "31.03.2026",
    "March 31, 2026",
    "2026-03-31 00:00:00",
  ])("%s is the quarter 2026Q1", async (text) => {
    expect(await values([text], time("x", 4))).toEqual(["2026Q1"]);
  });

  test("month 10 is not month 1", async () => {
    expect(await values(["2026M10", "2026M1", "2026-M01", "202610", "Oct-2026", "2026-10"], time("x", 12))).toEqual([
      "2026M10",
      "2026M1",
      "2026M1",
      "2026M10",
      "2026M10",
      "2026M10",
    ]);
  });

  test.each<[string[], string[]]>([
    [
      ["2025-12-31", "2026-12-31"],
      ["2025", "2026"],
    ],
    [
      ["2026-06-30", "2026-03-31"],
      ["2026Q2", "2026Q1"],
    ],
    [
      ["2026-03-31", "2026-04-30"],
      ["2026M3", "2026M4"],
    ],
    [
      ["201612", "201712"],
      ["2016", "2017"],
    ],
    [
      ["01/01/2026", "01/04/2026", "01/07/2026"],
      ["2026Q1", "2026Q2", "2026Q3"],
    ],
    [
      ["01/01/2026", "04/01/2026", "07/01/2026"],
      ["2026Q1", "2026Q2", "2026Q3"],
    ],
    [
      ["1990 [YR1990]", "X1991"],
      ["1990", "1991"],
    ],
  ])("%j shows its own frequency", async (texts, expected) => expect(await values(texts, time("x"))).toEqual(expected));

  test.each<[string[], Frequency]>([
    [["2025", "2026"], 4],
    [["2025-01-01", "2026-01-01"], 4],
    [["2026-01-01", "2026-02-01"], 4],
    [["2026-03-31", "2026-06-30"], 12],
    [["2025M12", "2026M12"], 1],
    [["2026-02-28"], 4],
  ])("%j is not of frequency %i, and conversion is explicit", async (texts, frequency) => {
    expect(await refusal(columnOf(texts), [time("x", frequency)])).toMatchObject({
      code: "D443",
      help: expect.stringContaining("conversion is explicit"),
    });
  });

  test("a single date takes any frequency whose period it opens or closes", async () => {
    const found = await Promise.all(
      ([1, 4, 12] as const).map((frequency) => values(["2025-12-31"], time("x", frequency))),
    );
    expect(found.flat()).toEqual(["2025", "2025Q4", "2025M12"]);
  });

  test("options settle the order, the origin and the frequency", async () => {
    expect(await code(["01/01/2026", "01/02/2026", "01/03/2026"], time("x", 12))).toBe("D441");
    expect(await values(["01/02/2026"], time("x", 12), { dates: "dmy" })).toEqual(["2026M2"]);
    expect(await values(["01/02/2026"], time("x", 12), { dates: "mdy" })).toEqual(["2026M1"]);
    expect(await values(["46112"], time("x", 4), { dates: "excel" })).toEqual(["2026Q1"]);
    expect(await values(["0", "366"], period("x", 12), { dates: "sas" })).toEqual(["1960M1", "1961M1"]);
    expect(await values(["2025-12-31", "2026-12-31"], time("x", 4), { frequency: "quarterly" })).toEqual([
      "2025Q4",
      "2026Q4",
    ]);
  });

  test("a date that is no key falls in the period around it", async () => {
    expect(await values(["2026-02-03", "2026-02-17", ""], period("x", 4))).toEqual(["2026Q1", "2026Q1", null]);
    expect(await values(["Feb-2018", "Apr-2018"], period("x", 4))).toEqual(["2018Q1", "2018Q2"]);
  });

  test.each(["2026-02-30", "2026Q5", "2026M13", "Mar-18", "2025-12-31T23:00:00Z"])("%s is refused", async (text) => {
    expect(await code([text], time("x"))).toBe("D440");
  });
});

describe("labels", () => {
  test("that fold alike are one, spelt as first seen", async () => {
    const { columns } = await read(columnOf([" Real estate ", "Energy", "REAL\u00a0ESTATE"]), [label("x")]);
    expect([columns[0].labels, [...columns[0].values]]).toEqual([
      ["Real estate", "Energy"],
      [0, 1, 0],
    ]);
  });

  test("of a listed dimension match exactly first", async () => {
    expect(await values(["a", "A", "b", "3.0"], label("x", ["A", "a", "B", "3"]))).toEqual(["a", "A", "B", "3"]);
  });

  test("NA is Namibia among codes, and missing among words", async () => {
    expect(await values(["NA", "ZA", "DE"], key(label("x")))).toEqual(["NA", "ZA", "DE"]);
    expect(await values(["NA", "Energy", "Steel"], label("x"))).toEqual([null, "Energy", "Steel"]);
    expect(await values(["NA"], label("x", ["NA", "Europe"]))).toEqual(["NA"]);
    expect(await values(["NA", "Europe"], label("x", ["Europe"]))).toEqual([null, "Europe"]);
    expect(await values(["NA", "Europe"], key(recoded(label("x"), ["NA", "NA"])))).toEqual(["NA", "Europe"]);
  });

  test("are recoded by the first pair that matches", async () => {
    expect(
      await values(["uk", "CPA_C19", "", "FR"], recoded(label("x"), ["UK", "GB"], ["CPA_*", "*"], ["", "none"])),
    ).toEqual(["GB", "C19", "none", "FR"]);
  });
});

test("truth values", async () => {
  expect(await values(["TRUE", "no", "Y", "0", ""], bool("x"))).toEqual([1, 0, 1, 0, null]);
});
