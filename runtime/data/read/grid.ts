// The table inside a grid: its header, and the rows from there to the footer. Every row in between is either blank,
// or handed on, or an error.

import { DuressError, type DataPlace, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { Batch } from "./batch.js";
import { cellText, isBlank } from "./cells.js";
import { findFooter, totalLabel } from "./footer.js";
import { findHeader, isBlankRow, startsWithUnits, usualWidth, type FoundHeader } from "./header.js";
import type { Settings } from "./settings.js";
import type { Grid, Row, Sheet } from "./sheet.js";

function columnLetters(column: number): string {
  return (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

function headerOf(grid: Grid, settings: Settings, wanted: readonly string[]): FoundHeader | undefined {
  const site = { place: { file: grid.file, sheet: grid.sheet } };
  const [first] = grid.head;
  if (settings.headerLine !== undefined) {
    if (first?.line !== settings.headerLine) throw new DuressError(messages.noHeaderLine(site, settings.headerLine));
    return { row: first, headless: false };
  }
  if (settings.columns) return undefined;
  if (!first) throw new DuressError(messages.noRows(site));
  const found = findHeader(grid.head, wanted);
  const tooLow = settings.firstLine !== undefined && found.row.line >= settings.firstLine;
  return tooLow
    ? { row: grid.head.findLast((row) => row.line < (settings.firstLine ?? 0)) ?? first, headless: true }
    : found;
}

/** `wanted` holds the folded headers that will be asked for, which help to find the header. */
export function tableIn(grid: Grid, settings: Settings, wanted: readonly string[]): Sheet {
  const header = headerOf(grid, settings, wanted);
  const headerLine = header?.row.line;
  const firstLine = Math.max(settings.firstLine ?? 1, (headerLine ?? 0) + 1);
  const lastLine = settings.lastLine ?? Infinity;
  const sample = grid.head.filter((row) => row.line >= firstLine);
  const delimited = grid.delimiter !== undefined;

  const headers = (settings.columns ?? header?.row.cells ?? []).map(cellText);
  if (grid.eurostat) headers.forEach((name, column) => (headers[column] = name.replace(/\\.*/, "")));
  if (!delimited) while (sample.some((row) => row.cells.length > headers.length)) headers.push("");
  const named = headers.findLastIndex((name) => name !== "") + 1;
  // Rows may all end in a delimiter that the header lacks, or the reverse. But one row alone with an empty cell too
  // many may have been shifted by an unquoted comma, so the width is fixed by the majority.
  const usual = usualWidth(sample);
  const agreed = sample.filter((row) => row.cells.length === usual).length * 2 > sample.length;
  const width = agreed && usual >= named ? usual : headers.length;

  function place(line?: number, column?: number): DataPlace {
    const found: { -readonly [K in keyof DataPlace]: DataPlace[K] } = { file: grid.file };
    if (grid.sheet !== undefined) found.sheet = grid.sheet;
    if (line !== undefined) found.line = line;
    if (line !== undefined && column !== undefined && !delimited) found.cell = `${columnLetters(column)}${line}`;
    if (column !== undefined) found.column = headers[column];
    return found;
  }
  const site = (row: Row): messages.Site => ({ place: place(row.line) });
  const isShort = (row: Row): boolean =>
    delimited && row.cells.length < (row.ending ? Math.min(width, headers.length) : named);
  const whole = sample.filter((row) => !isShort(row));
  const isComment = (row: Row): boolean => isShort(row) && /^#(?:$|[\s#])/.test(cellText(row.cells[0]));

  function check(row: Row): void {
    const { cells } = row;
    if (isShort(row) && !settings.padShortRows) {
      throw new DuressError(messages.shortRow(site(row), cells.length, named, cellText(cells[0])));
    }
    if (!delimited || cells.length <= headers.length) return;
    if (cells.length > width || !cells.slice(headers.length).every(isBlank)) {
      throw new DuressError(messages.longRow(site(row), cells.length, headers.length));
    }
  }

  /** Takes the footer and a truncated row off `tail`. */
  function trim(tail: Row[], warnings: Diagnostic[]): void {
    const footer =
      settings.lastLine === undefined ? findFooter(tail, sample, headers.filter(Boolean).length, isShort) : undefined;
    if (footer) {
      if (!footer.certain) warnings.push(messages.guessedFooter(site(tail[footer.start]), footer.text));
      tail.length = footer.start;
      return;
    }
    const last = tail.at(-1);
    if (!last || !(last.ending === "unclosed" || (isShort(last) && !settings.padShortRows))) return;
    if (tail.slice(0, -1).some(isShort) && last.ending !== "unclosed") return;
    if (!settings.skipTruncated) {
      throw new DuressError(
        last.ending === "unclosed"
          ? messages.unclosedQuote(site(last))
          : messages.truncatedRow(site(last), last.cells.length, Math.max(named, last.cells.length + 1)),
      );
    }
    warnings.push(messages.skippedTruncatedRow(site(last)));
    tail.pop();
  }

  async function read(batch: Batch, consume: (progress: number) => void): Promise<Diagnostic[]> {
    const warnings: Diagnostic[] = [];
    if (header?.dataAbove) warnings.push(messages.dataAboveHeader(site(header.dataAbove), header.row.line));
    const rows = grid.open();
    function flush(progress: number): void {
      try {
        consume(progress);
      } catch (failure) {
        const problem = failure instanceof DuressError ? failure.diagnostics[0] : undefined;
        if (!problem || problem.place?.line !== sample[0]?.line || !startsWithUnits(sample)) throw failure;
        throw new DuressError(messages.inRowOfUnits(problem, sample[1].line));
      }
      batch.clear();
    }
    function add(row: Row): void {
      check(row);
      if (batch.full) flush(rows.progress);
      batch.add(row.line, row.cells);
    }

    const tail: Row[] = [];
    for (let row = rows.next(); row && row.line <= lastLine; row = rows.next()) {
      if (row.line < firstLine) continue;
      if (!isBlankRow(row) && !isComment(row)) {
        if (tail.length > 0 || rows.nearEnd) tail.push(row);
        else add(row);
      }
      if (row.line === lastLine) break;
      while (rows.scan && tail.length === 0 && !rows.nearEnd) {
        rows.scan(batch, width, lastLine);
        if (!batch.full) break;
        flush(rows.progress);
      }
    }
    trim(tail, warnings);
    const last = tail.at(-1);
    const label = last && settings.totals !== "keep" ? totalLabel(last, [...sample, ...tail]) : undefined;
    if (last && label !== undefined) {
      if (settings.totals === "skip") tail.pop();
      else batch.total = { line: last.line, label };
    }
    tail.forEach(add);
    flush(1);
    return warnings;
  }

  return {
    headers,
    headerLine,
    headless: header?.headless ?? false,
    delimiter: grid.delimiter,
    eurostat: grid.eurostat,
    sample: async (column) => whole.map((row) => row.cells[column] ?? ""),
    read,
    place,
  };
}
