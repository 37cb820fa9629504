// CSV parsing and normal functions for the calculations that the examples are compared with. They share no code with
// the product, and are written to be obviously right, not fast.

import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { cellsOf, expectClose } from "../support.js";

function splitLine(line) {
  const cells = [""];
  let quoted = false;
  for (const character of line) {
    if (character === '"') quoted = !quoted;
    else if (character === "," && !quoted) cells.push("");
    else cells[cells.length - 1] += character;
  }
  return cells;
}

/** One object a row, keyed by the headers. */
export function readRecords(path) {
  const [headers, ...rows] = readFileSync(path, "utf8").trim().split(/\r?\n/).map(splitLine);
  return rows.map((row) => Object.fromEntries(headers.map((header, at) => [header, row[at]])));
}

const density = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** The series x + x³/3 + x⁵/15 + ..., whose terms all have one sign. The absolute error is near 1e-16. */
export function normalCdf(x) {
  let sum = 0;
  for (let term = x, n = 3; sum + term !== sum; term *= (x * x) / n, n += 2) sum += term;
  return 0.5 + density(x) * sum;
}

/** Newton's method from zero never overshoots, because the curve bends only one way on each side. */
export function normalQuantile(p) {
  let x = 0;
  for (let step = 1; Math.abs(step) > 1e-9; x -= step) step = (normalCdf(x) - p) / density(x);
  return x;
}

/** Requires an output to have exactly the expected cells, each within 1e-10 of its own size. */
export function expectCells(result, name, scenario, expected) {
  const actual = cellsOf(result, name, scenario);
  expect(Object.keys(actual).toSorted()).toEqual(Object.keys(expected).toSorted());
  expectClose(
    Object.keys(expected).map((key) => actual[key]),
    Object.values(expected),
    1e-10,
  );
}

export function expectClean({ checks, warnings }) {
  expect(warnings.map(({ message }) => message)).toEqual([]);
  expect(checks.length).toBeGreaterThan(0);
  expect(checks.filter(({ passed }) => !passed).map(({ name, scenario }) => `${name} in ${scenario}`)).toEqual([]);
}
