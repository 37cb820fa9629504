// Steps that each start where the one before ended. If the last label is the sum of the others, it and the first are
// the closing and opening levels; otherwise a total is added.

import * as Plot from "@observablehq/plot";
import type { Choice } from "./choose.js";
import type { Cube } from "./cube.js";
import type { Drawing, Key } from "./frame.js";
import { FAINT, NEGATIVE, NEUTRAL, POSITIVE } from "./palette.js";
import { drawRows, type Bar } from "./rows.js";
import { Selection } from "./select.js";
import { formatFor } from "./text.js";

const MOST_STEPS = 30;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

const closes = (values: readonly number[]): boolean =>
  values.length > 2 && Math.abs(sum(values.slice(0, -1)) - values.at(-1)!) <= 1e-9 * sum(values.map(Math.abs));

export function waterfall(cube: Cube, { main, rest }: Choice, width: number): Drawing {
  const selection = new Selection(cube);
  const facets = selection.facetsByScenario(rest);
  const sizes = cube.sizes(main);
  const names = main.labels.filter((_, at) => sizes[at] >= 0);
  const given = facets.map(({ cell }) =>
    Array.from(cube.along(cell, main), (value) => value || 0).filter((_, at) => sizes[at] >= 0),
  );
  const closed = given.every(closes);
  const count = names.length - Number(closed);
  // The steps must still add up, so those beyond the limit become one.
  const kept = count > MOST_STEPS ? MOST_STEPS - 1 : count;
  const labels = [
    ...names.slice(0, kept),
    ...(kept < count ? [`${count - kept} others`] : []),
    closed ? names.at(-1)! : "total",
  ];
  const steps = given.map((values) => [
    ...values.slice(0, kept),
    ...(kept < count ? [sum(values.slice(kept, count))] : []),
    sum(values.slice(0, count)),
  ]);
  const format = formatFor(steps.flat());

  const panels = facets.map(({ title, cell }, at) => {
    const bars = steps[at].map((value, row): Bar => {
      const isLevel = row === labels.length - 1 || (row === 0 && closed);
      const from = isLevel ? 0 : sum(steps[at].slice(0, row));
      const colour = isLevel ? NEUTRAL : value < 0 ? NEGATIVE : POSITIVE;
      const text = (!isLevel && value > 0 ? "+" : "") + format(value);
      return { row, lane: 0, from, to: from + value, colour, name: labels[row], text };
    });
    const links = { x: "to", y1: ({ row }: Bar) => row + 0.2, y2: ({ row }: Bar) => row + 1.75, stroke: FAINT };
    return { title, scenario: cell[0], bars, marks: Plot.ruleX(bars.slice(0, -1), links) };
  });
  const keys: Key[] = [
    { shape: "box", colour: NEUTRAL, text: closed ? "level" : "total" },
    { shape: "box", colour: POSITIVE, text: "rise" },
    { shape: "box", colour: NEGATIVE, text: "fall" },
  ];
  const drawing = drawRows(cube, labels, panels, width);
  return { ...drawing, leastWidth: 220, legend: [...keys, ...drawing.legend], notes: selection.notes };
}
