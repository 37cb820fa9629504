// Single cells before they have a type: their text, the marks that mean "missing", and recoding.

import { foldLabel, type ColumnRequest } from "../table.js";

/** A worksheet number in a percent format. It is stored as 0.052 and shown as 5.2%. */
export interface PercentCell {
  readonly fraction: number;
}

/** Workbooks and Parquet store numbers as such; their dates arrive as ISO text. */
export type Cell = string | number | PercentCell;

/** Moves the decimal point in the text, because 0.07 * 100 is 7.000000000000001. */
export function inPercent(fraction: number): number {
  const [digits, exponent] = fraction.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + 2}`);
}

const BEYOND_ASCII = /[^ -~]/;

/** The cell's text without the differences that nobody can see: outer spaces, no-break spaces, split accents. */
export function cellText(cell: Cell | undefined): string {
  if (typeof cell === "string") {
    if (!BEYOND_ASCII.test(cell)) return cell.trim();
    return cell
      .replace(/[\u00a0\u202f]/g, " ")
      .replaceAll("\0", "")
      .replaceAll("\u200b", "")
      .replace(/\r\n?/g, "\n")
      .trim()
      .normalize("NFC");
  }
  if (cell === undefined) return "";
  return typeof cell === "number" ? String(cell) : `${inPercent(cell.fraction)}%`;
}

export const foldCell = (cell: Cell | undefined): string => foldLabel(cellText(cell));
export const isBlank = (cell: Cell | undefined): boolean =>
  cell === undefined || (typeof cell === "string" && cell.trim() === "");

/** Missing in a column of any type. */
export const MISSING_LABELS: ReadonlySet<string> = new Set(["", "#n/a", "n/a", ":"]);

/** Missing where a number, period or truth value is expected. A dash is not here: accountants write it for zero. */
const MISSING_VALUES: ReadonlySet<string> = new Set([
  ...MISSING_LABELS,
  "na",
  "n.a.",
  "<na>",
  "nan",
  "nat",
  "null",
  ".",
  "..",
  "...",
]);

export function isMissingValue(text: string, further: readonly string[] = []): boolean {
  const folded = text.toLowerCase();
  return MISSING_VALUES.has(folded) || further.some((mark) => foldCell(mark) === folded);
}

/** Matches whole texts as labels match, with a `*` for any text. */
export function wildcard(pattern: string): RegExp {
  const parts = cellText(pattern)
    .split("*")
    .map((part) => part.replace(/[\\^$.+?()[\]{}|]/g, "\\$&"));
  return new RegExp(`^${parts.join("(.*)")}$`, "isu");
}

/** Gives the new text of the first pair that matches, if one does. */
export function recoder(pairs: ColumnRequest["recode"] = []): (text: string) => string | undefined {
  if (pairs.length === 0) return () => undefined;
  const rules = pairs.map(([old, replacement]) => ({ pattern: wildcard(old), replacement }));
  return (text) => {
    for (const { pattern, replacement } of rules) {
      const match = pattern.exec(text);
      let star = 0;
      if (match) return replacement.replace(/\*/g, () => match[++star] ?? "*").trim();
    }
    return undefined;
  };
}
