// Which chart suits an output, and which of its dimensions plays which part in it.

import type { ChartKind } from "../../grammar/output-options.js";
import type { Axis, Cube } from "./cube.js";

export interface Choice {
  readonly kind: Exclude<ChartKind, "none">;
  /** What a line runs along, a histogram counts, or a bar or a heat map's row stands for. */
  readonly main: Axis;
  /** The paths or levels of a fan, or the columns of a heat map. */
  readonly second?: Axis;
  /** The dimensions left for colours and small multiples. */
  readonly rest: readonly Axis[];
}

/** From here a dimension of numbers is a scale to draw a line along. */
const LEAST_SCALE = 8;
const MOST_PANELS = 12;
/** With this many scenarios and more bars than this, a heat map says the same in far less room. */
const [MANY_SCENARIOS, MOST_BARS] = [5, 72];

/** Whether no value falls from one label of the axis to the next. */
function rises({ output }: Cube, { index }: Axis): boolean {
  return output.series.every(({ labels, values }) => {
    const stride = labels.slice(index).reduce((cells, { length }) => cells * length, 1);
    const block = stride * labels[index - 1].length;
    for (let at = 0; at < values.length; at++)
      if (at % block >= stride && values[at]! < values[at - stride]!) return false;
    return true;
  });
}

function holdsLevels(cube: Cube, axis: Axis): boolean {
  if (axis.kind !== "number") return false;
  const [first, last] = [+axis.labels[0], +axis.labels.at(-1)!];
  const named = /quantile|percentile|level|probabilit|confidence/i.test(axis.name) && first >= 0 && last <= 100;
  return (named || (first > 0 && Math.abs(first + last - 1) < 1e-9)) && rises(cube, axis);
}

const hasNumbers = ({ output }: Cube): boolean =>
  output.series.some(({ values }) => values.some((value) => typeof value === "number" && !Number.isNaN(value)));

/** A chart that is asked for but that the dimensions cannot give yields to the one that they suggest. */
export function choose(cube: Cube): Choice | undefined {
  const { chart, across, series } = cube.output;
  if (chart === "none" || across !== undefined || !hasNumbers(cube)) return undefined;
  const axes = cube.dimensions.filter(({ labels }) => labels.length > 1);
  const path = axes.find(({ kind }) => kind === "path");
  const others = axes.filter((axis) => axis !== path);
  const time = others.findLast(({ kind }) => kind === "time");
  const scale = time ?? others.findLast(({ kind, labels }) => kind === "number" && labels.length >= LEAST_SCALE);
  const beside = others.filter((axis) => axis !== scale);
  const longest = others.toSorted((a, b) => b.labels.length - a.labels.length);
  const levels =
    beside.find((axis) => time && holdsLevels(cube, axis)) ??
    (chart === "fan" ? beside.findLast(({ kind }) => kind === "number") : undefined);

  const made = (kind: Choice["kind"], main?: Axis, second?: Axis): Choice | undefined =>
    main && { kind, main, second, rest: axes.filter((axis) => axis !== main && axis !== second) };
  const spread = path ?? levels;
  const columns = scale ?? longest[1];
  const rows = longest.find((axis) => axis !== columns);
  const differs = series.some(({ values }) => !Object.is(values[0], series[0].values[0]));
  const worthBars = differs || chart !== undefined || series[0].hurdle !== undefined;
  const possible: Record<Choice["kind"], Choice | undefined> = {
    lines: made("lines", scale ?? others.at(-1)),
    fan: spread && made("fan", scale ?? others.findLast((axis) => axis !== spread), spread),
    histogram: made("histogram", path ?? longest[0]),
    bars: made("bars", longest[0] ?? (worthBars ? cube.scenario : undefined)),
    waterfall: made("waterfall", others.findLast(({ kind }) => kind === "label") ?? others.at(-1)),
    heatmap: rows && columns ? made("heatmap", rows, columns) : made("heatmap", longest[0], cube.scenario),
  };
  if (chart && possible[chart]) return possible[chart];
  if (spread) return scale ? possible.fan : possible.histogram;
  const hasHurdle = series[0].hurdle !== undefined;
  const crowded = series.length === 1 && beside.length === 1 && beside[0].labels.length > MOST_PANELS && !hasHurdle;
  if (scale) return crowded ? possible.heatmap : possible.lines;
  const tooManyBars = series.length >= MANY_SCENARIOS && series.length * longest[0]?.labels.length > MOST_BARS;
  return (others.length > 1 || tooManyBars) && !hasHurdle ? possible.heatmap : possible.bars;
}
