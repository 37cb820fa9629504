// Condenses an output over paths: into its mean and quantiles for a table, and for a chart into a few stand-in paths at
// evenly spaced ranks. The quantiles that a chart draws or marks are then those of all the paths.

import { choose } from "../../../report/charts/choose.js";
import { Cube } from "../../../report/charts/cube.js";
import type { Output } from "../../../runtime/result.js";

const PERCENTILES = [1, 5, 25, 50, 75, 95, 99];
const STATISTICS = ["mean", ...PERCENTILES.map((percent) => `${percent}%`)];
export const OVER_PATHS = "over paths";
/** A fan needs whole percentiles, and a histogram more, to be smooth. */
const STEPS = { fan: 100, histogram: 4000 };

/** Zero unless the output holds numbers over paths, which are always its last dimension. */
export const pathsIn = ({ dims, series: [first] }: Output): number =>
  dims.at(-1) === "path" && first?.values instanceof Float64Array ? first.labels.at(-1)!.length : 0;

/** Interpolated as the language's `quantile` is. */
function quantile(sorted: Float64Array, level: number): number {
  const place = (sorted.length - 1) * level;
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

const statisticsOf = (sorted: Float64Array): number[] => [
  sorted.reduce((sum, value) => sum + value, 0) / sorted.length,
  ...PERCENTILES.map((percent) => quantile(sorted, percent / 100)),
];

function standIns(sorted: Float64Array, steps: number, level?: number): number[] {
  const values = Array.from({ length: steps + 1 }, (_, at) => sorted[Math.round(((sorted.length - 1) * at) / steps)]);
  for (const exact of [...PERCENTILES.map((percent) => percent / 100), ...(level === undefined ? [] : [level])]) {
    const place = Number((steps * exact).toPrecision(12));
    values[Math.floor(place)] = values[Math.ceil(place)] = quantile(sorted, exact);
  }
  return values;
}

/** There is no `thinned` if it would have more than `mostCells` in a scenario. */
export function condensed(output: Output, mostCells: number): { statistics: Output; thinned?: Output } {
  const paths = pathsIn(output);
  // Single paths are not sent, so they are drawn as a fan or a histogram whatever was asked for.
  const chart =
    output.chart === "fan" || output.chart === "histogram" || output.chart === "none" ? output.chart : undefined;
  const isFan = choose(new Cube({ ...output, chart }))?.kind === "fan";
  const steps = isFan ? STEPS.fan : STEPS.histogram;
  const count = Math.min(paths, steps + 1);
  const fits = output.series.every(({ values }) => (values.length / paths) * count <= mostCells);
  const ranks = Array.from({ length: count }, (_, at) => String(at + 1));

  const both = output.series.map((series) => {
    const all = series.values as Float64Array;
    const cells = all.length / paths;
    const statistics = new Float64Array(cells * STATISTICS.length).fill(NaN);
    const thinned = new Float64Array(fits ? cells * count : 0).fill(NaN);
    for (let cell = 0; cell < cells; cell++) {
      const sample = all.slice(cell * paths, (cell + 1) * paths).sort();
      // Cells that are left out sort last.
      const sorted = sample.subarray(0, sample.findLastIndex((value) => !Number.isNaN(value)) + 1);
      if (sorted.length === 0) continue;
      statistics.set(statisticsOf(sorted), cell * STATISTICS.length);
      if (fits)
        thinned.set(
          sorted.length <= count ? sorted : standIns(sorted, steps, isFan ? undefined : output.level),
          cell * count,
        );
    }
    return {
      statistics: { ...series, labels: series.labels.with(-1, STATISTICS), values: statistics },
      thinned: { ...series, labels: series.labels.with(-1, ranks), values: thinned },
    };
  });
  const [dims, across] = [output.dims.with(-1, OVER_PATHS), output.dims.includes("t") ? undefined : OVER_PATHS];
  return {
    statistics: { ...output, dims, across, series: both.map(({ statistics }) => statistics) },
    thinned: fits ? { ...output, chart, series: both.map(({ thinned }) => thinned) } : undefined,
  };
}
