// Finds the header among the first rows of a grid, below any titles: by the headers that were asked for, and by
// where words give way to numbers and dates.

import { cellText, foldCell, isBlank, isMissingValue, type Cell } from "./cells.js";
import { parseNumber } from "./numbers.js";
import { parseMoment } from "./periods.js";
import type { Settings } from "./settings.js";
import type { Row, Rows } from "./sheet.js";

const HEAD_ROWS = 120;
const HEAD_CELLS = 20_000;
/** So many columns are enough to tell a header from data. */
const JUDGED_COLUMNS = 40;

export const isBlankRow = (row: Row): boolean => row.cells.every(isBlank);

/** The first rows that are not blank, from the line at which the options start the table. */
export function headOf(rows: Rows, settings: Settings): Row[] {
  const from = settings.headerLine ?? (settings.columns && settings.firstLine) ?? 1;
  const head: Row[] = [];
  for (let cells = 0; head.length < HEAD_ROWS && (cells < HEAD_CELLS || head.length < 12);) {
    const row = rows.next();
    if (!row) break;
    if (row.line >= from && !isBlankRow(row)) cells += head[head.push(row) - 1].cells.length;
    if (row.line === settings.lastLine) break;
  }
  return head;
}

/** A number or a date, as opposed to a word. */
export function isValue(cell: Cell | undefined): boolean {
  if (typeof cell !== "string") return cell !== undefined;
  if (/^-?\d+(?:\.\d+)?$/.test(cell)) return true;
  if (!/\d/.test(cell)) return false;
  const text = cellText(cell);
  return parseMoment(text) !== undefined || parseNumber(text.replace(/ [a-z]{1,2}$/, "")) !== undefined;
}

/** The row length that accounts for the most cells. Single cells count only where there is nothing else. */
export function usualWidth(rows: readonly Row[]): number {
  const cells = new Map<number, number>();
  for (const {
    cells: { length },
  } of rows)
    if (length > 1) cells.set(length, (cells.get(length) ?? 0) + length);
  return [...cells].reduce((most, entry) => (entry[1] > most[1] ? entry : most), [1, 0])[0];
}

/** How many of the folded headers `wanted` a row holds. */
export function countWanted(row: Row, wanted: readonly string[]): number {
  if (wanted.length === 0) return 0;
  const cells = new Set(row.cells.map(foldCell));
  return wanted.filter((header) => cells.has(header)).length;
}

export interface FoundHeader {
  readonly row: Row;
  readonly headless: boolean;
  /** A row above the header that looks like data. */
  readonly dataAbove?: Row;
}

const filled = (row: Row): number => row.cells.filter((cell) => !isBlank(cell)).length;

/** The columns in which the later rows mostly hold numbers or dates. */
function valueColumns(body: readonly Row[]): number[] {
  const width = Math.min(JUDGED_COLUMNS, Math.max(...body.map((row) => row.cells.length)));
  return Array.from({ length: width }, (_, column) => column).filter((column) => {
    const present = body.map((row) => row.cells[column]).filter((cell) => !isMissingValue(cellText(cell)));
    return present.length > 0 && present.filter(isValue).length * 2 >= present.length;
  });
}

/** Whether the numbers in a row are headers all the same: different periods, or a count such as 1, 2, 3. */
function holdsSeries(row: Row): boolean {
  const values = row.cells.slice(0, JUDGED_COLUMNS).filter(isValue).map(cellText);
  const periods = values.every((text) => parseMoment(text) !== undefined) && new Set(values).size === values.length;
  const counts = values.length > 1 && values.every((text, index) => text === String(index + 1));
  return (
    (periods || counts) && (!isValue(row.cells[0]) || (periods && values.length > 1 && values.length === filled(row)))
  );
}

/** Whether the first of a table's rows has words where the next ones have numbers, as a row of units does. */
export function startsWithUnits([first, ...rest]: readonly Row[]): boolean {
  if (rest.length === 0 || first.cells.some(isValue)) return false;
  return valueColumns(rest.slice(0, 5)).some((column) => !isMissingValue(cellText(first.cells[column])));
}

export function findHeader(head: readonly Row[], wanted: readonly string[]): FoundHeader {
  const full = head.filter((row) => filled(row) > 1);
  const later = full.length * 4 > head.length ? full : head;
  const body = later.slice(Math.max(Math.floor(later.length / 2), later.length - 12));
  const columns = valueColumns(body);
  const used = Math.max(...body.map(filled));
  const values = (row: Row): number => columns.filter((column) => isValue(row.cells[column])).length;
  const words = (row: Row): number =>
    columns.filter((column) => !isValue(row.cells[column]) && !isMissingValue(cellText(row.cells[column]))).length;
  const isData = (row: Row | undefined): boolean => row !== undefined && values(row) > words(row);
  // Only an index column, at the left, commonly has no header.
  const isWide = (row: Row): boolean =>
    filled(row) + Number(used > 1 && isBlank(row.cells[0])) >= Math.max(Math.min(used, 2), used * 0.75);
  const isHeading = (row: Row): boolean => isWide(row) && (!isData(row) || holdsSeries(row));

  function byShape(): number {
    const firstWide = Math.max(0, head.findIndex(isWide));
    if (columns.length === 0) return firstWide;
    const startsData = (index: number): boolean =>
      [head[index], head[index + 1] ?? head[index]].every(isData) && head[index + 1]?.line !== head[index].line + 2;
    for (let index = firstWide; index < head.length; index++) {
      const row = head[index];
      if (isHeading(row) && isData(head[index + 1])) {
        // Of two rows of words, the lower one holds units if it repeats itself or has gaps.
        const above = head[index - 1];
        const different = (candidate: Row): number => new Set(candidate.cells.map(foldCell).filter(Boolean)).size;
        return above?.line === row.line - 1 && isHeading(above) && different(above) > different(row)
          ? index - 1
          : index;
      }
      if (used > 2 && isWide(row) && startsData(index)) break;
    }
    return firstWide;
  }

  let index = byShape();
  let most = countWanted(head[index], wanted);
  for (let other = 0; other < head.length && most < wanted.length; other++) {
    const count = countWanted(head[other], wanted);
    // Further down, a row of labels can happen to hold a wanted word: "Price", in a column of variable names.
    const plausible = other < index ? filled(head[other]) > 1 || used === 1 : !isData(head[other]) || count > 1;
    if (count > most && plausible) [index, most] = [other, count];
  }
  const row = head[index];
  const above = head.slice(0, index).filter((other) => isWide(other) && values(other) > 0 && words(other) === 0);
  const certain = above.length > 2 || used > 2 || columns.length > 1;
  return { row, headless: isData(row) && !holdsSeries(row), dataAbove: certain ? above[0] : undefined };
}
