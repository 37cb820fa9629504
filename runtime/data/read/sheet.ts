// What every file format is reduced to: headers, and batches of untyped cells beneath them. All that follows
// (filters, types, wide layouts) is the same for text files, workbooks and Parquet.

import type { DataPlace, Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Batch } from "./batch.js";
import type { Cell } from "./cells.js";
import type { Delimiter } from "./settings.js";

export interface Sheet {
  readonly headers: readonly string[];
  readonly headerLine?: number;
  /** The line taken for the header looks like data. */
  readonly headless: boolean;
  readonly delimiter?: Delimiter;
  /** The header is in Eurostat's own form, so letters after a number are certainly flags. */
  readonly eurostat: boolean;
  /** All the sheets of the workbook that this one is in. */
  readonly sheets?: readonly string[];
  /** A column's first cells. */
  sample(column: number): Promise<readonly Cell[]>;
  /** Fills `batch` again and again, and calls `consume` each time with the share of the file read so far. */
  read(batch: Batch, consume: (progress: number) => void): Promise<readonly Diagnostic[]>;
  place(line?: number, column?: number): DataPlace;
}

export interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
  /** Set where the file ends in this row, with no line end or inside a quoted cell. */
  readonly ending?: "unterminated" | "unclosed";
}

/** One pass over the rows of a text file or a worksheet, titles and notes included. */
export interface Rows {
  next(): Row | undefined;
  /** Adds rows of `width` cells to `batch`, up to the line `lastLine`, for as long as they need no judgement. */
  scan?(batch: Batch, width: number, lastLine: number): void;
  /** So little is left that it can be held at once and searched for a footer. */
  readonly nearEnd: boolean;
  readonly progress: number;
}

/** Rows in which the table has yet to be found. */
export interface Grid {
  readonly file: string;
  readonly sheet?: string;
  /** Absent for a worksheet, where a row has no length of its own. */
  readonly delimiter?: Delimiter;
  readonly eurostat: boolean;
  /** The first rows that are not blank. */
  readonly head: readonly Row[];
  open(): Rows;
}
