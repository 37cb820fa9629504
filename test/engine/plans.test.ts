import { describe, expect, test } from "vitest";
import { compile, emit, nodeHost } from "../../api/node.js";
import { errorsOf, expectClose, runWith, valuesOf } from "../support.js";

const emitted = async (text, stage) => emit(await compile({ path: "main.dur", text }), stage);
const withMemory = (bytes) => ({ host: { ...nodeHost, availableMemory: () => bytes } });

const SIMULATION = `time 2026Q1..2027Q4
simulate 30_000 paths seed 9
dim loan = 1..300
dim sector = 1..4
economy ~ normal(0, 1) over t
defaults ~ bernoulli(logistic(economy - 4)) over loan
init alive = loan
alive = alive[t-1] * (1 - defaults)
loss = sum(alive[t-1] - alive over loan)
output average = mean(loss over path)
output spread = sd(loss over path)
output tail = quantile(sum(loss over t) over path, 99%)
output by_loan = mean(alive[2027Q4] over path)
`;

describe("threads", () => {
  test("1, 2 and 5 give the same bits, and the workers are really started", async () => {
    const started = [];
    const results = [];
    for (const threads of [1, 2, 5]) {
      let count = 0;
      const host = { ...nodeHost, startThread: (...given) => (count++, nodeHost.startThread(...given)) };
      results.push((await runWith(SIMULATION, { threads, host })).outputs);
      started.push(count);
    }
    expect(started).toEqual([0, 1, 4]);
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });

  test("a small plan starts none", async () => {
    const host = { ...nodeHost, startThread: () => expect.fail("a worker was started") };
    expect(valuesOf(await runWith("dim n = 1..5000\noutput x = sum(n over n)", { threads: 4, host }), "x")).toEqual([
      12_502_500,
    ]);
  });

  test("a long run reports progress and can be stopped", async () => {
    const stop = new AbortController();
    const seen = [];
    const onProgress = (fraction) => seen.push(fraction) === 2 && stop.abort(new Error("stopped"));
    await expect(
      runWith(SIMULATION, { paths: 3_000_000, threads: 2, signal: stop.signal, onProgress }),
    ).rejects.toThrow("stopped");
    expect(seen[1]).toBeGreaterThanOrEqual(seen[0]);
    expect(seen[1]).toBeLessThan(1);
  });
});

describe("streaming", () => {
  test("rows x periods x paths is never held: 576 MB of cells run in 30 MB", async () => {
    expect(valuesOf(await runWith(SIMULATION, withMemory(30e6)), "average")).toHaveLength(8);
  });

  test("a formula that needs a total takes a second pass, and keeps nothing between them", async () => {
    const program =
      "time 2001..2040\ndim n = 1..200_000\ninit x = 0\nx = x[t-1] + n\nshare = x / sum(x over n)\noutput top = max(share over n)";
    expectClose(valuesOf(await runWith(program, withMemory(5e6)), "top"), Array(40).fill(2 / 200_001));
  });

  test("rows that feed back through their total keep only the lags", async () => {
    const program =
      "time 2001..2040\ndim n = 1..200_000\ninit x = n\nx = x[t-1] + mean(x[t-1] over n)\noutput average = mean(x over n)";
    expectClose(
      valuesOf(await runWith(program, withMemory(8e6)), "average"),
      Array.from({ length: 40 }, (_, at) => 100_000.5 * 2 ** (at + 1)),
    );
  });

  test("partial results too large to hold at once are folded in rounds", async () => {
    const program =
      "dim n = 1..400_000\ndim group = 1..100_000\nowner = group[group = mod(n, 100_000) + 1]\noutput x = sum(n by owner)[7]";
    for (const threads of [1, 3]) {
      expect(valuesOf(await runWith(program, { threads, parallelFromNanoseconds: 0 }), "x")).toEqual([600_024]);
    }
  });

  test("a plan that needs more than is free is refused, with both figures", async () => {
    const [{ message }] = await errorsOf(
      "simulate 50_000_000 paths\nz ~ normal(0, 1)\noutput x = quantile(z over path, 50%)",
      withMemory(100e6),
    );
    expect(message).toMatch(/needs 400(\.\d)? MB of memory: the limit is 100 MB/);
  });
});

describe("the optimiser", () => {
  const MODEL =
    "time 2026..2030\ndim n = 1..3\nparam late = 1\ninit x = 1\nx = exp(x[t-1] / 9) * n\nunused = log(x)\noutput y = x * late + (2 * 3 + 1)\n";

  test("makes scenarios share what their shocks do not reach, recursions included", async () => {
    const graph = await emitted(
      `${MODEL}scenario a { late = 2 }\nscenario b { late = 3 }\nscenario c { x += 1 }\nscenario d extends c { late = 2 }`,
      "graph",
    );
    expect(graph.match(/= exp/g)).toHaveLength(2);
  });

  test("folds constants, drops dead nodes and computes each node over its own dimensions", async () => {
    const graph = await emitted(`${MODEL}output z = sqrt(n) * t`, "graph");
    expect(graph).toMatch(/= add \(%\d+, 7\)/);
    expect(graph).not.toContain("log");
    expect(graph).toMatch(/%\d+\[n\] = sqrt/);
  });

  test("the plan keeps two periods of a recursion with one lag", async () => {
    expect(await emitted(SIMULATION.replace(/output by_loan.*/, ""), "plan")).toMatch(
      /splice t in 2026Q1\.\..*keeps 256 path x 2 t a thread/,
    );
  });
});
