// Runs a set-up in a temporary folder, and compares its outputs with the columns of a reference file.

import { expect } from "vitest";
import type { RunResult } from "../../runtime/result.js";
import { folderWith } from "../cli/support.js";
import { readRecords } from "../examples/plain.js";
import { cellsOf, expectClose, runWith } from "../support.js";
import { PUBLIC, type Setup } from "./setups.js";

export async function runSetup(write: (folder: string) => Setup, runner = runWith): Promise<RunResult> {
  const { file, set } = write(folderWith({}).path);
  const result = await runner({ file }, { set });
  expect(result.warnings).toEqual([]);
  return result;
}

export type Series = Record<string, number>;

/** A file's series by their headers, each keyed by the periods in its first column. */
export function readSeries(name: string): Record<string, Series> {
  const records: Record<string, string>[] = readRecords(PUBLIC + name);
  const [period, ...headers] = Object.keys(records[0]);
  const seriesOf = (header: string): Series =>
    Object.fromEntries(records.map((record) => [record[period], Number(record[header])]));
  return Object.fromEntries(headers.map((header) => [header, seriesOf(header)]));
}

/** The tolerance is relative to each expected value, or to `floor` where that is larger. */
export function expectSeries(
  result: RunResult,
  [output, scenario]: [string, string],
  expected: Series,
  tolerance: number,
  floor = 0,
): void {
  const actual = cellsOf(result, output, scenario);
  expect(Object.keys(actual), output).toEqual(Object.keys(expected));
  expect(() => expectClose(Object.values(actual), Object.values(expected), tolerance, floor), output).not.toThrow();
}
