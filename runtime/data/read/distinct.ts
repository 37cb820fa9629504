// The different cells of a column, each with a code. Labels, periods and filters are then worked out once for each
// different cell, and a cell that repeats never becomes a string.

import type { Cell } from "./cells.js";
import { HashSlots } from "./hash-slots.js";

function doubled<T extends Int32Array | Uint8Array>(array: T, least: number): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(least, array.length * 2));
  larger.set(array);
  return larger;
}

/** A cell that arrives both as bytes and as text gets two codes, which is harmless: codes are never compared. */
export class Distinct {
  readonly cells: Cell[] = [];
  private readonly byValue = new Map<Cell, number>();
  private readonly table = new HashSlots();
  /** For each code, where its bytes start and end in `arena`. */
  private bounds = new Int32Array(16);
  private arena = new Uint8Array(64);
  private arenaEnd = 0;

  codeOf(cell: Cell): number {
    let code = this.byValue.get(cell);
    if (code === undefined) this.byValue.set(cell, (code = this.cells.push(cell) - 1));
    return code;
  }

  /** The code of bytes seen before, or -1. */
  find(bytes: Uint8Array, start: number, end: number, hash: number): number {
    const { table, bounds, arena } = this;
    for (let slot = table.first(hash); slot >= 0; slot = table.next(hash, slot)) {
      const code = table.entryAt(slot);
      let stored = bounds[2 * code];
      if (bounds[2 * code + 1] - stored !== end - start) continue;
      let at = start;
      while (at < end && arena[stored++] === bytes[at]) at++;
      if (at === end) return code;
    }
    return -1;
  }

  add(bytes: Uint8Array, start: number, end: number, hash: number, text: string): number {
    const code = this.cells.push(text) - 1;
    if (2 * code + 2 > this.bounds.length) this.bounds = doubled(this.bounds, 2 * code + 2);
    if (this.arenaEnd + end - start > this.arena.length) this.arena = doubled(this.arena, this.arenaEnd + end - start);
    this.bounds[2 * code] = this.arenaEnd;
    for (let at = start; at < end; at++) this.arena[this.arenaEnd++] = bytes[at];
    this.bounds[2 * code + 1] = this.arenaEnd;
    this.table.add(hash, code);
    return code;
  }
}
