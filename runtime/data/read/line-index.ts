// The line of the file that each row of a table came from. Only the breaks in the sequence are stored, so a file read
// whole costs nothing.

import type { Kept } from "./batch.js";

export class LineIndex {
  /** From the row `starts[k]` on, a row's line is the row plus `shifts[k]`. */
  private readonly starts: number[] = [];
  private readonly shifts: number[] = [];

  /** Records the kept rows of a batch, which become the table's rows from `firstRow` on. */
  add(firstRow: number, lines: Int32Array, { rows, count }: Kept): void {
    const unbroken = lines[rows[count - 1]] - lines[rows[0]] === count - 1;
    for (let k = 0; k < (unbroken ? 1 : count); k++) {
      const shift = lines[rows[k]] - firstRow - k;
      if (shift === this.shifts.at(-1)) continue;
      this.starts.push(firstRow + k);
      this.shifts.push(shift);
    }
  }

  lineOf(row: number): number {
    let low = 0;
    for (let high = this.starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= row) low = middle;
      else high = middle - 1;
    }
    return row + this.shifts[low];
  }
}
