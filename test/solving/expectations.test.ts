import { describe, expect, test } from "vitest";
import { expectClose, run, valuesOf } from "../support.js";

describe("leads", () => {
  test("a backward recursion from a terminal value, over time or along any dimension", async () => {
    expect(valuesOf(await run("time 2026..2028\nterminal x = 8\noutput x = 1 + x[t+1] / 2"), "x")).toEqual([
      2.75, 3.5, 5,
    ]);
    expect(valuesOf(await run("dim n = 1..4\nterminal x = 0\noutput x = n + x[n+1]"), "x")).toEqual([10, 9, 7, 4]);
  });

  test("a backward recursion on each path, with a simultaneous block in each period", async () => {
    const result = await run(
      "time 2026..2028\nsimulate 2 paths\nterminal x = 0\nsolve {\n output x = path + y\n y = (x + x[t+1]) / 2\n}",
    );
    expectClose(valuesOf(result, "x"), [6, 12, 4, 8, 2, 4]);
  });

  test("leads and lags together are solved over the whole horizon", async () => {
    const result = await run(
      "time 2026..2029\ninit x = 0\nterminal x = 10\nsolve {\n output x = (x[t-1] + x[t+1]) / 2\n}",
    );
    expectClose(valuesOf(result, "x"), [2, 4, 6, 8]);
  });

  test("a long horizon follows the stable root, on each path", async () => {
    const result = await run(
      "time 2001..2040\nsimulate 2 paths\ninit x = path\nterminal x = path * 0.5 ^ 41\nsolve {\n x = 0.4 * x[t-1] + 0.4 * x[t+1]\n}\noutput early = x[2003]",
    );
    expectClose(valuesOf(result, "early"), [0.125, 0.25], 1e-11);
  });
});

describe("pitfall 15: an announcement date", () => {
  const MODEL = `time 2026..2030
tax = 0
terminal price = 0
output price = tax + price[t+1] / 2
init stock = 0
output stock = stock[t-1] + price
shock levy(size) { tax = size during 2030 }
`;

  test.each([
    ["tax = 16 during 2030", [1, 2, 4, 8, 16]],
    ["tax = 16 during 2030 announced 2028", [0, 0, 4, 8, 16]],
    ["apply levy(16) announced 2030", [0, 0, 0, 0, 16]],
    ["tax = 16 announced 2029", [0, 0, 0, 24, 16]],
    ["apply levy(16) announced 2027\ntax = 0 during 2030 announced 2029", [0, 2, 4, 0, 0]],
  ])("%s", async (changes, prices) => {
    const result = await run(`${MODEL}scenario s {\n${changes}\n}`);
    expect(valuesOf(result, "price", "s")).toEqual(prices);
    expect(valuesOf(result, "stock", "s").at(-1)).toBe(prices.reduce((a, b) => a + b));
  });

  test("in a stacked solve, the past before it stays as it was", async () => {
    const result = await run(`time 2026..2029
init x = 0
terminal x = 0
push = 0
solve { output x = (x[t-1] + x[t+1]) / 2 + push }
scenario s { push = 3 during 2029 announced 2028 }`);
    expectClose(valuesOf(result, "x", "s"), [0, 0, 2, 4], 1e-12, 1);
  });
});
