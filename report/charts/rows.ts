// What bars and waterfalls share: panels of horizontal bars with their figures, which leave room for long labels.

import * as Plot from "@observablehq/plot";
import { bottomAxis, bottomMargin, extentOf, gutterFor, horizontalScale, rowLabels, verticalGrid } from "./axes.js";
import type { Cube } from "./cube.js";
import type { Drawing, Panel } from "./frame.js";
import { hurdleMarks, hurdlesOf } from "./hurdles.js";
import { INK } from "./palette.js";
import { widest, withUnit } from "./text.js";

export interface Bar {
  readonly row: number;
  /** Its place among the bars of its row. */
  readonly lane: number;
  readonly from: number;
  readonly to: number;
  readonly colour: string;
  readonly name: string;
  readonly text: string;
}

export interface Rows {
  readonly title: string;
  /** Set where the panel shows only one. */
  readonly scenario?: number;
  readonly bars: readonly Bar[];
  readonly marks?: Plot.Markish;
}

const LANE = 15;
const PADDING = 8;

export function drawRows(cube: Cube, labels: readonly string[], all: readonly Rows[], width: number): Drawing {
  const { unit } = cube.output;
  const hurdles = hurdlesOf(cube);
  const every = all.flatMap(({ bars }) => bars);
  const lanes = extentOf(every.map(({ lane }) => lane))[1] + 1;
  const rowHeight = lanes * LANE + PADDING;
  const top = ({ row, lane }: Bar): number => row + (PADDING / 2 + lane * LANE) / rowHeight;
  const domain = extentOf(
    [0],
    every.flatMap(({ from, to }) => [from, to]),
    hurdles.map(({ value }) => value),
  );
  const pointsLeft = ({ from, to }: Bar): boolean => to < from && to < 0;
  const room = (bars: readonly Bar[]): number => widest(bars.map(({ text }) => text)) + 8;
  const [insetLeft, insetRight] = [room(every.filter(pointsLeft)), room(every)];

  const panels = all
    .filter(({ bars }) => bars.length > 0)
    .map(({ title, scenario, bars, marks }): Panel => ({
      title,
      plot(panelWidth, gutter) {
        const x = horizontalScale(domain, panelWidth - gutter - insetLeft - insetRight, unit);
        const figures = (left: boolean): Plot.Markish =>
          Plot.text(
            bars.filter((bar) => pointsLeft(bar) === left),
            {
              x: ({ from, to }: Bar) => (left ? to : Math.max(from, to)),
              y: (bar: Bar) => top(bar) + LANE / 2 / rowHeight,
              text: "text",
              textAnchor: left ? "end" : "start",
              dx: left ? -4 : 4,
              fontSize: 11,
            },
          );
        return {
          height: labels.length * rowHeight + bottomMargin(x),
          margin: 0,
          marginLeft: gutter,
          marginBottom: bottomMargin(x),
          x: { type: "linear", domain: x.domain, insetLeft, insetRight },
          y: { type: "linear", domain: [labels.length, 0] },
          color: { type: "identity" },
          marks: [
            verticalGrid(x),
            bottomAxis(x),
            gutter > 0 ? rowLabels(labels, gutter) : [],
            marks,
            Plot.rect(bars, {
              x1: "from",
              x2: "to",
              y1: top,
              y2: (bar: Bar) => top(bar) + (LANE - 1) / rowHeight,
              fill: "colour",
              title: ({ name, text }: Bar) => `${name}: ${withUnit(text, unit)}`,
            }),
            Plot.ruleX([0], { stroke: INK, strokeOpacity: 0.5 }),
            hurdleMarks(hurdles, "x", scenario),
            figures(true),
            figures(false),
          ],
        };
      },
    }));
  const leastWidth = insetLeft + insetRight + 70;
  return { panels, leastWidth, gutter: gutterFor(labels, width), legend: hurdles, notes: [] };
}
