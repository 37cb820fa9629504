// The XML of one worksheet, row by row, and the styles that its cells refer to. Text is always a string cell, so no
// label can become a formula.

import { DuressError, error } from "../diagnostics/diagnostic.js";
import { grouped, quoted } from "../diagnostics/wording.js";
import type { Value } from "../runtime/result.js";
import { looksLikeFormula } from "./csv.js";
import { widthOf } from "./diagnostics.js";
import { figure, MOST_DECIMALS, needsExponent } from "./figures.js";

export interface Sheet {
  readonly name: string;
  readonly header: readonly string[];
  /** The columns on the left that stay in view; those after them hold values. Absent for a sheet of plain text. */
  readonly labelColumns?: number;
  readonly decimals?: number;
  rows(): Iterable<readonly (Value | undefined)[]>;
}

export const MOST_ROWS = 1_048_576;
export const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
const ROWS_FOR_WIDTHS = 1000;
const [LEAST_WIDTH, MOST_WIDTH] = [9, 70];

export const tooLarge = (sheet: string, things: string, limit: number): DuressError =>
  new DuressError(
    error("D601", `sheet ${quoted(sheet)} would pass Excel's limit of ${grouped(limit)} ${things}`, undefined, {
      help: "write a .csv or .parquet file, or make the output smaller with `sum` or `where`",
    }),
  );

export const XML_START = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
export const SPREADSHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Characters that XML forbids are written as `_x0001_`, and so is an underscore that would be read that way. */
export const escaped = (text: string): string =>
  text.replace(
    /[&<>"\ufffe\uffff]|(?![\t\n])\p{Cc}|_(?=x[\dA-Fa-f]{4}_)/gu,
    (found) => ENTITIES[found] ?? `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );

/** Positions in `cellXfs` below. The style for n decimals is `fixed + n`. */
const STYLE = { plain: 0, quoted: 1, labelHeader: 2, valueHeader: 3, textValue: 4, exponent: 5, fixed: 6 } as const;
const [EXPONENT_FORMAT, FIRST_OWN_FORMAT] = [11, 164];

export function stylesXml(): string {
  const list = (name: string, items: readonly string[]): string =>
    `<${name} count="${items.length}">${items.join("")}</${name}>`;
  const codes = Array.from(
    { length: MOST_DECIMALS + 1 },
    (_, count) => `#,##0${count > 0 ? "." : ""}${"0".repeat(count)}`,
  );
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const style = (format: number, bold: number, more = "", inner = ""): string =>
    `<xf numFmtId="${format}" fontId="${bold}" fillId="0" borderId="${bold}" xfId="0" ${more}>${inner}</xf>`;
  // `quotePrefix` keeps text from becoming a formula even when its cell is edited.
  const header = 'applyFont="1" applyBorder="1" quotePrefix="1"';
  const right = '<alignment horizontal="right"/>';
  return [
    `${XML_START}<styleSheet xmlns="${SPREADSHEET}">`,
    list(
      "numFmts",
      codes.map((code, at) => `<numFmt numFmtId="${FIRST_OWN_FORMAT + at}" formatCode="${code}"/>`),
    ),
    list("fonts", [font(""), font("<b/>")]),
    list(
      "fills",
      ["none", "gray125"].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    list(
      "borders",
      ["<bottom/>", '<bottom style="thin"/>'].map(
        (bottom) => `<border><left/><right/><top/>${bottom}<diagonal/></border>`,
      ),
    ),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", [
      style(0, 0),
      style(0, 0, 'quotePrefix="1"'),
      style(0, 1, header),
      style(0, 1, `${header} applyAlignment="1"`, right),
      style(0, 0, 'quotePrefix="1" applyAlignment="1"', right),
      style(EXPONENT_FORMAT, 0, 'applyNumberFormat="1"'),
      ...codes.map((_, at) => style(FIRST_OWN_FORMAT + at, 0, 'applyNumberFormat="1"')),
    ]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

/** A, B, ..., Z, AA, ... */
const columnLetters = (column: number): string =>
  (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/** A number that is too wide for its column shows as ####, so value columns all have room for the largest. */
function columnWidths({ header, rows, decimals = 0, labelColumns = Infinity }: Sheet): number[] {
  const widths = header.map(widthOf);
  let [count, least, greatest] = [0, 0, 0];
  for (const row of rows()) {
    const measured = count++ < ROWS_FOR_WIDTHS;
    for (const [column, value] of row.entries()) {
      if (typeof value === "number") [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
      else if (measured && value !== undefined) widths[column] = Math.max(widths[column], widthOf(String(value)));
    }
  }
  const forNumbers = Math.max(figure(least, decimals).length, figure(greatest, decimals).length);
  return widths.map((width, column) =>
    Math.min(MOST_WIDTH, Math.max(LEAST_WIDTH, width, column < labelColumns ? 0 : forNumbers) + 2),
  );
}

export function* sheetXml(sheet: Sheet): Generator<string> {
  const { header, labelColumns, decimals = 0 } = sheet;
  const letters = header.map((_, column) => columnLetters(column));

  function cell(value: Value | undefined, column: number, line: number): string {
    if (value === undefined) return "";
    const start = `<c r="${letters[column]}${line}"`;
    if (typeof value === "boolean") return `${start} t="b"><v>${Number(value)}</v></c>`;
    if (typeof value === "number")
      return `${start} s="${needsExponent(value, decimals) ? STYLE.exponent : STYLE.fixed + decimals}"><v>${value}</v></c>`;
    if (value.length > MOST_CHARACTERS) throw tooLarge(sheet.name, "characters in a cell", MOST_CHARACTERS);
    const isLabel = column < (labelColumns ?? Infinity);
    const headerStyle = isLabel ? STYLE.labelHeader : STYLE.valueHeader;
    const bodyStyle = isLabel ? (looksLikeFormula(value) ? STYLE.quoted : STYLE.plain) : STYLE.textValue;
    const text = `<t${/^\s|\s$|\n/.test(value) ? ' xml:space="preserve"' : ""}>${escaped(value)}</t>`;
    return `${start} s="${line === 1 ? headerStyle : bodyStyle}" t="inlineStr"><is>${text}</is></c>`;
  }
  const row = (values: readonly (Value | undefined)[], line: number): string =>
    `<row r="${line}">${values.map((value, column) => cell(value, column, line)).join("")}</row>`;

  const split = labelColumns ? `xSplit="${labelColumns}" activePane="bottomRight"` : 'activePane="bottomLeft"';
  yield `${XML_START}<worksheet xmlns="${SPREADSHEET}"><sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>`;
  yield `<sheetViews><sheetView workbookViewId="0">`;
  yield `<pane ${split} ySplit="1" topLeftCell="${columnLetters(labelColumns ?? 0)}2" state="frozen"/></sheetView></sheetViews><cols>`;
  yield* columnWidths(sheet).map(
    (width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`,
  );
  yield `</cols><sheetData>${row(header, 1)}`;
  let line = 1;
  for (const values of sheet.rows()) yield row(values, ++line);
  yield '</sheetData><pageSetup orientation="landscape" fitToHeight="0"/></worksheet>';
}
