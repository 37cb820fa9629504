// The kernels and their scalar twins against mpmath, against each other, and at the values that must be exact.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import type { MathsRoutine } from "../../runtime/maths/library.js";
import { SCALAR_MATHS } from "../../runtime/maths/scalar.js";
import { awkwardOperands, errorBound, relativeError, sweptOperands } from "./cases.js";
import { apply, ROUTINES } from "./harness.js";

/** Rows of operands, each followed by its result. */
const REFERENCES: Record<MathsRoutine, number[][]> = JSON.parse(
  readFileSync(new URL("references.json", import.meta.url), "utf8"),
);

function twinBound(name: MathsRoutine, [x, y]: readonly number[]): number {
  const growth = name === "pow" ? Math.abs(y * Math.log(Math.abs(x))) : 0;
  return 1e-15 + (growth < 750 ? 2e-16 * growth : 0);
}

function misses(rows: number[][], actual: number[], expected: number[], bound: (row: number[]) => number): object[] {
  return rows
    .map((row, index) => ({ row, actual: actual[index], expected: expected[index] }))
    .filter((entry) => !(relativeError(entry.actual, entry.expected) <= bound(entry.row)))
    .slice(0, 5);
}

describe.each(ROUTINES)("%s", (name) => {
  const twin = (rows: number[][]): number[] => rows.map((row) => SCALAR_MATHS[name](...row));
  const jointBound = (row: number[]): number => errorBound(name) + twinBound(name, row);
  const operands = REFERENCES[name].map((row) => row.slice(0, -1));
  const references = REFERENCES[name].map((row) => row[row.length - 1]);

  test("is within its stated bound of mpmath", () => {
    expect(misses(operands, apply(name, operands), references, () => errorBound(name))).toEqual([]);
  });

  test("has a twin that agrees with mpmath", () => {
    expect(misses(operands, twin(operands), references, (row) => twinBound(name, row))).toEqual([]);
  });

  test("agrees with its twin over a dense sweep", () => {
    const rows = sweptOperands(name, 4096);
    expect(misses(rows, apply(name, rows), twin(rows), jointBound)).toEqual([]);
  });

  test("agrees with its twin on zeros, infinities, subnormals and edges, each in a call of its own", () => {
    const rows = awkwardOperands(name);
    const alone = rows.map((row) => apply(name, Array<number[]>(8).fill(row))[0]);
    expect(misses(rows, alone, twin(rows), jointBound)).toEqual([]);
  });

  test("gives NaN for NaN", () => {
    const rows = awkwardOperands(name).filter((row) => row.some(Number.isNaN));
    expect(apply(name, rows)).toEqual(rows.map(() => NaN));
  });
});

describe("tables", () => {
  const offsets = [0, 0.499999, 0.5, 0.500001];
  const steps = Array.from({ length: 544 }, (_, step) => step);
  const points = {
    normal_cdf: steps.flatMap((step) => offsets.flatMap((offset) => [(step + offset) / 64, -(step + offset) / 64])),
    normal_quantile: steps
      .flatMap((step) => offsets.map((offset) => (1 + ((step % 32) + offset) / 32) / 2 ** (2 + Math.floor(step / 32))))
      .flatMap((p) => [p, 1 - p]),
  };

  test.each(["normal_cdf", "normal_quantile"] as const)("%s agrees with its twin at and between all points", (name) => {
    const rows = points[name].map((x) => [x]);
    const twins = rows.map((row) => SCALAR_MATHS[name](...row));
    expect(misses(rows, apply(name, rows), twins, () => errorBound(name))).toEqual([]);
  });
});

const EXACT: [MathsRoutine, number[], number][] = [
  ["exp", [0], 1],
  ["exp", [-745], 5e-324],
  ["exp", [-Infinity], 0],
  ["exp", [710], Infinity],
  ["expm1", [-Infinity], -1],
  ["log", [1], 0],
  ["log", [0], -Infinity],
  ["log", [-5e-324], NaN],
  ["log1p", [-1], -Infinity],
  ["logit", [0], -Infinity],
  ["logit", [0.5], 0],
  ["logit", [1], Infinity],
  ["logit", [1.5], NaN],
  ["logistic", [-Infinity], 0],
  ["logistic", [0], 0.5],
  ["logistic", [Infinity], 1],
  ["normal_cdf", [-Infinity], 0],
  ["normal_cdf", [0], 0.5],
  ["normal_cdf", [Infinity], 1],
  ["normal_quantile", [0], -Infinity],
  ["normal_quantile", [0.5], 0],
  ["normal_quantile", [1], Infinity],
  ["normal_quantile", [-0.1], NaN],
  ["sin", [1.1e9], NaN],
  ["cos", [0], 1],
  ["atan", [-Infinity], -Math.PI / 2],
  ["tanh", [Infinity], 1],
  ["pow", [0, 0], 1],
  ["pow", [-2, 3], -8],
  ["pow", [-8, 1 / 3], NaN],
  ["pow", [1, Infinity], NaN],
  ["pow", [6.25, 0.5], 2.5],
];

describe("exact results", () => {
  test.each(EXACT)("%s of %o is %d", (name, row, expected) => {
    expect(apply(name, [row])).toEqual([expected]);
    expect(SCALAR_MATHS[name](...row)).toBe(expected);
  });

  test("log10 of a power of ten", () => {
    const powers = Array.from({ length: 616 }, (_, index) => index - 307);
    const rows = powers.map((power) => [Number(`1e${power}`)]);
    expect(apply("log10", rows)).toEqual(powers);
  });

  test("whole powers that a double can hold", () => {
    const rows: number[][] = [];
    for (let base = -2000; base <= 2000; base++) {
      for (let power = 0; power <= 53 && Math.abs(base ** power) < 2 ** 53; power++) rows.push([base, power]);
    }
    expect(apply("pow", rows)).toEqual(rows.map(([base, power]) => Number(BigInt(base) ** BigInt(power))));
  });

  test("every power of two", () => {
    const powers = [5e-324];
    while (powers.length < 2098) powers.push(2 * powers[powers.length - 1]);
    const rows = powers.map((_, index) => [2, index - 1074]);
    expect(apply("pow", rows)).toEqual(powers);
  });

  test("x^1", () => {
    const bases = [...sweptOperands("exp", 4096), ...awkwardOperands("exp")].flat();
    const rows = bases.map((x) => [x, 1]);
    expect(apply("pow", rows)).toEqual(bases);
  });
});
