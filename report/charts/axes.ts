// Scales with round ticks, spaced so that their labels cannot touch, and the marks that draw them.

import * as Plot from "@observablehq/plot";
import { formatPeriod, parsePeriod } from "../../grammar/period.js";
import { figure } from "../figures.js";
import { positionsOf, type Axis } from "./cube.js";
import { FAINT, INK } from "./palette.js";
import { fitted, widest, type Format } from "./text.js";

export type Extent = readonly [number, number];

export interface Scale {
  readonly domain: Extent;
  readonly ticks: readonly number[];
  readonly format: Format;
  readonly label: string;
}

const LABEL_GAP = 14;
const MOST_DECIMALS = 8;

/** NaN is ignored. */
export function extentOf(...lists: readonly Iterable<number>[]): Extent {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

/** The least of 1, 2 or 5 times a power of ten that is no less than `least`. */
export function roundStep(least: number): number {
  const power = Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`)).find((step) => step >= least * (1 - 1e-9))!;
}

/** Widens an extent that is only rounding noise, or one value. */
export function opened([low, high]: Extent): Extent {
  const size = Math.max(Math.abs(low), Math.abs(high));
  if (high - low > size * 1e-9 && size > 1e-300) return [low, high];
  return size > 1e-300 ? [low - size / 10, high + size / 10] : [0, 1];
}

/** About `count` steps, widened to the round numbers beyond the extent. */
export function valueScale(extent: Extent, count: number, label: string): Scale {
  const [low, high] = opened(extent);
  const step = roundStep((high - low) / count);
  const [first, last] = [Math.floor(low / step + 1e-9), Math.ceil(high / step - 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, at) => Number(((first + at) * step).toPrecision(14)));
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
  const format: Format = (value) => (decimals > MOST_DECIMALS ? String(value) : figure(value, decimals));
  return { domain: [ticks[0], ticks.at(-1)!], ticks, format, label };
}

/** A scale of exactly this extent, with as many ticks as fit side by side in `width`. */
export function horizontalScale(extent: Extent, width: number, label: string): Scale {
  const domain = opened(extent);
  const slack = (domain[1] - domain[0]) * 1e-9;
  for (let count = Math.min(10, Math.max(2, Math.floor(width / 40))); ; count--) {
    const scale = valueScale(domain, count, label);
    const ticks = scale.ticks.filter((tick) => tick >= domain[0] - slack && tick <= domain[1] + slack);
    const room = (width * (scale.ticks[1] - scale.ticks[0])) / (domain[1] - domain[0]);
    if (room >= widest(ticks.map(scale.format)) + LABEL_GAP) return { ...scale, domain, ticks };
    if (count === 1) return { ...scale, domain, ticks: ticks.slice(0, 1) };
  }
}

/** Where each label of a dimension lies along a line: at its period, at its number, or else at its position. */
export function placesOf(axis: Axis): number[] {
  if (axis.kind === "time") return axis.labels.map((label) => parsePeriod(label)!.ordinal);
  return axis.kind === "number" ? axis.labels.map(Number) : positionsOf(axis);
}

export function dimensionScale(axis: Axis, domain: Extent, width: number): Scale {
  const places = placesOf(axis).filter((place) => place >= domain[0] && place <= domain[1]);
  if (axis.kind === "number") {
    const scale = horizontalScale(domain, width, axis.name);
    return places.every(Number.isInteger)
      ? { ...scale, ticks: scale.ticks.filter(Number.isInteger), format: (tick) => figure(tick, 0) }
      : scale;
  }
  const frequency = axis.kind === "time" ? parsePeriod(axis.labels[0])!.frequency : undefined;
  const format: Format = (place) => (frequency ? formatPeriod(place, frequency) : fitted(axis.labels[place], 80));
  const least = ((widest(places.map(format)) + LABEL_GAP) * Math.max(1, domain[1] - domain[0])) / width;
  const year = frequency ?? 1;
  const withinYear = [1, 2, 3, 6].find((step) => step >= least && year % step === 0);
  const step = withinYear ?? year * roundStep(Math.max(1, least / year));
  const round = places.filter((place) => place % step === 0);
  const ticks = round.length > 1 ? round : places.filter((place) => (place - places[0]) % Math.ceil(least) === 0);
  return {
    domain: domain[0] < domain[1] ? domain : [domain[0] - 1, domain[1] + 1],
    ticks,
    format,
    label: frequency ? "" : axis.name,
  };
}

const GRID = { stroke: INK, strokeOpacity: 0.1 };

const style = ({ format, label }: Scale) =>
  ({ tickFormat: format, label: label || null, labelArrow: "none", color: FAINT }) as const;

export const bottomAxis = (scale: Scale): Plot.Markish =>
  Plot.axisX(scale.ticks, { ...style(scale), tickSize: 4, labelAnchor: "center" });

export const bottomMargin = ({ label }: Scale): number => (label ? 38 : 22);

export const leftAxis = (scale: Scale): Plot.Markish => [
  Plot.gridY(scale.ticks, GRID),
  Plot.axisY(scale.ticks, { ...style(scale), tickSize: 0, tickPadding: 6, labelAnchor: "top" }),
];

export const leftMargin = ({ ticks, format }: Scale): number => widest(ticks.map(format)) + 8;

export const verticalGrid = ({ ticks }: Scale): Plot.Markish => Plot.gridX(ticks, GRID);

/** Names the rows of a chart in which row `n` runs from `n` to `n + 1`. */
export const rowLabels = (labels: readonly string[], gutter: number): Plot.Markish =>
  Plot.text(labels, {
    y: (_, at) => at + 0.5,
    text: (label: string) => fitted(label, gutter - 8),
    title: (label: string) => label,
    frameAnchor: "left",
    textAnchor: "end",
    dx: -8,
  });

/** The room for the labels of rows. */
export const gutterFor = (labels: readonly string[], width: number): number =>
  Math.min(widest(labels), Math.floor(width * 0.36)) + 9;
