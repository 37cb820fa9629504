// What lines and fans share: panels with a dimension along the bottom and the output's values up the side.

import * as Plot from "@observablehq/plot";
import {
  bottomAxis,
  bottomMargin,
  dimensionScale,
  extentOf,
  leftAxis,
  leftMargin,
  placesOf,
  valueScale,
  type Extent,
} from "./axes.js";
import type { Axis, Cube } from "./cube.js";
import type { Drawing, Key, Panel } from "./frame.js";
import { hurdleMarks, hurdlesOf } from "./hurdles.js";
import { INK, type Pen } from "./palette.js";
import { widest } from "./text.js";

export interface Curves {
  readonly title: string;
  /** Set where the panel shows only one. */
  readonly scenario?: number;
  /** Everything that is drawn, each with a value for every label. */
  readonly values: readonly Float64Array[];
  readonly marks: Plot.Markish;
}

/** Panels share a scale unless one's values are this many times those of another. */
const MOST_RATIO = 20;
const MOST_DOTS = 6;

/** A value between two gaps has no line, so it gets a dot, as do all values of a short line. */
export function curve(
  places: readonly number[],
  values: Float64Array,
  { colour, dash }: Pen,
  name: string,
): Plot.Markish {
  const has = (at: number): boolean => Number.isFinite(values[at]);
  const dots = [...values.keys()].filter(
    (at) => has(at) && (values.length <= MOST_DOTS || !(has(at - 1) || has(at + 1))),
  );
  return [
    Plot.line(places, {
      x: places,
      y: values,
      stroke: colour,
      strokeDasharray: dash,
      strokeWidth: 2,
      z: null,
      title: () => name,
    }),
    Plot.dot(dots, { x: (at: number) => places[at], y: (at: number) => values[at], r: 2.5, fill: colour }),
  ];
}

export function drawCurves(
  cube: Cube,
  along: Axis,
  all: readonly Curves[],
  legend: readonly Key[],
  notes: readonly string[],
): Drawing {
  const hurdles = hurdlesOf(cube, true);
  const levels = hurdles.map(({ value }) => value);
  const shown = all.filter(({ values }) => values.some((list) => list.some(Number.isFinite)));
  const extents = shown.map(({ values }) => extentOf(...values, levels));
  const sizes = extentOf(extents.map(([low, high]) => Math.max(-low, high) || NaN));
  const apart = sizes[1] > MOST_RATIO * sizes[0] && shown.every(({ scenario }) => scenario === undefined);
  const span: Extent = extentOf(
    placesOf(along).filter((_, at) => shown.some(({ values }) => values.some((list) => !Number.isNaN(list[at])))),
  );

  const panels = shown.map(({ title, scenario, marks }, at): Panel => ({
    title,
    plot(width) {
      const height = Math.round(Math.min(shown.length > 1 ? 220 : 280, Math.max(170, width * 0.6)));
      const y = valueScale(apart ? extents[at] : extentOf(...extents), height > 220 ? 7 : 5, cube.output.unit);
      const rough = dimensionScale(along, span, width);
      const marginRight = Math.ceil(widest(rough.ticks.map(rough.format)) / 2) + 2;
      const marginLeft = Math.max(leftMargin(y), marginRight);
      const x = dimensionScale(along, span, width - marginLeft - marginRight);
      const zero = y.domain[0] <= 0 && y.domain[1] >= 0 ? [0] : [];
      return {
        height,
        marginLeft,
        marginRight,
        marginTop: y.label ? 24 : 8,
        marginBottom: bottomMargin(x),
        x: { type: "linear", domain: x.domain },
        y: { type: "linear", domain: y.domain, insetBottom: 4 },
        marks: [
          leftAxis(y),
          bottomAxis(x),
          Plot.ruleY(zero, { stroke: INK, strokeOpacity: 0.35 }),
          hurdleMarks(hurdles, "y", scenario),
          marks,
        ],
      };
    },
  }));
  const scales = apart ? ["Each panel has its own scale."] : [];
  return { panels, leastWidth: 215, legend: [...legend, ...hurdles], notes: [...notes, ...scales] };
}
