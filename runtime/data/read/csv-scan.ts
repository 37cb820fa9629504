// The fast path of the text reader: ordinary rows go from bytes to a batch in one pass, with no string for a cell.
// It stops at the first row that needs judgement (blank, short, long, or with a line end or quote inside a cell),
// and for the rows that it takes it gives exactly what the general path in csv-rows.ts would.

import { AS_CODE, AS_NUMBER, type Batch } from "./batch.js";
import type { TextStream } from "./encoding.js";
import { longDecimal, POWERS_OF_TEN, Shape } from "./numbers.js";

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

export interface Cursor {
  readonly bytes: Uint8Array;
  position: number;
  /** The line that starts at `position`. */
  line: number;
}

/** Short ASCII cells are quicker to build by hand than to pass to a decoder. */
function textOf(bytes: Uint8Array, start: number, end: number, line: number, stream: TextStream): string {
  if (end - start > 12) return stream.decode(bytes, start, end, line);
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] > 127) return stream.decode(bytes, start, end, line);
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

function mayBeBlank(bytes: Uint8Array, start: number, end: number, delimiter: number): boolean {
  for (let at = start; at < end; at++)
    if (bytes[at] > QUOTE && bytes[at] < 127 && bytes[at] !== delimiter) return false;
  return true;
}

/**
 * Takes rows that start before `limit`, until the batch has `mostRows`. A line end must follow the start of each such
 * row within `bytes`, which is why no loop here checks for the end. Cells beyond the batch's columns must be empty.
 */
export function scanRows(
  cursor: Cursor,
  limit: number,
  delimiter: number,
  width: number,
  batch: Batch,
  mostRows: number,
  stream: TextStream,
): void {
  const { bytes } = cursor;
  const { modes, capacity, numbers, shapes, codes, distinct, lines, others } = batch;
  const columns = modes.length;
  let { position, line } = cursor;
  let row = batch.rows;
  rows: while (position < limit && row < mostRows) {
    let at = position;
    let byte = 0;
    for (let column = 0, index = row; column < width; column++, index += capacity) {
      let stop = delimiter;
      byte = bytes[at];
      if (byte <= QUOTE) {
        while (byte === SPACE) byte = bytes[++at];
        if (byte === QUOTE) {
          stop = QUOTE;
          byte = bytes[++at];
        }
      }
      const start = at;
      const mode = column < columns ? modes[column] : -1;

      if (mode <= 0) {
        while (byte !== stop && byte !== LINE_FEED && byte !== RETURN) byte = bytes[++at];
        if (mode < 0 && at > start) break rows;
      } else if (mode & AS_NUMBER) {
        const negative = byte === MINUS;
        if (negative) byte = bytes[++at];
        const first = at;
        let value = 0;
        let shape: number = Shape.Plain;
        let decimals = 0;
        for (; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
        const whole = at - first;
        if (byte === POINT || (byte === COMMA && stop !== COMMA)) {
          shape = byte === POINT ? Shape.Point : Shape.Comma;
          for (byte = bytes[++at]; (byte - ZERO) >>> 0 < 10; byte = bytes[++at]) value = value * 10 + (byte - ZERO);
          decimals = at - first - whole - 1;
          if (decimals === 3 && whole > 0 && whole < 4 && bytes[first] !== ZERO)
            shape += Shape.DoubtfulPoint - Shape.Point;
        }
        const digits = whole + decimals;
        value = digits > 15 ? longDecimal(bytes, first, at, decimals) : value / POWERS_OF_TEN[decimals];
        if ((byte === stop || byte === LINE_FEED || byte === RETURN) && digits > 0 && value >= 0) {
          numbers[index] = negative ? -value : value;
          shapes[index] = shape;
        } else {
          while (byte !== stop && byte !== LINE_FEED && byte !== RETURN) byte = bytes[++at];
          const missing = at === start || (at === start + 2 && bytes[start] === 78 && bytes[start + 1] === 65); // NA
          numbers[index] = missing ? NaN : others.push(textOf(bytes, start, at, line, stream)) - 1;
          shapes[index] = missing ? Shape.Plain : Shape.Other;
        }
      }
      if (mode >= AS_CODE) {
        let hash = 0;
        for (byte = bytes[(at = start)]; byte !== stop && byte !== LINE_FEED && byte !== RETURN; byte = bytes[++at]) {
          hash = Math.imul(hash ^ byte, 0x9e3779b1);
        }
        const code = distinct[column].find(bytes, start, at, hash);
        codes[index] =
          code >= 0 ? code : distinct[column].add(bytes, start, at, hash, textOf(bytes, start, at, line, stream));
      }

      if (stop === QUOTE) {
        if (byte !== QUOTE) break rows;
        byte = bytes[++at];
      }
      if (column < width - 1 ? byte !== delimiter : byte !== LINE_FEED && byte !== RETURN) break rows;
      at++;
    }
    if (mayBeBlank(bytes, position, at, delimiter)) break;
    position = byte === RETURN && bytes[at] === LINE_FEED ? at + 1 : at;
    lines[row++] = line++;
  }
  cursor.position = position;
  cursor.line = line;
  batch.rows = row;
}
