// The benchmark's twins do the same calculation as its Duress programs, as accurately.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { FLAGS, GCC } from "../../bench/c.js";
import { PYTHON, runNumPy } from "../../bench/python.js";
import { expectClose, ROOT, runWith, valuesOf } from "../support.js";

const folder = mkdtempSync(join(tmpdir(), "duress-twins-"));
afterAll(() => rmSync(folder, { recursive: true }));

function has(name, command, args) {
  const found = spawnSync(command, args).status === 0;
  if (!found) console.warn(`the benchmark's twins: some are skipped, because ${name} is absent`);
  return found;
}

const python = (script, ...args) => execFileSync(PYTHON, [join(ROOT, script), ...args], { encoding: "utf8" });

function runProgram(name, more = "", options = {}) {
  const file = join(folder, `${name}.dur`);
  writeFileSync(file, readFileSync(join(ROOT, `bench/${name}.dur`), "utf8") + more);
  return runWith({ file }, options);
}

test.runIf(has("gcc", GCC, ["-dumpfullversion"]))("C's functions and draws are as good as the docs say", () => {
  const executable = join(folder, "accuracy");
  execFileSync(GCC, [...FLAGS, join(ROOT, "test/bench/accuracy.c"), "-lm", "-o", executable]);
  const { pairs, moments, ...errors } = JSON.parse(execFileSync(executable, { encoding: "utf8" }));
  for (const name in errors) expect(errors[name], name).toBeLessThan(1e-14);
  // The mean, the second and fourth moments, and the product of a pair, with their variances in one pair.
  const [expected, variances] = [
    [0, 1, 3, 0],
    [0.5, 1, 48, 1],
  ];
  for (const at of expected.keys())
    expect(Math.abs(moments[at] - expected[at])).toBeLessThan(4 * Math.sqrt(variances[at] / pairs));
});

describe.runIf(has("pandas", PYTHON, ["-c", "import pandas"]))("in Python", () => {
  beforeAll(() => void python("bench/peers/inputs.py", "data", folder));

  test("clearing gives Duress's result on Duress's draws", async () => {
    const result = await runProgram("clearing", "output economy\noutput luck\n", { paths: 2000 });
    const draws = { economy: valuesOf(result, "economy"), luck: valuesOf(result, "luck") };
    writeFileSync(join(folder, "draws.json"), JSON.stringify(draws));
    for (const peer of has("Numba", PYTHON, ["-c", "import numba"]) ? ["numpy", "numba"] : ["numpy"])
      expectClose([Number(python("test/bench/replay.py", peer, folder))], valuesOf(result, "result"), 1e-10);
  });

  test("migration gives Duress's result", async () => {
    expectClose([runNumPy(folder, "migration").result], valuesOf(await runProgram("migration"), "result"), 1e-10);
  });
});
