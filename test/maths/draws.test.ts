// The generator against its published answers, and the draw kernels against the definition of a draw.

import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { bernoulliParts, philoxWords, uniformDraw } from "../../runtime/maths/scalar.js";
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
  const parts = Array.from({ length: TILE }, (_, path) => bernoulliParts(KEY, CELL, 32 + path));
  const draws = parts.map(({ byte, fraction }) => (byte + fraction) / 256);
  const expected = (probabilities: number[]): number[] =>
    probabilities.map((p, path) =>
      p >= 0 && p <= 1 ? Number(parts[path].fraction < 256 * p - parts[path].byte) : NaN,
    );

  test("takes the bytes of sixteen paths from one counter, the lowest first", () => {
    const words = philoxWords([0, 2, 0, 0], [0, 0]);
    const bytes = [...new Uint8Array(Uint32Array.from(words).buffer)];
    expect(
      bernoullis(
        bytes.map((byte) => byte / 256),
        0,
        0n,
        0n,
      ),
    ).toEqual(Array(16).fill(0));
    expect(
      bernoullis(
        bytes.map((byte) => (byte + 1) / 256),
        0,
        0n,
        0n,
      ),
    ).toEqual(Array(16).fill(1));
  });

  test.each([1e-4, 1 / 512, 1 / 256, 0.03, 0.5, 0.999])(
    "comes true with a frequency of %d, apart from its neighbour",
    (p) => {
      const [tiles, probabilities] = [4000, Array<number>(TILE).fill(p)];
      let [hits, pairs] = [0, 0];
      for (let tile = 0; tile < tiles; tile++) {
        const drawn = bernoullis(probabilities, (tile % 8) * TILE, KEY, CELL + BigInt(tile >> 3));
        for (let path = 0; path < TILE; path += 2) {
          hits += drawn[path] + drawn[path + 1];
          pairs += drawn[path] * drawn[path + 1];
        }
      }
      const errors = (count: number, trials: number, chance: number) =>
        Math.abs(count - trials * chance) / Math.sqrt(trials * chance * (1 - chance));
      expect(errors(hits, tiles * TILE, p)).toBeLessThan(4);
      expect(errors(pairs, (tiles * TILE) / 2, p * p)).toBeLessThan(4);
    },
  );

  test.each([16, 48, TILE])("matches the definition on %d paths, and writes nothing past them", (count) => {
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

  test.each([0, 2 ** -53, 2 ** -40, 2 ** -20, 2 ** -9, 2 ** -8])("settles a p within %d of the draw", (gap) => {
    expectInEveryPosition((draw) => draw + gap);
    expectInEveryPosition((draw) => draw - gap);
  });

  test.each([0, 2 ** -53, -(2 ** -53)])("settles a p that is %d from either end of the byte's interval", (gap) => {
    expectInEveryPosition((draw) => Math.floor(draw * 256) / 256 + gap);
    expectInEveryPosition((draw) => Math.ceil(draw * 256) / 256 + gap);
  });

  test("settles a tile in which every path is a tie", () => {
    const probabilities = parts.map(({ byte }) => (byte + 0.5) / 256);
    expect(bernoullis(probabilities, 32, KEY, CELL)).toEqual(parts.map(({ fraction }) => Number(fraction < 0.5)));
  });

  test.each([NaN, -5e-324, -0, 1 + 2 ** -52, Infinity, -Infinity])("handles p = %d in that path alone", (p) => {
    expectInEveryPosition(() => p);
  });
});
