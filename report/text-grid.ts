// Sets text in columns for a terminal of a given width. Columns that do not fit continue in a block below.

import { printable, widthOf } from "./diagnostics.js";

export interface TextStyle {
  /** The terminal's columns. */
  readonly width: number;
  readonly colour: boolean;
}

const CODES = { bold: "1", faint: "2", good: "32", bad: "1;31" } as const;

export const paint = ({ colour }: Pick<TextStyle, "colour">, tone: keyof typeof CODES, text: string): string =>
  colour && text !== "" ? `\u001b[${CODES[tone]}m${text}\u001b[0m` : text;

export interface TextGrid {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The number of columns on the left that name the row. Every block repeats them. */
  readonly labelColumns: number;
}

const GAP = 2;
const LEAST_CUT_WIDTH = 12;

const total = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width + GAP, 0);

/** Cuts out the middle, because long labels tend to differ at their ends. */
function shortened(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  const characters = [...text];
  for (let kept = Math.min(width, characters.length) - 1; ; kept--) {
    const end = kept >> 1;
    const cut = [...characters.slice(0, kept - end), "…", ...characters.slice(characters.length - end)].join("");
    if (widthOf(cut) <= width) return cut;
  }
}

/** Narrows the widest label columns until they leave `room` or can give no more. */
function narrowed(widths: readonly number[], room: number): number[] {
  let most = Math.min(room, Math.max(0, ...widths));
  const capped = (): number[] => widths.map((width) => Math.min(width, Math.max(most, LEAST_CUT_WIDTH)));
  while (most > LEAST_CUT_WIDTH && total(capped()) > room) most--;
  return capped();
}

/** Splits columns into as few blocks as fit, of about the same length. */
function blocksOf(widths: readonly number[], room: number): number[][] {
  function fill(most: number): number[][] {
    const blocks: number[][] = [];
    let used = Infinity;
    for (const [column, width] of widths.entries()) {
      if (used + width > room || blocks.at(-1)!.length === most) [blocks[blocks.length], used] = [[], 0];
      blocks.at(-1)!.push(column);
      used += width + GAP;
    }
    return blocks;
  }
  const full = fill(Infinity);
  const even = fill(Math.ceil(widths.length / full.length));
  return even.length === full.length ? even : full;
}

export function gridLines({ header, rows, labelColumns }: TextGrid, style: TextStyle): string[] {
  const cells = [header, ...rows].map((row) => row.map(printable));
  const natural = header.map((_, column) => Math.max(...cells.map((row) => widthOf(row[column]))));
  const valueWidths = natural.slice(labelColumns).map((width) => Math.min(width, Math.max(24, style.width >> 1)));
  const forValues = Math.max(...valueWidths, Math.min(total(valueWidths) - GAP, style.width >> 1));
  const labelWidths = narrowed(natural.slice(0, labelColumns), style.width - forValues);
  const widths = [...labelWidths, ...valueWidths];

  function cell(row: readonly string[], column: number): string {
    const text = shortened(row[column], widths[column]);
    const padding = " ".repeat(widths[column] - widthOf(text));
    return column < labelColumns ? text + padding : padding + text;
  }

  return blocksOf(valueWidths, style.width - total(labelWidths)).flatMap((block, at) => {
    const columns = [...labelWidths.keys(), ...block.map((column) => column + labelColumns)];
    const [top, ...body] = cells.map((row) =>
      columns
        .map((column) => cell(row, column))
        .join(" ".repeat(GAP))
        .trimEnd(),
    );
    const rule = paint(style, "faint", "─".repeat(total(columns.map((column) => widths[column])) - GAP));
    return [...(at > 0 ? [""] : []), top, rule, ...body];
  });
}

/** Breaks prose at spaces. Lines after the first start with `indent`. */
export function wrapped(text: string, width: number, indent = ""): string[] {
  const lines: string[] = [];
  for (const word of text.trim().split(/\s+/).map(printable)) {
    if (lines.length === 0) lines.push(word);
    else if (widthOf(lines.at(-1)!) + 1 + widthOf(word) > width) lines.push(indent + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}
