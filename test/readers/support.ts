// Short ways to make a file in memory, ask for its columns, and look at the table or the error that results.

import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { formatPeriod, type Frequency } from "../../grammar/period.js";
import { readTable } from "../../runtime/data/read/index.js";
import type { ByteSource, ColumnRequest, ColumnType, ReadOptions, RowFilter, Table } from "../../runtime/data/table.js";
import { fileOf } from "../../runtime/files.js";

export type Content = string | Uint8Array;
export type Shown = string | number | null;

export function sourceOf(content: Content, name = "data.csv"): ByteSource {
  return fileOf(name, typeof content === "string" ? new TextEncoder().encode(content) : content);
}

const column = (header: string, type: ColumnType): ColumnRequest => ({
  from: { header },
  type,
  key: false,
  recode: [],
});

export const number = (header: string): ColumnRequest => column(header, { kind: "number", percent: false });
export const percent = (header: string): ColumnRequest => column(header, { kind: "number", percent: true });
export const bool = (header: string): ColumnRequest => column(header, { kind: "bool" });
export const period = (header: string, frequency?: Frequency): ColumnRequest =>
  column(header, { kind: "period", frequency });
export const label = (header: string, labels?: readonly string[]): ColumnRequest =>
  column(header, { kind: "label", known: labels && { dimension: header || "to", labels } });
export const key = (request: ColumnRequest): ColumnRequest => ({ ...request, key: true });
export const time = (header: string, frequency?: Frequency): ColumnRequest => key(period(header, frequency));
export const across = (request: ColumnRequest): ColumnRequest => ({ ...request, from: "headers", key: true });
export const cells = (request = number("")): ColumnRequest => ({ ...request, from: "cells" });
export const recoded = (request: ColumnRequest, ...recode: [string, string][]): ColumnRequest => ({
  ...request,
  recode,
});
export const where = (header: string, test: RowFilter["test"], ...values: (string | number)[]): RowFilter => ({
  from: { header },
  test,
  values,
});

export function read(
  content: Content,
  columns: readonly ColumnRequest[],
  options: ReadOptions = {},
  filters: readonly RowFilter[] = [],
): Promise<Table> {
  return readTable(sourceOf(content), { columns, filters, options });
}

/** Labels and periods as text, and a missing cell as null. */
export function shown(table: Table): Shown[][] {
  return Array.from({ length: table.rows }, (_, row) =>
    table.columns.map(({ values, labels, frequency }) => {
      if (Number.isNaN(values[row])) return null;
      return labels ? labels[values[row]] : frequency ? formatPeriod(values[row], frequency) : values[row];
    }),
  );
}

export const rows = async (...request: Parameters<typeof read>): Promise<Shown[][]> => shown(await read(...request));

export async function failureOf(attempt: Promise<unknown>): Promise<readonly Diagnostic[]> {
  try {
    await attempt;
  } catch (failure) {
    if (failure instanceof DuressError) return failure.diagnostics;
    throw failure;
  }
  throw new Error("the file was read without an error");
}

export const refusal = async (...request: Parameters<typeof read>): Promise<Diagnostic> =>
  (await failureOf(read(...request)))[0];

/** A file whose column `x` holds the given cells, beside a column of names. */
export const columnOf = (texts: readonly string[], delimiter = ","): string =>
  [`name${delimiter}x`, ...texts.map((text, row) => `r${row}${delimiter}"${text}"`), ""].join("\n");
