// Text files as people save them: dialects, encodings, titles and notes.

import { describe, expect, test } from "vitest";
import { label, number, read, refusal, rows, shown, time, type Content } from "./support.js";

const COLUMNS = [label("bank"), time("date", 4), number("amount")];
const CLEAN = "bank,date,amount\nCrédit A,2026Q1,1234.5\nBank B,2026Q2,-2\n";
const EXPECTED = [
  ["Crédit A", "2026Q1", 1234.5],
  ["Bank B", "2026Q2", -2],
];

describe("gives the same table as the clean file", () => {
  const utf16 = Buffer.from(`\ufeff${CLEAN}`, "utf16le");
  const variants: Record<string, Content> = {
    "a byte-order mark": `\ufeff${CLEAN}`,
    "UTF-16": utf16,
    "big-endian UTF-16": Buffer.from(utf16).swap16(),
    "UTF-16 with no mark": utf16.subarray(2),
    "Windows-1252": Buffer.from(CLEAN, "latin1"),
    "split accents": CLEAN.normalize("NFD"),
    CRLF: CLEAN.replaceAll("\n", "\r\n"),
    CR: CLEAN.replaceAll("\n", "\r"),
    "no final line end": CLEAN.trimEnd(),
    tabs: CLEAN.replaceAll(",", "\t"),
    bars: CLEAN.replaceAll(",", "|"),
    "semicolons and decimal commas": CLEAN.replaceAll(",", ";").replace("1234.5", "1.234,5"),
    "a sep= line": `sep=;\n${CLEAN.replaceAll(",", ";")}`,
    "quotes and spaces": CLEAN.replace(/[^,\n]+/g, ' "$&" '),
    "trailing delimiters": CLEAN.replaceAll("\n", ",\n"),
    "trailing delimiters in the rows only": CLEAN.replace(/(\d)\n/g, "$1,\n"),
    "blank rows": CLEAN.replaceAll("\n", "\n\n,,\n  \n"),
    "title rows": `Loans, by bank\nExported,2026-07-01\n\n${CLEAN}`,
    "a padded title": `Loans,,\n,,\n${CLEAN}`,
    "a row of group names": `,Reported,\n${CLEAN}`,
    comments: `# made by hand\n${CLEAN.replace("Bank B", "# revised\nBank B")}`,
    "a source note": `${CLEAN}Source: ECB, own calculations`,
    "padded notes": `${CLEAN},,\nNotes:,,\nFigures are provisional,,\n`,
    "headers in another case": CLEAN.replace("bank,date,amount", " BANK,Date ,Amount"),
  };
  test.each(Object.keys(variants))("with %s", async (name) => {
    const table = await read(variants[name], COLUMNS);
    expect(shown(table)).toEqual(EXPECTED);
    expect(table.warnings).toEqual([]);
  });
});

test("Windows-1252 has the euro sign, and other encodings can be named", async () => {
  expect(await rows(Buffer.from("a,b\n\x80 area,1\n", "latin1"), [label("a")])).toEqual([["€ area"]]);
  const cyrillic = Buffer.from("a,b\n\xc1\xe0\xed\xea,1\n", "latin1");
  expect(await rows(cyrillic, [label("a")], { encoding: "windows-1251" })).toEqual([["Банк"]]);
});

test("a quoted cell may hold delimiters, quotes and line ends, and lines are still counted", async () => {
  const table = await read('a,b\n"x, ""y""\nz",1\n5" pipe,2\n"Big" Bank,3\n', [label("a"), number("b")]);
  expect(shown(table)).toEqual([
    ['x, "y"\nz', 1],
    ['5" pipe', 2],
    ['"Big" Bank', 3],
  ]);
  expect(table.place(1, 1)).toEqual({ file: "data.csv", line: 4, column: "b" });
});

test("a single column is not split at its spaces or decimal commas", async () => {
  expect(await rows("bank\nBank A\nBank B\n", [label("bank")])).toEqual([["Bank A"], ["Bank B"]]);
  expect(await rows("t\n2026 Q1\n2026 Q2\n", [time("t")])).toEqual([["2026Q1"], ["2026Q2"]]);
  expect(await rows("x\n1,5\n2,25\n3\n", [number("x")])).toEqual([[1.5], [2.25], [3]]);
});

test("semicolons inside the cells of a comma-separated file separate nothing", async () => {
  expect(await rows("a,b\nx;y;z,1\nu;v;w,2\n", [number("b")])).toEqual([[1], [2]]);
});

test("columns may be aligned with spaces, with or without a header", async () => {
  expect(await rows("  y    x\n 1.5   2\n 2.5  30\n", [number("y"), number("x")])).toEqual([
    [1.5, 2],
    [2.5, 30],
  ]);
  const options = { delimiter: "spaces", first_line: 3, columns: ["y", "x"] };
  expect(await rows("Some prose, 1\nand more\n 1 2\n3\t4\n", [number("x")], options)).toEqual([[2], [4]]);
});

test("options choose the lines of the header and the data", async () => {
  const file = "a,b\n1,2\nx,y\nEUR,EUR\n3,4\n5,6\nend\n";
  expect(await rows(file, [number("y")], { header_line: 3, first_line: 5, last_line: 6 })).toEqual([[4], [6]]);
  expect(await rows("a,a\n1,2\n", [number("y")], { header_line: 1, columns: ["x", "y"] })).toEqual([[2]]);
});

test("an exact header is preferred to one that differs in case", async () => {
  expect(await rows("r,R\n1,2\n", [number("R"), number("r")])).toEqual([[2, 1]]);
});

describe("the last row", () => {
  const start = "bank,date,amount\nBanco de Sabadell S.A.,2026Q1,1\n";
  test.each(["Bank B,2026Q2", "Bank B,2026Q2\n", "Bank", "Banco de Sabadell S.", "Bank of New York Mel", "12"])(
    "is truncated, not a note, when it is %j",
    async (last) => {
      expect(await refusal(start + last, COLUMNS)).toMatchObject({ code: "D413", place: { line: 3 } });
      const table = await read(start + last, COLUMNS, { truncated: "skip" });
      expect([table.rows, table.warnings[0].code]).toEqual([1, "D414"]);
    },
  );

  test("is data when only its values are missing", async () => {
    expect(await rows("bank,x,y\nA,1,2\nBank of New York,,\n", [label("bank"), number("x")])).toEqual([
      ["A", 1],
      ["Bank of New York", null],
    ]);
  });

  test("is a total only when told so", async () => {
    const file = "bank,x\nA,1\nB,2\nTotal,3\n";
    expect(await rows(file, [number("x")], { totals: "skip" })).toEqual([[1], [2]]);
    expect(await rows(file, [number("x")], { totals: "keep" })).toEqual([[1], [2], [3]]);
    expect(await rows(file, [label("bank", ["A", "B", "Total"])])).toHaveLength(3);
  });
});

test("short rows are padded only on request", async () => {
  expect(await rows("a,b,c\n1,2\n3,4,5\n6\n", [number("c")], { short_rows: "pad" })).toEqual([[null], [5], [null]]);
});

test("a row shifted by an unquoted comma is an error even if its last cell is empty", async () => {
  expect(await refusal("a,b,c\nx,1,\ny,1,234,\nz,2,\n", [number("b")])).toMatchObject({
    code: "D415",
    place: { line: 3 },
  });
});
