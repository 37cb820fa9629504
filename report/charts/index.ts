// The chart of an output, as one SVG element that holds its own legend and notes. Observable Plot is large, so load
// this module with `import()`. Labels only ever become text nodes.

import type { Output } from "../../runtime/result.js";
import { bars } from "./bars.js";
import { choose, type Choice } from "./choose.js";
import { Cube } from "./cube.js";
import { fan } from "./fan.js";
import { compose, type Drawing } from "./frame.js";
import { heatmap } from "./heatmap.js";
import { histogram } from "./histogram.js";
import { lines } from "./lines.js";
import { waterfall } from "./waterfall.js";

export { CHART_STYLES } from "./palette.js";
export { svgFile } from "./svg.js";

export interface ChartOptions {
  readonly document: Document;
  /** In pixels. The height follows from the content. */
  readonly width?: number;
  /** All the program's scenarios. With them, each keeps its colour when only some are run or shown. */
  readonly scenarios?: readonly string[];
}

const USUAL_WIDTH = 720;
const LEAST_WIDTH = 280;

const DRAWERS: Readonly<Record<Choice["kind"], (cube: Cube, choice: Choice, width: number) => Drawing>> = {
  lines,
  fan,
  histogram,
  bars,
  waterfall,
  heatmap,
};

/** Undefined where a chart would say nothing: for one number, for text, and for the table of a fit. */
export function chartOf(output: Output, options: ChartOptions): Element | undefined {
  const cube = new Cube(output, options.scenarios);
  const choice = choose(cube);
  if (!choice) return undefined;
  const width = Math.max(LEAST_WIDTH, Math.floor(options.width ?? USUAL_WIDTH));
  const drawing = DRAWERS[choice.kind](cube, choice, width);
  if (drawing.panels.length === 0) return undefined;
  const chart = compose(drawing, options.document, width);
  chart.setAttribute("data-chart", choice.kind);
  chart.setAttribute("aria-label", `Chart of ${output.name}`);
  return chart;
}
