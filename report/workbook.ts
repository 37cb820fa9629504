// A result as an Excel workbook: a sheet for each output, laid out as its table is, then the checks and the manifest.

import type { Output, RunResult, Value } from "../runtime/result.js";
import { columnNames } from "./cells.js";
import { decimalsFor } from "./figures.js";
import { pivot } from "./pivot.js";
import { MOST_COLUMNS, MOST_ROWS, tooLarge, type Sheet } from "./xlsx-sheet.js";
import { xlsxBytes } from "./xlsx.js";

const MOST_NAME_LENGTH = 31;
/** Excel keeps "History" for itself. */
const RESERVED_NAMES = ["checks", "manifest", "history"];
/** The number format is chosen from about this many values, spread over the whole output. */
const SAMPLE = 10_000;

/** Names that Excel accepts, and that differ in more than letter case. */
function sheetNames(outputs: readonly Output[]): string[] {
  const used = new Set(RESERVED_NAMES);
  return outputs.map(({ name }) => {
    const stem = name
      .replaceAll("[", "(")
      .replaceAll("]", ")")
      .replace(/["']/g, "")
      .replace(/[\\/?*:\p{Cc}]/gu, "_");
    for (let count = 1; ; count++) {
      const suffix = count > 1 ? ` (${count})` : "";
      const sheet = stem.slice(0, MOST_NAME_LENGTH - suffix.length).replace(/[\ud800-\udbff]$/, "") + suffix;
      if (used.has(sheet.toLowerCase())) continue;
      used.add(sheet.toLowerCase());
      return sheet;
    }
  });
}

function sampleOf({ series }: Output): (Value | undefined)[] {
  return series.flatMap(({ values }) => {
    const count = Math.min(values.length, Math.ceil(SAMPLE / series.length));
    return Array.from({ length: count }, (_, at) => values[Math.floor((at * values.length) / count)]).filter(
      (value) => !Number.isNaN(value),
    );
  });
}

function outputSheet(output: Output, name: string): Sheet {
  const grid = pivot(output);
  const unit = output.unit ? [output.unit] : [];
  const labels = output.unit ? [...columnNames(grid.down, ["unit"]), "unit"] : grid.down;
  const header = [...labels, ...grid.columns];
  if (header.length > MOST_COLUMNS) throw tooLarge(name, "columns", MOST_COLUMNS);
  // Only if `where` could be what makes it fit are the rows counted one by one.
  if (grid.mostRows >= MOST_ROWS) {
    const rows = grid.rows();
    for (let count = 2; !rows.next().done; count++) if (count > MOST_ROWS) throw tooLarge(name, "rows", MOST_ROWS);
  }
  return {
    name,
    header,
    labelColumns: labels.length,
    decimals: decimalsFor(sampleOf(output)),
    *rows() {
      for (const row of grid.rows()) yield [...row.labels, ...unit, ...row.values];
    },
  };
}

function checksSheet({ checks }: RunResult): Sheet {
  const rows = checks.map(({ name, scenario, passed, failure }) => [
    name,
    scenario,
    passed,
    failure?.notes?.join("; "),
  ]);
  return { name: "checks", header: ["check", "scenario", "passed", "detail"], rows: () => rows };
}

function manifestSheet({ manifest, outputs }: RunResult, names: readonly string[]): Sheet {
  const { version, seed, paths, parameters, files } = manifest;
  const rows = [
    ["run", "Duress version", version],
    // As text, because a spreadsheet shows only fifteen digits of a number.
    ...(paths === null
      ? []
      : [
          ["run", "paths", String(paths)],
          ["run", "seed", String(seed)],
        ]),
    ...Object.entries(parameters).map((entry) => ["parameter", ...entry]),
    ...Object.entries(files).map((entry) => ["file (SHA-256)", ...entry]),
    ...outputs.map(({ name, documentation }, at) => [
      "sheet",
      names[at],
      [name === names[at] ? "" : name, documentation].filter(Boolean).join(": "),
    ]),
  ];
  // A parameter may be a long list, and here it is only a record.
  const brief = (text: string): string => (text.length > 30_000 ? `${text.slice(0, 30_000)}… (cut short)` : text);
  return { name: "manifest", header: ["kind", "name", "value"], rows: () => rows.map((row) => row.map(brief)) };
}

/** Throws a `DuressError` if an output is more than a sheet holds. */
export function workbookBytes(result: RunResult): Generator<Uint8Array> {
  const names = sheetNames(result.outputs);
  const sheets = result.outputs.map((output, at) => outputSheet(output, names[at]));
  return xlsxBytes([...sheets, checksSheet(result), manifestSheet(result, names)]);
}
