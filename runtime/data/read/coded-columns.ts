// Reads columns of labels, periods and truth values. They repeat, so each different cell is interpreted once.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { Frequency } from "../../../grammar/period.js";
import { foldLabel, type Column } from "../table.js";
import { AS_CODE, type Batch, type Kept } from "./batch.js";
import { toPeriods } from "./calendar.js";
import { cellText, foldCell, isMissingValue, MISSING_LABELS, recoder } from "./cells.js";
import type { ColumnContext, ColumnReader } from "./column.js";
import { LabelSet } from "./label-set.js";

const UNSEEN = -Infinity;

abstract class CodedColumn implements ColumnReader {
  readonly mode = AS_CODE;
  private readonly recode: (text: string) => string | undefined;
  /** For each column of the file, the value of each code. */
  private readonly meanings = new Map<number, Float64Array>();

  constructor(protected readonly context: ColumnContext) {
    this.recode = recoder(context.request.recode);
  }

  /** The value of a cell, or NaN if it is missing. */
  protected abstract interpret(text: string, line: number, column: number, recoded: boolean): number;

  abstract finish(values: Float64Array): Column;

  read(batch: Batch, column: number, kept: Kept, target: Float64Array, offset: number, stride: number): void {
    const { codes } = batch;
    const { rows, count } = kept;
    const { cells } = batch.distinct[column];
    const base = column * batch.capacity;
    const meanings = this.meaningsOf(column, cells.length);
    for (let k = 0, at = offset; k < count; k++, at += stride) {
      const code = codes[base + rows[k]];
      if (meanings[code] === UNSEEN)
        meanings[code] = this.meaningOf(cellText(cells[code]), batch.lines[rows[k]], column);
      target[at] = meanings[code];
    }
  }

  meaningOf(written: string, line: number, column: number): number {
    const recoded = this.recode(written);
    const value = this.interpret(recoded ?? written, line, column, recoded !== undefined);
    if (!Number.isNaN(value) || !this.context.request.key) return value;
    throw new DuressError(messages.missingKey(this.context.site(line, column), written));
  }

  private meaningsOf(column: number, codes: number): Float64Array {
    const old = this.meanings.get(column);
    if (old && old.length >= codes) return old;
    const larger = new Float64Array(codes * 2).fill(UNSEEN);
    if (old) larger.set(old);
    this.meanings.set(column, larger);
    return larger;
  }
}

const TRUE = ["true", "t", "yes", "y", "1", "1.0"];
const FALSE = ["false", "f", "no", "n", "0", "0.0"];

export function parseBool(text: string): boolean | undefined {
  return TRUE.includes(text.toLowerCase()) ? true : FALSE.includes(text.toLowerCase()) ? false : undefined;
}

export class BoolColumn extends CodedColumn {
  protected interpret(text: string, line: number, column: number): number {
    if (isMissingValue(text, this.context.settings.missing)) return NaN;
    const value = parseBool(text);
    if (value === undefined) throw new DuressError(messages.notABool(this.context.site(line, column), text));
    return Number(value);
  }

  finish(values: Float64Array): Column {
    return { values };
  }
}

export class PeriodColumn extends CodedColumn {
  private readonly indices = new Map<string, number>();
  private readonly sites: messages.Site[] = [];

  constructor(
    context: ColumnContext,
    private readonly frequency: Frequency | undefined,
  ) {
    super(context);
  }

  protected interpret(text: string, line: number, column: number): number {
    if (isMissingValue(text, this.context.settings.missing)) return NaN;
    let index = this.indices.get(text);
    if (index === undefined) this.indices.set(text, (index = this.sites.push(this.context.site(line, column)) - 1));
    return index;
  }

  finish(values: Float64Array): Column {
    const { request, settings } = this.context;
    const column = {
      texts: [...this.indices.keys()],
      key: request.key,
      frequency: this.frequency,
      site: (index: number) => this.sites[index],
    };
    const { frequency, ordinals } = toPeriods(column, settings);
    for (let row = 0; row < values.length; row++) if (values[row] >= 0) values[row] = ordinals[values[row]];
    return { values, frequency };
  }
}

/** Finds a text among listed labels: as it is spelt, or else folded, or else as the whole number that `3.0` is. */
export function labelFinder(labels: readonly string[]): (text: string) => number | undefined {
  const exact = new Map(labels.map((label, index) => [label, index]));
  const folded = new Map<string, number | undefined>();
  labels.forEach((label, index) => folded.set(foldCell(label), folded.has(foldCell(label)) ? undefined : index));
  return (text) => exact.get(text) ?? folded.get(foldLabel(text)) ?? exact.get(text.replace(/^(-?\d+)\.0+$/, "$1"));
}

export class ListedColumn extends CodedColumn {
  private readonly find: (text: string) => number | undefined;
  /** Until the column is finished, an unknown label's rows hold -1 minus its place here. */
  private readonly unknown: messages.UnknownLabel[] = [];
  private readonly unknownIndices = new Map<string, number>();
  private firstUnknown?: messages.Site;

  constructor(
    context: ColumnContext,
    private readonly dimension: string,
    private readonly labels: readonly string[],
  ) {
    super(context);
    this.find = labelFinder(labels);
  }

  protected interpret(text: string, line: number, column: number): number {
    const index = this.find(text);
    if (index !== undefined) return index;
    if (isMissingValue(text, this.context.settings.missing)) return NaN;
    this.firstUnknown ??= this.context.site(line, column);
    const folded = foldLabel(text);
    const place = this.unknownIndices.get(folded) ?? this.unknown.push({ label: text, line, rows: 0 }) - 1;
    this.unknownIndices.set(folded, place);
    return -1 - place;
  }

  finish(values: Float64Array): Column {
    if (!this.firstUnknown) return { values, labels: this.labels };
    for (const value of values) if (value < 0) this.unknown[-1 - value].rows++;
    throw new DuressError(messages.unknownLabels(this.firstUnknown, this.dimension, this.unknown, this.labels));
  }
}

export class OpenColumn extends CodedColumn {
  private readonly found = new LabelSet();
  private readonly missing = [...MISSING_LABELS, ...this.context.settings.missing.map(foldCell)];
  private readonly longestMissing = Math.max(...this.missing.map((mark) => mark.length));
  /** `NA` is a label until the rest of the column is known. */
  private doubtful?: { index: number; site: messages.Site };

  protected interpret(text: string, line: number, column: number, recoded: boolean): number {
    if (recoded ? text === "" : text.length <= this.longestMissing && this.missing.includes(foldLabel(text)))
      return NaN;
    const count = this.found.labels.length;
    const index = this.found.indexOf(text);
    if (text === "NA" && index === count && !recoded && this.context.request.from !== "headers") {
      this.doubtful = { index, site: this.context.site(line, column) };
    }
    return index;
  }

  finish(values: Float64Array): Column {
    const { doubtful } = this;
    const { labels } = this.found;
    if (!doubtful) return { values, labels };
    // Among codes such as DE, FR or APAC it is Namibia or North America; among words and numbers it is a gap.
    const codes = labels.filter((label) => /^[A-Z][A-Z\d]{1,4}$/.test(label)).length - 1;
    const alone = labels.length === 1 && this.context.request.key;
    if (alone || (codes > 0 && codes * 2 >= labels.length - 1)) return { values, labels };
    if (this.context.request.key) throw new DuressError(messages.missingKey(doubtful.site, "NA"));
    for (let row = 0; row < values.length; row++) {
      if (values[row] >= doubtful.index) values[row] = values[row] === doubtful.index ? NaN : values[row] - 1;
    }
    return { values, labels: labels.toSpliced(doubtful.index, 1) };
  }
}
