// A result as tables to read in a terminal. Figures are rounded and long outputs are cut; the other formats hold all.

import { counted, grouped, listed } from "../diagnostics/wording.js";
import type { CheckResult, Output, RunResult, Value } from "../runtime/result.js";
import { decimalsFor, figure, noiseFilter } from "./figures.js";
import { pivot, rowsToShow, shortName, type PivotRow } from "./pivot.js";
import { distinctFits, isFitTable, statisticFormat } from "./regression.js";
import { gridLines, paint, wrapped, type TextStyle } from "./text-grid.js";

const MOST_ROWS = 150;
const ROWS_WHEN_CUT = 30;
const MOST_COLUMNS = 120;
const NO_CELL = "·";

const titleOf = ({ name, unit }: Output): string => (unit ? `${name} (${unit})` : name);

const faint = (text: string, style: TextStyle, indent?: string): string[] =>
  wrapped(text, style.width, indent).map((line) => paint(style, "faint", line));

const cellText = (value: Value | undefined, format: (value: number) => string): string =>
  typeof value === "number" ? format(value) : String(value ?? NO_CELL);

function formatter(values: readonly (Value | undefined)[]): (value: Value | undefined) => string {
  const quiet = noiseFilter(values);
  const decimals = decimalsFor(values.map((value) => (typeof value === "number" ? quiet(value) : value)));
  return (value) => cellText(value, (number) => figure(quiet(number), decimals));
}

/** Leaves out the outer labels that repeat those of the row above. */
function newLabels({ labels }: PivotRow, above?: PivotRow): string[] {
  const first = labels.findIndex((label, at) => label !== above?.labels[at]);
  return labels.map((label, at) => (at < first ? "" : label));
}

function figureTexts(rows: readonly PivotRow["values"][]): string[][] {
  const format = formatter(rows.flat());
  return rows.map((row) => row.map(format));
}

function statisticTexts(statistics: readonly string[], rows: readonly PivotRow["values"][]): string[][] {
  const formats = statistics.map((name, column) =>
    statisticFormat(
      name,
      rows.map((row) => row[column]),
    ),
  );
  return rows.map((row) => row.map((value, column) => cellText(value, formats[column])));
}

/** A fit that all scenarios share is shown once, with no column of scenarios. */
function tableOf(output: Output, style: TextStyle): string[] {
  const grid = pivot(output);
  const { rows, count } = rowsToShow(grid, output.series.length, MOST_ROWS, ROWS_WHEN_CUT);
  const heading = [
    paint(style, "bold", titleOf(output)),
    ...(output.documentation ? faint(output.documentation, style) : []),
  ];
  if (count === 0) return [...heading, "No cells to show."];
  const columns = grid.columns.slice(0, MOST_COLUMNS);
  const values = rows.map((row) => row.values.slice(0, MOST_COLUMNS));
  const texts = isFitTable(output) ? statisticTexts(columns, values) : figureTexts(values);
  const hidden = isFitTable(output) && output.series.length === 1 ? 1 : 0;
  const down = grid.down.slice(hidden);
  const body = rows.map((row, at) => [...newLabels(row, rows[at - 1]).slice(hidden), ...texts[at]]);
  const cuts = [
    ...(rows.length < count ? [`${grouped(rows.length)} of ${counted(count, "row")}`] : []),
    ...(columns.length < grid.columns.length ? [`${columns.length} of ${counted(grid.columns.length, "column")}`] : []),
  ];
  return [
    ...heading,
    ...gridLines({ header: [...down, ...columns], rows: body, labelColumns: down.length }, style),
    ...(cuts.length > 0
      ? wrapped(`Showing ${listed(cuts)}. For all, use --format csv or --out FILE.`, style.width)
      : []),
  ];
}

/** Single figures that follow each other share a table, with their documentation as notes below it. */
function figuresOf(outputs: readonly Output[], style: TextStyle): string[] {
  const grids = outputs.map(pivot);
  const { columns } = grids[0];
  const rows = outputs.map((output, at) => {
    const [{ values } = { values: columns.map(() => undefined) }] = grids[at].rows();
    return [titleOf(output), ...values.map(formatter(values))];
  });
  const notes = outputs.flatMap(({ name, documentation }) =>
    documentation ? faint(`${name}: ${documentation}`, style, "  ") : [],
  );
  return [...gridLines({ header: ["", ...columns], rows, labelColumns: 1 }, style), ...notes];
}

/** One line a check that failed, naming its scenarios. */
export function failureLines(checks: readonly CheckResult[], style: TextStyle): string[] {
  const failed = checks.filter(({ passed }) => !passed);
  return [...new Set(failed.map(({ name }) => name))].flatMap((name) => {
    const scenarios = failed.filter((check) => check.name === name).map(({ scenario }) => scenario);
    return wrapped(`✗ ${name} (${listed(scenarios)})`, style.width - 2, "  ").map(
      (line) => `  ${paint(style, "bad", line)}`,
    );
  });
}

/** Each check counts once for each scenario in which it is made. */
export function tally(checks: readonly CheckResult[]): string {
  const failed = checks.filter(({ passed }) => !passed).length;
  return failed > 0
    ? `${grouped(failed)} of ${counted(checks.length, "check")} failed`
    : `${counted(checks.length, "check")} passed`;
}

function checksOf(checks: readonly CheckResult[], style: TextStyle): string[] {
  const failures = failureLines(checks, style);
  return [paint(style, failures.length > 0 ? "bad" : "good", tally(checks)), ...failures];
}

function withShortScenarios(outputs: readonly Output[]): Output[] {
  const names = [...new Set(outputs.flatMap(({ series }) => series.map(({ scenario }) => scenario)))];
  return outputs.map((output) => ({
    ...output,
    series: output.series.map((one) => ({ ...one, scenario: shortName(one.scenario, names) })),
  }));
}

/** The tables one after another, each with its line breaks. */
export function* tableText({ outputs, checks }: RunResult, style: TextStyle): Generator<string> {
  const groups: Output[][] = [];
  for (const output of withShortScenarios(outputs).map((one) => (isFitTable(one) ? distinctFits(one) : one))) {
    if (output.dims.length === 0 && groups.at(-1)?.[0].dims.length === 0) groups.at(-1)!.push(output);
    else groups.push([output]);
  }
  const sections = groups.map((group) =>
    group[0].dims.length === 0 ? figuresOf(group, style) : tableOf(group[0], style),
  );
  if (checks.length > 0) sections.push(checksOf(checks, style));
  for (const [at, lines] of sections.entries()) yield `${at > 0 ? "\n" : ""}${lines.join("\n")}\n`;
}
