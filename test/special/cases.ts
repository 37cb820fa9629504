// What the tests of the distribution functions share: stored references, documented bounds and seeded operands.

import { readFileSync } from "node:fs";
import fc from "fast-check";

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");

/** Each row is the operands followed by the result. Written by scripts/special-references.py. */
export const REFERENCES: Record<string, number[][]> = JSON.parse(read("references.json"));

const MANUAL = read("../../docs/numerics.md");

/** The first number in the function's row of the manual. */
export function errorBound(name: string): number {
  return Number(new RegExp(`^\\| \`${name}\` .*?\\| (0|[\\d.]+e-\\d+) `, "m").exec(MANUAL)?.[1]);
}

export const SEEDED = { seed: 2026, numRuns: 3000 };

const fraction = fc.noBias(fc.integer({ min: 1, max: 2 ** 30 - 1 })).map((whole) => whole / 2 ** 30);

const decades = (least: number, most: number): fc.Arbitrary<number> =>
  fraction.map((share) => 10 ** (least + share * (most - least)));

const nearOne = (least: number): fc.Arbitrary<number> => decades(least, -1).map((tail) => 1 - tail);

export const levels = fc.oneof(fraction, decades(-12, -1), decades(-300, -12), nearOne(-15));
export const shapes = fc.oneof(decades(-3, 0), decades(-0.5, 3), decades(2, 9));
export const chances = fc.oneof(fraction, decades(-9, -1), nearOne(-9));
export const thresholds = fraction.map((share) => 16 * share - 10);
export const correlations = fc.oneof(
  chances,
  chances.map((size) => -size),
);
