// The generator against its published answers, and the draw kernels against the definition of a draw.

import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { philoxWords, uniformDraw } from "../../runtime/maths/scalar.js";
import { bernoullis, target, TILE, uniforms } from "./harness.js";

const KEY = 0xfedcba9876543210n;
const CELL = 0x89abcdef01234567n;

function definition(count: number, firstPath: number, key: bigint, cell: bigint): number[] {
  return Array.from({ length: count }, (_, index) => uniformDraw(key, cell, firstPath + index));
}

test("Philox4x32-7 gives the known answers of Random123", () => {
  const ones = 0xffffffff;
  expect(philoxWords([0, 0, 0, 0], [0, 0])).toEqual([0x5f6fb709, 0x0d893f64, 0x4f121f81, 0x4f730a48]);
  expect(philoxWords([ones, ones, ones, ones], [ones, ones])).toEqual([0x5207ddc2, 0x45165e59, 0x4d8ee751, 0x8c52f662]);
});

describe("uniform", () => {
  test("takes paths 0, 4, 8 and 12 from the first counter", () => {
    const draws = uniforms(16, 0, 0n, 0n);
    const words = [0, 4, 8, 12].map((path) => Math.floor(draws[path] * 2 ** 32));
    expect(words).toEqual([0x5f6fb709, 0x0d893f64, 0x4f121f81, 0x4f730a48]);
  });

  test.each([
    [16, 0, 0n, 0n],
    [48, 1600, KEY, CELL],
    [TILE, 2 ** 31 - 256, -1n, -5n],
  ])("matches the definition for %d paths from %d", (count, firstPath, key, cell) => {
    expect(uniforms(count, firstPath, key, cell)).toEqual(definition(count, firstPath, key, cell));
  });
});

describe("bernoulli", () => {
  const draws = definition(TILE, 32, KEY, CELL);
  const expected = (probabilities: number[]): number[] =>
    probabilities.map((p, path) => (p >= 0 && p <= 1 ? Number(draws[path] < p) : NaN));

  test.each([16, 48, TILE])("is uniform < p on %d paths, and writes nothing past them", (count) => {
    const random = seedrandom("bernoulli");
    const probabilities = Array.from({ length: count }, (_, path) => [0, 1][path % 7] ?? random());
    target.fill(7);
    expect(bernoullis(probabilities, 32, KEY, CELL)).toEqual(expected(probabilities));
    expect(target.subarray(count).every((value) => value === 7)).toBe(true);
  });

  /** Puts one probability among ordinary ones, in each position in turn. */
  function expectInEveryPosition(probability: (draw: number) => number): void {
    for (let path = 0; path < 48; path++) {
      const probabilities = Array<number>(48).fill(0.5).with(path, probability(draws[path]));
      expect(bernoullis(probabilities, 32, KEY, CELL)).toEqual(expected(probabilities));
    }
  }

  test.each([0, 2 ** -53, 2 ** -40, 2 ** -34, 2 ** -33, 2 ** -32])("settles a p within %d of the draw", (gap) => {
    expectInEveryPosition((draw) => draw + gap);
    expectInEveryPosition((draw) => draw - gap);
  });

  test("settles a p at either end of the first word's interval", () => {
    expectInEveryPosition((draw) => Math.floor(draw * 2 ** 32) / 2 ** 32);
    expectInEveryPosition((draw) => Math.ceil(draw * 2 ** 32) / 2 ** 32);
  });

  test.each([NaN, -5e-324, -0, 1 + 2 ** -52, Infinity, -Infinity])("handles p = %d in that path alone", (p) => {
    expectInEveryPosition(() => p);
  });
});
