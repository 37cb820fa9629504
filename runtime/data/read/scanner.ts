// What the parts of the scanning kernel share: the layout of its memory, and its place in the text.

import type { FunctionBuilder, Local } from "../../wasm/builder.js";
import { i32, i64, unsigned, type Code, type I32, type I64 } from "../../wasm/instructions.js";

export const MOST_COLUMNS = 4096;
const MOST_CELLS = 65_536;

/** Addresses in the kernel's memory. The arrays from `numbers` to `shapes` are indexed as a batch's are. */
export const ADDRESS = {
  /** Two results: the position after the last row taken, and the count of rows in the batch. */
  results: 0,
  powersOfTen: 64,
  modes: 256,
  /** For each column, a bit for each shape seen in it. */
  shapesSeen: 256 + MOST_COLUMNS,
  numbers: MOST_CELLS,
  starts: MOST_CELLS * 9,
  ends: MOST_CELLS * 13,
  hashes: MOST_CELLS * 17,
  shapes: MOST_CELLS * 21,
  text: MOST_CELLS * 22,
} as const;

const { add, and, eq, ne, sub, ltUnsigned, const: int } = i32;
const timesTen = (value: I64): I64 => i64.mul(value, i64.const(10n));
export const character = (text: string): I32 => int(text.charCodeAt(0));
export const storeByte = (address: I32, value: I32, offset: number): Code => [
  address.code,
  value.code,
  0x3a,
  0,
  unsigned(offset),
];
export const all = (...conditions: I32[]): I32 => conditions.reduce((a, b) => and(a, b));

/** The control flow of a scanner, and its place in the text. */
export class Scanner {
  readonly at: Local<"i32">;
  readonly byte: Local<"i32">;

  constructor(readonly builder: FunctionBuilder) {
    this.at = builder.local("i32");
    this.byte = builder.local("i32");
  }

  moveTo(position: I32): void {
    this.builder.set(this.at, position);
    this.builder.set(this.byte, i32.loadByte(this.at, ADDRESS.text));
  }

  advance(): void {
    this.moveTo(add(this.at, int(1)));
  }

  is(text: string): I32 {
    return eq(this.byte, character(text));
  }

  digit(): I32 {
    return sub(this.byte, character("0"));
  }

  isDigit(): I32 {
    return ltUnsigned(this.digit(), int(10));
  }

  /** `value` with the digit at hand written after it. */
  appendedTo(value: I64): I64 {
    return i64.add(timesTen(value), i64.fromUnsignedI32(this.digit()));
  }

  while(conditions: readonly I32[], body: () => void): void {
    this.builder.emit([0x02, 0x40, 0x03, 0x40, conditions.map((condition) => [i32.eqz(condition).code, 0x0d, 1])]);
    body();
    this.builder.emit([0x0c, 0, 0x0b, 0x0b]);
  }

  /** Leaves the row under way to the general reader. */
  giveUpIf(condition: I32): void {
    this.builder.if(condition, () => this.builder.emit([0x0f]));
  }

  insideCell(stop: I32): I32[] {
    return [ne(this.byte, stop), ne(this.byte, character("\n")), ne(this.byte, character("\r"))];
  }
}

export function markText(scanner: Scanner, index: I32, start: I32): void {
  const address = i32.shl(index, int(2));
  scanner.builder.emit([i32.store(address, start, ADDRESS.starts), i32.store(address, scanner.at, ADDRESS.ends)]);
}
