// Makes an output small enough for the page: paths become their mean and quantiles, and long dimensions are cut.

import { grouped, listed } from "../../../diagnostics/wording.js";
import { advance } from "../../../report/cells.js";
import type { Output, OutputSeries } from "../../../runtime/result.js";
import { condensed, pathsIn } from "./paths.js";
import type { Summary } from "./protocol.js";

/** Cells in one scenario, for a table and for a chart. */
const MOST_CELLS = 4000;
const MOST_DRAWN = 50_000;
const MOST_PATHS = 20;

const product = (sizes: readonly number[]): number => sizes.reduce((cells, size) => cells * size, 1);
const sizesOf = ({ labels }: OutputSeries): number[] => labels.map(({ length }) => length);
const weightOf = ({ series }: Output): number =>
  Math.max(0, ...series.flatMap((one) => [one.values.length, ...sizesOf(one)]));

/** The first labels of each dimension. */
function corner(series: OutputSeries, sizes: readonly number[]): OutputSeries {
  const labels = series.labels.map((all, at) => all.slice(0, sizes[at]));
  const positions = labels.map(() => 0);
  const values = Array.from({ length: product(labels.map(({ length }) => length)) }, () => {
    const offset = positions.reduce((sofar, position, at) => sofar * series.labels[at].length + position, 0);
    advance(positions, labels);
    return series.values[offset];
  });
  return {
    ...series,
    labels,
    values: series.values instanceof Float64Array ? Float64Array.from(values, Number) : values,
  };
}

function cut(output: Output): Summary {
  const { dims, series } = output;
  const whole = dims.map((_, at) => Math.max(0, ...series.map((one) => sizesOf(one)[at])));
  const sizes = [...whole];
  const weight = (): number => Math.max(product(sizes), ...sizes);
  if (weight() <= MOST_CELLS) return { output };
  while (weight() > MOST_CELLS) {
    const longest = sizes.indexOf(Math.max(...sizes));
    sizes[longest] = Math.max(1, 10 * Math.floor(sizes[longest] * 0.08) || sizes[longest] - 1);
  }
  const cuts = dims.flatMap((name, at) =>
    sizes[at] < whole[at] ? `${grouped(sizes[at])} of ${grouped(whole[at])} in ${name}` : [],
  );
  const note = `Only the first ${listed(cuts)}.`;
  return { output: { ...output, series: series.map((one) => corner(one, sizes)) }, note, isCut: true };
}

export function summaryOf(output: Output): Summary {
  const paths = pathsIn(output);
  if (paths <= MOST_PATHS) return { ...cut(output), drawn: weightOf(output) <= MOST_DRAWN ? output : undefined };
  const { statistics, thinned } = condensed(output, MOST_DRAWN);
  const summary = cut(statistics);
  const note = `The mean and quantiles of ${grouped(paths)} paths. ${summary.note ?? ""}`.trim();
  return { ...summary, note, drawn: thinned };
}
