import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, runWith, valuesOf } from "../support.js";

const RING = `dim bank = ["a", "b", "c"]
dim creditor = bank
param debt over (bank, creditor) = [[0, 10, 0], [0, 0, 10], [10, 0, 0]]
owed = sum(debt over creditor)
`;
const clearing = (start, cash) => `${RING}cash over bank = ${cash}
solve by iteration {
  start paid = ${start}
  received = sum(debt / owed * paid over bank)[creditor = bank]
  paid = clamp(cash + received, 0, owed)
}
output paid
`;

describe("solve by iteration", () => {
  test("the start picks the greatest or the least clearing vector (Eisenberg and Noe 2001)", async () => {
    expect(valuesOf(await run(clearing("owed", "0")), "paid")).toEqual([10, 10, 10]);
    expect(valuesOf(await run(clearing("0", "0")), "paid")).toEqual([0, 0, 0]);
    expect(valuesOf(await run(clearing("owed", "[-4, 1, 2]")), "paid")).toEqual([0, 1, 3]);
  });

  test("a cascade of defaults, on booleans, separately on each path", async () => {
    const result = await run(`simulate 3 paths
${RING}capital over bank = [5, 8, 12]
solve by iteration {
  start failed = false
  loss = sum(debt * failed over bank)[creditor = bank]
  failed = position(bank) == path or loss > capital
}
output failed`);
    expect(valuesOf(result, "failed").map(Number)).toEqual([1, 0, 1, 1, 1, 1, 0, 0, 1]);
  });

  test("slow convergence is carried to full accuracy", async () => {
    expectClose(
      valuesOf(await runWith("solve by iteration {\n start x = 0\n output x = 1 + 0.999 * x\n}"), "x"),
      [1000],
      1e-11,
    );
  });

  test("the steps still to come are counted in the turns that are judged less often", async () => {
    const rates = [0.7, 0.9, -0.97, 0.98, 0.995];
    const result = await run(`dim k = 1..5
rate over k = [${rates}]
solve by iteration {\n start x = 0\n output x = 1 + rate * x\n}`);
    expectClose(
      valuesOf(result, "x"),
      rates.map((rate) => 1 / (1 - rate)),
      1.2e-12,
    );
  });

  test.each([63, 64, 65, 66, 71, 72])(
    "an infinity in turn %i fails, though the next turn would mend it",
    async (turn) => {
      const next = `if x > 1000 then 500 else if x == 500 then 500 else x + 1 / (x != ${turn - 1})`;
      const text = `solve by iteration {\n start x = 0\n output x = ${next}\n}`;
      expect((await errorsOf(text))[0].message).toContain("grow without bound");
    },
  );

  test.each([1, 301])("the rest of the loop is computed from the final value, in %i lanes", async (lanes) => {
    const result = await runWith(`dim n = 1..${lanes}
solve by iteration {\n start x = 0\n output half = x * (0.5 + n / 1000)\n output x = 1 + half\n}`);
    expect(valuesOf(result, "half")).toEqual(valuesOf(result, "x").map((x, at) => x * (0.5 + (at + 1) / 1000)));
  });

  test("inside a recursion, and inside a root search", async () => {
    const inner = "solve by iteration {\n start x = 0\n x = inflow + x / 2\n}\noutput x\n";
    expectClose(valuesOf(await run(`time 2026..2028\ninit x = 1\ninflow = x[t-1]\n${inner}`), "x"), [2, 4, 8], 1e-11);
    expectClose(
      valuesOf(await run(`${inner}solve for inflow in 0..100 { x == 14 }\noutput inflow`), "inflow"),
      [7],
      1e-11,
    );
  });

  test("a cycle and an explosion are errors", async () => {
    expect((await errorsOf("solve by iteration {\n start x = true\n output x = not x\n}"))[0].message).toContain(
      "goes round in a cycle",
    );
    expect((await errorsOf("solve by iteration {\n start x = 1\n output x = 2 * x\n}"))[0].message).toContain(
      "grow without bound",
    );
  });

  test("a missing start is traced to its data", async () => {
    const program =
      'dim n\ndata d from "d.csv" {\n key n\n a: number\n b: number\n}\nsolve by iteration {\n start x = d.a\n output x = x / 2 + d.b\n}';
    expect((await errorsOf(program, { files: { "d.csv": "n,a,b\np,1,1\nq,,1\n" } }))[0].code).toBe("D504");
  });
});
