// The one interface between Duress and data files: a request for typed columns, and the long table that answers it.
// Nothing here knows a file format or a file system, so the same readers run in Node and in the browser.

import type { DataPlace, Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import type { Frequency } from "../../grammar/period.js";

/** A file's bytes, read piecewise so that a large file is never held whole. */
export interface ByteSource {
  /** The path as messages show it. */
  readonly name: string;
  readonly size: number;
  /** Fills `target` from `position` and returns the count of bytes read, which is short only at the end of the file. */
  read(target: Uint8Array, position: number): number;
}

/** The options of a `with` line, by name. */
export type ReadOptions = Readonly<Record<string, string | number | boolean | readonly string[]>>;

export type ColumnType =
  /** `percent` is set for a `%` or `pp` column: `5.2` and `5.2%` are then both read as 5.2. */
  | { readonly kind: "number"; readonly percent: boolean }
  | { readonly kind: "bool" }
  /** A file of another frequency is an error. With no frequency, the file's own is taken and reported. */
  | { readonly kind: "period"; readonly frequency?: Frequency }
  /** Labels and text alike. `known` holds the labels of a listed dimension; any other label is an error. */
  | { readonly kind: "label"; readonly known?: { readonly dimension: string; readonly labels: readonly string[] } };

export interface ColumnRequest {
  /**
   * A header's text, or a part of a wide layout: `headers` is the period or label above each spread column, and
   * `cells` is what stands beneath them.
   */
  readonly from: { readonly header: string } | "headers" | "cells";
  readonly type: ColumnType;
  /** A key may not be missing. */
  readonly key: boolean;
  /** Pairs of old and new text, tried in order before the cell is typed. A `*` in the old text carries over to the new. */
  readonly recode: readonly (readonly [string, string])[];
  /** The declaration, for messages. */
  readonly span?: Span;
}

/**
 * Keeps the rows whose cell passes. `==` and `!=` take any number of values; text compares as labels do. A period is
 * given as text, and a number in the file's own scale: a cell `5.2%` compares as 5.2.
 */
export interface RowFilter {
  /** `headers` filters the spread columns of a wide layout. */
  readonly from: { readonly header: string } | "headers";
  readonly test: "==" | "!=" | "<" | "<=" | ">" | ">=";
  readonly values: readonly (string | number)[];
  /** Applied to the cell before it is tested. */
  readonly recode?: ColumnRequest["recode"];
  readonly span?: Span;
}

export interface TableRequest {
  readonly columns: readonly ColumnRequest[];
  readonly filters: readonly RowFilter[];
  /** Headers that the same declaration uses in other requests, which are therefore no part of a spread. */
  readonly reserved?: readonly string[];
  readonly options: ReadOptions;
  readonly span?: Span;
}

/** The same for requests that differ only in where they are declared. `file` says what is read. */
export const requestKey = (file: readonly string[], request: TableRequest): string =>
  JSON.stringify([file, request], (name, value: unknown) => (name === "span" ? undefined : value));

export interface Column {
  /** A number as written, 0 or 1, a period's ordinal, or an index into `labels`. NaN is a missing cell. */
  readonly values: Float64Array;
  /** For a label column: the `known` labels, or else the labels in order of first appearance. */
  readonly labels?: readonly string[];
  readonly frequency?: Frequency;
}

/** Always long and never empty: a wide layout gives one row for each spread cell. */
export interface Table {
  readonly rows: number;
  /** In the order of the request. */
  readonly columns: readonly Column[];
  readonly warnings: readonly Diagnostic[];
  place(row: number, column: number): DataPlace;
}

/** Labels and headers are the same when these are: letter case and outer spaces do not count. */
export function foldLabel(label: string): string {
  return label.trim().normalize("NFC").toLowerCase();
}
