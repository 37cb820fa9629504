// Runs programs for the tests, in the kernels and in the reference interpreter.

import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { compile, DuressError, renderDiagnostics } from "../api/node.js";
import { interpret } from "../runtime/reference/interpreter.js";
import { runProgram } from "../runtime/run.js";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const PUBLIC = fileURLToPath(new URL("../../shared/public/", import.meta.url));

/** Whether the real files by other people are here. Prints a notice if they are not. */
export function hasPublicFiles(user) {
  if (!existsSync(PUBLIC)) console.warn(`${user}: skipped, because ../shared/public is absent`);
  return existsSync(PUBLIC);
}

/** `main` is a program's text or `{ file }`; the options are those of `compile` and `run` together. */
export async function runWith(main, options = {}) {
  const program = await compile(main.file ?? { path: "main.dur", text: main }, options);
  return runProgram(program, { threads: 1, ...options, host: program.host });
}

/** One output in one scenario, as a flat array. */
export function valuesOf(result, name, scenario = "baseline") {
  const output = result.outputs.find((candidate) => candidate.name === name);
  return [...output.series.find((series) => series.scenario === scenario).values];
}

/** One output in one scenario, keyed by its labels joined with commas. */
export function cellsOf(result, name, scenario = "baseline") {
  const { labels, values } = result.outputs
    .find((one) => one.name === name)
    .series.find((one) => one.scenario === scenario);
  const keys = labels.reduce((sofar, list) => sofar.flatMap((key) => list.map((label) => [...key, label])), [[]]);
  return Object.fromEntries(
    keys.map((key, at) => [key.join(), values[at]]).filter(([, value]) => value !== undefined && !Number.isNaN(value)),
  );
}

/** Relative to each expected value, or to `floor` where that is larger. */
export function expectClose(actual, expected, tolerance = 1e-12, floor = 0) {
  expect(actual.length).toBe(expected.length);
  const wrong = expected.findIndex((value, at) =>
    Number.isFinite(value)
      ? !(Math.abs(actual[at] - value) <= tolerance * Math.max(floor, Math.abs(value)))
      : !Object.is(actual[at], value),
  );
  if (wrong >= 0) expect.fail(`cell ${wrong} is ${actual[wrong]}, not ${expected[wrong]}`);
}

export function expectSameResults(actual, expected, tolerance = 1e-11) {
  expect(actual.checks.map(({ passed }) => passed)).toEqual(expected.checks.map(({ passed }) => passed));
  for (const { name, series } of expected.outputs) {
    for (const { scenario, values } of series) {
      // A difference of large terms is only as exact as they are, so the scale is the output's, and 1 at least.
      const scale = [...values].reduce((most, value) => (Math.abs(value) > most ? Math.abs(value) : most), 1);
      expectClose(valuesOf(actual, name, scenario), [...values], tolerance, scale);
    }
  }
}

/** Runs in the kernels, and requires the reference interpreter to agree. */
export async function run(main, options = {}) {
  const result = await runWith(main, options);
  expectSameResults(result, await runWith(main, { ...options, evaluate: interpret }), options.tolerance);
  return result;
}

/** The diagnostics with which a program is refused. */
export async function errorsOf(main, options = {}) {
  const failure = await runWith(main, options).then(
    () => new Error("the program ran"),
    (thrown) => thrown,
  );
  if (!(failure instanceof DuressError)) throw failure;
  return failure.diagnostics;
}

export const messageOf = async (main, options) => renderDiagnostics(await errorsOf(main, options));
