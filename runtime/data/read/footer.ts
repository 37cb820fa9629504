// Tells the notes below a table from its last rows. A note that says what it is goes without remark; one that only
// looks like a note goes with a warning; anything that could be a row of data stays.

import { cellText, foldCell, isBlank } from "./cells.js";
import { isValue } from "./header.js";
import type { Row } from "./sheet.js";

const NOTE_WORDS =
  "sources?|(?:foot)?notes?|quellen?|fuente|fonte|bron|legend|disclaimer|last updated?|special values?|(?:available|observation) flags";
const NOTE_OPENING = new RegExp(
  `^(?:©|\\(c\\) |copyright |\\*+ ?\\p{L}|# |\`\`\`|(?:${NOTE_WORDS}) ?:|data (?:extracted|from database))`,
  "iu",
);
const NOTE_HEADING = new RegExp(`^(?:${NOTE_WORDS})$`, "iu");
const TOTAL = /^(?:(?:grand |overall )?totals?|sum|summe|gesamt|insgesamt|totale|totaal):?$/i;

const firstFilled = (row: Row): number => row.cells.findIndex((cell) => !isBlank(cell));
const firstText = (row: Row): string => cellText(row.cells[firstFilled(row)]);

export interface Footer {
  /** Its first row, as an index into the rows searched. */
  readonly start: number;
  readonly text: string;
  readonly certain: boolean;
}

/** `tail` is the file's last rows and `sample` the table's first, both without blank rows. */
export function findFooter(
  tail: readonly Row[],
  sample: readonly Row[],
  columns: number,
  isShort: (row: Row) => boolean,
): Footer | undefined {
  const opensNote = (row: Row): boolean => NOTE_OPENING.test(firstText(row));
  function isSparse(row: Row): boolean {
    const rest = row.cells.slice(firstFilled(row) + 1).filter((cell) => !isBlank(cell));
    if (rest.length === 0 || (isShort(row) && opensNote(row))) return true;
    if (rest.some(isValue)) return rest.length === 1 && firstText(row).endsWith(":");
    return (
      isShort(row) ||
      rest.length + 1 < columns / 2 ||
      (opensNote(row) && sample.some((other) => other.cells.some(isValue)))
    );
  }

  let start = tail.length;
  while (start > 0 && isSparse(tail[start - 1])) start--;
  for (; start < tail.length; start++) {
    const row = tail[start];
    const text = firstText(row);
    const apart = start > 0 && tail[start - 1].line < row.line - 1;
    const above = sample.filter((other) => other.line < row.line).map((other) => other.cells[firstFilled(row)]);
    if (above.some((cell) => foldCell(cell).startsWith(foldCell(text)) || NOTE_OPENING.test(cellText(cell)))) continue;
    if (opensNote(row) || (NOTE_HEADING.test(text) && (apart || isShort(row)))) return { start, text, certain: true };
    if (columns === 1 || isValue(text)) continue;

    const words =
      row.cells
        .map(cellText)
        .join(" ")
        .match(/\p{L}{2,}/gu)?.length ?? 0;
    if (words > 2 && above.length > 0 && above.every(isValue)) return { start, text, certain: true };
    const sentence = words > 5 && above.every((cell) => cellText(cell).length * 1.5 < text.length);
    const whole =
      isShort(row) && !row.ending && words > 3 && (row.cells.length === 1 || /[.!]$/.test(cellText(row.cells.at(-1))));
    if ((apart && words > 1) || sentence || whole) return { start, text, certain: false };
  }
  return undefined;
}

/** The name of a last row that calls itself a total, unless other rows bear that name too. */
export function totalLabel(last: Row, others: readonly Row[]): string | undefined {
  const label = firstText(last);
  const column = firstFilled(last);
  if (!TOTAL.test(label) || !last.cells.some(isValue)) return undefined;
  const above = others.filter((row) => row.line < last.line);
  return above.length === 0 || above.some((row) => foldCell(row.cells[column]) === foldCell(label)) ? undefined : label;
}
