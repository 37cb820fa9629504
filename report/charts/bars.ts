// A bar for each scenario and label. The scenarios stand together while they are few, and otherwise get a panel each.

import type { Choice } from "./choose.js";
import { moved, type Cube } from "./cube.js";
import type { Drawing, Key } from "./frame.js";
import { POSITIVE } from "./palette.js";
import { drawRows } from "./rows.js";
import { Selection } from "./select.js";
import { formatFor } from "./text.js";

const MOST_ROWS = 30;
const MOST_LANES = 5;
const MOST_BARS = 36;

export function bars(cube: Cube, { main, rest }: Choice, width: number): Drawing {
  const { scenario, pens } = cube;
  const selection = new Selection(cube);
  const rows = selection.labels(main, MOST_ROWS);
  const scenarios = main === scenario ? [0] : selection.scenarios(MOST_ROWS);
  const distinct = new Set(scenarios.map((at) => pens[at].colour)).size === scenarios.length;
  const together = distinct && scenarios.length <= MOST_LANES && scenarios.length * rows.length <= MOST_BARS;
  const facets = selection.facets(rest, together ? undefined : scenarios);
  const cells = facets.map(({ cell: corner }) =>
    rows
      .flatMap((position, row) =>
        (together ? scenarios : [corner[0]]).map((at, lane) => {
          const cell = moved(moved(corner, scenario, at), main, position);
          return { row, lane, cell, value: cube.at(cell) };
        }),
      )
      .filter(({ value }) => !Number.isNaN(value)),
  );
  const format = formatFor(cells.flat().map(({ value }) => value));
  const labels = rows.map((at) => (main.kind === "number" ? `${main.name} ${main.labels[at]}` : main.labels[at]));
  const panels = facets.map(({ title, cell: corner }, at) => ({
    title,
    scenario: together ? undefined : corner[0],
    bars: cells[at].map(({ row, lane, cell, value }) => ({
      row,
      lane,
      from: 0,
      to: value,
      colour: pens.length > 1 ? pens[cell[0]].colour : POSITIVE,
      name: main === scenario || pens.length === 1 ? labels[row] : `${labels[row]}, ${scenario.labels[cell[0]]}`,
      text: format(value),
    })),
  }));
  const named = together && main !== scenario && pens.length > 1 ? scenarios : [];
  const keys = named.map((at): Key => ({ ...pens[at], shape: "box", text: scenario.labels[at] }));
  const drawing = drawRows(cube, labels, panels, width);
  return { ...drawing, legend: [...keys, ...drawing.legend], notes: selection.notes };
}
