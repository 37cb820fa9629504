// Opens an xlsx or xls workbook and chooses its sheet. A workbook is parsed whole, so its size is checked first.

import type { WorkBook } from "@e965/xlsx";
import { DuressError } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { ByteSource } from "../table.js";
import { entriesOf, verify } from "./archive.js";
import { foldCell } from "./cells.js";
import { tableIn } from "./grid.js";
import type { Settings } from "./settings.js";
import type { Sheet } from "./sheet.js";
import { worksheetGrid } from "./worksheet.js";

export const MOST_WORKBOOK_BYTES = 30e6;
export const MOST_EXPANDED_BYTES = 150e6;

function checkArchive(bytes: Uint8Array, site: messages.Site): void {
  const entries = entriesOf(bytes);
  if (!entries.some(({ name }) => /(?:^|\/)(?:workbook\.(?:xml|bin)|content\.xml)$/i.test(name))) {
    throw new DuressError(messages.foreignFile(site, "zip"));
  }
  if (entries.reduce((sum, { size }) => sum + size, 0) > MOST_EXPANDED_BYTES) {
    throw new DuressError(messages.workbookTooLarge(site, "expanded", MOST_EXPANDED_BYTES));
  }
  entries.forEach(verify);
}

/** Runs a step that can fail in any way on a damaged file. */
function guarded<T>(site: messages.Site, step: () => T): T {
  try {
    return step();
  } catch (failure) {
    throw failure instanceof DuressError ? failure : new DuressError(messages.damagedFile(site, "workbook", failure));
  }
}

function sheetNamed(name: string, book: WorkBook, site: messages.Site): string {
  const names = book.SheetNames;
  const match = names.includes(name) ? name : names.find((other) => foldCell(other) === foldCell(name));
  if (match === undefined) throw new DuressError(messages.unknownSheet(site, name, names));
  return match;
}

export async function openWorkbook(source: ByteSource, settings: Settings, wanted?: readonly string[]): Promise<Sheet> {
  const site = { place: { file: source.name } };
  if (source.size > MOST_WORKBOOK_BYTES)
    throw new DuressError(messages.workbookTooLarge(site, "stored", MOST_WORKBOOK_BYTES));
  const bytes = new Uint8Array(source.size);
  source.read(bytes, 0);
  if (bytes[0] === 0x50) guarded(site, () => checkArchive(bytes, site));

  const { read, SSF } = await import("@e965/xlsx");
  // `sheetStubs` keeps a formula that was never calculated, so that it is not taken for an empty cell.
  const options = {
    type: "array",
    dense: true,
    cellNF: true,
    cellText: false,
    cellHTML: false,
    sheetStubs: true,
  } as const;
  const book = guarded(site, () => read(bytes, options));
  const sheets = book.SheetNames;
  const gridOf = (name: string) => guarded(site, () => worksheetGrid(source.name, book, name, settings, SSF.is_date));
  if (settings.sheet !== undefined)
    return { ...tableIn(gridOf(sheetNamed(settings.sheet, book, site)), settings, wanted ?? []), sheets };

  const visible = sheets.filter((_, index) => !book.Workbook?.Sheets?.[index]?.Hidden);
  const grids = visible
    .map(gridOf)
    .filter(({ head }) => head.length > 0 && (settings.headerLine ?? head[0].line) === head[0].line);
  if (grids.length === 0) {
    throw new DuressError(
      settings.headerLine ? messages.noHeaderLine(site, settings.headerLine) : messages.noRows(site),
    );
  }
  const tables = grids.map((grid) => {
    const table = tableIn(grid, settings, wanted ?? []);
    const headers = new Set(table.headers.map(foldCell));
    return {
      table,
      name: grid.sheet,
      size: grid.size,
      matches: wanted?.filter((header) => headers.has(header)).length ?? 0,
    };
  });
  const complete = tables.filter(({ matches }) => matches === wanted?.length);
  if (complete.length > 1)
    throw new DuressError(
      messages.severalSheets(
        site,
        complete.map(({ name }) => name),
      ),
    );
  return { ...tables.sort((a, b) => b.matches - a.matches || b.size - a.size)[0].table, sheets };
}
