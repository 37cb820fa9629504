// A result as tidy CSV, with numbers at full precision.

import type { RunResult } from "../runtime/result.js";
import { cellsOf } from "./cells.js";
import { tidyLayout } from "./tidy.js";

const SIGNED_NUMBER = /^[+-](\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Whether a spreadsheet would take the text for a formula if it were typed in, or read from a CSV file. */
export const looksLikeFormula = (text: string): boolean => /^\s*[=+\-@]./s.test(text) && !SIGNED_NUMBER.test(text);

function field(text: string): string {
  // Quotation marks do not stop a spreadsheet from running a formula; an apostrophe does.
  const safe = looksLikeFormula(text) ? `'${text}` : text;
  return /[",;\t\r\n]|^ | $/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** The lines of the file, each with its line break. */
export function* csvText({ outputs }: RunResult): Generator<string> {
  const { dimensions, placesIn } = tidyLayout(outputs);
  yield `${["output", "scenario", ...dimensions, "value", "unit"].map(field).join(",")}\n`;
  for (const output of outputs) {
    const places = placesIn(output);
    const end = `,${field(output.unit)}\n`;
    for (const series of output.series) {
      const start = `${field(output.name)},${field(series.scenario)},`;
      const fields = series.labels.map((labels) => labels.map(field));
      for (const { labels, value } of cellsOf(series, fields)) {
        let line = start;
        for (const place of places) line += place < 0 ? "," : `${labels[place]},`;
        yield line + (typeof value === "string" ? field(value) : value) + end;
      }
    }
  }
}
