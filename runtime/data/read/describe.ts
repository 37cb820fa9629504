// What is in a data file: its columns and their types, the columns that identify a row, and whether it is wide.
// `duress import` writes its declaration from this.

import { DuressError, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Frequency } from "../../../grammar/period.js";
import type { ByteSource, Column, ColumnRequest, ReadOptions } from "../table.js";
import { foldCell } from "./cells.js";
import { identifying } from "./identify.js";
import { load } from "./load.js";
import { parseMoment } from "./periods.js";
import { headerOf, survey, type Survey } from "./survey.js";

export interface PeriodRange {
  readonly frequency: Frequency;
  readonly first: number;
  readonly last: number;
}

export interface ColumnDescription {
  readonly header: string;
  /** A `label` repeats from row to row; `text` mostly does not. */
  readonly type: "number" | "percent" | "bool" | "period" | "label" | "text";
  readonly hasMissing: boolean;
  /** For labels and text, the count of different ones. */
  readonly distinct?: number;
  readonly periods?: PeriodRange;
}

export interface FileDescription {
  /** The options with which the file reads as described: those given, and any that it turned out to need. */
  readonly options: ReadOptions;
  /** A workbook's sheets. */
  readonly sheets?: readonly string[];
  readonly headers: readonly string[];
  /** Rows of the file, not of the long table that a wide one becomes. */
  readonly rows: number;
  readonly columns: readonly ColumnDescription[];
  /** The headers of the columns that together identify a row; none if no few columns do. */
  readonly keys: readonly string[];
  /** Set where periods, or else the labels of a matrix, run across the columns `headers`. */
  readonly across?: { readonly headers: readonly string[]; readonly percent: boolean; readonly periods?: PeriodRange };
  /** What was found wrong with the file, and worked around. */
  readonly remarks: readonly Diagnostic[];
}

/** A keyed table is held as a dense array, so keys that would make it mostly empty are no use. */
const MOST_CELLS_PER_ROW = 100;
const FEW_CELLS = 100_000;
const IDENTIFIER_HEADER = /^$|^(?:index|no|nr|key|code)$|id$/i;

function rangeOf({ values, frequency = 1 }: Column): PeriodRange {
  let [first, last] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < first) first = value;
    if (value > last) last = value;
  }
  return { frequency, first, last };
}

function describeColumn(request: ColumnRequest, column: Column): ColumnDescription {
  const { type } = request;
  const common = { header: headerOf(request), hasMissing: column.values.includes(NaN) };
  if (type.kind === "number") return { ...common, type: type.percent ? "percent" : "number" };
  if (type.kind === "period") return { ...common, type: "period", periods: rangeOf(column) };
  if (type.kind === "bool") return { ...common, type: "bool" };
  const distinct = column.labels?.length ?? 0;
  return {
    ...common,
    type: distinct > 1000 || (distinct > 50 && distinct * 2 > column.values.length) ? "text" : "label",
    distinct,
  };
}

const isNumeric = ({ type }: ColumnDescription): boolean => type === "number" || type === "percent";

/** Loads some columns in the way that the declaration will, and gives nothing if they cannot be read so. */
async function attempt(
  { sheet, settings, options }: Survey,
  columns: ColumnRequest[],
  ignore: readonly string[] = [],
): Promise<readonly Column[] | undefined> {
  try {
    return (
      await load(sheet, { columns, filters: [], options }, { ...settings, ignore: [...settings.ignore, ...ignore] })
    ).columns;
  } catch (failure) {
    if (failure instanceof DuressError) return undefined;
    throw failure;
  }
}

async function findAcross(found: Survey, columns: readonly ColumnDescription[]): Promise<FileDescription["across"]> {
  const numeric = columns.filter(isNumeric);
  const dated = numeric.filter(({ header }) => parseMoment(header));
  const isMatrix = found.table.columns.some(({ labels }) => {
    if (!labels || labels.length > 10 * numeric.length) return false;
    const rows = new Set(labels.map(foldCell));
    const shared = numeric.filter(({ header }) => rows.has(foldCell(header))).length;
    return shared >= 2 && shared * 2 >= numeric.length;
  });
  const spread = dated.length >= 2 ? dated : isMatrix ? numeric.filter(({ header }) => header !== "") : [];
  if (spread.length === 0) return undefined;
  const headers = spread.map(({ header }) => header);
  const percent = spread.some(({ type }) => type === "percent");
  const loaded = await attempt(
    found,
    [
      { from: "headers", type: { kind: spread === dated ? "period" : "label" }, key: true, recode: [] },
      { from: "cells", type: { kind: "number", percent }, key: false, recode: [] },
    ],
    columns.filter((column) => !spread.includes(column)).map(({ header }) => header),
  );
  return loaded && { headers, percent, periods: spread === dated ? rangeOf(loaded[0]) : undefined };
}

/** The columns that could be keys, the likeliest first: periods, labels, then whole numbers that look like codes. */
function keyCandidates(found: Survey, columns: readonly ColumnDescription[], spread: readonly string[]): number[] {
  const complete = [...columns.keys()].filter(
    (index) => !columns[index].hasMissing && !spread.includes(columns[index].header),
  );
  const isWhole = (index: number): boolean => found.table.columns[index].values.every(Number.isInteger);
  const firstMeasure = columns.findIndex((column, index) => isNumeric(column) && !isWhole(index));
  const codes = complete.filter((index) => columns[index].type === "number" && isWhole(index));
  const ofType = (...types: string[]): number[] => complete.filter((index) => types.includes(columns[index].type));
  const dated = ofType("period").length > 0 || spread.length > 0;
  const named = codes.filter((index) => index < 2 && IDENTIFIER_HEADER.test(columns[index].header));
  const repeats = (index: number): boolean => new Set(found.table.columns[index].values).size * 4 <= found.table.rows;
  const unnamed = codes.filter(
    (index) =>
      !named.includes(index) && (index === 0 ? spread.length > 0 : dated && index < firstMeasure && repeats(index)),
  );
  // A wide table's leading index column is an accident of export; in a long table, it names the rows.
  const labels = ofType("label", "text");
  return spread.length > 0
    ? [...labels, ...named, ...unnamed]
    : [...named, ...ofType("period").slice(0, 1), ...labels, ...unnamed];
}

async function findKeys(found: Survey, columns: ColumnDescription[], spread: readonly string[]): Promise<string[]> {
  const { table, requests } = found;
  const candidates = keyCandidates(found, columns, spread);
  const keys = identifying(
    candidates.map((index) => table.columns[index].values),
    table.rows,
  )
    ?.map((index) => candidates[index])
    .sort((a, b) => a - b);
  if (!keys) return [];
  // As a key, a date must be a whole period and a number is a label.
  const asKeys = keys.map((index): ColumnRequest => ({
    ...requests[index],
    key: true,
    type: { kind: columns[index].type === "period" ? "period" : "label" },
  }));
  const loaded = await attempt(found, asKeys);
  if (
    !loaded ||
    identifying(
      loaded.map(({ values }) => values),
      table.rows,
    ) === undefined
  )
    return [];
  const ranges = loaded.map((column) => (column.labels ? undefined : rangeOf(column)));
  const cells = loaded.reduce(
    (product, { labels }, k) => product * (labels?.length ?? (ranges[k]?.last ?? 0) - (ranges[k]?.first ?? 0) + 1),
    1,
  );
  if (cells > Math.max(FEW_CELLS, table.rows * MOST_CELLS_PER_ROW)) return [];
  keys.forEach((index, k) => (columns[index] = ranges[k] ? { ...columns[index], periods: ranges[k] } : columns[index]));
  return keys.map((index) => columns[index].header);
}

/** `periodsOnly` is for a caller who needs the headers and the time line, and no other column's type. */
export async function describeFile(
  source: ByteSource,
  options: ReadOptions,
  periodsOnly = false,
): Promise<FileDescription> {
  const found = await survey(source, options, periodsOnly);
  const columns = found.requests.map((request, index) => describeColumn(request, found.table.columns[index]));
  const across = await findAcross(found, columns);
  const keys = await findKeys(found, columns, across?.headers ?? []);
  const { sheets, headers } = found.sheet;
  return {
    options: found.options,
    sheets,
    headers,
    rows: found.table.rows,
    columns,
    keys,
    across,
    remarks: found.remarks,
  };
}
