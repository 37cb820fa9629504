// Turns the different cells of a column into periods. The order of day and month and the frequency are decided once,
// from all of them: 2026-03-31 is a quarter beside 2026-06-30, and a month beside 2026-04-30.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { Frequency } from "../../../grammar/period.js";
import { daysIn, exists, parseMoment, periodFault, swapped, type Moment } from "./periods.js";
import type { Settings } from "./settings.js";

export interface PeriodColumn {
  readonly texts: readonly string[];
  readonly key: boolean;
  readonly frequency?: Frequency;
  site(index: number): messages.Site;
}

const FIXED_FREQUENCIES: Readonly<Partial<Record<Moment["kind"], Frequency>>> = { year: 1, quarter: 4, month: 12 };

export const monthIndex = ({ year, month }: Moment): number => year * 12 + month - 1;

/** The coarsest frequency at which all the moments hold the same place in their periods. */
function spacing(moments: readonly Moment[]): Frequency {
  const apart = (months: number): boolean => moments.every(({ month }) => (month - moments[0].month) % months === 0);
  return apart(12) ? 1 : apart(3) ? 4 : 12;
}

/** Whether a moment opens or closes a period. The last working day can be three days before the end. */
function bounds(moment: Moment, frequency: Frequency): boolean {
  const months = 12 / frequency;
  const opens = (moment.month - 1) % months === 0 && moment.day === 1;
  const closes =
    moment.month % months === 0 && (moment.kind === "stamp" || moment.day >= daysIn(moment.year, moment.month) - 3);
  return frequency === 12 || opens || closes;
}

function inOrder(moments: readonly Moment[], column: PeriodColumn, settings: Settings): readonly Moment[] {
  const differs = moments.findIndex((moment) => moment.swappable && moment.day !== moment.month);
  if (differs < 0) return moments;
  const monthFirst = moments.map(swapped);
  const stated = settings.dates === "dmy" ? moments : settings.dates === "mdy" ? monthFirst : undefined;
  const telling = moments.find((moment) => exists(moment) !== exists(swapped(moment)));
  const reading = stated ?? (telling && (exists(telling) ? moments : monthFirst));
  if (reading) {
    const wrong = reading.findIndex((moment) => !exists(moment));
    if (wrong < 0) return reading;
    throw new DuressError(messages.notAPeriod(column.site(wrong), column.texts[wrong], "no such day"));
  }
  // 01/01, 01/04 and 01/07 are quarters rather than three days in January, but 01/01, 01/02 and 01/03 could be either.
  const firstDays = [moments, monthFirst].find((candidate) => candidate.every(({ day }) => day === 1));
  if (firstDays && column.key && moments.length > 1) {
    const severalYears = moments.some(({ year }) => year !== moments[0].year);
    const frequency = spacing(firstDays);
    if (frequency === 4 ? firstDays.every((moment) => bounds(moment, 4)) : frequency === 12 && severalYears)
      return firstDays;
  }
  throw new DuressError(messages.ambiguousDate(column.site(differs), column.texts[differs]));
}

function refuseDaily(moments: readonly Moment[], column: PeriodColumn): void {
  const firstOfMonth = new Map<number, number>();
  moments.forEach((moment, index) => {
    const other = firstOfMonth.get(monthIndex(moment)) ?? index;
    firstOfMonth.set(monthIndex(moment), other);
    if (moments[other].day === moment.day) return;
    throw new DuressError(messages.dailyDates(column.site(index), column.texts[index], column.texts[other]));
  });
}

function datedFrequency(moments: readonly Moment[], column: PeriodColumn, settings: Settings): Frequency {
  const wanted = column.frequency;
  if (settings.frequency) return settings.frequency;
  const stamps = moments.every(({ kind }) => kind === "stamp");
  // A loan's date of issue is an event, which falls in a period of any frequency. Only a key spaces a series.
  if (!column.key && wanted) return wanted;
  if (column.key) refuseDaily(moments, column);
  const fits = (frequency: Frequency): boolean => moments.every((moment) => bounds(moment, frequency));
  if (moments.every((moment) => monthIndex(moment) === monthIndex(moments[0]))) {
    if (wanted) return fits(wanted) ? wanted : fits(4) ? 4 : 12;
    return stamps || !column.key ? 12 : fits(1) ? 1 : fits(4) ? 4 : 12;
  }
  if (stamps && wanted === 12) return 12;
  const frequency = spacing(moments);
  return column.key || fits(frequency) ? frequency : 12;
}

export function toPeriods(column: PeriodColumn, settings: Settings): { frequency: Frequency; ordinals: number[] } {
  const { texts } = column;
  if (texts.length === 0) return { frequency: column.frequency ?? settings.frequency ?? 1, ordinals: [] };
  const parsed = texts.map((text, index) => {
    const moment = parseMoment(text, settings.dates);
    if (moment) return moment;
    throw new DuressError(messages.notAPeriod(column.site(index), text, periodFault(text)));
  });
  const moments = inOrder(parsed, column, settings);

  const spelt = moments.findIndex(({ kind }) => kind in FIXED_FREQUENCIES);
  const frequency = FIXED_FREQUENCIES[moments[spelt]?.kind] ?? datedFrequency(moments, column, settings);
  if (spelt >= 0) {
    const stray = moments.findIndex(({ kind }) => (kind === "stamp" ? 12 : FIXED_FREQUENCIES[kind]) !== frequency);
    if (stray >= 0) throw new DuressError(messages.mixedFrequencies(column.site(stray), texts[stray], texts[spelt]));
  }
  if (column.frequency !== undefined && column.frequency !== frequency) {
    const dated = spelt < 0 && settings.frequency === undefined;
    throw new DuressError(messages.wrongFrequency(column.site(0), frequency, column.frequency, texts, dated));
  }
  return { frequency, ordinals: moments.map((moment) => Math.floor((monthIndex(moment) * frequency) / 12)) };
}
