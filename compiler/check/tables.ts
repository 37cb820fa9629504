// Checks what a `data` or `portfolio` block needs before any file is opened: its paths, headers, options and filters.

import * as messages from "../../diagnostics/types.js";
import { READ_OPTIONS } from "../../grammar/read-options.js";
import type { DataFile, Options, RowFilter, Table, Term, Swap } from "../model.js";
import type { Constants } from "./constants.js";
import { hasError } from "./domains.js";
import type { Checker } from "./types.js";

const isText = (value: unknown): boolean => typeof value === "string";

function demandText(checker: Checker, constants: Constants, term: Term, what: string): void {
  if (!isText(constants(term)) && !hasError(term)) checker.report(messages.needsFixedText(term.span, what));
}

function checkOptions(checker: Checker, constants: Constants, options: Options): void {
  for (const { name, value: term } of options) {
    const { type, choices } = READ_OPTIONS[name];
    const value = constants(term);
    const fits = {
      text: isText(value) && (!choices || choices.includes(value as string)),
      number: typeof value === "number",
      bool: typeof value === "boolean",
      texts: isText(value) || (Array.isArray(value) && value.every(isText)),
    }[type];
    if (!fits && !hasError(term)) checker.report(messages.badOption(name, term.span, type, choices));
  }
}

function checkFilter(checker: Checker, constants: Constants, { test, value: term }: RowFilter): void {
  const value = constants(term);
  const many = test === "in" || test === "not in";
  const isDimension = term.kind === "dimension" && term.dimension.domain.kind === "labels";
  const fits = many ? Array.isArray(value) || isDimension : value !== undefined && !Array.isArray(value);
  if (!fits && !hasError(term)) checker.report(messages.badFilter(term.span, many));
}

export function checkTable(checker: Checker, constants: Constants, table: Table, files: readonly DataFile[]): void {
  for (const file of files) {
    demandText(checker, constants, file.path, "a file's path");
    checkOptions(checker, constants, file.options);
  }
  checkOptions(checker, constants, table.options);
  for (const filter of table.filters) checkFilter(checker, constants, filter);
  for (const { header, filters, type, span } of table.columns) {
    if (header) demandText(checker, constants, header, "a header");
    for (const filter of filters) checkFilter(checker, constants, filter);
    const rows =
      type.kind === "dimension" && type.dimension.domain.kind === "rows" ? type.dimension.domain.table : undefined;
    if (rows && !rows.columns.some((column) => column.key)) checker.report(messages.rowsHaveNoKey(rows.name, span));
  }
}

/** Everything that decides what is read for a table. */
export function termsOf({ files, options, filters, columns }: Table, swaps: readonly Swap[]): (Term | undefined)[] {
  const sources = [...files, ...swaps.flatMap((swap) => swap.files)];
  const settings = [
    ...options,
    ...sources.flatMap((file) => file.options),
    ...filters,
    ...columns.flatMap((column) => column.filters),
  ];
  return [
    ...sources.map((file) => file.path),
    ...columns.map((column) => column.header),
    ...settings.map(({ value }) => value),
  ];
}
