// The fast path of the text reader: ordinary rows go from bytes to a batch with no string for a cell. It stops at the
// first row that needs judgement (blank, short, long, or with a line end or quote inside a cell), and for the rows
// that it takes it gives exactly what the general path in csv-rows.ts would.

import { Standalone } from "../../wasm/standalone.js";
import { AS_CODE, AS_NUMBER, type Batch } from "./batch.js";
import type { TextStream } from "./encoding.js";
import { POWERS_OF_TEN, Shape } from "./numbers.js";
import { MUST_BE_EMPTY, scanKernelBytes, type ScanKernel } from "./scan-kernel.js";
import { ADDRESS } from "./scanner.js";

export interface Cursor {
  position: number;
  /** The line that starts at `position`. */
  line: number;
}

/** ASCII cells up to this length are quicker to build by hand than to pass to a decoder. */
const SHORT_CELL_BYTES = 40;

/** The kernel never varies, so one compilation serves every file. */
let compiled: WebAssembly.Module | undefined;

export class RowScanner {
  /** The piece of the file that is being read. */
  readonly text: Uint8Array;
  private readonly kernel: ScanKernel;
  private readonly bytes: Uint8Array;
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    private readonly stream: TextStream,
    private readonly batch: Batch,
    private readonly delimiter: number,
    private readonly width: number,
    textBytes: number,
  ) {
    const standalone = new Standalone<"scan">((compiled ??= new WebAssembly.Module(scanKernelBytes())));
    this.kernel = standalone.routines.scan;
    this.doubles = standalone.cells(Math.ceil((ADDRESS.text + textBytes + 1) / Float64Array.BYTES_PER_ELEMENT));
    this.bytes = new Uint8Array(this.doubles.buffer);
    this.words = new Int32Array(this.doubles.buffer);
    this.text = this.bytes.subarray(ADDRESS.text, ADDRESS.text + textBytes);
    this.doubles.set(POWERS_OF_TEN, ADDRESS.powersOfTen / 8);
    this.bytes.fill(MUST_BE_EMPTY, ADDRESS.modes, ADDRESS.modes + width).set(batch.modes, ADDRESS.modes);
  }

  /** Takes rows that start before `limit`, until the batch has `mostRows`. */
  scan(cursor: Cursor, limit: number, mostRows: number): void {
    const { batch, bytes, words } = this;
    const first = batch.rows;
    words[ADDRESS.results / 4 + 1] = first;
    bytes.fill(0, ADDRESS.shapesSeen, ADDRESS.shapesSeen + this.width);
    this.kernel(cursor.position, limit, this.delimiter, this.width, first, mostRows, batch.capacity);
    const last = words[ADDRESS.results / 4 + 1];
    if (last === first) return;
    cursor.position = words[ADDRESS.results / 4];
    cursor.line = batch.numberLines(last, cursor.line);

    for (const column of batch.wanted) {
      const base = column * batch.capacity;
      const [from, to] = [base + first, base + last];
      if (column >= this.width) for (let row = first; row < last; row++) batch.set(row, column, "");
      else {
        if (batch.modes[column] & AS_CODE) this.takeCodes(column, from, to);
        if (!(batch.modes[column] & AS_NUMBER)) continue;
        batch.numbers.set(this.doubles.subarray(ADDRESS.numbers / 8 + from, ADDRESS.numbers / 8 + to), from);
        batch.shapes.set(bytes.subarray(ADDRESS.shapes + from, ADDRESS.shapes + to), from);
        const seen = bytes[ADDRESS.shapesSeen + column];
        batch.shapesSeen[column] |= seen;
        if (seen & (1 << Shape.Other)) this.takeOthers(from, to);
      }
    }
  }

  private takeCodes(column: number, from: number, to: number): void {
    const { text, words } = this;
    const { codes } = this.batch;
    const distinct = this.batch.distinct[column];
    const [starts, ends, hashes] = [ADDRESS.starts / 4, ADDRESS.ends / 4, ADDRESS.hashes / 4];
    for (let index = from; index < to; index++) {
      const start = words[starts + index];
      const end = words[ends + index];
      const hash = words[hashes + index];
      const code = distinct.find(text, start, end, hash);
      codes[index] = code >= 0 ? code : distinct.add(text, start, end, hash, this.textOf(start, end, index));
    }
  }

  private takeOthers(from: number, to: number): void {
    const { words } = this;
    const { numbers, shapes, others } = this.batch;
    for (let index = from; index < to; index++) {
      if (shapes[index] !== Shape.Other) continue;
      const start = words[ADDRESS.starts / 4 + index];
      const end = words[ADDRESS.ends / 4 + index];
      numbers[index] = others.push(this.textOf(start, end, index)) - 1;
    }
  }

  private textOf(start: number, end: number, index: number): string {
    const { text, batch } = this;
    if (end - start <= SHORT_CELL_BYTES) {
      // oxlint-disable-next-line no-new-array
      const codes = new Array<number>(end - start);
      let bits = 0;
      for (let at = start; at < end; at++) bits |= codes[at - start] = text[at];
      if (bits < 128) return String.fromCharCode(...codes);
    }
    return this.stream.decode(text, start, end, batch.lines[index % batch.capacity]);
  }
}
