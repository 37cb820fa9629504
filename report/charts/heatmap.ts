// Two dimensions as a grid of shades, with a panel for each scenario. A shade is one hue at some opacity, so it works
// on a light page and a dark one. Cells show their figures where these fit.

import * as Plot from "@observablehq/plot";
import { extentOf, gutterFor, rowLabels, valueScale } from "./axes.js";
import type { Choice } from "./choose.js";
import { moved, type Cube } from "./cube.js";
import type { Drawing, Key, Panel } from "./frame.js";
import { FAINT, NEGATIVE, POSITIVE } from "./palette.js";
import { Selection } from "./select.js";
import { fitted, formatFor, widest, withUnit } from "./text.js";

interface Shade {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

const MOST_ROWS = 30;
const ROW = 20;
const LEAST_COLUMN = 15;
const LONGEST_HEADING = 130;
const [PALEST, DEEPEST] = [0.05, 0.7];

export function heatmap(cube: Cube, { main, second, rest }: Choice, width: number): Drawing {
  const across = second!;
  const { unit } = cube.output;
  const selection = new Selection(cube);
  const rows = selection.labels(main, MOST_ROWS);
  const names = rows.map((at) => main.labels[at]);
  const gutter = gutterFor(names, width);
  const columns = selection.labels(across, Math.floor((width - gutter) / LEAST_COLUMN));
  const headings = columns.map((at) => across.labels[at]);
  const facets = across === cube.scenario ? selection.facets(rest) : selection.facetsByScenario(rest);
  const grids = facets.map(({ cell }) =>
    rows
      .flatMap((down, row) =>
        columns.map((at, column) => ({ row, column, value: cube.at(moved(moved(cell, main, down), across, at)) })),
      )
      .filter(({ value }) => !Number.isNaN(value)),
  );
  const values = grids.flat().map(({ value }) => value);
  if (values.length === 0) return { panels: [], leastWidth: width, legend: [], notes: [] };
  const format = formatFor(values);
  const scale = valueScale(extentOf(values), 5, unit);
  const [low, high] = scale.domain;
  const [least, most] = [Math.max(0, low, -high), Math.max(-low, high)];
  const colourOf = (value: number): string => (value < 0 ? NEGATIVE : POSITIVE);
  const opacityOf = (value: number): number =>
    PALEST + ((DEEPEST - PALEST) * (Math.abs(value) - least)) / (most - least);
  const figureWidth = widest(values.map(format)) * (11 / 12) + 4;

  const panels = facets.flatMap(({ title }, at): Panel[] => {
    const cells = grids[at];
    const plot: Panel["plot"] = (panelWidth, own) => {
      const column = (panelWidth - own) / columns.length;
      const upright = widest(headings) + 4 <= column;
      const marginTop = upright ? 18 : Math.min(widest(headings), LONGEST_HEADING) + 8;
      const centre = { x: (cell: Shade) => cell.column + 0.5, y: (cell: Shade) => cell.row + 0.5 };
      return {
        height: marginTop + rows.length * ROW,
        margin: 0,
        marginLeft: own,
        marginTop,
        x: { type: "linear", domain: [0, columns.length] },
        y: { type: "linear", domain: [rows.length, 0] },
        color: { type: "identity" },
        opacity: { type: "identity" },
        marks: [
          own > 0 ? rowLabels(names, own) : [],
          Plot.text(headings, {
            x: (_, place) => place + 0.5,
            text: (heading: string) => (upright ? fitted(heading, column) : fitted(heading, LONGEST_HEADING)),
            frameAnchor: "top",
            lineAnchor: "middle",
            fill: FAINT,
            ...(upright ? { dy: -10 } : { dy: -5, rotate: -90, textAnchor: "start" }),
          }),
          Plot.rect(cells, {
            x1: "column",
            x2: (cell: Shade) => cell.column + 1,
            y1: "row",
            y2: (cell: Shade) => cell.row + 1,
            inset: 0.5,
            fill: ({ value }: Shade) => colourOf(value),
            fillOpacity: ({ value }: Shade) => Number(opacityOf(value).toFixed(3)),
            title: (cell: Shade) =>
              `${names[cell.row]}, ${headings[cell.column]}: ${withUnit(format(cell.value), unit)}`,
          }),
          figureWidth <= column
            ? Plot.text(cells, { ...centre, text: ({ value }: Shade) => format(value), fontSize: 11 })
            : [],
        ],
      };
    };
    return cells.length > 0 ? [{ title, plot }] : [];
  });
  const legend = scale.ticks.map((tick): Key => ({
    shape: "box",
    colour: colourOf(tick),
    opacity: opacityOf(tick),
    text: withUnit(scale.format(tick), unit),
  }));
  const readable = columns.length * Math.max(figureWidth, widest(headings) + 5);
  const wanted = readable <= (width - gutter) / 2 ? readable : columns.length * figureWidth;
  const leastWidth = Math.max(110, wanted <= width - gutter ? wanted : columns.length * LEAST_COLUMN);
  const roles = `Rows: ${main.name}. Columns: ${across.kind === "time" ? "period" : across.name}.`;
  return { panels, leastWidth, gutter, legend, notes: [roles, ...selection.notes] };
}
