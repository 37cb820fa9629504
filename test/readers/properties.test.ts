// Seeded properties of the text reader. Tables are repeated until they are long enough for the fast path, the pieces
// of the file and the batches all to come into play.

import fc from "fast-check";
import { expect, test } from "vitest";
import { DuressError } from "../../diagnostics/diagnostic.js";
import { declarationFor } from "../../report/declaration.js";
import { PIECE_BYTES, TAIL_BYTES } from "../../runtime/data/read/csv-rows.js";
import { describeFile } from "../../runtime/data/read/index.js";
import { across, cells, label, number, period, read, rows, shown, sourceOf, time, where } from "./support.js";

const seed = 20_260_101;
const text = (units: string[], maxLength: number) => fc.string({ unit: fc.constantFrom(...units), maxLength });
const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
const amount = fc.oneof(
  fc.integer(),
  finite,
  fc.integer().map((cents) => cents / 100),
  fc.constant(null),
);
const name = text([..."abc é€ж,;\t|\"'\n#1"], 8).map((middle) => `x${middle}x`);

const dialect = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf8", "marked", "utf16le"),
  decimal: fc.constantFrom(".", ","),
  quoteAll: fc.boolean(),
  trailing: fc.boolean(),
  finalLineEnd: fc.boolean(),
  title: fc.boolean(),
  blankRows: fc.boolean(),
});

test("a table survives every dialect, with each row's line", async () => {
  const table = fc.array(fc.tuple(name, amount, name), { minLength: 1, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(table, dialect, fc.constantFrom(1, 1, 1500), async (base, form, repeats) => {
      const expected = Array.from({ length: repeats }, () => base).flat();
      const quote = (cell: string): string =>
        form.quoteAll || /["\n]/.test(cell) || cell.includes(form.delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const lineOf = (row: string[]): string =>
        row.map(quote).join(form.delimiter) + (form.trailing ? form.delimiter : "");
      const lines = [...(form.title ? ["Loans by bank", ""] : []), lineOf(["a", "x", "b"])];
      let line = lines.length + 1;
      const starts = expected.map(([a, x, b], row) => {
        if (form.blankRows && row % 5 === 1) line += Number(lines.push(row % 2 ? "" : form.delimiter.repeat(2)) > 0);
        lines.push(lineOf([a, String(x ?? "").replace(".", form.decimal), b]));
        const start = line;
        line += (a + b).split("\n").length;
        return start;
      });
      const content =
        (form.encoding === "utf8" ? "" : "\ufeff") + lines.join(form.lineEnd) + (form.finalLineEnd ? form.lineEnd : "");
      const found = await read(
        Buffer.from(content, form.encoding === "utf16le" ? "utf16le" : "utf8"),
        [label("a"), number("x"), label("b")],
        { decimal: form.decimal },
      );
      expect(JSON.stringify(shown(found))).toBe(JSON.stringify(expected));
      expect(starts.every((start, row) => found.place(row, 0).line === start)).toBe(true);
    }),
    { seed, numRuns: 150 },
  );
});

test("a piece of the file may end at any byte of a row", async () => {
  const awkward = '"é, ""q""\r\nz",-12.5\r\n"plain",7\r\n';
  for (let shift = 0; shift <= awkward.length + 2; shift++) {
    const fillers = Math.floor((PIECE_BYTES - 100) / 25);
    const start = `a,x\r\n${`${"f".repeat(21)},1\r\n`.repeat(fillers)}`;
    const padding = `${"p".repeat(PIECE_BYTES - start.length - shift - 4)},2\r\n`;
    const table = await read(start + padding + awkward + "g,3\r\n".repeat(TAIL_BYTES / 4), [label("a"), number("x")]);
    expect(shown(table).slice(fillers + 1, fillers + 4)).toEqual([
      ['é, "q"\nz', -12.5],
      ["plain", 7],
      ["g", 3],
    ]);
    expect(table.place(fillers + 3, 0).line).toBe(fillers + 6);
  }
});

test("a row may be longer than a piece of the file", async () => {
  const plain = "a,1\n".repeat(20_000);
  const found = await rows(`k,x\n${plain}${"w".repeat(2 * PIECE_BYTES)},2\n${plain}`, [number("x")]);
  expect([found.length, found[20_000]]).toEqual([40_001, [2]]);
});

test("numbers of any length are correctly rounded", async () => {
  const digits = fc.tuple(
    fc.bigInt({ min: 1n, max: 10n ** 21n }),
    fc.nat(24),
    fc.nat(6),
    fc.constantFrom("", "", "e-05", "E-12", "e+3"),
  );
  const written = digits.map(([whole, point, cut, exponent]) => {
    const all = String(whole)
      .slice(cut)
      .padStart(point + 1, "0");
    return `${all.slice(0, all.length - point)}.${all.slice(all.length - point)}${exponent}`;
  });
  // Whole numbers just beyond 2^53 lie exactly halfway between doubles.
  const halfway = fc.bigInt({ min: 2n ** 53n, max: 2n ** 56n }).map(String);
  const printed = fc.tuple(fc.integer(), fc.integer({ min: 1 })).map(([a, b]) => String(a / b));
  const texts = fc.sample(fc.oneof(written, halfway, printed, finite.map(String)), { seed, numRuns: 100_000 });
  const { columns } = await read(`k,x\n${texts.map((cell) => `a,${cell}\n`).join("")}`, [number("x")], {
    decimal: ".",
  });
  expect(texts.filter((cell, row) => columns[0].values[row] !== Number(cell))).toEqual([]);
});

test("the fast path and the general one agree on any cell", async () => {
  const cell = text([...'0011259.,-+e% "NA\u00a0'], 7);
  const outcome = (content: string, row: number): Promise<unknown> =>
    read(content, [number("x"), label("k")], { delimiter: ";", decimal: "," }).then(
      (table) => [table.rows, shown(table)[row]],
      (failure: DuressError) => failure.diagnostics[0].code,
    );
  const filler = `${"f".repeat(100)};1\n`.repeat(200);
  await fc.assert(
    fc.asyncProperty(cell, cell, async (k, x) => {
      const row = `k${k};${x}\n`;
      expect(await outcome(`k;x\na;1\n${row}${filler}z;1\n`, 1)).toEqual(
        await outcome(`k;x\na;1\n${filler}${row}z;1\n`, 201),
      );
    }),
    { seed, numRuns: 600 },
  );
});

test("a file cut anywhere never loses a row in silence", async () => {
  const whole =
    "bank,date,amount\nFirst National Bank of Omaha,2026Q1,10\nBank of New York Mellon Corp.,2026Q2,20\nING,2026Q3,30\n";
  for (let length = whole.indexOf("\n") + 2; length < whole.length; length++) {
    const cut = whole.slice(0, length);
    const table = await read(cut, [label("bank"), number("amount")]).catch(
      (failure: unknown) => void expect(failure).toBeInstanceOf(DuressError),
    );
    if (table) expect([cut, table.rows]).toEqual([cut, cut.trimEnd().split("\n").length - 1]);
  }
});

test("damaged input raises nothing but a DuressError", async () => {
  const sound = new TextEncoder().encode(
    'Title\n\nk,t,x,2020,2021\n"a, b",2026Q1,1.5,1,2\nc,2026Q2,"1,000.5",3,4\nSource: us\n',
  );
  const edits = fc.array(
    fc.tuple(fc.nat(sound.length - 1), fc.oneof(fc.nat(255), fc.constantFrom(0, 9, 10, 13, 32, 34, 44, 59))),
    { maxLength: 8 },
  );
  const damaged = fc
    .tuple(edits, fc.nat(sound.length * 2))
    .map(([changes, length]) => changes.reduce((bytes, [at, byte]) => bytes.with(at, byte), sound).subarray(0, length));
  const scrambled = text([...',;\t"\n\r \\#kxt1.', "2020", "Total", "sep="], 30);
  await fc.assert(
    fc.asyncProperty(fc.oneof(damaged, scrambled, fc.uint8Array()), async (content) => {
      const attempts = [
        read(content, [label("k"), time("t"), number("x")], {}, [where("x", ">", 0)]),
        read(content, [label("k"), across(period("")), cells()], { truncated: "skip" }),
        describeFile(sourceOf(content), {}).then((description) => declarationFor(description, "data.csv")),
      ];
      for (const result of await Promise.allSettled(attempts)) {
        if (result.status === "rejected" && !(result.reason instanceof DuressError)) throw result.reason;
      }
    }),
    { seed, numRuns: 2000 },
  );
});
