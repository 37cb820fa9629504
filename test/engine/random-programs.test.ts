import fc from "fast-check";
import { expect, test } from "vitest";
import { run, runWith } from "../support.js";
import { programs } from "./programs.js";

const SMALL = [
  [1, 1],
  [3, 2],
  [18, 3],
  [2, 19],
];

test("the kernels agree with the reference interpreter", async () => {
  await fc.assert(
    fc.asyncProperty(programs(SMALL), async ({ text, files }) => void (await run(text, { files }))),
    { seed: 1, numRuns: 100, endOnFailure: true },
  );
});

test("they agree across several tiles and chunks", async () => {
  await fc.assert(
    fc.asyncProperty(
      programs([
        [270, 1],
        [2, 70],
      ]),
      async ({ text, files }) => void (await run(text, { files })),
    ),
    { seed: 2, numRuns: 12, endOnFailure: true },
  );
});

test("neither threads nor computing a value twice changes a bit", async () => {
  const property = fc.asyncProperty(
    programs([
      [600, 3],
      [5, 300],
    ]),
    async ({ text, files }) => {
      const { outputs } = await runWith(text, { files });
      expect((await runWith(text, { files, threads: 3, parallelFromNanoseconds: 0, largeCells: 0 })).outputs).toEqual(
        outputs,
      );
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 20, endOnFailure: true });
});

test("pitfall 2: selecting outputs or scenarios never changes a bit", async () => {
  const property = fc.asyncProperty(
    programs([
      [600, 2],
      [5, 100],
    ]),
    async ({ text, files }) => {
      const whole = (await runWith(text, { files })).outputs.at(-1);
      const alone = text.replaceAll(/^output (\w+)/gm, (line, name) => (name === whole.name ? line : name));
      const [{ series }] = (await runWith(alone, { files, scenarios: ["s"] })).outputs;
      expect(series).toEqual([whole.series[1]]);
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 40, endOnFailure: true });
});
