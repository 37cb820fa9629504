// An output as rows of rounded text, laid out and rounded as in the terminal.

import { decimalsFor, figure, noiseFilter } from "../../../report/figures.js";
import { pivot, type PivotRow } from "../../../report/pivot.js";
import { distinctFits, isFitTable, statisticFormat } from "../../../report/regression.js";
import type { Output, Value } from "../../../runtime/result.js";

export interface GridRow {
  /** Empty where an outer label repeats that of the row above. */
  readonly labels: readonly string[];
  /** The label of each dimension that runs down, the scenario first if it does. */
  readonly key: readonly string[];
  readonly values: PivotRow["values"];
  readonly figures: readonly string[];
}

export interface Grid {
  readonly down: readonly string[];
  readonly columns: readonly string[];
  readonly scenariosAcross: boolean;
  readonly rows: readonly GridRow[];
  /** Of all the rows, shown or not. */
  readonly count: number;
}

function sharedFormat(values: readonly (Value | undefined)[]): (value: number) => string {
  const quiet = noiseFilter(values);
  const decimals = decimalsFor(values.map((value) => (typeof value === "number" ? quiet(value) : value)));
  return (value) => figure(quiet(value), decimals);
}

/** If the rows are too many, each scenario gets its share. */
export function gridOf(whole: Output, mostRows: number): Grid {
  const output = isFitTable(whole) ? distinctFits(whole) : whole;
  const layout = pivot(output);
  const { columns, scenariosAcross } = layout;
  const all = [...layout.rows()];
  const each = scenariosAcross || all.length <= mostRows ? mostRows : Math.ceil(mostRows / output.series.length);
  let rank = 0;
  const kept = all.filter(({ labels }, at) => {
    if (!scenariosAcross && labels[0] !== all[at - 1]?.labels[0]) rank = 0;
    return rank++ < each;
  });
  const shared = sharedFormat(kept.flatMap(({ values }) => values));
  const columnAt = (at: number): (Value | undefined)[] => kept.map(({ values }) => values[at]);
  const formats = columns.map((name, at) => (isFitTable(output) ? statisticFormat(name, columnAt(at)) : shared));
  const hidden = Number(isFitTable(output) && output.series.length === 1);
  const rows = kept.map(({ labels, values }, row) => {
    const firstNew = labels.findIndex((label, at) => label !== kept[row - 1]?.labels[at]);
    return {
      labels: labels.map((label, at) => (at < firstNew ? "" : label)).slice(hidden),
      key: labels,
      values,
      figures: values.map((value, at) => (typeof value === "number" ? formats[at](value) : String(value ?? "·"))),
    };
  });
  return { down: layout.down.slice(hidden), columns, scenariosAcross, rows, count: all.length };
}
