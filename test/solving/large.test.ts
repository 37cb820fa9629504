import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { linearOf } from "../../runtime/solvers/linear.js";
import { expectClose, messageOf, runWith, valuesOf } from "../support.js";

const stacked = (last, equation, more = "output total = sum(x over t)") =>
  `time 2001..${last}\ninit x = 0\nterminal x = 0\nsolve {\n  x = ${equation}\n}\n${more}`;

describe("a large system", () => {
  test("6,000 periods of a second difference give the parabola", async () => {
    const result = await runWith(stacked(8000, "(x[t-1] + x[t+1]) / 2 + 1", "output y = x"));
    const expected = Array.from({ length: 6000 }, (_, at) => (at + 1) * (6000 - at));
    expectClose(valuesOf(result, "y"), expected, 1e-9);
  });

  test("one without a solution names an equation that is off", async () => {
    const message = await messageOf(stacked(2060, "0.3 * x[t-1] + 0.3 * x[t+1] + x ^ 2 + (t == 2040)"));
    expect(message).toMatch(/^error\[D510\]: no solution for `x`: the solver did not converge/);
    expect(message).toMatch(/off by \S+ at x\[t = 20\d\d\]/);
  });

  test("of several paths, the one without a solution is named", async () => {
    const equation = "0.3 * x[t-1] + 0.3 * x[t+1] + x ^ 2 + (path == 2 and t == 2040)";
    const message = await messageOf(`simulate 3 paths\n${stacked(2050, equation)}`);
    expect(message).toMatch(/^error\[D510\][^]*path = 2/);
  });

  test.each([
    ["before", "(x[t-1] + x[t+1]) / 2 + log(2300 - year(t))", "output y = x", "log(0)"],
    ["after", "(x[t-1] + x[t+1]) / 2 + 1", "output y = sqrt(1000 - x)", "sqrt(-194)"],
  ])("a value that is no number is found %s it", async (_, equation, output, operation) => {
    expect(await messageOf(stacked(2400, equation, output))).toContain(operation);
  });
});

describe("the sparse decomposition", () => {
  function factorised(columns, sequence) {
    const linear = linearOf(Int32Array.from(sequence));
    linear.clear(new Float64Array(columns.length));
    columns.forEach((column, at) => linear.setColumn(at, Float64Array.from(column)));
    return { linear, failure: linear.factorise() };
  }

  test("agrees with ml-matrix, in any order of elimination and with zeros on the diagonal", () => {
    const SIZE = 9;
    const many = (entry) => fc.array(entry, { minLength: SIZE, maxLength: SIZE });
    const shuffled = fc.shuffledSubarray([...Array(SIZE).keys()], { minLength: SIZE });
    const entries = many(fc.constantFrom(0, 0, 0, 0, 1, -0.5, 0.25));
    const property = fc.property(many(entries), shuffled, shuffled, entries, (small, peaks, sequence, right) => {
      const columns = small.map((column, at) => column.with(peaks[at], 10));
      const { linear, failure } = factorised(columns, sequence);
      const solution = new Float64Array(SIZE);
      linear.solve(Float64Array.from(right), solution);
      expect(failure).toBeUndefined();
      expectClose(
        [...solution],
        solve(new Matrix(columns).transpose(), Matrix.columnVector(right)).to1DArray(),
        1e-12,
        1,
      );
    });
    fc.assert(property, { seed: 1 });
  });

  test("knows a repeated column", () => {
    expect(
      factorised(
        [
          [1, 2, 0],
          [0, 1, 1],
          [2, 4, 0],
        ],
        [0, 1, 2],
      ).failure,
    ).toBe("singular");
  });

  test("refuses the entry after its 25 millionth", () => {
    const linear = linearOf(Int32Array.from({ length: 6250 }, (_, at) => at));
    const full = new Float64Array(6250).fill(1);
    linear.clear(full);
    let columns = 0;
    while (linear.setColumn(columns, full)) columns++;
    expect(columns).toBe(4000);
  });
});
