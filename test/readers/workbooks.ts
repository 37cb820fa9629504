// Makes workbooks in memory for the tests.

import { utils, write, type BookType, type CellObject } from "@e965/xlsx";

export type Entry = string | number | boolean | null | CellObject;

export const formatted = (value: number, format: string): CellObject => ({ t: "n", v: value, z: format });

export function workbook(sheets: Record<string, Entry[][]>, bookType: BookType = "xlsx", date1904 = false): Uint8Array {
  const book = utils.book_new();
  for (const [name, rows] of Object.entries(sheets)) utils.book_append_sheet(book, utils.aoa_to_sheet(rows), name);
  book.Workbook = { WBProps: { date1904 } };
  return new Uint8Array(write(book, { type: "array", bookType, compression: true }));
}

/** Changes the size that an archive declares for its first sheet. */
export function declaringSize(bytes: Uint8Array, size: number): Uint8Array {
  const copy = Buffer.from(bytes);
  const directoryEntry = copy.lastIndexOf("xl/worksheets/sheet1.xml") - 46;
  copy.writeUInt32LE(size, directoryEntry + 24);
  return copy;
}
