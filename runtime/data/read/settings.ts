// The options of a `with` line in typed form. The compiler has checked what it can; values that come from a
// parameter or from the API are checked here.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { badOption } from "../../../diagnostics/reading.js";
import type { Frequency } from "../../../grammar/period.js";
import { READ_OPTIONS } from "../../../grammar/read-options.js";
import type { ReadOptions } from "../table.js";

export type Delimiter = "," | ";" | "|" | "tab" | "spaces";

export interface Settings {
  readonly sheet?: string;
  readonly delimiter?: Delimiter;
  readonly encoding?: string;
  readonly decimal?: "." | ",";
  readonly dates?: "dmy" | "mdy" | "excel" | "sas";
  readonly frequency?: Frequency;
  readonly headerLine?: number;
  readonly firstLine?: number;
  readonly lastLine?: number;
  readonly columns?: readonly string[];
  readonly ignore: readonly string[];
  readonly missing: readonly string[];
  readonly flags?: boolean;
  readonly padShortRows: boolean;
  readonly skipTruncated: boolean;
  readonly totals?: "skip" | "keep";
}

const FREQUENCIES = { yearly: 1, quarterly: 4, monthly: 12 } as const;

export function settingsOf(options: ReadOptions, file: string): Settings {
  function choice<T extends string>(name: string): T | undefined {
    const value = options[name];
    const choices = READ_OPTIONS[name].choices ?? [];
    if (value === undefined || choices.includes(value as string)) return value as T | undefined;
    throw new DuressError(badOption({ place: { file } }, name, choices));
  }
  function line(name: string): number | undefined {
    const value = options[name];
    if (value === undefined || (typeof value === "number" && Number.isInteger(value) && value >= 1)) return value;
    throw new DuressError(badOption({ place: { file } }, name, "line"));
  }
  const texts = (name: string): string[] => [options[name] ?? []].flat().map(String);
  const frequency = choice<keyof typeof FREQUENCIES>("frequency");
  return {
    sheet: options.sheet === undefined ? undefined : String(options.sheet),
    delimiter: choice("delimiter"),
    encoding: choice("encoding"),
    decimal: choice("decimal"),
    dates: choice("dates"),
    frequency: frequency && FREQUENCIES[frequency],
    headerLine: line("header_line"),
    firstLine: line("first_line"),
    lastLine: line("last_line"),
    columns: texts("columns").length > 0 ? texts("columns") : undefined,
    ignore: texts("ignore"),
    missing: texts("missing"),
    flags: options.flags === undefined ? undefined : options.flags === true,
    padShortRows: choice("short_rows") === "pad",
    skipTruncated: choice("truncated") === "skip",
    totals: choice("totals"),
  };
}
