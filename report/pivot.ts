// Lays an output out as a grid, for tables and worksheets: periods across, or scenarios if it has no time. Scenarios
// may have different labels, as when one swaps the portfolio, so cells are matched by label and never by position.

import type { Output, Value } from "../runtime/result.js";
import { advance, isShown } from "./cells.js";

export interface PivotRow {
  readonly labels: readonly string[];
  /** One a column; `undefined` where there is no cell. */
  readonly values: readonly (Value | undefined)[];
}

export interface Pivot {
  /** The names of the dimensions that run down. `scenario` is the first of them unless it runs across. */
  readonly down: readonly string[];
  readonly scenariosAcross: boolean;
  readonly columns: readonly string[];
  /** The number of rows if none is empty. */
  readonly mostRows: number;
  /** The rows that have any cell. They are made on demand, since there may be millions. */
  rows(): Generator<PivotRow>;
}

type Labels = readonly string[];

const same = (a: Labels, b: Labels): boolean => a.length === b.length && a.every((label, at) => label === b[at]);

const union = (lists: readonly Labels[]): Labels =>
  lists.every((list) => same(list, lists[0])) ? (lists[0] ?? []) : [...new Set(lists.flat())];

/** How far into a series each of `all` lies, in cells. NaN stands for a label that the series lacks. */
function offsetsOf(all: Labels, own: Labels, stride: number): number[] {
  if (same(all, own)) return all.map((_, at) => at * stride);
  const positions = new Map(own.map((label, at) => [label, at]));
  return all.map((label) => (positions.get(label) ?? NaN) * stride);
}

export function pivot({ dims, series, across: columns = "t" }: Output): Pivot {
  // Scenarios count as dimension 0 from here on.
  const names = ["scenario", ...dims];
  const labels = [
    series.map(({ scenario }) => scenario),
    ...dims.map((_, at) => union(series.map((one) => one.labels[at]))),
  ];
  const across = dims.indexOf(columns) + 1;
  const offsets = series.map((one) =>
    one.labels.map((own, at) => {
      const stride = one.labels.slice(at + 1).reduce((cells, { length }) => cells * length, 1);
      return offsetsOf(labels[at + 1], own, stride);
    }),
  );
  const downLabels = labels.toSpliced(across, 1);

  function valueAt(cell: readonly number[]): Value | undefined {
    let offset = 0;
    for (let at = 1; at < cell.length; at++) offset += offsets[cell[0]][at - 1][cell[at]];
    const value = Number.isNaN(offset) ? undefined : series[cell[0]].values[offset];
    return isShown(value) ? value : undefined;
  }

  function* rows(): Generator<PivotRow> {
    if (labels.some(({ length }) => length === 0)) return;
    const positions = downLabels.map(() => 0);
    do {
      const cell = positions.toSpliced(across, 0, 0);
      const values = labels[across].map((_, column) => {
        cell[across] = column;
        return valueAt(cell);
      });
      if (values.some(isShown)) yield { labels: positions.map((position, at) => downLabels[at][position]), values };
    } while (advance(positions, downLabels));
  }

  const mostRows = downLabels.reduce((count, { length }) => count * length, 1);
  return { mostRows, down: names.toSpliced(across, 1), scenariosAcross: across === 0, columns: labels[across], rows };
}

/** All the rows, or if they are more than `most` the first few of each scenario. */
export function rowsToShow(
  grid: Pivot,
  scenarios: number,
  most: number,
  whenCut: number,
): { rows: PivotRow[]; count: number } {
  const each = grid.scenariosAcross ? whenCut : Math.ceil(whenCut / scenarios);
  const all: PivotRow[] = [];
  const firsts: PivotRow[] = [];
  let [count, rank] = [0, 0];
  for (const row of grid.rows()) {
    if (!grid.scenariosAcross && row.labels[0] !== firsts.at(-1)?.labels[0]) rank = 0;
    if (rank++ < each) firsts.push(row);
    if (count++ < most) all.push(row);
  }
  return { rows: count > most ? firsts : all, count };
}

const bare = (name: string): string => name.slice(name.lastIndexOf(".") + 1);

/** An imported scenario loses its prefix, unless another would then have the same name. */
export const shortName = (name: string, all: readonly string[]): string =>
  all.some((other) => other !== name && bare(other) === bare(name)) ? name : bare(name);
