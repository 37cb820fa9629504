// The distribution of an output over its paths, with a panel for each scenario and the value at risk marked. All
// panels have the same bins and scales.

import * as Plot from "@observablehq/plot";
import {
  bottomAxis,
  bottomMargin,
  extentOf,
  horizontalScale,
  leftAxis,
  leftMargin,
  opened,
  roundStep,
  valueScale,
} from "./axes.js";
import type { Choice } from "./choose.js";
import type { Cube } from "./cube.js";
import type { Drawing, Panel } from "./frame.js";
import { hurdleMarks, hurdlesOf } from "./hurdles.js";
import { INK, POSITIVE } from "./palette.js";
import { present, quantiles } from "./quantiles.js";
import { Selection } from "./select.js";
import { formatFor, percent, textWidth, widest, withUnit } from "./text.js";

const USUAL_LEVEL = 0.99;
/** One wild path would squeeze all others into a bin, so this share of each tail may lie outside the chart. */
const TAIL = 0.0005;
const LEAST_TO_TRIM = 2000;

export function histogram(cube: Cube, { main, rest }: Choice): Drawing {
  const { unit, level = USUAL_LEVEL } = cube.output;
  const selection = new Selection(cube);
  const hurdles = hurdlesOf(cube);
  const samples = selection
    .facetsByScenario(rest)
    .map((facet) => ({ ...facet, values: present(cube.along(facet.cell, main)) }))
    .filter(({ values }) => values.length > 0);
  const marked = samples.map(({ values }) => quantiles(values, [level])[0]);
  const ends = samples.map(({ values }) =>
    quantiles(values, values.length < LEAST_TO_TRIM ? [0, 1] : [TAIL, 1 - TAIL]),
  );
  const [low, high] = opened(
    extentOf(
      ...ends,
      marked,
      hurdles.map(({ value }) => value),
    ),
  );
  const round = roundStep((high - low) / Math.min(90, Math.max(10, 2 * Math.sqrt(main.labels.length))));
  // Narrower bins would leave gaps between counts.
  const step = round < 1 && samples.every(({ values }) => values.every(Number.isInteger)) ? 1 : round;
  const binOf = (value: number): number => Math.floor(value / step + 1e-9);
  const [first, count] = [binOf(low), binOf(high) - binOf(low) + 1];
  let outside = 0;
  const shares = samples.map(({ values }) => {
    const counts = new Float64Array(count);
    for (const value of values) {
      const bin = binOf(value) - first;
      if (bin >= 0 && bin < count) counts[bin]++;
      else outside++;
    }
    return Array.from(counts, (found) => (100 * found) / values.length);
  });
  const counted = main.kind === "path" ? "paths" : main.name;
  const y = valueScale(extentOf([0], ...shares), 4, `% of ${counted}`);
  const format = formatFor(marked);

  const panels = samples.map(({ title, cell }, at): Panel => ({
    title,
    plot(width) {
      const domain = [first * step, (first + count) * step] as const;
      const rough = horizontalScale(domain, width, unit);
      const marginRight = Math.ceil(widest(rough.ticks.map(rough.format)) / 2) + 2;
      const marginLeft = Math.max(leftMargin(y), marginRight);
      const inner = width - marginLeft - marginRight;
      const x = horizontalScale(domain, inner, unit);
      const name = main.kind === "path" ? "VaR" : "quantile";
      const text = `${percent(level)} ${name}: ${withUnit(format(marked[at]), unit)}`;
      const before = (inner * (marked[at] - domain[0])) / (domain[1] - domain[0]);
      const dx = Math.max(textWidth(text) / 2 - before, Math.min(0, inner - before - textWidth(text) / 2));
      const edge = (bin: number): number => (first + bin) * step;
      return {
        height: samples.length > 1 ? 210 : 270,
        marginLeft,
        marginRight,
        marginTop: 38,
        marginBottom: bottomMargin(x),
        x: { type: "linear", domain },
        y: { type: "linear", domain: y.domain },
        marks: [
          leftAxis(y),
          bottomAxis(x),
          Plot.rect(shares[at], {
            x1: (_, bin) => edge(bin),
            x2: (_, bin) => edge(bin + 1),
            y1: 0,
            y2: shares[at],
            fill: cube.pens.length > 1 ? cube.pens[cell[0]].colour : POSITIVE,
            fillOpacity: 0.8,
            insetRight: inner / count > 4 ? 0.75 : 0,
          }),
          hurdleMarks(hurdles, "x", cell[0]),
          Plot.ruleX([marked[at]], { stroke: INK, strokeWidth: 1.5, className: "level" }),
          Plot.text([marked[at]], { x: Plot.identity, text: () => text, frameAnchor: "top", dx, dy: -16 }),
        ],
      };
    },
  }));
  const trimmed = outside > 0 ? [`At most ${percent(TAIL)} of the ${counted} lie beyond each end.`] : [];
  return { panels, leastWidth: 300, legend: hurdles, notes: [...selection.notes, ...trimmed] };
}
