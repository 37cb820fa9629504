// Outputs as tables. A figure is rounded, and its tooltip has every digit.

import { counted, grouped } from "../../../diagnostics/wording.js";
import { pivot } from "../../../report/pivot.js";
import type { Question } from "../../../runtime/explain/answers.js";
import type { Output } from "../../../runtime/result.js";
import { div, element, span, type Child } from "../dom.js";
import { OVER_PATHS } from "../workers/paths.js";
import { gridOf, type GridRow } from "./grid.js";

/** More would hold up typing while they are laid out. */
const MOST_CELLS = 1500;
const MOST_ROWS = 150;
const MOST_COLUMNS = 120;

export type Explain = (question: Required<Question>) => void;

function questionOf({ name, dims }: Output, { key }: GridRow, column: string): Required<Question> {
  const [scenario, ...labels] = key.toSpliced(dims.indexOf("t") + 1, 0, column);
  return { name, scenario, at: Object.fromEntries(dims.map((dimension, at) => [dimension, labels[at]])) };
}

/** The figures of a fit, and statistics over paths, are no cells of a variable and have no explanation. */
function figureCell(output: Output, row: GridRow, at: number, column: string, explain: Explain): HTMLElement {
  const value = row.values[at];
  const isCell = value !== undefined && output.across === undefined && !output.dims.includes(OVER_PATHS);
  const onclick = isCell && ((): void => explain(questionOf(output, row, column)));
  const attributes = { class: isCell ? "number explicable" : "number", title: value?.toString(), onclick };
  return element("td", attributes, row.figures[at] ?? "·");
}

const labelCell = (...content: Child[]): HTMLElement => element("th", { scope: "row" }, ...content);

export function table(header: readonly Child[], rows: readonly HTMLElement[]): HTMLElement {
  const head = element("thead", {}, element("tr", {}, ...header));
  return element("div", { class: "scroller", tabindex: 0 }, element("table", {}, head, element("tbody", {}, ...rows)));
}

const headerOf = (down: readonly string[], columns: readonly string[]): HTMLElement[] => [
  ...down.map((name) => element("th", { scope: "col" }, name)),
  ...columns.map((name) => element("th", { scope: "col", class: "number" }, name)),
];

export const nameAndUnit = ({ name, unit }: Output): Child[] => [span("name", name), unit && span("unit", unit)];

/** `note` and `isCut` are those of the output's summary. */
export function tableOf(output: Output, explain: Explain, note?: string, isCut = false): Child[] {
  const width = Math.min(MOST_COLUMNS, pivot(output).columns.length);
  const { down, columns, rows, count } = gridOf(output, Math.min(MOST_ROWS, Math.ceil(MOST_CELLS / width)));
  if (count === 0) return [div("note", "No cells to show.")];
  const shown = columns.slice(0, width);
  const body = rows.map((row) =>
    element(
      "tr",
      { class: down.length > 1 && row.labels[0] !== "" && "first" },
      ...row.labels.map((label) => labelCell(label)),
      ...shown.map((column, at) => figureCell(output, row, at, column, explain)),
    ),
  );
  const cuts = [
    ...(rows.length < count ? [`${grouped(rows.length)} of ${counted(count, "row")}`] : []),
    ...(width < columns.length ? [`${width} of ${counted(columns.length, "column")}`] : []),
  ];
  const notes = [
    note,
    cuts.length > 0 && `Showing ${cuts.join(" and ")}${isCut ? " of those" : ""}.`,
    (isCut || cuts.length > 0) && "A download has them all.",
  ].filter(Boolean);
  return [table(headerOf(down, shown), body), notes.length > 0 && div("note", notes.join(" "))];
}

/** Outputs without dimensions, a row each, with the scenarios across. */
export function figuresOf(outputs: readonly Output[], explain: Explain): HTMLElement {
  const grids = outputs.map((output) => gridOf(output, 1));
  const scenarios = [...new Set(grids.flatMap(({ columns }) => columns))];
  const body = outputs.map((output, at) => {
    const { columns, rows } = grids[at];
    const row = rows[0] ?? { labels: [], key: [], values: [], figures: [] };
    return element(
      "tr",
      { "data-output": output.name },
      labelCell(...nameAndUnit(output), output.documentation && div("about", output.documentation)),
      ...scenarios.map((scenario) => figureCell(output, row, columns.indexOf(scenario), scenario, explain)),
    );
  });
  return table(headerOf([""], scenarios), body);
}
