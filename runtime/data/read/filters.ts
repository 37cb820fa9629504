// Row filters. Text compares as labels do, numbers as numbers and periods by the calendar. A cell that cannot be put
// in order is an error, not a row quietly left out.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { RowFilter } from "../table.js";
import { AS_CODE, AS_NUMBER, type Batch, type Kept } from "./batch.js";
import { monthIndex } from "./calendar.js";
import { cellText, foldCell, inPercent, isMissingValue, recoder, type Cell } from "./cells.js";
import { DecimalMark, isDoubtful } from "./decimal-mark.js";
import { parseNumber, Shape } from "./numbers.js";
import { exists, parseMoment, swapped, type Moment } from "./periods.js";
import type { Delimiter, Settings } from "./settings.js";

export interface FilterContext {
  readonly settings: Settings;
  readonly delimiter?: Delimiter;
  /** The first cells of the filtered column. */
  readonly sample: readonly Cell[];
  /** The column is also read as periods, so 2021 beside 202012 is a year. */
  readonly periods: boolean;
  site(line: number | undefined): messages.Site;
}

export const isOrdering = ({ test }: RowFilter): boolean => test !== "==" && test !== "!=";

function holds(test: RowFilter["test"], order: number): boolean {
  return order < 0 ? test[0] === "<" : order > 0 ? test[0] === ">" : test.length === 2;
}

/** Negative if a moment starts before a period, zero if within it, and positive if after. */
function compareMoments(moment: Moment, period: Moment): number {
  const months = monthIndex(moment) - monthIndex(period);
  if (period.kind === "date") return months || moment.day - period.day;
  return Math.floor(months / (period.kind === "year" ? 12 : period.kind === "quarter" ? 3 : 1));
}

const MOST_REMEMBERED = 2000;

export class Filter {
  readonly mode: number;
  /** How many rows came to this filter, and how many it kept. */
  reached = 0;
  passed = 0;
  private readonly seen = new Set<string>();
  private readonly recode: (text: string) => string | undefined;
  private readonly texts: ReadonlySet<string>;
  private readonly numbers: readonly number[];
  private readonly periods: readonly Moment[];
  private readonly mark: DecimalMark;
  private readonly order: Settings["dates"];
  /** For each code: 0 if not yet tested, 1 if it fails, 2 if it passes. */
  private verdicts = new Uint8Array(0);

  constructor(
    readonly filter: RowFilter,
    private readonly context: FilterContext,
  ) {
    const { settings } = context;
    const ordering = isOrdering(filter);
    this.recode = recoder(filter.recode);
    const sample = context.sample.map(cellText).map((text) => this.recode(text) ?? text);
    const moments = sample.flatMap((text) => parseMoment(text, settings.dates) ?? []);
    const dated = context.periods || sample.some((text) => !parseNumber(text) && parseMoment(text));
    // Digits alone are a period only in a column of periods: the item code 213101 does not fall in the year 2131.
    const asPeriod = (value: string | number): Moment | undefined =>
      dated || !parseNumber(String(value)) ? parseMoment(cellText(value)) : undefined;
    this.texts = new Set(filter.values.map(foldCell));
    this.periods = filter.values.flatMap((value) => asPeriod(value) ?? []);
    this.numbers = filter.values.flatMap((value) => {
      if (asPeriod(value)) return [];
      return typeof value === "number" ? value : ordering && /^-?\d+(?:\.\d+)?$/.test(value) ? Number(value) : [];
    });
    const telling = moments.find((moment) => exists(moment) !== exists(swapped(moment)));
    this.order = settings.dates ?? (telling && (exists(telling) ? "dmy" : "mdy"));

    this.mark = new DecimalMark(settings.decimal, context.delimiter);
    const shapes = context.sample.map((cell) =>
      typeof cell === "string" ? parseNumber(cellText(cell))?.shape : undefined,
    );
    const shown = shapes.find((shape) => shape === Shape.Point || shape === Shape.Comma);
    if (shown && !settings.decimal) this.mark.observe(shown, context.site(undefined));
    const plain = !filter.recode?.length && settings.missing.length === 0;
    this.mode = ordering && this.numbers.length > 0 && plain ? AS_NUMBER : AS_CODE;
  }

  /** Narrows `kept` to the rows that pass. */
  apply(batch: Batch, column: number, kept: Kept): void {
    const { rows, count } = kept;
    const { cells } = batch.distinct[column];
    const base = column * batch.capacity;
    if (this.verdicts.length < cells.length) {
      const old = this.verdicts;
      (this.verdicts = new Uint8Array(cells.length * 2)).set(old);
    }
    kept.count = 0;
    for (let k = 0; k < count; k++) {
      const index = base + rows[k];
      const line = batch.lines[rows[k]];
      let passes: boolean;
      if (this.mode === AS_CODE) {
        const code = batch.codes[index];
        passes = (this.verdicts[code] ||= this.passes(cells[code], line) ? 2 : 1) === 2;
      } else if (batch.shapes[index] === Shape.Other) passes = this.passes(batch.others[batch.numbers[index]], line);
      else if (Number.isNaN(batch.numbers[index])) passes = this.passes("", line);
      else
        passes = holds(
          this.filter.test,
          this.withMark(batch.numbers[index], batch.shapes[index], line) - this.numbers[0],
        );
      if (passes) rows[kept.count++] = rows[k];
    }
    this.reached += count;
    this.passed += kept.count;
  }

  passes(cell: Cell, line: number | undefined): boolean {
    const written = cellText(cell);
    const text = this.recode(written) ?? written;
    if (this.seen.size < MOST_REMEMBERED) this.seen.add(text);
    const { test, values } = this.filter;
    const missing = isMissingValue(text, this.context.settings.missing);
    const number =
      missing || this.numbers.length === 0 ? undefined : this.numberOf(text === written ? cell : text, line);
    if (!isOrdering(this.filter)) {
      const equal =
        this.texts.has(foldCell(text)) ||
        (missing && text !== "NA" && this.texts.has("")) ||
        (text === "NA" && this.texts.has("") && this.context.sample.some((other) => parseNumber(cellText(other)))) ||
        (number !== undefined && this.numbers.includes(number)) ||
        (this.periods.length > 0 &&
          this.testMoment(text, line, (moment) =>
            this.periods.some((period) => compareMoments(moment, period) === 0),
          ) === true);
      return equal === (test === "==");
    }
    let verdict: boolean | undefined;
    if (this.periods.length > 0)
      verdict = this.testMoment(text, line, (moment) => holds(test, compareMoments(moment, this.periods[0])));
    else if (this.numbers.length > 0)
      verdict = number === undefined ? undefined : holds(test, number - this.numbers[0]);
    else if (!missing)
      verdict = holds(
        test,
        Number(foldCell(text) > foldCell(values[0])) - Number(foldCell(text) < foldCell(values[0])),
      );
    if (verdict === undefined) throw new DuressError(messages.cannotCompare(this.context.site(line), text, values[0]));
    return verdict;
  }

  /** The error for a filter that kept nothing of the `reached` rows or columns. */
  emptied(reached = this.reached): DuressError {
    const { test, values } = this.filter;
    return new DuressError(messages.filteredOut(this.context.site(undefined), test, values, reached, [...this.seen]));
  }

  /** A percentage compares as the number that is shown, as it would if the file left the sign out. */
  private numberOf(cell: Cell, line: number | undefined): number | undefined {
    if (typeof cell !== "string") return typeof cell === "number" ? cell : inPercent(cell.fraction);
    const number = parseNumber(
      cellText(cell).replace(/ [a-z]{1,2}$/, (flag) => (this.context.settings.flags ? "" : flag)),
    );
    return number && this.withMark(number.value, number.shape, line);
  }

  private withMark(value: number, shape: number, line: number | undefined): number {
    const { mark } = this;
    if (shape === Shape.Plain || shape === mark.shape) return value;
    if (!isDoubtful(shape)) {
      mark.observe(shape, this.context.site(line));
      return value;
    }
    if (mark.shape === Shape.Plain) mark.settle(value, shape, this.context.site(line), new Set());
    return mark.resolve(value, shape);
  }

  /** The order of day and month need not be known where both give the same answer. */
  private testMoment(text: string, line: number | undefined, test: (moment: Moment) => boolean): boolean | undefined {
    const moment = parseMoment(text, this.context.settings.dates);
    if (!moment) return undefined;
    const readings =
      this.order === "dmy" ? [moment] : this.order === "mdy" ? [swapped(moment)] : [moment, swapped(moment)];
    const verdicts = readings.filter(exists).map(test);
    if (verdicts.includes(true) && verdicts.includes(false))
      throw new DuressError(messages.ambiguousDate(this.context.site(line), text));
    return verdicts[0];
  }
}
