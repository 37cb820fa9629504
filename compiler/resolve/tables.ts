// Declares `data` and `portfolio` blocks: their files, columns, filters and options.

import * as messages from "../../diagnostics/names.js";
import { READ_OPTIONS } from "../../grammar/read-options.js";
import type * as syntax from "../../grammar/syntax.js";
import { isKey } from "../functions.js";
import type { Column, ColumnType, DataFile, Options, RowFilter, Table, Term } from "../model.js";
import { PLAIN } from "../units.js";
import { placeIn, type Context, type Place } from "./context.js";
import { lookUpDimension, peek, peekDimension, requireDeclared } from "./lookup.js";
import type { Scope } from "./scope.js";
import { declareStatements } from "./statements.js";
import { apply, resolveTerm } from "./terms.js";
import { resolveUnit } from "./units.js";

export const TYPE_NAMES = ["number", "text", "bool", "period"];

function resolveOptions(context: Context, place: Place, options: readonly syntax.Argument[]): Options {
  return options.flatMap(({ name, value }) => {
    if (isKey(READ_OPTIONS, name!.text)) return [{ name: name!.text, value: resolveTerm(context, place, value) }];
    context.report(messages.unknownOption(name!, Object.keys(READ_OPTIONS)));
    return [];
  });
}

export function resolveFiles(context: Context, place: Place, files: readonly syntax.DataFile[]): DataFile[] {
  return files.map(({ path, options }) => ({
    path: resolveTerm(context, place, path),
    options: resolveOptions(context, place, options),
    declaredIn: path.span.source.path,
  }));
}

function resolveFilters(context: Context, place: Place, filters: readonly syntax.Filter[] = []): RowFilter[] {
  return filters.map((filter) => ({
    ...filter,
    header: filter.header.text,
    value: resolveTerm(context, place, filter.value),
  }));
}

function resolveType(context: Context, scope: Scope, table: Table, column: syntax.StatementOf<"column">): ColumnType {
  const type = column.type ?? { kind: "name", name: column.name.text, span: column.name.span };
  const isDimension = peekDimension(scope, type) !== undefined;
  if (column.key && table.rows && !column.type && !isDimension) return { kind: "text" };
  if (isDimension || (column.key && !table.rows)) {
    const dimension = lookUpDimension(context, scope, type);
    return dimension ? { kind: "dimension", dimension } : { kind: "unknown" };
  }
  if (type.kind === "name" && !peek(scope, "unit", type)) {
    if (type.name === "number") return { kind: "number", unit: PLAIN };
    if (type.name === "text" || type.name === "bool") return { kind: type.name };
    if (type.name === "period") {
      return { kind: requireDeclared(context, scope, context.model.time, type.span) ? "period" : "unknown" };
    }
    const dimensions = context.model.dimensions.map((dimension) => dimension.name);
    const units = scope.visibleEntries("unit").map(([name]) => name);
    context.report(messages.unknownType(type.name, type.span, [...TYPE_NAMES, ...dimensions, ...units]));
    return { kind: "unknown" };
  }
  const unit = resolveUnit(context, scope, type);
  return unit ? { kind: "number", unit } : { kind: "unknown" };
}

function declareColumn(context: Context, scope: Scope, table: Table, statement: syntax.StatementOf<"column">): void {
  const { name, key, span } = statement;
  // The key of a `data` block is a dimension of its columns, and no column itself.
  const variable =
    key && !table.rows ? undefined : context.variable(scope, `${table.name}.${name.text}`, span, "column");
  if (variable) context.declare(scope, "value", name, { kind: "variable", variable });
  context.later("define", () => {
    const outside = placeIn(scope.parent!, table.name);
    const named: Term = { kind: "text", value: name.text, span: name.span };
    const column: Column = {
      table,
      name: name.text,
      span,
      key,
      type: resolveType(context, scope.parent!, table, statement),
      header: statement.across ? undefined : statement.header ? resolveTerm(context, outside, statement.header) : named,
      recode: statement.recode ?? [],
      filters: resolveFilters(context, outside, statement.filters),
    };
    table.columns.push(column);
    const misuse = messages.misusedColumn(statement, table.rows !== undefined);
    if (misuse) context.report(misuse);
    if (!variable) return;
    const cell: Term = { kind: "column", column, span };
    const fallback = statement.default && resolveTerm(context, placeIn(scope, variable.name), statement.default);
    variable.definition = fallback ? apply("coalesce", span, cell, fallback) : cell;
  });
}

function checkKeys(context: Context, table: Table): void {
  const keys = table.columns.filter((column) => column.key);
  const dimensionOf = ({ type }: Column): unknown => (type.kind === "dimension" ? type.dimension : type);
  for (const key of keys) {
    const first = keys.find((other) => dimensionOf(other) === dimensionOf(key))!;
    if (first !== key) context.report(messages.declaredTwice(`key ${key.name}`, key.span, first.span));
  }
  const across = table.columns.filter((column) => !column.header);
  const spread = across.filter((column) => column.key);
  if (across.length > 0 && (spread.length !== 1 || across.length === 1))
    context.report(messages.badAcross(across[0].span));
}

export function declareTable(context: Context, scope: Scope, statement: syntax.StatementOf<"table">): void {
  const { name, span, body } = statement;
  const label = scope.setting.prefix + name.text;
  const table: Table = { name: label, span: name.span, files: [], options: [], filters: [], columns: [] };
  if (statement.rows) {
    const order = context.model.dimensions.length;
    table.rows = { name: label, order, declarations: [], domain: { kind: "rows", table } };
    context.model.dimensions.push(table.rows);
  }
  const block = statement.rows ? "portfolio" : "data";
  const inner = scope.child({ block, prefix: `${label}.`, rows: table.rows ? [table.rows] : [] });
  context.record(statement, inner);
  context.declare(scope, "value", name, { kind: "group", scope: inner, table });
  context.model.tables.push(table);
  if (!body.some(({ kind }) => kind === "column" || kind === "broken"))
    context.report(messages.noColumns(name.text, span));
  for (const column of body) if (column.kind === "column") declareColumn(context, inner, table, column);
  declareStatements(context, inner, body);
  context.later("define", () => {
    const place = placeIn(scope, label);
    table.files = resolveFiles(context, place, statement.files);
    for (const line of body) {
      if (line.kind === "options") table.options = [...table.options, ...resolveOptions(context, place, line.options)];
      if (line.kind === "filter") table.filters.push(...resolveFilters(context, place, line.filters));
    }
    checkKeys(context, table);
  });
}
