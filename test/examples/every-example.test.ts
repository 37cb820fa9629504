// Every example passes its checks, and runs alike in the kernels and in the reference interpreter.

import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { compile } from "../../api/node.js";
import { ROOT, run } from "../support.js";
import { expectClean } from "./plain.js";

const examples = readdirSync(`${ROOT}examples`, { withFileTypes: true }).filter((entry) => entry.isDirectory());

/** The interpreter is slow. */
const FEW_PATHS = 40;
const SMALLER = { "fdic-stochastic-lgd": { nodes: "3" } };
/** Its factor analysis is a minimum found by differences, which docs/solving.md gives as good to about 1e-8. */
const TOLERANCES = { "imf-nth-to-default": 1e-8 };

test.each(examples.map(({ name }) => name))("%s", async (name) => {
  expect(existsSync(`${ROOT}examples/${name}/README.md`)).toBe(true);
  const file = `${ROOT}examples/${name}/main.dur`;
  const { model } = await compile(file);
  const simulates = model.path.declarations.length > 0;
  const result = await run(
    { file },
    { paths: simulates ? FEW_PATHS : undefined, set: SMALLER[name], tolerance: TOLERANCES[name] },
  );
  if (!simulates && !SMALLER[name]) expectClean(result);
});

test("`duress test examples` passes, without a warning", () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ["dist/cli.js", "test", "examples"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(stderr).not.toMatch(/error|warning/);
  expect(stdout).toMatch(/passed/);
  expect(status).toBe(0);
}, 600_000);
