// Reads a column of numbers. The decimal mark, percent signs and flags are judged over the whole column.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { Column } from "../table.js";
import { AS_CODE, AS_NUMBER, type Batch, type Kept } from "./batch.js";
import { cellText, inPercent, isMissingValue, recoder, type Cell } from "./cells.js";
import type { ColumnContext, ColumnReader } from "./column.js";
import { DecimalMark, isDoubtful } from "./decimal-mark.js";
import { parseNumber, Shape } from "./numbers.js";

/** Most cells: a whole number, or a decimal that cannot be taken for thousands. */
const PLAIN = /^-?(?:\d{1,20}(?:\.(?:\d\d?|\d{4,}))?|0\.\d{3})$/;
const FLAGGED = /^(.*[\d:]) +([a-z]{1,4}|@[A-Z])$/;
/** Eurostat's usual flags, less the combinations that are also units. */
const LIKELY_FLAGS = /^(?!bn$|bp$|pp$|pc$)[bcdefnprsuz]{1,2}$/;

function faultOf(text: string, across: boolean): messages.NumberFault {
  if (/^#[A-Z]/.test(text)) return "spreadsheet error";
  if (/^[-–—]+$/.test(text)) return "dash";
  if (/^[-+]?(?:inf(?:inity)?|[\d.]+e\+?\d+)$/i.test(text)) return "infinite";
  if (/^-?(?:\p{Sc}|[A-Z]{3} ) ?[-\d.,]+$|^[-\d.,]+ ?(?:\p{Sc}|[A-Z]{3})$/u.test(text)) return "currency";
  return /^[-\d.,]+ ?[a-z]+$/i.test(text) ? "flag" : across ? "across" : "text";
}

export class NumberColumn implements ColumnReader {
  readonly mode: number;
  readonly mark: DecimalMark;
  private readonly recode: (text: string) => string | undefined;
  private readonly missingNumbers: readonly number[];
  /** The shapes that need no second look, a bit for each. */
  private settled = 1 << Shape.Plain;
  /** Pairs of an index and a shape, for the doubtful numbers read while the mark was unknown. */
  private readonly doubtful: number[] = [];
  private firstDoubt?: messages.Site;
  private firstPercentLine?: number;
  private firstFraction?: { value: number; site: messages.Site };
  private firstFlag?: { text: string; site: messages.Site };
  private flagged = 0;

  /** `neighbours` gathers the decimal marks that the table's columns have shown. */
  constructor(
    private readonly context: ColumnContext,
    private readonly percent: boolean,
    private readonly neighbours: Set<number>,
  ) {
    const { request, settings, sheet } = context;
    this.mark = new DecimalMark(settings.decimal, sheet.delimiter);
    this.recode = recoder(request.recode);
    this.missingNumbers = settings.missing.flatMap((mark) => parseNumber(mark)?.value ?? []);
    // Recoding, and a missing mark such as -999, need the text of every cell.
    this.mode = request.recode.length > 0 || this.missingNumbers.length > 0 ? AS_CODE : AS_NUMBER;
  }

  read(batch: Batch, column: number, kept: Kept, target: Float64Array, offset: number, stride: number): void {
    const { numbers, shapes, lines } = batch;
    const { rows, count } = kept;
    const base = column * batch.capacity;
    if (this.mode === AS_CODE) {
      const { cells } = batch.distinct[column];
      for (let k = 0, at = offset; k < count; k++, at += stride) {
        target[at] = this.fromCell(cells[batch.codes[base + rows[k]]], at, lines[rows[k]], column);
      }
      return;
    }
    const whole = count === batch.rows && stride === 1;
    if (whole && (batch.shapesSeen[column] & ~this.settled) === 0)
      target.set(numbers.subarray(base, base + count), offset);
    else this.readEach(batch, column, kept, target, offset, stride);
    for (let k = 0; this.percent && !this.firstFraction && k < count; k++) {
      if (shapes[base + rows[k]] !== Shape.Other) this.noteBare(numbers[base + rows[k]], lines[rows[k]], column);
    }
  }

  finish(values: Float64Array): Column {
    const { doubtful, mark, firstDoubt, firstFraction, firstFlag } = this;
    if (firstDoubt && mark.shape === Shape.Plain)
      mark.settle(values[doubtful[0]], doubtful[1], firstDoubt, this.neighbours);
    for (let k = 0; k < doubtful.length; k += 2)
      values[doubtful[k]] = mark.resolve(values[doubtful[k]], doubtful[k + 1]);
    if (firstFraction && this.firstPercentLine !== undefined) {
      throw new DuressError(messages.mixedPercent(firstFraction.site, firstFraction.value, this.firstPercentLine));
    }
    if (firstFlag) {
      // Letters after every number are a unit.
      const present = values.reduce((sum, value) => sum + Number(!Number.isNaN(value)), 0);
      if (this.flagged === present) throw new DuressError(messages.notANumber(firstFlag.site, firstFlag.text, "flag"));
      this.context.warnings.push(messages.droppedFlags(firstFlag.site, firstFlag.text));
    }
    return { values };
  }

  private readEach(
    batch: Batch,
    column: number,
    { rows, count }: Kept,
    target: Float64Array,
    offset: number,
    stride: number,
  ): void {
    const { numbers, shapes, lines, others } = batch;
    const base = column * batch.capacity;
    for (let k = 0, at = offset; k < count; k++, at += stride) {
      const number = numbers[base + rows[k]];
      const shape = shapes[base + rows[k]];
      if ((this.settled >> shape) & 1) target[at] = number;
      else if (shape === Shape.Other) target[at] = this.fromCell(others[number], at, lines[rows[k]], column);
      else target[at] = this.withMark(number, shape, at, lines[rows[k]], column);
    }
  }

  private withMark(value: number, shape: number, at: number, line: number, column: number): number {
    if ((this.settled >> shape) & 1) return value;
    const { mark } = this;
    if (!isDoubtful(shape)) {
      mark.observe(shape, this.context.site(line, column));
      this.neighbours.add(shape);
      this.settled |= (1 << shape) | (1 << (shape === Shape.Point ? Shape.DoubtfulPoint : Shape.DoubtfulComma));
      return value;
    }
    if (mark.shape !== Shape.Plain) return mark.resolve(value, shape);
    this.firstDoubt ??= this.context.site(line, column);
    this.doubtful.push(at, shape);
    return value;
  }

  /** Beside `5.2%`, a bare 4.8 is a percentage too, but a bare 0.048 may be a fraction. */
  private noteBare(value: number, line: number, column: number): void {
    if (this.percent && value !== 0 && Math.abs(value) <= 1)
      this.firstFraction ??= { value, site: this.context.site(line, column) };
  }

  private fromCell(cell: Cell, at: number, line: number, column: number): number {
    const { request, settings, site } = this.context;
    if (this.mode === AS_NUMBER && typeof cell === "string" && PLAIN.test(cell)) {
      const value = Number(cell);
      this.noteBare(value, line, column);
      return cell.includes(".") ? this.withMark(value, Shape.Point, at, line, column) : value;
    }
    const written = cellText(cell);
    const recoded = this.recode(written);
    if (recoded === undefined && typeof cell === "object") {
      this.firstPercentLine ??= line;
      return this.percent ? inPercent(cell.fraction) : cell.fraction;
    }
    let text = recoded ?? written;
    let number = parseNumber(text);
    if (!number) {
      if (!isMissingValue(text, settings.missing)) text = this.withoutFlags(text, line, column);
      if (isMissingValue(text, settings.missing)) return NaN;
      number = parseNumber(text);
    }
    if (!number || !Number.isFinite(number.value)) {
      throw new DuressError(
        messages.notANumber(site(line, column), written, faultOf(written, request.from === "cells")),
      );
    }
    if (this.missingNumbers.includes(number.value)) return NaN;
    if (!number.percent) this.noteBare(number.value, line, column);
    else if (this.percent) this.firstPercentLine ??= line;
    else throw new DuressError(messages.percentInNumber(site(line, column), text));
    const stored = recoded === undefined && typeof cell === "number";
    return stored ? cell : this.withMark(number.value, number.shape, at, line, column);
  }

  private withoutFlags(text: string, line: number, column: number): string {
    const { settings, sheet, site } = this.context;
    const match = settings.flags === false ? null : FLAGGED.exec(text);
    if (!match) return text;
    if (settings.flags || sheet.eurostat || match[1] === ":") return match[1];
    if (!LIKELY_FLAGS.test(match[2])) return text;
    this.firstFlag ??= { text, site: site(line, column) };
    this.flagged++;
    return match[1];
  }
}
