// An element's result must not change with its neighbours, its position or the length of the call.

import seedrandom from "seedrandom";
import { describe, expect, test } from "vitest";
import { awkwardOperands, sweptOperands } from "./cases.js";
import { apply, kernels, operands, ROUTINES, target, TILE } from "./harness.js";

describe.each(ROUTINES)("%s", (name) => {
  test("gives the same bits alone and in any company", () => {
    const random = seedrandom(name);
    const rows = [...sweptOperands(name, 200), ...awkwardOperands(name)]
      .map((row) => ({ row, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ row }) => row);
    const alone = rows.map((row) => apply(name, Array<number[]>(8).fill(row))[0]);
    for (const tile of [TILE, 3, 64, 72, 509]) expect(apply(name, rows, tile)).toEqual(alone);
  });

  test("ignores the bits in padding lanes, and writes nothing past the end", () => {
    const random = seedrandom(name);
    const [expected] = apply(name, [[0.01, 0.3]]);
    for (let trial = 0; trial < 50; trial++) {
      for (const operand of operands) {
        const words = new Int32Array(operand.buffer, operand.byteOffset + 8, 14);
        words.set(words.map(() => (trial === 0 ? -1 : random.int32())));
      }
      target.fill(7);
      kernels[name](64);
      expect(target[0]).toBe(expected);
      expect(target.subarray(8).every((value) => value === 7)).toBe(true);
    }
  });
});

test.each([
  ["in the tails", 1e-4],
  ["beyond its table", 1e-8],
])("normal_quantile copes with a whole tile %s", (_, step) => {
  const rows = Array.from({ length: TILE }, (_unused, index) => [index % 2 ? step * index : 1 - step * index]);
  expect(apply("normal_quantile", rows)).toEqual(apply("normal_quantile", rows, 8));
});
