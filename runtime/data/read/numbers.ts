// Numbers as people write them. A cell is read without knowing its column's decimal mark, and says what it shows
// about that mark, so that the column can decide.

/** What a number's spelling shows about the decimal mark. */
export const Shape = {
  /** Nothing: `1234`, or a number that the file stores as such. */
  Plain: 0,
  /** `1.5`, `0.123`, `1,234,567` */
  Point: 1,
  /** `1,5`, `1.234,5` */
  Comma: 2,
  /** `1.234`, which is read as a decimal until the column decides. */
  DoubtfulPoint: 3,
  /** `1,234`, likewise. */
  DoubtfulComma: 4,
  /** Not parsed yet. */
  Other: 5,
} as const;

export interface WrittenNumber {
  readonly value: number;
  readonly shape: number;
  readonly percent: boolean;
}

const DOUBTFUL = /^[1-9]\d{0,2}[.,]\d{3}$/;
const UNGROUPED = /^(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?$/i;
const GROUPED = /^([1-9]\d{0,2}([.,'’ \u2009])\d{3}(?:\2\d{3})*)(?:([.,])(\d*))?$/;
/** Lakhs and crores: 12,34,567. */
const INDIAN = /^([1-9]\d?(,)(?:\d\d,)+\d{3})(?:(\.)(\d*))?$/;

function unsigned(text: string): { value: number; shape: number } | undefined {
  if (UNGROUPED.test(text)) {
    const doubtful = DOUBTFUL.test(text);
    if (text.includes(","))
      return { value: Number(text.replace(",", ".")), shape: doubtful ? Shape.DoubtfulComma : Shape.Comma };
    return {
      value: Number(text),
      shape: doubtful ? Shape.DoubtfulPoint : text.includes(".") ? Shape.Point : Shape.Plain,
    };
  }
  const match = GROUPED.exec(text) ?? INDIAN.exec(text);
  if (!match) return undefined;
  const [, whole, separator, mark, fraction = ""] = match;
  if (mark === separator) return undefined;
  const shape =
    mark === "." || separator === "," ? Shape.Point : mark === "," || separator === "." ? Shape.Comma : Shape.Plain;
  return { value: Number(`${whole.replaceAll(separator, "")}.${fraction}`), shape };
}

/** Reads trimmed text. A negative number may be written `-5`, `−5`, `(5)` or `5-`. */
export function parseNumber(text: string): WrittenNumber | undefined {
  const bracketed = text[0] === "(" && text.endsWith(")");
  let digits = bracketed ? text.slice(1, -1) : text;
  const percent = digits.endsWith("%");
  if (percent) digits = digits.slice(0, -1).trimEnd();
  let negative = bracketed;
  if (!bracketed) {
    const first = digits[0];
    negative = first === "-" || first === "−" || first === "–";
    if (negative || first === "+") digits = digits.slice(1);
    else if (digits.endsWith("-")) [negative, digits] = [true, digits.slice(0, -1)];
  }
  const number = unsigned(digits);
  return number && { value: negative ? -number.value : number.value, shape: number.shape, percent };
}

/** The value of a doubtful number such as `1,234` whose mark turns out to separate thousands. */
export const asThousands = (value: number): number => Math.round(value * 1000);

/** Every one is exact, so dividing a whole number below 2^53 by it rounds correctly (Clinger 1990). */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LETTER_E = 101;

/** The rounding error of `a * b`, exactly (Dekker 1971). */
function productError(a: number, b: number): number {
  const aHigh = a * 134217729 - (a * 134217729 - a);
  const bHigh = b * 134217729 - (b * 134217729 - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The correctly rounded value of `(head * scale + tail) / divisor`, from exact parts. It is NaN where that lies so near
 * halfway between two doubles that only exact arithmetic can tell.
 */
function roundedQuotient(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const low = productError(head, scale) + tail;
  const quotient = high / divisor;
  const correction = (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
  const value = quotient + correction * (1 + 1e-12);
  return value === quotient + correction * (1 - 1e-12) ? value : NaN;
}

/**
 * Parses the bytes of a number as programs print it, with up to 19 significant digits or a small exponent, into
 * `numbers[index]` and `shapes[index]`. Returns false for anything that needs `parseNumber`.
 */
export function longNumber(
  bytes: Uint8Array,
  start: number,
  end: number,
  numbers: Float64Array,
  shapes: Uint8Array,
  index: number,
): boolean {
  const negative = bytes[start] === MINUS;
  const first = negative ? start + 1 : start;
  let head = 0;
  let tail = 0;
  let scale = 1;
  let mark = -1;
  let at = first;
  for (; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) {
      if (mark >= 0 || (bytes[at] !== POINT && bytes[at] !== COMMA)) break;
      mark = at;
    } else if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      scale *= 10;
    }
  }
  const digits = at - first - Number(mark >= 0);
  let decimals = mark < 0 ? 0 : at - mark - 1;
  if (at < end) {
    // Only `e-05` and its like: a positive exponent is rare in a large file.
    const tens = bytes[at + 2] - ZERO;
    const ones = bytes[at + 3] - ZERO;
    if (end !== at + 4 || (bytes[at] | 32) !== LETTER_E || bytes[at + 1] !== MINUS || tens >>> 0 > 9 || ones >>> 0 > 9)
      return false;
    decimals += tens * 10 + ones;
  } else if (digits <= 15) return false;
  if (digits === 0 || scale > 1e4 || decimals > 22) return false;
  const value = roundedQuotient(head, scale, tail, POWERS_OF_TEN[decimals]);
  numbers[index] = negative ? -value : value;
  if (Number.isNaN(value)) return false;
  shapes[index] = mark < 0 ? Shape.Plain : bytes[mark] === POINT ? Shape.Point : Shape.Comma;
  return true;
}
