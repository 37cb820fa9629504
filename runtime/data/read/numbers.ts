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
