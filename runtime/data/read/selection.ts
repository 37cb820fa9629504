// Matches a request to a sheet's headers: the column that each name means, and the columns over which a wide layout
// is spread. A column that looks like part of the spread is never passed over in silence.

import { DuressError, type Diagnostic, type Span } from "../../../diagnostics/diagnostic.js";
import * as messages from "../../../diagnostics/reading.js";
import type { ColumnRequest, RowFilter, TableRequest } from "../table.js";
import { cellText, foldCell, isBlank, recoder, wildcard } from "./cells.js";
import { labelFinder } from "./coded-columns.js";
import { Filter, isOrdering } from "./filters.js";
import { isValue } from "./header.js";
import { parseMoment } from "./periods.js";
import type { Settings } from "./settings.js";
import type { Sheet } from "./sheet.js";

type Part = ColumnRequest | RowFilter;

const partsOf = (request: TableRequest): Part[] => [...request.columns, ...request.filters];

/** The folded headers that a request names. */
export function wantedHeaders(request: TableRequest): string[] {
  const names = partsOf(request).map(({ from }) => (typeof from === "object" ? foldCell(from.header) : ""));
  return [...new Set(names)].filter((name) => name !== "");
}

const headerSite = (sheet: Sheet, span: Span | undefined): messages.Site => ({
  place: sheet.place(sheet.headerLine),
  span,
});

async function holdsData(sheet: Sheet, column: number): Promise<boolean> {
  return !(await sheet.sample(column)).every(isBlank);
}

async function keepWhere(columns: readonly number[], test: (column: number) => Promise<boolean>): Promise<number[]> {
  const kept: number[] = [];
  for (const column of columns) if (await test(column)) kept.push(column);
  return kept;
}

/** The file's column for each part of the request that names a header. All that are absent are reported together. */
export async function findColumns(sheet: Sheet, request: TableRequest): Promise<Map<Part, number>> {
  const { headers } = sheet;
  const byKey = new Map<string, number[]>();
  headers.map(foldCell).forEach((key, column) => byKey.get(key)?.push(column) ?? byKey.set(key, [column]));
  const found = new Map<Part, number>();
  const problems = new Map<string, Diagnostic>();
  for (const part of partsOf(request)) {
    if (typeof part.from !== "object") continue;
    const name = cellText(part.from.header);
    const key = foldCell(name);
    const alike = byKey.get(key) ?? [];
    const exact = alike.filter((column) => headers[column] === name);
    let matches = exact.length > 0 ? exact : alike;
    // A delimiter at the end of each line makes a second column with no header, and nothing in it.
    if (name === "" && matches.length > 1) matches = await keepWhere(matches, (column) => holdsData(sheet, column));
    const site = headerSite(sheet, part.span);
    if (matches.length === 1) found.set(part, matches[0]);
    else if (!problems.has(key)) {
      problems.set(
        key,
        matches.length > 1
          ? messages.repeatedHeader(site, name, matches)
          : messages.missingColumn(site, name, headers, sheet.headless),
      );
    }
  }
  if (problems.size > 0) throw new DuressError(...problems.values());
  return found;
}

/** The columns of a wide layout, or nothing for a long one. */
export async function findSpread(
  sheet: Sheet,
  request: TableRequest,
  settings: Settings,
  taken: ReadonlySet<number>,
  warnings: Diagnostic[],
): Promise<number[] | undefined> {
  const across =
    request.columns.find(({ from }) => from === "headers") ?? request.columns.find(({ from }) => from === "cells");
  if (!across) return undefined;
  const { headers } = sheet;
  const type: ColumnRequest["type"] = across.from === "headers" ? across.type : { kind: "label" };
  const site = headerSite(sheet, across.span);
  const recode = recoder(across.from === "headers" ? across.recode : []);
  const texts = headers.map((header) => recode(header) ?? header);
  const names = (columns: readonly number[]): string[] => columns.map((column) => headers[column]);
  const holdsValues = async (column: number): Promise<boolean> => (await sheet.sample(column)).some(isValue);

  function narrow(columns: number[], ordering: boolean): number[] {
    for (const filter of request.filters) {
      if (filter.from !== "headers" || isOrdering(filter) !== ordering || columns.length === 0) continue;
      const context = {
        settings,
        sample: names(columns),
        periods: type.kind === "period",
        site: () => headerSite(sheet, filter.span),
      };
      const test = new Filter(filter, context);
      const passing = columns.filter((column) => test.passes(headers[column], sheet.headerLine));
      if (passing.length === 0) throw test.emptied(columns.length);
      columns = passing;
    }
    return columns;
  }

  const ignored = settings.ignore.map(wildcard);
  const reserved = new Set(request.reserved?.map(foldCell));
  const isIgnored = (header: string): boolean =>
    reserved.has(foldCell(header)) || ignored.some((pattern) => pattern.test(header));
  const free = [...headers.keys()].filter((column) => !taken.has(column) && !isIgnored(headers[column]));
  const candidates = narrow(free, false);
  const known = type.kind === "label" ? type.known : undefined;
  const find = labelFinder(known?.labels ?? []);
  const belongs = (text: string): boolean =>
    type.kind === "period"
      ? parseMoment(text, settings.dates) !== undefined
      : known
        ? find(text) !== undefined
        : text !== "";
  const spread = candidates.filter((column) => belongs(texts[column]));
  const others = candidates.filter((column) => !belongs(texts[column]));
  if (spread.length === 0) {
    throw new DuressError(
      messages.nothingAcross(site, type.kind === "period" ? "periods" : (known ?? "any"), headers.filter(Boolean)),
    );
  }

  if (type.kind === "period") {
    const amid = (column: number): boolean =>
      column > spread[0] && (column < spread[spread.length - 1] || texts[column] === "");
    const likely = others.filter(
      (column) => amid(column) || /(?<!\d)(?:19|2[01])\d\d|^[\d\W]*q?\d[\d\W]*(?:e[-+]?\d+)?$/i.test(texts[column]),
    );
    const stray = await keepWhere(likely, holdsValues);
    if (stray.length > 0) throw new DuressError(messages.strayPeriodHeaders(site, names(stray)));
  } else if (known) {
    const present = new Set(spread.map((column) => find(texts[column])));
    const absent = known.labels.filter((_, index) => !present.has(index));
    const stray = names(
      await keepWhere(
        others.filter((column) => column > 0 || texts[column] !== ""),
        holdsValues,
      ),
    );
    if (stray.length > 0 && absent.length > 0)
      throw new DuressError(messages.strayLabelHeaders(site, known.dimension, stray, absent));
    if (stray.length > 0) warnings.push(messages.unreadHeaders(site, known.dimension, stray));
  } else {
    const [unnamed] = await keepWhere(others, (column) => holdsData(sheet, column));
    if (unnamed !== undefined) throw new DuressError(messages.unnamedAcross(site, unnamed));
  }

  const chosen = narrow(spread, true);
  const firstWith = new Map<string | number | undefined, number>();
  for (const column of chosen) {
    const identity = known ? find(texts[column]) : foldCell(texts[column]);
    const first = firstWith.get(identity);
    if (first !== undefined) throw new DuressError(messages.repeatedHeader(site, texts[column], [first, column]));
    firstWith.set(identity, column);
  }
  return chosen;
}
