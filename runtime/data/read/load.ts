// Answers a request from a sheet: batches pass through the filters into typed columns, which are allocated once at
// the size that the first batches foretell.

import { DuressError, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { Column, ColumnRequest, Table, TableRequest } from "../table.js";
import { newColumn } from "../columns.js";
import { Batch, type Kept } from "./batch.js";
import { foldCell } from "./cells.js";
import { BoolColumn, ListedColumn, OpenColumn, PeriodColumn } from "./coded-columns.js";
import type { ColumnContext, ColumnReader } from "./column.js";
import { Filter, isOrdering } from "./filters.js";
import { LineIndex } from "./line-index.js";
import { NumberColumn } from "./number-column.js";
import { findColumns, findSpread } from "./selection.js";
import type { Settings } from "./settings.js";
import type { Sheet } from "./sheet.js";

/** A requested column while it is being read. */
interface Growing {
  readonly request: ColumnRequest;
  readonly reader: ColumnReader;
  /** The file's columns that feed it: one, or all of the spread. */
  readonly sources: readonly number[];
  values: Float64Array;
}

function readerFor(context: ColumnContext, decimalMarks: Set<number>): ColumnReader {
  const { type } = context.request;
  switch (type.kind) {
    case "number":
      return new NumberColumn(context, type.percent, decimalMarks);
    case "bool":
      return new BoolColumn(context);
    case "period":
      return new PeriodColumn(context, type.frequency);
    case "label":
      return type.known ? new ListedColumn(context, type.known.dimension, type.known.labels) : new OpenColumn(context);
  }
}

function allocate(length: number, sheet: Sheet): Float64Array {
  try {
    return newColumn(length);
  } catch {
    throw new DuressError(messages.tableTooLarge({ place: sheet.place() }, length));
  }
}

/** Passes the headers of the spread through a reader, as though they were one row of cells. */
function readHeaders({ reader, sources }: Growing, sheet: Sheet): Column {
  const batch = new Batch(new Uint8Array(sheet.headers.length).fill(reader.mode));
  batch.add(sheet.headerLine ?? 0, sheet.headers);
  const values = new Float64Array(sources.length);
  sources.forEach((source, index) =>
    reader.read(batch, source, { rows: Int32Array.of(0), count: 1 }, values, index, 1),
  );
  return reader.finish(values);
}

/** Makes a long column of one that has a value for each row of the file, or for each spread header. */
function lengthen(column: Column, from: ColumnRequest["from"], rows: number, spread: number, sheet: Sheet): Column {
  if (from === "cells") return column;
  const values = allocate(rows * spread, sheet);
  for (let row = 0; row < rows; row++) {
    if (from === "headers") values.set(column.values, row * spread);
    else values.fill(column.values[row], row * spread, (row + 1) * spread);
  }
  return { ...column, values };
}

function isListed(label: string, request: TableRequest): boolean {
  return request.columns.some(
    ({ from, type }) =>
      typeof from === "object" &&
      type.kind === "label" &&
      type.known?.labels.some((known) => foldCell(known) === foldCell(label)),
  );
}

export async function load(sheet: Sheet, request: TableRequest, settings: Settings): Promise<Table> {
  const warnings: Diagnostic[] = [];
  const found = await findColumns(sheet, request);
  const spread = await findSpread(sheet, request, settings, new Set(found.values()), warnings);
  const decimalMarks = new Set<number>();
  const columns = request.columns.map((part): Growing => {
    const site = (line: number, column: number): messages.Site => ({
      place:
        part.from === "headers"
          ? { ...sheet.place(sheet.headerLine, column), column: undefined }
          : sheet.place(line, column),
      span: part.span,
    });
    const source = found.get(part);
    const reader = readerFor({ request: part, sheet, settings, warnings, site }, decimalMarks);
    return {
      request: part,
      reader,
      sources: source === undefined ? (spread ?? []) : [source],
      values: new Float64Array(0),
    };
  });
  const headings = columns.map((column) =>
    column.request.from === "headers" ? readHeaders(column, sheet) : undefined,
  );
  const growing = columns.filter((column) => column.request.from !== "headers");

  // Tests of equality come first, so that they can remove the rows which an ordering could not judge.
  const filters: { filter: Filter; source: number }[] = [];
  for (const part of request.filters.toSorted((a, b) => Number(isOrdering(a)) - Number(isOrdering(b)))) {
    const source = found.get(part);
    if (source === undefined) continue;
    const periods = request.columns.some((column) => column.type.kind === "period" && found.get(column) === source);
    const site = (line: number | undefined): messages.Site => ({ place: sheet.place(line, source), span: part.span });
    const context = {
      settings: sheet.eurostat ? { ...settings, flags: settings.flags ?? true } : settings,
      delimiter: sheet.delimiter,
      sample: await sheet.sample(source),
      periods,
      site,
    };
    filters.push({ filter: new Filter(part, context), source });
  }

  const modes = new Uint8Array(sheet.headers.length);
  for (const { reader, sources } of growing) for (const source of sources) modes[source] |= reader.mode;
  for (const { filter, source } of filters) modes[source] |= filter.mode;
  const batch = new Batch(modes);
  const everyRow = new Int32Array(batch.capacity).map((_, row) => row);
  const kept: Kept = { rows: everyRow.slice(), count: 0 };
  const lines = new LineIndex();
  let rows = 0;
  let capacity = 0;

  function grow(needed: number, progress: number): void {
    // Pages that are never written cost no memory, so a generous estimate is cheaper than a second copy.
    const foretold = progress >= 1 ? needed : Math.ceil((needed / Math.max(progress, 1e-6)) * 1.25);
    capacity = progress >= 1 ? needed : Math.max(foretold, Math.ceil(needed * 1.5));
    for (const column of growing) {
      const larger = allocate(capacity * column.sources.length, sheet);
      larger.set(column.values.subarray(0, rows * column.sources.length));
      column.values = larger;
    }
  }

  function consume(progress: number): void {
    if (filters.length > 0) kept.rows.set(everyRow);
    kept.count = batch.rows;
    for (const { filter, source } of filters) filter.apply(batch, source, kept);
    if (kept.count === 0) return;
    const { total } = batch;
    if (
      total?.line === batch.lines[kept.rows[kept.count - 1]] &&
      rows + kept.count > 1 &&
      !isListed(total.label, request)
    ) {
      throw new DuressError(messages.totalRow({ place: sheet.place(total.line) }, total.label));
    }
    if (rows + kept.count > capacity) grow(rows + kept.count, progress);
    for (const { reader, sources, values } of growing) {
      sources.forEach((source, index) =>
        reader.read(batch, source, kept, values, rows * sources.length + index, sources.length),
      );
    }
    lines.add(rows, batch.lines, kept);
    rows += kept.count;
  }

  warnings.push(...(await sheet.read(batch, consume)));
  if (rows === 0) {
    const culprit = filters.find(({ filter }) => filter.reached > 0 && filter.passed === 0);
    throw culprit?.filter.emptied() ?? new DuressError(messages.noRows({ place: sheet.place() }));
  }

  const problems: Diagnostic[] = [];
  const finished = columns.flatMap(({ request: part, reader, sources, values }, index) => {
    try {
      const column = headings[index] ?? reader.finish(values.subarray(0, rows * sources.length));
      return spread ? lengthen(column, part.from, rows, spread.length, sheet) : column;
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      problems.push(...failure.diagnostics);
      return [];
    }
  });
  if (problems.length > 0) throw new DuressError(...problems);

  const width = spread?.length ?? 1;
  const origins = columns.map(({ sources }) => sources);
  return { rows: rows * width, columns: finished, warnings, place: placeFinder(sheet, lines, origins, width) };
}

/** Made apart from `load`, so that a table does not keep the batch and the readers' dictionaries alive. */
function placeFinder(
  sheet: Sheet,
  lines: LineIndex,
  origins: readonly (readonly number[])[],
  width: number,
): Table["place"] {
  return (row, column) => {
    const sources = origins[column];
    return sheet.place(lines.lineOf(Math.floor(row / width)), sources?.[row % sources.length]);
  };
}
