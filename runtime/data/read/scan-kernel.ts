// The WebAssembly kernel that cuts ordinary rows into cells, parses plain numbers and hashes the rest. The same loop
// in JavaScript takes three times as long in a cold process, much of it waiting for the optimiser.

import { ModuleBuilder, type FunctionBuilder, type Local } from "../../wasm/builder.js";
import { f64, i32, i64, select, unsigned, type Code, type F64, type I32, type I64 } from "../../wasm/instructions.js";
import { AS_CODE, AS_NUMBER } from "./batch.js";
import { Shape } from "./numbers.js";

/** The mode of a cell beyond the last header. */
export const MUST_BE_EMPTY = 4;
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

/**
 * Takes rows that start before `limit`, from the batch's row `row` up to `mostRows`. A line end must follow the start
 * of each such row, which is why no loop checks for the end of the text.
 */
export type ScanKernel = (
  position: number,
  limit: number,
  delimiter: number,
  width: number,
  row: number,
  mostRows: number,
  capacity: number,
) => void;

const { add, and, eq, ne, or, sub, lt, ltUnsigned, const: int } = i32;
const character = (text: string): I32 => int(text.charCodeAt(0));
const loadByte = (address: I32, offset: number): I32 => ({
  type: "i32",
  code: [address.code, 0x2d, 0, unsigned(offset)],
});
const storeByte = (address: I32, value: I32, offset: number): Code => [
  address.code,
  value.code,
  0x3a,
  0,
  unsigned(offset),
];
const timesTen = (value: I64): I64 => ({ type: "i64", code: [value.code, i64.const(10n).code, 0x7e] });
const toDouble = (value: I64): F64 => ({ type: "f64", code: [value.code, 0xb9] });
const divide = (a: F64, b: F64): F64 => ({ type: "f64", code: [a.code, b.code, 0xa3] });
const all = (...conditions: I32[]): I32 => conditions.reduce((a, b) => and(a, b));

/** The control flow of a scanner, and its place in the text. */
class Scanner {
  readonly at: Local<"i32">;
  readonly byte: Local<"i32">;

  constructor(readonly builder: FunctionBuilder) {
    this.at = builder.local("i32");
    this.byte = builder.local("i32");
  }

  moveTo(position: I32): void {
    this.builder.set(this.at, position);
    this.builder.set(this.byte, loadByte(this.at, ADDRESS.text));
  }

  advance(): void {
    this.moveTo(add(this.at, int(1)));
  }

  is(text: string): I32 {
    return eq(this.byte, character(text));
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

function markText(scanner: Scanner, index: I32, start: I32): void {
  const address = i32.shl(index, int(2));
  scanner.builder.emit([i32.store(address, start, ADDRESS.starts), i32.store(address, scanner.at, ADDRESS.ends)]);
}

/** Up to fifteen digits are exact as a whole number, so that one division rounds correctly. All else is `Other`. */
function scanNumber(scanner: Scanner, stop: I32, start: I32, index: I32, column: I32): void {
  const { builder, at, byte } = scanner;
  const negative = builder.let(scanner.is("-"));
  builder.if(negative, () => scanner.advance());
  const first = builder.let(at);
  const value = builder.let(i64.const(0n));
  const digit = sub(byte, character("0"));
  const takeDigits = (): void =>
    scanner.while([ltUnsigned(digit, int(10))], () => {
      builder.set(value, i64.add(timesTen(value), i64.fromUnsignedI32(digit)));
      scanner.advance();
    });
  takeDigits();
  const whole = builder.let(sub(at, first));
  const shape = builder.let(int(Shape.Plain));
  const decimals = builder.let(int(0));
  builder.if(or(scanner.is("."), and(scanner.is(","), ne(byte, stop))), () => {
    builder.set(shape, select(scanner.is("."), int(Shape.Point), int(Shape.Comma)));
    scanner.advance();
    takeDigits();
    builder.set(decimals, sub(sub(at, first), add(whole, int(1))));
    const doubtful = all(
      eq(decimals, int(3)),
      ltUnsigned(sub(whole, int(1)), int(3)),
      ne(loadByte(first, ADDRESS.text), character("0")),
    );
    builder.set(shape, add(shape, i32.mul(doubtful, int(Shape.DoubtfulPoint - Shape.Point))));
  });
  const address = i32.shl(index, int(3));
  builder.if(
    and(i32.eqz(all(...scanner.insideCell(stop))), ltUnsigned(sub(add(whole, decimals), int(1)), int(15))),
    () => {
      const magnitude = divide(toDouble(value), f64.load(i32.shl(decimals, int(3)), ADDRESS.powersOfTen));
      builder.emit(
        f64.store(address, f64.mul(magnitude, f64.fromI32(sub(int(1), add(negative, negative)))), ADDRESS.numbers),
      );
    },
    () => {
      scanner.while(scanner.insideCell(stop), () => scanner.advance());
      const letter = (offset: number, text: string): I32 => eq(loadByte(start, ADDRESS.text + offset), character(text));
      const missing = or(eq(at, start), all(eq(sub(at, start), int(2)), letter(0, "N"), letter(1, "A")));
      builder.set(shape, select(missing, int(Shape.Plain), int(Shape.Other)));
      builder.emit(f64.store(address, f64.const(NaN), ADDRESS.numbers));
      markText(scanner, index, start);
    },
  );
  builder.emit(storeByte(index, shape, ADDRESS.shapes));
  builder.emit(storeByte(column, or(loadByte(column, ADDRESS.shapesSeen), i32.shl(int(1), shape)), ADDRESS.shapesSeen));
}

function scanLabel(scanner: Scanner, stop: I32, start: I32, index: I32): void {
  const { builder } = scanner;
  const hash = builder.let(int(0));
  scanner.moveTo(start);
  scanner.while(scanner.insideCell(stop), () => {
    builder.set(hash, i32.mul(add(hash, scanner.byte), int(0x9e3779b1)));
    scanner.advance();
  });
  builder.emit(i32.store(i32.shl(index, int(2)), hash, ADDRESS.hashes));
  markText(scanner, index, start);
}

/** Leaves the scanner on the byte after the cell. */
function scanCell(scanner: Scanner, delimiter: I32, index: I32, column: I32): void {
  const { builder, at } = scanner;
  const stop = builder.let(delimiter);
  builder.if(i32.le(scanner.byte, character('"')), () => {
    scanner.while([scanner.is(" ")], () => scanner.advance());
    builder.if(scanner.is('"'), () => {
      builder.set(stop, character('"'));
      scanner.advance();
    });
  });
  const start = builder.let(at);
  const mode = builder.let(loadByte(column, ADDRESS.modes));
  builder.if(
    and(mode, int(AS_NUMBER | AS_CODE)),
    () => {
      builder.if(and(mode, int(AS_NUMBER)), () => scanNumber(scanner, stop, start, index, column));
      builder.if(and(mode, int(AS_CODE)), () => scanLabel(scanner, stop, start, index));
    },
    () => {
      scanner.while(scanner.insideCell(stop), () => scanner.advance());
      scanner.giveUpIf(and(eq(mode, int(MUST_BE_EMPTY)), ne(at, start)));
    },
  );
  builder.if(ne(stop, delimiter), () => {
    scanner.giveUpIf(ne(scanner.byte, stop));
    scanner.advance();
  });
}

export function scanKernelBytes(): Uint8Array<ArrayBuffer> {
  const module = new ModuleBuilder();
  const parameters = ["i32", "i32", "i32", "i32", "i32", "i32", "i32"] as const;
  module.routine("scan", parameters, (builder, position, limit, delimiter, width, row, mostRows, capacity) => {
    const scanner = new Scanner(builder);
    const { at, byte } = scanner;
    scanner.while([lt(position, limit), lt(row, mostRows)], () => {
      // A row with no visible ASCII character may be blank.
      scanner.moveTo(position);
      const invisible = or(eq(byte, delimiter), i32.eqz(ltUnsigned(sub(byte, character("#")), int(127 - 35))));
      scanner.while([invisible], () => {
        scanner.giveUpIf(or(scanner.is("\n"), scanner.is("\r")));
        scanner.advance();
      });

      scanner.moveTo(position);
      const index = builder.let(row);
      builder.loop(int(0), width, 1, (column) => {
        scanCell(scanner, delimiter, index, column);
        builder.if(
          lt(add(column, int(1)), width),
          () => {
            scanner.giveUpIf(ne(byte, delimiter));
            scanner.advance();
          },
          () => scanner.giveUpIf(i32.eqz(or(scanner.is("\n"), scanner.is("\r")))),
        );
        builder.set(index, add(index, capacity));
      });
      const twoBytes = and(scanner.is("\r"), eq(loadByte(at, ADDRESS.text + 1), character("\n")));
      builder.set(position, add(add(at, int(1)), twoBytes));
      builder.set(row, add(row, int(1)));
      builder.emit([i32.store(int(0), position, ADDRESS.results), i32.store(int(4), row, ADDRESS.results)]);
    });
  });
  return module.bytes(false);
}
