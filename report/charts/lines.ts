// A line for each scenario, with a panel for each label of any further dimension. With only one scenario, the colours
// are free to tell a short dimension's labels apart.

import { placesOf } from "./axes.js";
import type { Choice } from "./choose.js";
import { moved, type Cube } from "./cube.js";
import { curve, drawCurves } from "./curves.js";
import type { Drawing, Key } from "./frame.js";
import { penAt } from "./palette.js";
import { Selection } from "./select.js";

const MOST_COLOURS = 7;
const MOST_LINES = 29;

export function lines(cube: Cube, { main, rest }: Choice): Drawing {
  const selection = new Selection(cube);
  const short = cube.pens.length === 1 ? rest.findLast(({ labels }) => labels.length <= MOST_COLOURS) : undefined;
  const coloured = short ?? cube.scenario;
  const positions = selection.labels(coloured, MOST_LINES);
  const keys = positions.map((at): Key => ({
    ...(short ? penAt(at) : cube.pens[at]),
    shape: "line",
    text: short && short.kind !== "label" ? `${short.name} ${short.labels[at]}` : coloured.labels[at],
  }));
  const places = placesOf(main);
  const panels = selection.facets(rest.filter((axis) => axis !== short)).map(({ title, cell }) => {
    const values = positions.map((at) => cube.along(moved(cell, coloured, at), main));
    return { title, values, marks: values.map((list, at) => curve(places, list, keys[at], keys[at].text)) };
  });
  return drawCurves(cube, main, panels, keys, selection.notes);
}
