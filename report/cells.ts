// Walks the cells of an output with their labels, for the formats that have one row a cell.

import type { OutputSeries, Value } from "../runtime/result.js";

/** False for a cell that the output's `where` leaves out. */
export const isShown = (value: Value | undefined): value is Value => value !== undefined && !Number.isNaN(value);

/** Moves `positions` on to the next cell, the last dimension fastest. Returns false after the last cell. */
export function advance(positions: number[], labels: readonly (readonly unknown[])[]): boolean {
  for (let at = positions.length - 1; at >= 0; at--) {
    if (++positions[at] < labels[at].length) return true;
    positions[at] = 0;
  }
  return false;
}

/** The cells that are shown. A writer that has escaped the labels beforehand passes them as `labels`. */
export function* cellsOf(
  series: OutputSeries,
  labels = series.labels,
): Generator<{ readonly labels: string[]; readonly value: Value }> {
  const positions = labels.map(() => 0);
  for (let at = 0; at < series.values.length; at++, advance(positions, labels)) {
    const value = series.values[at];
    if (isShown(value)) yield { labels: positions.map((position, dimension) => labels[dimension][position]), value };
  }
}

/** A column name for each dimension: its own, with `_` added while that is reserved or taken. */
export function columnNames(dimensions: readonly string[], reserved: readonly string[]): string[] {
  const used = new Set(reserved);
  return dimensions.map((dimension) => {
    let name = dimension;
    while (used.has(name) || (name !== dimension && dimensions.includes(name))) name += "_";
    used.add(name);
    return name;
  });
}
