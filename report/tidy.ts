// All outputs as one long table with a row a cell, which is what CSV and Parquet hold. Each dimension of any output is
// a column, left empty in the rows of outputs that lack it.

import type { Output } from "../runtime/result.js";
import { columnNames } from "./cells.js";

/** The columns beside the dimensions. Only Parquet has `text`, but a dimension has the same column in both. */
const RESERVED = ["output", "scenario", "value", "text", "unit"];

export interface TidyLayout {
  readonly dimensions: readonly string[];
  /** For each of `dimensions`, its place among the output's own, or -1. */
  placesIn(output: Output): number[];
}

export function tidyLayout(outputs: readonly Output[]): TidyLayout {
  const all = [...new Set(outputs.flatMap(({ dims }) => dims))].toSorted(
    (a, b) => Number(a === "t") - Number(b === "t"),
  );
  return {
    dimensions: columnNames(all, RESERVED),
    placesIn: (output) => all.map((name) => output.dims.indexOf(name)),
  };
}
