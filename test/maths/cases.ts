// Seeded operands for each routine, the awkward values, and the error bounds that the manual states.

import { readFileSync } from "node:fs";
import seedrandom from "seedrandom";
import type { MathsRoutine } from "../../runtime/maths/library.js";

const MANUAL = readFileSync(new URL("../../docs/numerics.md", import.meta.url), "utf8");

export function errorBound(name: MathsRoutine): number {
  return Number(new RegExp(`^\\| \`${name}\` +\\| (\\S+)`, "m").exec(MANUAL)?.[1]);
}

export function relativeError(actual: number, expected: number): number {
  if (Object.is(actual, expected)) return 0;
  if (actual === expected || !Number.isFinite(actual) || !Number.isFinite(expected)) return Infinity;
  return Math.abs(actual - expected) / Math.max(Math.abs(expected), 2 ** -1022);
}

const SIZES = [
  0,
  5e-324,
  2 ** -1023,
  2 ** -1022,
  1.5 * 2 ** -1022,
  2 ** -1021,
  1e-17,
  0.5,
  1 - 2 ** -53,
  1,
  1 + 2 ** -52,
  2,
  3,
];
const LARGE_SIZES = [
  38.4,
  39,
  41,
  700,
  709.78,
  709.79,
  745.1,
  745.2,
  1e9,
  1.1e9,
  2 ** 53,
  1e308,
  Number.MAX_VALUE,
  Infinity,
];
const AWKWARD = [NaN, ...[...SIZES, ...LARGE_SIZES].flatMap((size) => [size, -size])];

export function awkwardOperands(name: MathsRoutine): number[][] {
  return name === "pow" ? AWKWARD.flatMap((x) => AWKWARD.map((y) => [x, y])) : AWKWARD.map((x) => [x]);
}

/** Each maps a uniform number to a range of operands. Every routine meets all of them, in its domain or not. */
const RANGES: readonly ((u: number) => number)[] = [
  (u) => u,
  (u) => 6 * u - 3,
  (u) => 80 * u - 40,
  (u) => 1520 * u - 760,
  (u) => 2e9 * u - 1e9,
  (u) => 2 ** (2098 * u - 1074),
  (u) => -(2 ** (2098 * u - 1074)),
  (u) => 1 - 2 ** (-53 * u),
  (u) => 0.5 + 2 ** (-53 * u),
];

/** Range after range, so that some tiles are ordinary throughout and others are not. */
export function sweptOperands(name: MathsRoutine, perRange: number): number[][] {
  const random = seedrandom(name);
  const exponent = (): number => (random() < 0.5 ? Math.round(20 * random() - 10) : 20 * random() - 10);
  const row = (x: number): number[] => (name === "pow" ? [x, exponent()] : [x]);
  return RANGES.flatMap((range) => Array.from({ length: perRange }, () => row(range(random.double()))));
}
