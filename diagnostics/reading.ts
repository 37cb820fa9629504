// All that the data readers can say, D401 to D449. Each message names the place in the file and, where an option
// settles the matter, spells that option as it is written in a declaration.

import { FREQUENCY_NAMES, type Frequency } from "../grammar/period.js";
import { error, warning, type DataPlace, type Diagnostic, type Span } from "./diagnostic.js";
import { bytes, closest, code, counted, didYouMean, grouped, listed, quoted } from "./wording.js";

/** A place in a file, and the part of the declaration that asked for it. */
export interface Site {
  readonly place: DataPlace;
  readonly span?: Span;
}

export interface UnknownLabel {
  readonly label: string;
  readonly line: number;
  rows: number;
}

export type ForeignFormat = "html" | "xml" | "json" | "pdf" | "gzip" | "zip" | "pointer" | "binary";
export type NumberFault = "text" | "spreadsheet error" | "dash" | "currency" | "flag" | "infinite" | "across";
export type PeriodFault = "text" | "day count" | "short year" | "time zone" | "no such day";

type Advice = { readonly help?: string; readonly notes?: readonly string[] };

const fault = (id: string, message: string, { place, span }: Site, advice: Advice = {}): Diagnostic =>
  error(id, message, span, { place, ...advice });
const caution = (id: string, message: string, { place, span }: Site, advice: Advice = {}): Diagnostic =>
  warning(id, message, span, { place, ...advice });

const shown = (text: string): string => quoted(text.length > 80 ? `${text.slice(0, 77)}...` : text);
const several = (texts: readonly string[], most = 12): string => listed(texts.map(shown), most);
const array = (texts: readonly string[]): string => `[${texts.map(quoted).join(", ")}]`;
const option = (text: string): string => code(`with ${text}`);
const file = (site: Site): string => quoted(site.place.file);
const column = ({ place }: Site): string =>
  place.column === undefined ? "the headers" : `column ${shown(place.column)}`;
const ignoring = (headers: readonly string[]): string => option(`ignore: ${array(headers.slice(0, 6))}`);

/** A near spelling, or else the shortest candidate that contains the word. */
function nearest(word: string, candidates: readonly string[]): string | undefined {
  const bare = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  const wanted = bare(word);
  const containing = wanted.length < 3 ? [] : candidates.filter((candidate) => bare(candidate).includes(wanted));
  return closest(word, candidates) ?? containing.sort((a, b) => a.length - b.length)[0];
}

function suggestion(word: string, candidates: readonly string[]): string | undefined {
  const match = nearest(word, candidates);
  return match === undefined ? undefined : `did you mean ${quoted(match)}?`;
}

// Files

export const emptyFile = (site: Site): Diagnostic =>
  fault("D401", `${file(site)} is empty`, site, { help: "the download or export may have failed" });

const FOREIGN_FORMATS: Readonly<Record<ForeignFormat, readonly [string, string]>> = {
  html: ["a web page", "a download may have saved an error or login page; if it shows the table, save that as CSV"],
  xml: ["an XML document", "export the table as CSV or xlsx"],
  json: ["a JSON document", "export the table as CSV or xlsx"],
  pdf: ["a PDF document", "export the table as CSV or xlsx"],
  gzip: ["a gzip archive", "unpack it, and name the file inside"],
  zip: ["a zip archive", "unpack it, and name the file inside"],
  pointer: ["a Git LFS pointer", "fetch the data with `git lfs pull`"],
  binary: ["a binary file", "Duress reads delimited text, xlsx, xls and Parquet"],
};

export function foreignFile(site: Site, format: ForeignFormat): Diagnostic {
  const [name, help] = FOREIGN_FORMATS[format];
  return fault("D402", `${file(site)} is ${name}, not a table`, site, { help });
}

export const damagedFile = (site: Site, format: "workbook" | "Parquet file", cause?: unknown): Diagnostic =>
  fault("D403", `${file(site)} cannot be read as a ${format}`, site, {
    notes: cause instanceof Error ? [`the reader reports: ${cause.message.slice(0, 200)}`] : [],
    help: "it may be damaged, cut short or protected by a password; download or save it again",
  });

export const workbookTooLarge = (site: Site, measure: "stored" | "expanded", limit: number): Diagnostic =>
  fault(
    "D404",
    `${file(site)} ${measure === "stored" ? "is larger than" : "expands to more than"} ${bytes(limit)}, the limit for a workbook`,
    site,
    {
      help: "save the sheet as CSV or Parquet, which have no such limit",
    },
  );

export const tableTooLarge = (site: Site, rows: number): Diagnostic =>
  fault("D405", `about ${counted(rows, "row")} of ${file(site)} do not fit in memory`, site, {
    help: "declare fewer columns, or keep fewer rows with `where`",
  });

export function unknownEncoding(site: Site, cause: "mixed" | "foreign" | { readonly stated: string }): Diagnostic {
  if (cause === "mixed") {
    return fault("D406", `${file(site)} mixes UTF-8 with text in another encoding`, site, {
      help: `retype the accented letters of this line and save the file as UTF-8, or try ${option('encoding: "windows-1252"')}`,
    });
  }
  const what =
    cause === "foreign" ? "is neither UTF-8 nor, by the look of it, Windows-1252" : `is not valid ${cause.stated}`;
  return fault("D406", `the text of ${file(site)} ${what}`, site, {
    help: `save it as UTF-8, or name its encoding, as in ${option('encoding: "windows-1251"')}`,
  });
}

export const badOption = (site: Site, name: string, expected: "line" | readonly string[]): Diagnostic =>
  fault(
    "D407",
    `${code(name)} must be ${expected === "line" ? "a line number, counted from 1" : listed(expected.map(quoted), 20, "or")}`,
    site,
  );

export const unknownSheet = (site: Site, sheet: string, sheets: readonly string[]): Diagnostic =>
  fault("D408", `${file(site)} has no sheet ${quoted(sheet)}`, site, {
    notes: [`its sheets are ${several(sheets, 20)}`],
    help: suggestion(sheet, sheets),
  });

export const severalSheets = (site: Site, sheets: readonly string[]): Diagnostic =>
  fault("D409", `the sheets ${several(sheets)} of ${file(site)} all have the declared columns`, site, {
    help: `choose one: ${option(`sheet: ${quoted(sheets[0])}`)}`,
  });

// Rows

export const unclosedQuote = (site: Site): Diagnostic =>
  fault("D410", "a quotation mark opens a cell here, and none closes it", site, {
    help: `a quotation mark inside a cell is written twice; if the file was cut short, ${option('truncated: "skip"')} reads the rest`,
  });

export const overlongRow = (site: Site, limit: number): Diagnostic =>
  fault("D411", `this row is longer than ${bytes(limit)}`, site, {
    help: "look for a quotation mark that is never closed",
  });

export const shortRow = (site: Site, cells: number, expected: number, first: string): Diagnostic =>
  fault("D412", `this row has ${counted(cells, "cell")}, but the table has ${counted(expected, "column")}`, site, {
    notes: [`it begins with ${shown(first)}`],
    help: `if the file leaves out empty cells at the end of a row, add ${option('short_rows: "pad"')}; if the data end above, ${option(`last_line: ${(site.place.line ?? 2) - 1}`)}`,
  });

export const truncatedRow = (site: Site, cells: number, expected: number): Diagnostic =>
  fault("D413", `the last row is truncated: it has ${grouped(cells)} of ${counted(expected, "cell")}`, site, {
    help: `the file seems to have been cut short; fetch it again, or read the rest: ${option('truncated: "skip"')}`,
  });

export const skippedTruncatedRow = (site: Site): Diagnostic =>
  caution("D414", `the truncated last row of ${file(site)} was left out`, site, {
    notes: ["any rows that once followed it are missing too"],
  });

export const longRow = (site: Site, cells: number, expected: number): Diagnostic =>
  fault("D415", `this row has ${counted(cells, "cell")}, but the table has ${counted(expected, "column")}`, site, {
    help: 'a cell that contains the delimiter, such as "1,234" or "Smith, J.", must stand in quotation marks',
  });

const DELIMITER_NAMES: Readonly<Record<string, string>> = {
  ",": "commas",
  ";": "semicolons",
  "|": "bars",
  tab: "tabs",
  spaces: "spaces",
};

export const mixedDelimiters = (site: Site, header: string, rows: string, names: readonly string[]): Diagnostic =>
  fault(
    "D416",
    `the header is separated by ${DELIMITER_NAMES[header]}, but the rows by ${DELIMITER_NAMES[rows]}`,
    site,
    {
      help: `name the columns yourself: ${option(`delimiter: ${quoted(rows)}, first_line: ${(site.place.line ?? 1) + 1}, columns: ${array(names)}`)}`,
    },
  );

export const totalRow = (site: Site, label: string): Diagnostic =>
  fault("D417", `the last row, ${shown(label)}, looks like a total of the rows above it`, site, {
    help: `add ${option('totals: "skip"')} to leave it out, or ${option('totals: "keep"')} to read it as data`,
  });

export const guessedFooter = (site: Site, text: string): Diagnostic =>
  caution("D418", `${shown(text)} was taken for a note below the table, and not read`, site, {
    help: `${option(`last_line: ${(site.place.line ?? 2) - 1}`)} says so; a later line makes it data`,
  });

export const dataAboveHeader = (site: Site, headerLine: number): Diagnostic =>
  caution(
    "D419",
    `this line looks like data, but stands above the header in line ${headerLine} and was not read`,
    site,
    {
      help: `if that is right, say so: ${option(`header_line: ${headerLine}`)}`,
    },
  );

/** Adds to the complaint about a cell in the row just below the header. */
export const inRowOfUnits = (problem: Diagnostic, nextLine: number): Diagnostic => ({
  ...problem,
  notes: [...(problem.notes ?? []), `if this row holds units, pass over it: ${option(`first_line: ${nextLine}`)}`],
});

export const noRows = (site: Site): Diagnostic => fault("D420", `${file(site)} has no rows of data`, site);

export const noHeaderLine = (site: Site, line: number): Diagnostic =>
  fault("D421", `line ${line} of ${file(site)} holds no headers`, site, {
    help: "`header_line` counts from 1, blank lines included",
  });

/** `seen` holds the cells that reached the filter, or some of them. */
export function filteredOut(
  site: Site,
  test: string,
  values: readonly (string | number)[],
  reached: number,
  seen: readonly string[],
): Diagnostic {
  const written = values.map((value) => (typeof value === "string" ? shown(value) : String(value)));
  const condition =
    written.length === 1 ? `${test} ${written[0]}` : `${test === "==" ? "in" : "not in"} [${listed(written, 6, "or")}]`;
  const across = site.place.column === undefined;
  const subject = across ? "the header" : shown(site.place.column ?? "");
  return fault(
    "D422",
    `no ${across ? "column" : "row"} of ${file(site)} is left after the filter ${subject} ${condition}`,
    site,
    {
      notes: [
        `it removed ${counted(reached, across ? "column" : "row")}${seen.length > 0 ? `, with ${several(seen, 8)}` : ""}`,
      ],
      help:
        test === "=="
          ? values
              .slice(0, 20)
              .map((value) => suggestion(String(value), seen))
              .find(Boolean)
          : undefined,
    },
  );
}

export const cannotCompare = (site: Site, text: string, bound: string | number): Diagnostic =>
  fault(
    "D423",
    `cannot compare ${text === "" ? "an empty cell" : shown(text)} in ${column(site)} with ${bound}`,
    site,
    {
      help:
        site.place.column === undefined
          ? `to leave that column out, add ${ignoring([text])}`
          : `to leave such rows out, add ${code(`where ${quoted(site.place.column)} != ${shown(text)}`)}`,
    },
  );

// Columns

export function missingColumn(site: Site, header: string, headers: readonly string[], headless: boolean): Diagnostic {
  const named = headers.filter((name) => name !== "");
  return fault("D424", `${file(site)} has no column ${quoted(header)}`, site, {
    notes: [`its headers are ${several(named, 20)}`],
    help:
      suggestion(header, named) ??
      (headless
        ? `if the file has no header, name its columns: ${option('columns: ["a", "b"]')}`
        : `name the header with ${code('from "..."')}; if the headers stand in another line, give it: ${option("header_line: 5")}`),
  });
}

export const repeatedHeader = (site: Site, header: string, positions: readonly number[]): Diagnostic =>
  fault(
    "D425",
    `columns ${listed(positions.map((position) => String(position + 1)))} share the header ${shown(header)}`,
    site,
    {
      help: `rename one in the file, or all of them: ${option(`header_line: ${site.place.line ?? 1}, columns: [...]`)}`,
    },
  );

export const nothingAcross = (
  site: Site,
  expected: "periods" | "any" | { readonly dimension: string },
  headers: readonly string[],
): Diagnostic =>
  fault(
    "D426",
    expected === "any"
      ? `${file(site)} has no columns left to read across`
      : `no header of ${file(site)} is ${expected === "periods" ? "a period" : `a label of ${code(expected.dimension)}`}`,
    site,
    {
      notes: [`its headers are ${several(headers, 20)}`],
      help: "`across` reads a table with a column for each period or label; `recode` can change a header's spelling",
    },
  );

/** A year that the header does not show is left for the user to fill in. */
const yearIn = (header: string): string => /\d{4}/.exec(header)?.[0] ?? "...";

export const strayPeriodHeaders = (site: Site, headers: readonly string[]): Diagnostic =>
  fault("D427", `cannot read ${several(headers)} as a period, so the data beneath would be lost`, site, {
    help: `respell it, as in ${code(`recode [${shown(headers[0])}: "${yearIn(headers[0])}"]`)}, or leave it out: ${ignoring(headers)}`,
  });

export const strayLabelHeaders = (
  site: Site,
  dimension: string,
  headers: readonly string[],
  absent: readonly string[],
): Diagnostic =>
  fault("D428", `${code(dimension)} has no label ${several(headers)}, so the data beneath would be lost`, site, {
    notes: [`no column was found for ${several(absent)}`],
    help: `${headers.map((header) => suggestion(header, absent)).find(Boolean) ?? "respell it with `recode`."} To leave it out, add ${ignoring(headers)}`,
  });

export const unreadHeaders = (site: Site, dimension: string, headers: readonly string[]): Diagnostic =>
  caution(
    "D429",
    `${counted(headers.length, "column")} of numbers went unread, not being labels of ${code(dimension)}: ${several(headers, 6)}`,
    site,
    {
      help: `if that is right, say so: ${ignoring(headers)}`,
    },
  );

export const unnamedAcross = (site: Site, position: number): Diagnostic =>
  fault("D430", `column ${position + 1} holds data but has no header to label it`, site, {
    help: `read it with ${code('from ""')}, or leave it out: ${ignoring([""])}`,
  });

// Cells

export function notANumber(site: Site, text: string, cause: NumberFault): Diagnostic {
  const asMissing = option(`missing: [${shown(text)}]`);
  const help: Record<NumberFault, string> = {
    text: `if it marks a missing value, add ${asMissing}`,
    "spreadsheet error": `a formula failed in the spreadsheet; mend it there, or add ${asMissing}`,
    dash: `a dash can mean zero or missing: add ${code(`recode [${shown(text)}: "0"]`)} or ${asMissing}`,
    currency: `declare the unit as the column's type, and take the sign off: ${code(`recode [${quoted(text.replace(/[-\d.,]+/, "*"))}: "*"]`)}`,
    flag: `if the letters are a flag, add ${option("flags: true")}; if they are a unit, take it off: ${code(`recode [${quoted(text.replace(/[-\d.,]+/, "*"))}: "*"]`)}`,
    infinite: `a number must be finite; to read it as missing, add ${asMissing}`,
    across: `if it marks a missing value, add ${asMissing}; to leave the column out, ${ignoring([site.place.column ?? ""])}`,
  };
  return fault("D431", `expected a number in ${column(site)}, but found ${shown(text)}`, site, { help: help[cause] });
}

export const percentInNumber = (site: Site, text: string): Diagnostic =>
  fault("D432", `${column(site)} holds the percentage ${shown(text)}, but is not declared in %`, site, {
    help: "give the column the type `%`",
  });

export const mixedPercent = (site: Site, value: number, markedLine: number): Diagnostic =>
  fault("D433", `${value} in ${column(site)} has no percent sign, though line ${markedLine} has one`, site, {
    notes: [`it could mean ${value}% or ${Number((value * 100).toPrecision(12))}%`],
    help: "write or format all cells of the column alike",
  });

export const ambiguousNumber = (site: Site, text: string): Diagnostic =>
  fault(
    "D434",
    `${shown(text)} in ${column(site)} could be ${text.replace(",", ".")} or ${text.replace(/[.,]/, "")}`,
    site,
    {
      help: `name the decimal mark: ${option('decimal: "."')} or ${option('decimal: ","')}`,
    },
  );

/** `line` is the line that showed the column's decimal mark, if no option gave it. */
export const mixedDecimals = (site: Site, mark: "." | ",", line: number | undefined): Diagnostic =>
  fault("D435", `this number in ${column(site)} is written with a decimal ${mark === "." ? "comma" : "point"}`, site, {
    notes: [
      line === undefined
        ? `the declaration says ${code(`decimal: ${quoted(mark)}`)}`
        : `line ${line} is written with a decimal ${mark === "." ? "point" : "comma"}`,
    ],
    help: "all numbers of a column must have the same decimal mark",
  });

export const droppedFlags = (site: Site, text: string): Diagnostic =>
  caution(
    "D436",
    `letters after the numbers in ${column(site)}, as in ${shown(text)}, were dropped as Eurostat's flags`,
    site,
    {
      help: `if that is right, say so: ${option("flags: true")}`,
    },
  );

export const notABool = (site: Site, text: string): Diagnostic =>
  fault("D437", `expected true or false in ${column(site)}, but found ${shown(text)}`, site, {
    help: `yes and no, Y and N, T and F, 1 and 0 are read too; for others add ${code(`recode [${shown(text)}: "true"]`)} or ${option(`missing: [${shown(text)}]`)}`,
  });

export function unknownLabels(
  site: Site,
  dimension: string,
  unknown: readonly UnknownLabel[],
  labels: readonly string[],
): Diagnostic {
  const notes = unknown.slice(0, 10).map(({ label, rows, line }) => {
    const guess = didYouMean(label, labels, quoted);
    return `${shown(label)}: ${counted(rows, "row")}, first in line ${line}${guess ? `; ${guess}` : ""}`;
  });
  if (unknown.length > notes.length) notes.push(`and ${grouped(unknown.length - notes.length)} more`);
  return fault(
    "D438",
    `${column(site)} holds ${several(
      unknown.map(({ label }) => label),
      3,
    )}, which ${code(dimension)} does not list`,
    site,
    {
      notes: [...notes, `${code(dimension)} has ${several(labels)}`],
      help: `add to the dimension, respell with ${code("recode")}, or leave the rows out: ${code(`where ${quoted(site.place.column ?? "")} in ${dimension}`)}`,
    },
  );
}

export const missingKey = (site: Site, text: string): Diagnostic =>
  fault(
    "D439",
    `a key cannot be missing, but ${column(site)} ${text === "" ? "is empty here" : `holds ${shown(text)}`}`,
    site,
    {
      help: `leave such rows out with ${code(`where ${quoted(site.place.column ?? "")} != ${shown(text)}`)}, or name them with ${code(`recode [${shown(text)}: ${shown(text || "other")}]`)}`,
    },
  );

const PERIOD_HELP: Readonly<Record<PeriodFault, string>> = {
  text: "periods are written like 2026, 2026Q1, 2026M10, Mar-2026 or 2026-03-31",
  "day count": `if it counts days, say from when: ${option('dates: "excel"')} (1900) or ${option('dates: "sas"')} (1960)`,
  "short year": "a year needs all four digits; `recode` can add the century",
  "time zone": "this instant may be midnight of the next month in its own time zone; export plain dates",
  "no such day": "the calendar has no such day, in the order of day and month that the column follows",
};

export const notAPeriod = (site: Site, text: string, cause: PeriodFault): Diagnostic =>
  fault("D440", `expected a period or date in ${column(site)}, but found ${shown(text)}`, site, {
    help: PERIOD_HELP[cause],
  });

export const ambiguousDate = (site: Site, text: string): Diagnostic =>
  fault("D441", `${shown(text)} in ${column(site)} could have the day or the month first`, site, {
    help: `say which: ${option('dates: "dmy"')} or ${option('dates: "mdy"')}`,
  });

export const mixedFrequencies = (site: Site, text: string, other: string): Diagnostic =>
  fault("D442", `${shown(other)} and ${shown(text)} in ${column(site)} are periods of different kinds`, site, {
    help: `keep one frequency, with ${site.place.column === undefined ? ignoring([text]) : "a `where` filter"}`,
  });

const PERIOD_DIMENSIONS: Readonly<Record<Frequency, string>> = {
  1: "dim year = 2020..2030",
  4: "dim quarter = 2020Q1..2030Q4",
  12: "dim month = 2020M1..2030M12",
};

export const wrongFrequency = (
  site: Site,
  found: Frequency,
  wanted: Frequency,
  examples: readonly string[],
  dated: boolean,
): Diagnostic =>
  fault(
    "D443",
    `the periods in ${column(site)} are ${FREQUENCY_NAMES[found]}, but ${FREQUENCY_NAMES[wanted]} ones are needed`,
    site,
    {
      notes: [
        `the file has ${several(examples, 4)}`,
        ...(dated
          ? [
              `if these dates do stand for ${FREQUENCY_NAMES[wanted]} periods, add ${option(`frequency: "${FREQUENCY_NAMES[wanted]}"`)}`,
            ]
          : []),
      ],
      help: `conversion is explicit: key the file by a dimension such as ${code(PERIOD_DIMENSIONS[found])}, then ${found > wanted ? "take the sum, mean or last value" : "spread, repeat or interpolate it"}`,
    },
  );

export const dailyDates = (site: Site, text: string, other: string): Diagnostic =>
  fault(
    "D444",
    `${shown(other)} and ${shown(text)} in ${column(site)} fall in one month, so the dates are not periods`,
    site,
    {
      help: "conversion is explicit: read daily or weekly data as a portfolio with a `period` column, and take the sum or mean by it",
    },
  );
