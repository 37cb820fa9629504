// The functions give the same bits from their source text, after bundling, and whatever was computed before.

import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { SPECIAL, specialScript, type Special, type SpecialName } from "../../runtime/special/index.js";
import { REFERENCES } from "./cases.js";

const CALLS = (Object.keys(SPECIAL) as SpecialName[]).flatMap((name) =>
  REFERENCES[name].map((row) => ({ name, operands: row.slice(0, -1) })),
);

const results = (special: Special, calls = CALLS): number[] =>
  calls.map(({ name, operands: [a, b, c] }) => special[name](a, b, c));

const evaluate = (script: string): Special => new Function(`"use strict"; return ${script}`)();

async function bundledScript(minify: boolean): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL("../../runtime/special/index.ts", import.meta.url))],
    bundle: true,
    minify,
    target: "es2023",
    globalName: "bundle",
    write: false,
  });
  return new Function(`${outputFiles[0].text}; return bundle.specialScript()`)();
}

test("the script gives the same bits", () => {
  expect(results(evaluate(specialScript()))).toEqual(results(SPECIAL));
});

test.each([false, true])("so does the script from a bundle (minified: %s)", async (minify) => {
  expect(results(evaluate(await bundledScript(minify)))).toEqual(results(SPECIAL));
});

test("cached constants change no result", () => {
  const fresh: () => Special = new Function(`return ${specialScript()}`) as () => Special;
  const repeated = CALLS.flatMap((call) => [call, call]);
  expect(results(SPECIAL, repeated)).toEqual(repeated.flatMap((call) => results(fresh(), [call])));
});

test("the script uses no operation that engines may round differently", async () => {
  const script = await bundledScript(true);
  expect(script).not.toContain("**");
  expect(script).not.toMatch(/Math\.(?!(abs|floor|max|min|sqrt|LN2|LOG2E|PI)\b)/);
});
