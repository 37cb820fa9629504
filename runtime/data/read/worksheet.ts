// One sheet of a workbook as a grid. A cell's format says whether its number is a date or a percentage; dates become
// ISO text by arithmetic alone, so that no time zone can move them.

import type { CellObject, WorkBook } from "@e965/xlsx";
import type { Cell } from "./cells.js";
import { headOf } from "./header.js";
import { fromSerial, isoDate } from "./periods.js";
import type { Settings } from "./settings.js";
import type { Grid, Rows } from "./sheet.js";

/** The end of the sheet, in which a footer is looked for. */
const TAIL_ROWS = 200;
const DAYS_FROM_1900_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;

const ERRORS: Readonly<Record<number, string>> = {
  0: "#NULL!",
  7: "#DIV/0!",
  15: "#VALUE!",
  23: "#REF!",
  29: "#NAME?",
  36: "#NUM!",
  42: "#N/A",
};

export interface WorksheetGrid extends Grid {
  readonly sheet: string;
  /** The count of cells. */
  readonly size: number;
}

export function worksheetGrid(
  file: string,
  book: WorkBook,
  sheet: string,
  settings: Settings,
  isDateFormat: (format: string) => boolean,
): WorksheetGrid {
  const epoch = book.Workbook?.WBProps?.date1904 ? DAYS_FROM_1900_TO_1904 : 0;
  const formats = new Map<string, "date" | "percent" | "number">();
  function kindOf(format: string): string {
    // A percent sign in quotes or after a backslash is only shown, and does not scale the number.
    const scales = (): boolean => format.replace(/"[^"]*"|[\\_*]./g, "").includes("%");
    if (!formats.has(format)) formats.set(format, isDateFormat(format) ? "date" : scales() ? "percent" : "number");
    return formats.get(format) ?? "number";
  }

  function convert(cell: CellObject | undefined): Cell {
    if (!cell) return "";
    const { t: type, v: value, f: formula } = cell;
    if (type === "e") return ERRORS[value as number] ?? "#ERROR!";
    if (type === "z" || value === undefined) return formula ? `=${formula}` : "";
    if (value instanceof Date) return Number.isNaN(value.getTime()) ? "#VALUE!" : value.toISOString().slice(0, 10);
    if (typeof value !== "number") return String(value);
    if (!Number.isFinite(value)) return "#NUM!";
    const kind = kindOf(String(cell.z ?? "General"));
    if (kind === "date" && value >= 0 && value <= LAST_SERIAL) return isoDate(fromSerial(value + epoch));
    return kind === "percent" ? { fraction: value } : value;
  }

  const data: (CellObject | undefined)[][] = book.Sheets[sheet]?.["!data"] ?? [];
  const isFilled = (cell: CellObject | undefined): boolean =>
    cell !== undefined && (cell.t !== "z" || cell.f !== undefined);
  const stored: { line: number; cells: (CellObject | undefined)[] }[] = [];
  let size = 0;
  // Sheets are sparse arrays, and `forEach` passes over their holes.
  data.forEach((cells, index) => {
    const length = (cells?.findLastIndex(isFilled) ?? -1) + 1;
    if (length > 0) stored.push({ line: index + 1, cells: cells.slice(0, length) });
    size += length;
  });

  function open(): Rows {
    let index = 0;
    return {
      next() {
        const row = stored[index++];
        return row && { line: row.line, cells: Array.from(row.cells, convert) };
      },
      get nearEnd() {
        return stored.length - index < TAIL_ROWS;
      },
      get progress() {
        return index / stored.length;
      },
    };
  }
  return { file, sheet, size, eurostat: false, head: headOf(open(), settings), open };
}
