// The WebAssembly kernel that cuts ordinary rows into cells, parses plain numbers and hashes the rest. The same loop
// in JavaScript takes three times as long in a cold process, much of it waiting for the optimiser.

import { ModuleBuilder } from "../../wasm/builder.js";
import { i32, type I32 } from "../../wasm/instructions.js";
import { AS_CODE, AS_NUMBER } from "./batch.js";
import { scanNumber } from "./scan-number.js";
import { ADDRESS, character, markText, Scanner } from "./scanner.js";

/** The mode of a cell beyond the last header. */
export const MUST_BE_EMPTY = 4;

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
  const mode = builder.let(i32.loadByte(column, ADDRESS.modes));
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
      const twoBytes = and(scanner.is("\r"), eq(i32.loadByte(at, ADDRESS.text + 1), character("\n")));
      builder.set(position, add(add(at, int(1)), twoBytes));
      builder.set(row, add(row, int(1)));
      builder.emit([i32.store(int(0), position, ADDRESS.results), i32.store(int(4), row, ADDRESS.results)]);
    });
  });
  return module.bytes(false);
}
