// A few figures that stand for a large output in a lock. They are part of the lock's format: a change needs a new one.

import type { Output, OutputSeries, Value } from "../../api/node.js";
import { cellsOf } from "../../report/cells.js";

export const SUMMARY_DIMS = ["summary"];

/** FNV-1a over UTF-16 code units. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}

/** MurmurHash3's finaliser. */
function mixed(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Between 0.5 and 1.5 in size, of either sign. Signs keep the total small, so that one cell's move shows in it. */
function weightOf(hash: number): number {
  const share = mixed(hash) / 2 ** 31;
  return share + (share < 0 ? -0.5 : 0.5);
}

const numberFor = (value: Value): number => (typeof value === "string" ? weightOf(hashOf(value)) : Number(value));

/** A cell's weight comes from its labels, so a swap of two values shows and another order of rows does not. */
function figuresOf(series: OutputSeries, dims: readonly string[]): Record<string, number> {
  let [cells, sum, min, max, labels, fingerprint] = [0, 0, Infinity, -Infinity, 0, 0];
  const named = series.labels.map((list, dim) => list.map((label) => `${dims[dim]}=${label}`));
  for (const cell of cellsOf(series, named)) {
    const value = numberFor(cell.value);
    const weight = weightOf(cell.labels.reduce((hash, label) => (hash + mixed(hashOf(label))) | 0, 0));
    cells++;
    sum += value;
    min = Math.min(min, value);
    max = Math.max(max, value);
    labels += weight;
    fingerprint += weight * value;
  }
  return cells === 0 ? { cells } : { cells, mean: sum / cells, min, max, labels, fingerprint };
}

export function summarised(output: Output): Output {
  const series = output.series.map((one) => {
    const figures = figuresOf(one, output.dims);
    return { scenario: one.scenario, labels: [Object.keys(figures)], values: Object.values(figures) };
  });
  return { ...output, dims: SUMMARY_DIMS, series };
}
