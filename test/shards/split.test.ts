import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, DuressError, renderDiagnostics } from "../../api/node.js";
import { divide } from "../../runtime/shards.js";
import { programs } from "../engine/programs.js";
import { runWith } from "../support.js";

async function divided(text, options = {}) {
  const program = await compile({ path: "main.dur", text }, options);
  return divide(program, { threads: 1, ...options, host: program.host });
}

/** Each shard and the merge load and plan for themselves, as on machines of their own. */
async function inShards(text, count, options = {}) {
  const kept = [];
  for (let index = 1; index <= count; index++) {
    const blocks = await (await divided(text, options)).compute({ index, count });
    kept.push(Float64Array.from(blocks.flatMap((block) => [...block])));
  }
  const taken = kept.map(() => 0);
  const supplies = kept.map((values, at) => (cells) => values.slice(taken[at], (taken[at] += cells)));
  const result = await (await divided(text, options)).merge(supplies);
  expect(taken).toEqual(kept.map(({ length }) => length));
  return { result, cells: taken };
}

async function expectSameBits(text, count, options) {
  const [whole, { result, cells }] = [await runWith(text, options), await inShards(text, count, options)];
  expect(result.outputs).toEqual(whole.outputs);
  expect(result.checks.map(({ passed }) => passed)).toEqual(whole.checks.map(({ passed }) => passed));
  return cells;
}

const refusalOf = (text) =>
  divided(text).then(
    () => expect.fail("it was split"),
    ({ diagnostics }) => renderDiagnostics(diagnostics),
  );

const SIMULATION = `time 2026..2029
simulate 5000 paths seed 3
dim loan = 1..20
economy ~ normal(0, 1) over t
defaults ~ bernoulli(logistic(economy - 2)) over loan
loss = sum(defaults * sqrt(loan) over loan)
`;

describe("merged shards give one machine's bits", () => {
  test.each([1, 2, 3, 7, 30])("means, spreads, quantiles and tail means in %i shards", async (count) => {
    await expectSameBits(
      `${SIMULATION}output average = mean(loss over path)
output spread = sd(loss over path)
output worst = max(loss over path)
output tail = quantile(loss over path, 99%)
output shortfall = mean(loss over path where loss >= tail)
output each = loss[2027]
check "no loss is negative": loss >= 0
check "no loss is large": loss < 10`,
      count,
    );
  });

  test("a shard keeps only partial sums of a mean, and its own paths of a quantile", async () => {
    expect(Math.max(...(await expectSameBits(`${SIMULATION}output x = mean(loss over path)`, 4)))).toBeLessThan(100);
    const cells = await expectSameBits(`${SIMULATION}output x = quantile(loss[2026] over path, 5%)`, 4);
    expect(cells.reduce((a, b) => a + b)).toBe(5000);
  });

  test("rows are split where there are no paths, with a cheap total computed by every shard", async () => {
    const cells = await expectSameBits(
      "time 2001..2020\ndim n = 1..9000\nshare = n / sum(n over n)\ninit x = share\nx = exp(-x[t-1]) * share\noutput y = sum(x over n)",
      3,
    );
    // Twenty periods for each of a shard's twelve chunks: it is the second pass that is shared.
    expect(cells[0]).toBeGreaterThanOrEqual(20 * 12);
  });

  test("systems are solved inside the shards", async () => {
    const text =
      "simulate 2000 paths\nz ~ normal(0, 1)\nsolve {\n  x = 0.5 * tanh(y) + z\n  y = 0.3 * x\n}\noutput q = quantile(x over path, 90%)";
    await expectSameBits(text, 3, { threads: 2, parallelFromNanoseconds: 0 });
  });

  test("partial results that are folded in rounds", async () => {
    const text =
      "dim n = 1..20_000\ndim group = 1..70_000\nowner = group[group = mod(n, 100) + 1]\noutput x = sum(sqrt(n) by owner)[7]";
    await expectSameBits(text, 3);
  });

  test("seeded random programs", async () => {
    let split = 0;
    const sizes = [
      [900, 3],
      [5, 300],
    ];
    const property = fc.asyncProperty(programs(sizes), fc.boolean(), async ({ text, files }, repeats) => {
      try {
        await expectSameBits(text, 3, { files, largeCells: repeats ? 0 : undefined });
        split++;
      } catch (failure) {
        if (!(failure instanceof DuressError && failure.diagnostics[0].code === "D830")) throw failure;
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 25, endOnFailure: true });
    expect(split).toBeGreaterThan(12);
  });
});

test("the merge names the path of a value that is no number", async () => {
  await expect(inShards("simulate 3000 paths\noutput x = sum(log(2500 - path) over path)", 3)).rejects.toSatisfy(
    ({ diagnostics }) => /path = 2501/.test(renderDiagnostics(diagnostics)),
  );
});

describe("a run that cannot be split says why", () => {
  test.each([
    ["nothing long", "time 2026..2030\noutput x = t - 2026"],
    [
      "feedback",
      "time 2001..2010\ndim n = 1..5000\ninit x = n\nx = x[t-1] + mean(x[t-1] over n)\noutput y = max(x over n)",
    ],
    ["a chain", "dim n = 1..5000\ninit x = 0\nx = sqrt(x[n-1] + n)\noutput y = x[5000]"],
  ])("%s", async (_, text) => expect(await refusalOf(text)).toMatchSnapshot());

  test("and one that leaves much to the merge warns", async () => {
    const { warnings } = await divided(`${SIMULATION}output spread = sd(loss over path)`, { paths: 50_000_000 });
    expect(renderDiagnostics(warnings)).toMatchSnapshot();
  });
});
