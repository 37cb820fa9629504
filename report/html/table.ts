// An output's figures as a table that fits a sheet of paper. Columns that do not fit go on in a further table, paths
// are summarised, and a long table is cut and says so.

import { counted, grouped, listed } from "../../diagnostics/wording.js";
import type { Output, OutputSeries, Value } from "../../runtime/result.js";
import { isShown } from "../cells.js";
import { present, quantiles } from "../charts/quantiles.js";
import { BOLD, FONT_SIZE, formatFor, percent, textWidth, widest, withUnit } from "../charts/text.js";
import { pivot, rowsToShow } from "../pivot.js";
import { isFitTable, statisticFormat } from "../regression.js";
import { markup, type Content } from "./markup.js";

const MOST_ROWS = 100;
const ROWS_WHEN_CUT = 40;
const MOST_COLUMNS = 60;
const MOST_ACROSS = 12;
const MOST_LABEL_WIDTH = 240;
const CELL_PADDING = 10;
/** A table's font against a chart's. */
const FONT_SCALE = 11 / FONT_SIZE;
const NO_CELL = "·";
const LEVELS = [0.01, 0.05, 0.5, 0.95, 0.99];

/** Puts the mean and some quantiles in place of the paths, which are always the last dimension. */
function summarised(output: Output): Output {
  if (output.dims.at(-1) !== "path" || !output.series.every(({ values }) => values instanceof Float64Array))
    return output;
  const levels = [...new Set([...LEVELS, output.level ?? 0.5])].toSorted((a, b) => a - b);
  const names = ["mean", ...levels.map((level) => (level === 0.5 ? "median" : percent(level)))];
  const summary = ({ scenario, labels, values }: OutputSeries): OutputSeries => {
    const paths = labels.at(-1)!.length;
    const rows = Array.from({ length: values.length / paths }, (_, at) => {
      const sample = present((values as Float64Array).subarray(at * paths, (at + 1) * paths));
      return [sample.reduce((sum, value) => sum + value, 0) / sample.length, ...quantiles(sample, levels)];
    });
    return { scenario, labels: labels.with(-1, names), values: rows.flat() };
  };
  return { ...output, dims: output.dims.with(-1, "over paths"), series: output.series.map(summary) };
}

/** A matrix reads best as one, so without time its last dimension runs across, unless the scenarios are more. */
function acrossOf({ across, dims, series }: Output): string | undefined {
  if (across !== undefined || dims.length < 2 || dims.includes("t")) return across;
  const count = series[0]?.labels.at(-1)!.length;
  return count > series.length && count <= MOST_ACROSS ? dims.at(-1) : undefined;
}

function figureTexts(rows: readonly (readonly (Value | undefined)[])[], statistics?: readonly string[]): string[][] {
  const shared = formatFor(rows.flat().filter((value) => typeof value === "number"));
  const formats = statistics?.map((name, column) =>
    statisticFormat(
      name,
      rows.map((row) => row[column]),
    ),
  );
  return rows.map((row) =>
    row.map((value, column) =>
      typeof value === "number" ? (formats?.[column] ?? shared)(value) : String(value ?? NO_CELL),
    ),
  );
}

const total = (widths: readonly number[]): number => widths.reduce((sum, width) => sum + width, 0);

/** How many columns go in each of the fewest equal parts that fit. */
function columnsEach(widths: readonly number[], room: number): number {
  for (let parts = 1; ; parts++) {
    const each = Math.ceil(widths.length / parts);
    if (each === 1 || widths.every((_, at) => at % each > 0 || total(widths.slice(at, at + each)) <= room)) return each;
  }
}

/** `labels` and `texts` have an entry for each row. A label that is empty repeats the one above. */
function figureTable(
  down: readonly string[],
  columns: readonly string[],
  labels: readonly (readonly string[])[],
  texts: readonly (readonly string[])[],
  width: number,
): Content {
  const columnWidth = (name: string, cells: readonly string[]): number =>
    Math.max(textWidth(name) * BOLD, widest(cells)) * FONT_SCALE + CELL_PADDING;
  const labelWidths = down.map((name, at) =>
    Math.min(
      MOST_LABEL_WIDTH,
      columnWidth(
        name,
        labels.map((row) => row[at]),
      ),
    ),
  );
  const widths = columns.map((name, at) =>
    columnWidth(
      name,
      texts.map((row) => row[at]),
    ),
  );
  const each = columnsEach(widths, width - total(labelWidths));
  const grouping = down.length > 1;
  return Array.from({ length: Math.ceil(columns.length / each) }, (_, block) => {
    const part = (cells: readonly string[]): string[] => cells.slice(block * each, (block + 1) * each);
    const body = labels.map((row, at) => {
      const cells = [
        row.map((label) => markup`<th scope="row">${label}</th>`),
        part(texts[at]).map((text) => markup`<td>${text}</td>`),
      ];
      // Each group is a body of its own, so that a page break does not part its rows from their label.
      return markup`${grouping && at > 0 && row[0] !== "" && markup`</tbody><tbody>`}<tr>${cells}</tr>\n`;
    });
    const header = [
      down.map((name) => markup`<th>${name}</th>`),
      part(columns).map((name) => markup`<th class="figure">${name}</th>`),
    ];
    return markup`<div class="scroll"><table class="figures${each > 4 && " wide"}"><thead><tr>${header}</tr></thead>\n<tbody>${body}</tbody></table></div>\n`;
  });
}

/** One value that all scenarios share needs no table. */
function singleFigure({ dims, series, unit }: Output): Content {
  const values = new Set(series.map((one) => one.values[0]));
  if (dims.length > 0 || values.size !== 1 || !isShown(series[0].values[0])) return undefined;
  const note = series.length > 1 && markup` <span class="note">in every scenario</span>`;
  return markup`<p><span class="single">${withUnit(figureTexts([[...values]])[0][0], unit)}</span>${note}</p>`;
}

export function tableOf(given: Output, width: number): Content {
  const single = singleFigure(given);
  if (single) return single;
  const output = summarised(given);
  const grid = pivot({ ...output, across: acrossOf(output) });
  const { rows, count } = rowsToShow(grid, output.series.length, MOST_ROWS, ROWS_WHEN_CUT);
  if (count === 0) return markup`<p class="note">No cells to show.</p>`;
  const filled = [...grid.columns.keys()].filter((at) => rows.some(({ values }) => values[at] !== undefined));
  const step = Math.ceil(filled.length / MOST_COLUMNS);
  const kept = filled.filter((_, at) => (filled.length - 1 - at) % step === 0);
  const columns = kept.map((at) => grid.columns[at]);
  const texts = figureTexts(
    rows.map(({ values }) => kept.map((at) => values[at])),
    isFitTable(output) ? columns : undefined,
  );
  const hidden = isFitTable(output) && output.series.length === 1 ? 1 : 0;
  const labels = rows.map((row, at) => {
    const firstNew = row.labels.findIndex((label, depth) => label !== rows[at - 1]?.labels[depth]);
    return row.labels.map((label, depth) => (depth < firstNew ? "" : label)).slice(hidden);
  });
  const cuts = [
    ...(rows.length < count ? [`${grouped(rows.length)} of ${counted(count, "row")}`] : []),
    ...(step > 1 ? [`one in ${step} of ${counted(filled.length, "column")}`] : []),
  ];
  return [
    figureTable(grid.down.slice(hidden), columns, labels, texts, width),
    cuts.length > 0 && markup`<p class="note">Showing ${listed(cuts)}. The run's .xlsx or .csv file holds all.</p>`,
  ];
}
