// A few thousand rows on their way from a file to the table, column by column in typed arrays. It is small enough
// to stay in the processor's cache, and is filled again and again.

import type { Cell } from "./cells.js";
import { Distinct } from "./distinct.js";
import { Shape } from "./numbers.js";

/** How a column of the file is wanted. A column that is both read and filtered on can be wanted both ways. */
export const AS_NUMBER = 1;
export const AS_CODE = 2;

const BATCH_CELLS = 16_384;

/** The rows of a batch that the filters have kept: the first `count` of `rows`. */
export interface Kept {
  readonly rows: Int32Array;
  count: number;
}

/** The cell of `row` and `column` is at `column * capacity + row` in `numbers`, `shapes` and `codes`. */
export class Batch {
  readonly capacity: number;
  readonly lines: Int32Array;
  /** A plain number, or for the shape `Other` an index into `others`. */
  readonly numbers: Float64Array;
  readonly shapes: Uint8Array;
  /** For each column, a bit for each shape that may be in it. */
  readonly shapesSeen: Uint8Array;
  readonly others: Cell[] = [];
  readonly codes: Int32Array;
  readonly distinct: readonly Distinct[];
  rows = 0;
  /** The file's last row, if it is in this batch and calls itself a total. */
  total?: { readonly line: number; readonly label: string };
  /** The columns whose mode is not 0. */
  readonly wanted: readonly number[];

  constructor(readonly modes: Uint8Array) {
    this.capacity = Math.max(16, Math.floor(BATCH_CELLS / (modes.length + 1)));
    this.lines = new Int32Array(this.capacity);
    this.numbers = new Float64Array(this.capacity * modes.length);
    this.shapes = new Uint8Array(this.capacity * modes.length);
    this.shapesSeen = new Uint8Array(modes.length);
    this.codes = new Int32Array(this.capacity * modes.length);
    const unused = new Distinct();
    this.distinct = Array.from(modes, (mode) => (mode & AS_CODE ? new Distinct() : unused));
    this.wanted = [...modes.keys()].filter((column) => modes[column] !== 0);
  }

  get full(): boolean {
    return this.rows === this.capacity;
  }

  add(line: number, cells: readonly (Cell | undefined)[]): void {
    for (const column of this.wanted) this.set(this.rows, column, cells[column] ?? "");
    this.lines[this.rows++] = line;
  }

  set(row: number, column: number, cell: Cell): void {
    const index = column * this.capacity + row;
    if (this.modes[column] & AS_CODE) this.codes[index] = this.distinct[column].codeOf(cell);
    if (!(this.modes[column] & AS_NUMBER)) return;
    const plain = typeof cell === "number" && Number.isFinite(cell);
    this.shapes[index] = plain || cell === "" ? Shape.Plain : Shape.Other;
    this.shapesSeen[column] |= 1 << this.shapes[index];
    this.numbers[index] = plain ? cell : cell === "" ? NaN : this.others.push(cell) - 1;
  }

  /** Extends the batch to `rows` rows from consecutive lines, and returns the line after them. */
  numberLines(rows: number, line: number): number {
    const { lines } = this;
    const first = this.rows;
    this.rows = rows;
    for (let row = first; row < rows; row++) lines[row] = line++;
    return line;
  }

  clear(): void {
    this.shapesSeen.fill(0);
    this.rows = 0;
    this.others.length = 0;
  }
}
