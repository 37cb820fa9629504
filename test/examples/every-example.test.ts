// Every example runs as shipped, alike in the kernels and in the reference interpreter, and passes its checks.

import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT, run } from "../support.js";
import { expectClean } from "./plain.js";

const examples = readdirSync(`${ROOT}examples`, { withFileTypes: true }).filter((entry) => entry.isDirectory());

test.each(examples.map(({ name }) => name))("%s", async (name) => {
  expect(existsSync(`${ROOT}examples/${name}/README.md`)).toBe(true);
  expectClean(await run({ file: `${ROOT}examples/${name}/main.dur` }));
});
