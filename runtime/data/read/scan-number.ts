// The part of the scanning kernel that parses a number. What it gives is the double that `Number` would.

import type { FunctionBuilder } from "../../wasm/builder.js";
import { f64, i32, i64, select, type F64, type I32, type I64 } from "../../wasm/instructions.js";
import { POWERS_OF_TEN, Shape } from "./numbers.js";
import { ADDRESS, all, character, markText, storeByte, type Scanner } from "./scanner.js";

const { add, and, eq, ne, or, sub, lt, ltUnsigned, const: int } = i32;
const toDouble = (value: I64): F64 => ({ type: "f64", code: [value.code, 0xb9] });
const divide = (a: F64, b: F64): F64 => ({ type: "f64", code: [a.code, b.code, 0xa3] });
const subtract = (a: F64, b: F64): F64 => ({ type: "f64", code: [a.code, b.code, 0xa1] });
const isBelow = (a: I64, b: bigint): I32 => ({ type: "i32", code: [a.code, i64.const(b).code, 0x53] });
/** What `toDouble` rounded off. */
const lostIn = (value: I64): F64 => toDouble({ type: "i64", code: [value.code, toDouble(value).code, 0xb0, 0x7d] });

/** The rounding error of `a * b`, exactly (Dekker 1971). */
function productError(builder: FunctionBuilder, a: F64, b: F64): F64 {
  const [[aHigh, aLow], [bHigh, bLow]] = [a, b].map((whole) => {
    const scaled = f64.mul(whole, f64.const(134217729));
    const high = builder.let(subtract(scaled, subtract(scaled, whole)));
    return [high, subtract(whole, high)];
  });
  const leading = subtract(f64.mul(aHigh, bHigh), f64.mul(a, b));
  return [f64.mul(aHigh, bLow), f64.mul(aLow, bHigh), f64.mul(aLow, bLow)].reduce((x, y) => f64.add(x, y), leading);
}

/** Correctly rounded, or NaN where it lies so near halfway between two doubles that only exact arithmetic can tell. */
function roundedQuotient(builder: FunctionBuilder, digits: I64, divisor: F64): F64 {
  const high = builder.let(toDouble(digits));
  const quotient = builder.let(divide(high, divisor));
  const rest = subtract(subtract(high, f64.mul(quotient, divisor)), productError(builder, quotient, divisor));
  const correction = builder.let(divide(f64.add(rest, lostIn(digits)), divisor));
  const corrected = (factor: number): F64 => f64.add(quotient, f64.mul(correction, f64.const(factor)));
  return select(f64.eq(corrected(1 + 1e-12), corrected(1 - 1e-12)), corrected(1 + 1e-12), f64.const(NaN));
}

const powerOfTen = (exponent: I32): F64 => f64.load(i32.shl(exponent, int(3)), ADDRESS.powersOfTen);

/**
 * The size of a number as programs print it, with up to 19 significant digits or an exponent such as `e-05`, or else
 * NaN. Its `count` digits run from `first` to the scanner, and `decimals` of them follow the mark.
 */
function scanLongNumber(scanner: Scanner, stop: I32, first: I32, count: I32, decimals: I32): F64 {
  const { builder, at } = scanner;
  const end = builder.let(at);
  const value = builder.let(i64.const(0n));
  scanner.moveTo(first);
  scanner.while([lt(at, end), isBelow(value, 9n * 10n ** 17n)], () => {
    builder.if(scanner.isDigit(), () => builder.set(value, scanner.appendedTo(value)));
    scanner.advance();
  });
  const fits = builder.let(all(eq(at, end), ne(count, int(0))));
  const places = builder.let(decimals);
  builder.if(and(fits, eq(or(scanner.byte, int(32)), character("e"))), () => {
    scanner.advance();
    builder.set(fits, scanner.is("-"));
    for (const worth of [10, 1])
      builder.if(fits, () => {
        scanner.advance();
        builder.set(fits, scanner.isDigit());
        builder.set(places, add(places, i32.mul(scanner.digit(), int(worth))));
      });
    builder.if(fits, () => scanner.advance());
  });
  const size = builder.let(f64.const(NaN));
  builder.if(all(fits, i32.eqz(all(...scanner.insideCell(stop))), lt(places, int(POWERS_OF_TEN.length))), () =>
    builder.set(size, roundedQuotient(builder, value, builder.let(powerOfTen(places)))),
  );
  return size;
}

/** Up to fifteen digits are exact as a whole number, so that one division rounds correctly. What is not parsed is `Other`. */
export function scanNumber(scanner: Scanner, stop: I32, start: I32, index: I32, column: I32): void {
  const { builder, at, byte } = scanner;
  const negative = builder.let(scanner.is("-"));
  builder.if(negative, () => scanner.advance());
  const first = builder.let(at);
  const value = builder.let(i64.const(0n));
  const takeDigits = (): void =>
    scanner.while([scanner.isDigit()], () => {
      builder.set(value, scanner.appendedTo(value));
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
  });
  const store = (size: F64): void => {
    const sign = f64.fromI32(sub(int(1), add(negative, negative)));
    builder.emit(f64.store(i32.shl(index, int(3)), f64.mul(size, sign), ADDRESS.numbers));
  };
  builder.if(
    and(i32.eqz(all(...scanner.insideCell(stop))), ltUnsigned(sub(add(whole, decimals), int(1)), int(15))),
    () => {
      store(divide(toDouble(value), powerOfTen(decimals)));
      const doubtful = all(
        eq(decimals, int(3)),
        ltUnsigned(sub(whole, int(1)), int(3)),
        ne(i32.loadByte(first, ADDRESS.text), character("0")),
      );
      builder.set(shape, add(shape, i32.mul(doubtful, int(Shape.DoubtfulPoint - Shape.Point))));
    },
    () => {
      const size = scanLongNumber(scanner, stop, first, add(whole, decimals), decimals);
      builder.if(
        f64.eq(size, size),
        () => store(size),
        () => {
          scanner.while(scanner.insideCell(stop), () => scanner.advance());
          const letter = (offset: number, text: string): I32 =>
            eq(i32.loadByte(start, ADDRESS.text + offset), character(text));
          const missing = or(eq(at, start), all(eq(sub(at, start), int(2)), letter(0, "N"), letter(1, "A")));
          builder.set(shape, select(missing, int(Shape.Plain), int(Shape.Other)));
          builder.emit(f64.store(i32.shl(index, int(3)), f64.const(NaN), ADDRESS.numbers));
          markText(scanner, index, start);
        },
      );
    },
  );
  builder.emit(storeByte(index, shape, ADDRESS.shapes));
  builder.emit(
    storeByte(column, or(i32.loadByte(column, ADDRESS.shapesSeen), i32.shl(int(1), shape)), ADDRESS.shapesSeen),
  );
}
