// The lock: a program's results, kept beside it as JSON with a line for each cell, so that git shows what moved.

import { DuressError, type Output, type OutputSeries, type Value } from "../../api/node.js";
import * as messages from "../../diagnostics/library.js";
import { quoted } from "../../diagnostics/wording.js";
import { cellsOf, isShown } from "../../report/cells.js";
import { compare, type Comparison, type Results } from "../../report/changes/compare.js";
import { Damage, field, isFields, isList, isText, isTexts, outputFrom, readJson } from "./stored.js";
import { summarised, SUMMARY_DIMS } from "./summary.js";

const FORMAT = 1;
/** An output with more cells than this in a scenario is summarised. */
const MOST_CELLS = 500;
const DIGITS = 12;
const CELLS_SHOWN = 5;
const TOLERANCE = { cell: 1e-9, series: 1e-12 };
/** A count of cells is no measure of the size of the figures beside it. */
const SUMMARY_TOLERANCE = { ...TOLERANCE, series: 0 };

export interface Lock extends Results {
  readonly summaries: ReadonlySet<string>;
}

function lockFrom(path: string, stored: unknown): Lock {
  const format = isFields(stored) ? stored.format : undefined;
  if (format === undefined) throw new Damage('it has no "format"');
  if (format !== FORMAT) throw new DuressError(messages.unknownLockFormat(path, JSON.stringify(format), FORMAT));
  const summaries = new Set<string>();
  const outputs = Object.entries(field(stored, "outputs", isFields, "it")).map(([name, output]) => {
    const where = quoted(name);
    const unit = field(output, "unit", isText, where);
    if (!(isFields(output) && "summary" in output))
      return outputFrom(name, unit, field(output, "dims", isTexts, where), field(output, "cells", isList, where));
    summaries.add(name);
    return outputFrom(name, unit, SUMMARY_DIMS, field(output, "summary", isList, where));
  });
  const checks = field(stored, "checks", isList, "it").map((check, at) => {
    if (!isTexts(check) || check.length !== 2) throw new Damage(`check ${at + 1} is not a scenario and a name`);
    return { scenario: check[0], name: check[1], passed: true };
  });
  return { outputs, checks, summaries };
}

export async function readLock(path: string): Promise<Lock> {
  try {
    return lockFrom(path, await readJson(path));
  } catch (failure) {
    throw failure instanceof Damage ? new DuressError(messages.damagedLock(path, failure.message)) : failure;
  }
}

/** A check that is added or removed is a drift. One that fails is not, since it is reported as itself. */
export function driftFrom(lock: Lock, results: Results): Comparison {
  const outputs = results.outputs.map((output) => (lock.summaries.has(output.name) ? summarised(output) : output));
  const drift = compare(
    lock,
    { ...results, outputs },
    { most: CELLS_SHOWN, tolerance: ({ name }) => (lock.summaries.has(name) ? SUMMARY_TOLERANCE : TOLERANCE) },
  );
  return { ...drift, checks: drift.checks.filter(({ before, after }) => before === undefined || after === undefined) };
}

const row = (items: readonly Value[]): string => `[${items.map((item) => JSON.stringify(item)).join(", ")}]`;

function block(open: string, items: readonly string[], close: string, indent: string): string {
  if (items.length === 0) return open + close;
  return `${open}\n${items.map((item) => `${indent}  ${item}`).join(",\n")}\n${indent}${close}`;
}

function isLarge({ values }: OutputSeries): boolean {
  let shown = 0;
  return values.some((value) => isShown(value) && ++shown > MOST_CELLS);
}

function outputText(output: Output): string {
  const large = output.series.some(isLarge);
  const rows = (large ? summarised(output) : output).series.flatMap((series) =>
    Array.from(cellsOf(series), ({ labels, value }) =>
      row([series.scenario, ...labels, typeof value === "number" ? Number(value.toPrecision(DIGITS)) : value]),
    ),
  );
  const fields = [
    `"unit": ${quoted(output.unit)}`,
    ...(large ? [] : [`"dims": ${row(output.dims)}`]),
    `"${large ? "summary" : "cells"}": ${block("[", rows, "]", "      ")}`,
  ];
  return `${quoted(output.name)}: ${block("{", fields, "}", "    ")}`;
}

/** It holds no hash, time or version of Duress, so it changes only when the results do. */
export function lockText({ outputs, checks }: Results): string {
  const sorted = outputs.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const names = checks.map(({ scenario, name }) => row([scenario, name])).toSorted();
  const fields = [
    `"format": ${FORMAT}`,
    `"outputs": ${block("{", sorted.map(outputText), "}", "  ")}`,
    `"checks": ${block("[", names, "]", "  ")}`,
  ];
  return `${block("{", fields, "}", "")}\n`;
}
