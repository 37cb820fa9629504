// Reads a file that nobody has declared. Types are guessed from the first rows and then proved by loading the whole
// file with them, so that a declaration made from the result cannot fail on the same file.

import { DuressError, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { ByteSource, ColumnRequest, ColumnType, ReadOptions, Table } from "../table.js";
import { cellText, foldCell, isMissingValue, type Cell } from "./cells.js";
import { parseBool } from "./coded-columns.js";
import { isValue } from "./header.js";
import { load } from "./load.js";
import { parseNumber } from "./numbers.js";
import { openSheet, openTextGrid } from "./open.js";
import { parseMoment } from "./periods.js";
import { settingsOf, type Settings } from "./settings.js";
import type { Sheet } from "./sheet.js";

export interface Survey {
  readonly sheet: Sheet;
  readonly settings: Settings;
  /** The options given, and those that the file turned out to need. */
  readonly options: ReadOptions;
  /** The columns of `table`. */
  readonly requests: readonly ColumnRequest[];
  readonly table: Table;
  /** What was found wrong with the file, and worked around. */
  readonly remarks: readonly Diagnostic[];
}

/** The errors that an option settles, by their code. */
const REMEDIES: Readonly<Record<string, ReadOptions>> = { D413: { truncated: "skip" }, D417: { totals: "skip" } };
const TIME_HEADER = /^(?:t|time|jahr|ann[ée]e|.*(?:\b|_)(?:year|quarter|month|date|period|time_period))$/;

export const headerOf = ({ from }: ColumnRequest): string => (typeof from === "object" ? from.header : "");

const isPeriod = ({ type }: ColumnRequest): boolean => type.kind === "period";

/** As programs print numbers, without the leading zero of a code. Most columns of a wide file hold nothing else. */
const PRINTED_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e-\d+)?$/;

function guessType(header: string, column: number, sample: readonly Cell[], settings: Settings): ColumnType {
  const isPrinted = sample.every((cell) => typeof cell === "string" && PRINTED_NUMBER.test(cell));
  if (isPrinted && column > 0 && !TIME_HEADER.test(foldCell(header))) return { kind: "number", percent: false };
  const texts = sample.map(cellText).filter((text) => !isMissingValue(text.replace(/^: \w+$/, ":"), settings.missing));
  if (texts.length === 0) return { kind: "number", percent: false };
  const numbers = texts.map((text) => parseNumber(text.replace(/ [a-z]{1,4}$/, "")));
  const numeric = numbers.filter(Boolean).length * 5 >= texts.length * 4;
  if (texts.every((text) => parseMoment(text, settings.dates))) {
    const years = column === 0 && texts.every((text) => /^(?:19|20)\d\d$/.test(text)) && !/id$/i.test(header);
    if (!numeric || years || TIME_HEADER.test(foldCell(header))) return { kind: "period" };
  }
  // A leading zero marks a code, which would lose it as a number.
  if (numeric && !texts.some((text) => /^0\d+$/.test(text)))
    return { kind: "number", percent: numbers.some((number) => number?.percent) };
  const truths = new Set(texts.map(parseBool));
  const spelt = texts.some((text) => text.length > 1) || truths.size === 2;
  return !truths.has(undefined) && spelt ? { kind: "bool" } : { kind: "label" };
}

async function guessRequests(sheet: Sheet, settings: Settings): Promise<ColumnRequest[]> {
  const requests: ColumnRequest[] = [];
  for (const [column, header] of sheet.headers.entries()) {
    const sample = await sheet.sample(column);
    if (header === "" && sample.every((cell) => cellText(cell) === "")) continue;
    requests.push({ from: { header }, type: guessType(header, column, sample, settings), key: false, recode: [] });
  }
  return requests;
}

/** Options for numbers that stand below a preamble or under no header, as in NIST's reference data. */
function headlessOptions(source: ByteSource, sheet: Sheet, settings: Settings): ReadOptions | undefined {
  if (settings.columns || settings.headerLine) return undefined;
  const numbered = (count: number): string[] => Array.from({ length: count }, (_, column) => `column${column + 1}`);
  if (sheet.delimiter !== "spaces")
    return sheet.headless ? { first_line: sheet.headerLine ?? 1, columns: numbered(sheet.headers.length) } : undefined;
  const { head } = openTextGrid(source, settings, []);
  const width = head.findLast((row) => row.cells.every(isValue))?.cells.length ?? 0;
  const above = head.findLastIndex((row) => row.cells.length !== width || !row.cells.every(isValue));
  if (above === head.length - 1 || head[above]?.cells.length === width) return undefined;
  const names = head[above]?.cells.slice(1).map(cellText);
  return {
    delimiter: "spaces",
    first_line: head[above + 1].line,
    columns: names?.length === width ? names : numbered(width),
  };
}

/** Numbers the headers that repeat, which could not be asked for by name. */
function distinctHeaders(sheet: Sheet, requests: readonly ColumnRequest[]): ReadOptions | undefined {
  if (sheet.headerLine === undefined || new Set(requests.map(headerOf)).size === requests.length) return undefined;
  const { headers } = sheet;
  const columns = headers.map((header, column) =>
    headers.indexOf(header) === headers.lastIndexOf(header) ? header : `${header || "column"} ${column + 1}`,
  );
  return { header_line: sheet.headerLine, columns };
}

/** With `periodsOnly`, the other columns are left out, if any look like periods. */
export async function survey(source: ByteSource, given: ReadOptions, periodsOnly: boolean): Promise<Survey> {
  let options = given;
  let settings = settingsOf(options, source.name);
  let sheet = await openSheet(source, settings);
  async function adopt(further: ReadOptions | undefined): Promise<void> {
    if (!further) return;
    options = { ...options, ...further };
    settings = settingsOf(options, source.name);
    sheet = await openSheet(source, settings);
  }
  if (sheet.sheets && sheet.sheets.length > 1) options = { sheet: sheet.place().sheet ?? "", ...options };
  await adopt(headlessOptions(source, sheet, settings));
  let requests = await guessRequests(sheet, settings);
  const renamed = distinctHeaders(sheet, requests);
  await adopt(renamed);
  if (renamed) requests = await guessRequests(sheet, settings);
  if (periodsOnly && requests.some(isPeriod)) requests = requests.filter(isPeriod);

  const remarks: Diagnostic[] = [];
  for (;;) {
    try {
      const table = await load(sheet, { columns: requests, filters: [], options }, settings);
      return { sheet, settings, options, requests, table, remarks: [...remarks, ...table.warnings] };
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      const [problem] = failure.diagnostics;
      const remedy = REMEDIES[problem.code];
      const culprit = requests.find(
        (request) => headerOf(request) === problem.place?.column && request.type.kind !== "label",
      );
      if (remedy && !Object.keys(remedy).some((name) => name in options)) await adopt(remedy);
      else if (culprit) {
        const percent = problem.code === "D432";
        const type: ColumnType = percent ? { kind: "number", percent } : { kind: "label" };
        requests = requests.map((request) => (request === culprit ? { ...request, type } : request));
        if (percent || culprit.type.kind === "bool") continue;
      } else throw failure;
      if (problem.code !== "D413") remarks.push(problem);
    }
  }
}
