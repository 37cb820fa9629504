// Turns a `data` or `portfolio` declaration into requests for the readers.

import { isPeriod, type Constant, type Constants } from "../../compiler/check/constants.js";
import type { Typing } from "../../compiler/check/types.js";
import {
  keysOf,
  type Column,
  type DataFile,
  type Dimension,
  type RowFilter,
  type Table,
  type Term,
} from "../../compiler/model.js";
import { conversion, scaleOf, isPlain, type Unit } from "../../compiler/units.js";
import { formatPeriod } from "../../grammar/period.js";
import { foldLabel, type ColumnRequest, type ColumnType, type ReadOptions, type TableRequest } from "./table.js";
import type { RowFilter as FilterRequest } from "./table.js";

export interface Circumstances {
  readonly constant: Constants;
  readonly typing: Typing;
  /** The labels that a dimension has so far, for `where ... in dimension`. */
  labelsOf(dimension: Dimension, filter: RowFilter): readonly string[];
}

function typeOf({ type, key }: Column): ColumnType {
  if (type.kind === "number") return { kind: "number", percent: isPlain(type.unit) && scaleOf(type.unit) === 0.01 };
  if (type.kind === "bool" || type.kind === "period") return { kind: type.kind };
  if (type.kind !== "dimension") return { kind: "label" };
  const { name, domain } = type.dimension;
  // A key must have the dimension's frequency. Any other date just falls in one of its periods.
  if (domain.kind === "periods") return { kind: "period", frequency: key ? domain.frequency : undefined };
  if (domain.kind === "range" || domain.kind === "numbers") return { kind: "number", percent: false };
  return {
    kind: "label",
    known: domain.kind === "labels" && domain.labels ? { dimension: name, labels: domain.labels } : undefined,
  };
}

function columnRequest(column: Column, { constant }: Circumstances): ColumnRequest {
  const { header, key, recode, span } = column;
  return {
    from: header ? { header: constant(header) as string } : key ? "headers" : "cells",
    type: typeOf(column),
    key,
    recode,
    span,
  };
}

function unitOf(term: Term, typing: Typing): Unit | undefined {
  const holds = term.kind === "variable" ? typing.types.get(term.variable)?.holds : term;
  return holds?.kind === "number" && holds.unit?.length ? holds.unit : undefined;
}

/** A filter names a header, or a declared column, whose recoding and unit then apply. */
function filterRequest(table: Table, filter: RowFilter, circumstances: Circumstances): FilterRequest {
  const { constant, typing } = circumstances;
  const { header, test, value: term, span } = filter;
  const column =
    table.columns.find((one) => one.header && foldLabel(constant(one.header) as string) === foldLabel(header)) ??
    table.columns.find((one) => one.name === header && (one.header || one.key));
  const written = unitOf(term, typing);
  const unit = written && (column?.type.kind === "number" ? column.type.unit : written);
  const spell = (value: Constant): string | number => {
    if (isPeriod(value)) return formatPeriod(value.ordinal, value.frequency);
    return typeof value === "number"
      ? unit
        ? Number(conversion(unit).fromBase(value).toPrecision(15))
        : value
      : String(value);
  };
  const values =
    term.kind === "dimension" ? circumstances.labelsOf(term.dimension, filter) : [constant(term)!].flat().map(spell);
  const from = !column ? { header } : column.header ? { header: constant(column.header) as string } : "headers";
  return { from, test: test === "in" ? "==" : test === "not in" ? "!=" : test, values, recode: column?.recode, span };
}

/** Columns with a `where` of their own need a reading of their own; the keys come first in each. */
export function columnGroups(table: Table): Column[][] {
  const values = table.columns.filter((column) => !column.key);
  const plain = values.filter((column) => column.filters.length === 0);
  const filtered = values.filter((column) => column.filters.length > 0).map((column) => [column]);
  const groups = plain.length > 0 || filtered.length === 0 ? [plain, ...filtered] : filtered;
  return groups.map((group) => [...keysOf(table), ...group]);
}

function headersOf({ columns }: Table, { constant }: Circumstances): string[] {
  const filtered = columns.flatMap(({ filters }) => filters.map(({ header }) => header));
  return [
    ...columns.flatMap(({ header }) => (header ? [constant(header) as string] : [])),
    ...filtered.filter((header) => !columns.some(({ name }) => name === header)),
  ];
}

export function requestFor(
  table: Table,
  columns: readonly Column[],
  file: DataFile,
  circumstances: Circumstances,
): TableRequest {
  const entries = [...table.options, ...file.options].map(({ name, value }) => [name, circumstances.constant(value)]);
  const filters = [...table.filters, ...columns.flatMap((column) => column.filters)];
  return {
    columns: columns.map((column) => columnRequest(column, circumstances)),
    filters: filters.map((filter) => filterRequest(table, filter, circumstances)),
    reserved: headersOf(table, circumstances),
    options: Object.fromEntries(entries) as ReadOptions,
    span: table.span,
  };
}
