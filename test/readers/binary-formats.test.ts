// Workbooks and Parquet: stored numbers and dates, the choice of sheet, limits and damage.

import fc from "fast-check";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { parquetWriteBuffer } from "hyparquet-writer";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { DuressError } from "../../diagnostics/diagnostic.js";
import { readTable } from "../../runtime/data/read/index.js";
import { bool, failureOf, label, number, percent, read, refusal, rows, shown, time, where } from "./support.js";
import { declaringSize, formatted, workbook } from "./workbooks.js";

describe("a workbook", () => {
  const date = (serial: number) => formatted(serial, "yyyy-mm-dd");

  test.each(["xlsx", "xls"] as const)("in %s has titles, dates, percentages and errors", async (format) => {
    const sheet = [
      ["Rates"],
      [],
      ["date", "rate", "ok"],
      [date(46112), formatted(0.07, "0.0%"), true],
      [date(46203), { t: "e", v: 42 } as const, false],
      [],
      ["Source: ECB"],
    ];
    const table = await read(workbook({ Data: sheet }, format), [
      time("date", 4),
      percent("rate"),
      number("rate"),
      bool("ok"),
    ]);
    expect(shown(table)).toEqual([
      ["2026Q1", 7, 0.07, 1],
      ["2026Q2", null, null, 0],
    ]);
    expect(table.place(1, 1)).toEqual({ file: "data.csv", sheet: "Data", line: 5, cell: "B5", column: "rate" });
  });

  test("may count its dates from 1904", async () => {
    expect(await rows(workbook({ Data: [["date"], [date(46112 - 1462)]] }, "xlsx", true), [time("date", 12)])).toEqual([
      ["2026M3"],
    ]);
  });

  test("does not scale a number whose percent sign is only decoration", async () => {
    expect(await rows(workbook({ Data: [["x"], [formatted(5.2, '0.0"%"')]] }), [percent("x")])).toEqual([[5.2]]);
  });

  test("keeps a stored number whatever the decimal mark", async () => {
    expect(await rows(workbook({ Data: [["x"], [1.234], ["2,5"]] }), [number("x")], { decimal: "," })).toEqual([
      [1.234],
      [2.5],
    ]);
  });

  test("names the file, sheet, cell and content of an unreadable date", async () => {
    expect(
      await refusal(
        workbook({
          Macro: [
            ["date", "x"],
            [date(46112), 1],
            ["end of June", 2],
          ],
        }),
        [time("date", 4)],
      ),
    ).toMatchObject({
      message: 'expected a period or date in column "date", but found "end of June"',
      place: { file: "data.csv", sheet: "Macro", cell: "A3" },
    });
  });

  test.each(["<f>1+1</f>", "<f>1+1</f><v></v>", "<f>1+1</f><v/>"])(
    "refuses the uncalculated formula %s",
    async (formula) => {
      const parts = unzipSync(workbook({ Data: [["x"], [1], [777]] }));
      const name = "xl/worksheets/sheet1.xml";
      parts[name] = strToU8(strFromU8(parts[name]).replace("<v>777</v>", formula));
      expect(await refusal(zipSync(parts), [number("x")])).toMatchObject({ code: "D431", place: { cell: "A3" } });
    },
  );

  test("opens at the sheet that has the columns, or at the one named", async () => {
    const book = workbook({
      Notes: [["Read me"]],
      One: [
        ["x", "y"],
        [1, 2],
      ],
      Two: [
        ["x", "z"],
        [3, 4],
      ],
    });
    expect(await rows(book, [number("x"), number("z")])).toEqual([[3, 4]]);
    expect(await rows(book, [number("x")], { sheet: " two" })).toEqual([[3]]);
  });

  test("that is too large is refused unread", async () => {
    let requested = 0;
    const read = (target: Uint8Array): number => (
      target.set([0x50, 0x4b, 3, 4]),
      (requested += target.length),
      target.length
    );
    const [problem] = await failureOf(
      readTable({ name: "big.xlsx", size: 31e6, read }, { columns: [number("x")], filters: [], options: {} }),
    );
    expect([problem.code, requested < 1e5]).toEqual(["D404", true]);
  });

  test("that expands beyond the size it declares is refused", async () => {
    expect((await refusal(declaringSize(workbook({ Data: [["x"], [1]] }), 10), [number("x")])).code).toBe("D403");
  });
});

function parquet(codec: "SNAPPY" | "GZIP" = "SNAPPY"): Uint8Array {
  const count = 9000;
  const each = <T>(value: (row: number) => T): T[] => Array.from({ length: count }, (_, row) => value(row));
  const columnData = [
    { name: "id", type: "INT64" as const, data: each((row) => 9_007_199_254_740_993n + BigInt(row)) },
    { name: "Bank", type: "STRING" as const, data: each((row) => `b${row % 3}`) },
    { name: "date", type: "TIMESTAMP" as const, data: each((row) => new Date(Date.UTC(2026, 3 * (row % 4), 1))) },
    { name: "amount", type: "DOUBLE" as const, data: each((row) => (row === 1 ? null : row / 7)) },
    { name: "secured", type: "BOOLEAN" as const, data: each((row) => row % 2 === 0) },
  ];
  const compressors = { GZIP: (bytes: Uint8Array) => new Uint8Array(gzipSync(bytes)) };
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 4000, codec, compressors }));
}

describe("a Parquet file", () => {
  const request = [label("id"), label("bank"), time("date", 4), number("amount"), bool("secured")];

  test.each(["SNAPPY", "GZIP"] as const)("compressed with %s is read across its row groups", async (codec) => {
    const found = await rows(parquet(codec), request);
    expect(found[1]).toEqual(["9007199254740994", "b1", "2026Q2", null, 0]);
    expect(found[8999]).toEqual(["9007199254749992", "b2", "2026Q4", 8999 / 7, 0]);
  });

  test("is filtered, and its rows are its lines", async () => {
    const table = await read(parquet(), [number("amount")], {}, [
      where("bank", "==", "b2"),
      where("amount", ">=", 1000),
    ]);
    expect([table.rows, table.place(0, 0).line]).toEqual([667, 7002]);
  });
});

const SOUND = {
  xlsx: workbook({ Data: [["amount"], [1], [2]] }),
  xls: workbook({ Data: [["amount"], [1], [2]] }, "xls"),
  parquet: parquet(),
};

test.each(["xlsx", "xls", "parquet"] as const)("a damaged %s file raises nothing but a DuressError", async (format) => {
  const sound = SOUND[format];
  const damage = fc.tuple(fc.nat(sound.length - 1), fc.nat(255), fc.boolean());
  await fc.assert(
    fc.asyncProperty(damage, async ([at, byte, cut]) => {
      const attempt = read(cut ? sound.subarray(0, at) : sound.with(at, byte), [number("amount")]);
      await attempt.catch((failure: unknown) => expect(failure).toBeInstanceOf(DuressError));
    }),
    { seed: 3, numRuns: 60 },
  );
});
