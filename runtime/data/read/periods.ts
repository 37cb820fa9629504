// The spellings of a period or date that occur in data files. One cell often cannot tell its frequency or the order
// of its day and month, so this only takes a cell apart; calendar.ts decides for the whole column.

import type { PeriodFault } from "../../../diagnostics/reading.js";
import type { Settings } from "./settings.js";

export interface Moment {
  /** A `month` is written `2026M12`. A `stamp` such as `202612` may also stand for the quarter or year it ends. */
  readonly kind: "year" | "quarter" | "month" | "stamp" | "date";
  readonly year: number;
  /** The first month of the period, from 1. */
  readonly month: number;
  readonly day: number;
  /** For `01/02/2026`: it is held as day first, and may turn out to be month first. */
  readonly swappable?: boolean;
}

const MONTHS = [
  "january",
  "february",
  "march",
  "april",
  "may",
  "june",
  "july",
  "august",
  "september",
  "october",
  "november",
  "december",
];
const DAY_MILLISECONDS = 86_400_000;

export const daysIn = (year: number, month: number): number => new Date(Date.UTC(year, month, 0)).getUTCDate();
export const exists = ({ year, month, day }: Moment): boolean =>
  month >= 1 && month <= 12 && day >= 1 && (day <= 28 || day <= daysIn(year, month));
export const swapped = (moment: Moment): Moment =>
  moment.swappable ? { ...moment, month: moment.day, day: moment.month } : moment;

function monthNumber(name: string): number {
  return /^\d/.test(name) ? Number(name) : MONTHS.findIndex((month) => month.startsWith(name)) + 1;
}

const moment = (kind: Moment["kind"], year: string, month = "1", day = "1"): Moment => ({
  kind,
  year: Number(year),
  month: monthNumber(month),
  day: Number(day),
});
const quarter = (year: string, within: string): Moment => moment("quarter", year, String(Number(within) * 3 - 2));

/** Each is tried on lower-case text with no time of day. `x2026` is how R writes a header, `yr2026` the World Bank. */
const SPELLINGS: readonly (readonly [RegExp, (...parts: string[]) => Moment])[] = [
  [/^(?:x|yr?)?([12]\d{3})(?:\.0+| \[yr\d{4}\])?$/, (year) => moment("year", year)],
  [/^x?([12]\d{3})[-\s:._/]*q([1-4])$/, quarter],
  [/^([12]\d{3})([-/.])(\d\d?)\2(\d\d?)$/, (year, _, month, day) => moment("date", year, month, day)],
  [/^x?([12]\d{3})[-\s:._/]*m(\d\d?)$/, (year, month) => moment("month", year, month)],
  [/^(?:q([1-4])|([1-4])q)[-\s:._/]*([12]\d{3})$/, (after, before, year) => quarter(year, after ?? before)],
  [/^([12]\d{3})[-/]?(\d\d)(?:\.0+)?$/, (year, month) => moment("stamp", year, month)],
  [/^([12]\d{3})(\d\d)(\d\d)(?:\.0+)?$/, (year, month, day) => moment("date", year, month, day)],
  [/^(\d\d?)\.(\d\d?)\.([12]\d{3})$/, (day, month, year) => ({ ...moment("date", year, month, day), swappable: true })],
  [
    /^(\d\d?)([-/])(\d\d?)\2([12]\d{3})$/,
    (day, _, month, year) => ({ ...moment("date", year, month, day), swappable: true }),
  ],
  [/^(\d\d?)[-/]([12]\d{3})$/, (month, year) => moment("stamp", year, month)],
  [/^([a-z]{3,9})[-\s./,]*([12]\d{3})$/, (month, year) => moment("stamp", year, month)],
  [/^([12]\d{3})[-\s./]*([a-z]{3,9})$/, (year, month) => moment("stamp", year, month)],
  [/^(\d\d?)[-\s./]*([a-z]{3,9})[-\s./,]*([12]\d{3})$/, (day, month, year) => moment("date", year, month, day)],
  [/^([a-z]{3,9})[-\s.]+(\d\d?)[-\s,]+([12]\d{3})$/, (month, day, year) => moment("date", year, month, day)],
];

const TIME_OF_DAY = /[t ]\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m|z|utc|[-+]\d\d(?::?\d\d)?)?$/;
/** Midnight of the first of a month east of Greenwich, converted to UTC, falls in the month before. */
const LATE_IN_UTC = /[t ](?:1[0-9]|2[0-3]):[03]0(?::00(?:\.0+)?)? ?(?:z|utc|\+00:?00)$/i;

/** The ISO date of a count of days from 1970. */
export const isoDate = (days: number): string => new Date(days * DAY_MILLISECONDS).toISOString().slice(0, 10);

/** Spreadsheets count a 29 February 1900 that never was. */
export const fromSerial = (serial: number): number => Math.floor(serial + 1e-6) - (serial < 60 ? 25_568 : 25_569);

export function parseMoment(text: string, dates?: Settings["dates"]): Moment | undefined {
  if (text.length < 1 || text.length > 40) return undefined;
  if ((dates === "excel" || dates === "sas") && /^-?\d{1,5}(?:\.\d+)?$/.test(text)) {
    return parseMoment(isoDate(dates === "excel" ? fromSerial(Number(text)) : Math.floor(Number(text)) - 3653));
  }
  const bare = text.toLowerCase().replace(TIME_OF_DAY, "");
  for (const [pattern, build] of SPELLINGS) {
    const match = pattern.exec(bare);
    if (!match) continue;
    const found = build(...match.slice(1));
    if (!exists(found) && !exists(swapped(found))) return undefined;
    return bare.length < text.length && LATE_IN_UTC.test(text) && found.day === daysIn(found.year, found.month)
      ? undefined
      : found;
  }
  return undefined;
}

/** Why `parseMoment` could not read a text. */
export function periodFault(text: string): PeriodFault {
  if (/^\d{5}(?:\.\d+)?$/.test(text)) return "day count";
  if (LATE_IN_UTC.test(text)) return "time zone";
  if (/^(?:\d\d?[-/.]\w{1,3}[-/.]|[a-z]{3}[- ]|q\d[- ]|\dq)\d\d$/i.test(text)) return "short year";
  return /^\d+[-/.]\d+[-/.]\d+$/.test(text) ? "no such day" : "text";
}
