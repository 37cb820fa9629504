// The first rows of a data file, as the readers of a run see them.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { bytes, counted } from "../../../diagnostics/wording.js";
import { cellText } from "../../../runtime/data/read/cells.js";
import { describeFile } from "../../../runtime/data/read/index.js";
import { openSheet } from "../../../runtime/data/read/open.js";
import { settingsOf } from "../../../runtime/data/read/settings.js";
import type { ByteSource, ReadOptions } from "../../../runtime/data/table.js";
import type { Preview } from "./protocol.js";

const MOST_ROWS = 100;
const MOST_COLUMNS = 100;

export async function previewOf(source: ByteSource, sheetName?: string): Promise<Preview> {
  const given: ReadOptions = sheetName === undefined ? {} : { sheet: sheetName };
  // A fault further down the file need not hide its first rows.
  const described = await describeFile(source, given).catch((failure: unknown) =>
    failure instanceof DuressError ? failure : Promise.reject(failure),
  );
  const description = described instanceof DuressError ? undefined : described;
  const sheet = await openSheet(source, settingsOf(description?.options ?? given, source.name));
  const headers = sheet.headers.slice(0, MOST_COLUMNS);
  const columns = await Promise.all(headers.map((_, column) => sheet.sample(column)));
  const length = Math.min(MOST_ROWS, description?.rows ?? Infinity, Math.max(0, ...columns.map((all) => all.length)));
  return {
    headers,
    types: description && headers.map((name) => description.columns.find(({ header }) => header === name)?.type ?? ""),
    rows: Array.from({ length }, (_, row) => columns.map((cells) => cellText(cells[row]))),
    facts: [
      described instanceof DuressError ? described.message : counted(described.rows, "row"),
      counted(sheet.headers.length, "column"),
      source.size < 1e6 ? `${Math.ceil(source.size / 1e3)} kB` : bytes(source.size),
      ...(length === description?.rows ? [] : [`showing the first ${counted(length, "row")}`]),
      ...(headers.length < sheet.headers.length ? [`showing the first ${MOST_COLUMNS} columns`] : []),
    ],
    sheets: sheet.sheets ?? [],
    sheet: sheet.place().sheet,
  };
}
