import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DISTRIBUTIONS, FUNCTIONS, MATRIX_ROUTINES, REDUCERS, RESAMPLERS, RUNNING } from "../../compiler/functions.js";
import { ROOT, runWith } from "../support.js";

const read = (page) => readFileSync(ROOT + page, "utf8");
const PAGES = ["README.md", ...readdirSync(`${ROOT}docs`).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
const programs = PAGES.flatMap((page) =>
  [...read(page).matchAll(/```duress\n(.*?)```/gs)].map(([, text], at) => [page, at + 1, text]),
);

test.each(programs.filter(([, , text]) => !text.includes(' from "')))(
  "%s: program %d runs, and its checks pass",
  async (_, __, text) => {
    const { outputs, checks, warnings } = await runWith(text);
    expect(outputs.length).toBeGreaterThan(0);
    expect([...warnings, ...checks.filter(({ passed }) => !passed)]).toEqual([]);
  },
);

test("the reference names every built-in", () => {
  const reference = read("docs/language.md") + read("docs/solving.md");
  const names = [FUNCTIONS, REDUCERS, RESAMPLERS, RUNNING, DISTRIBUTIONS, MATRIX_ROUTINES].flatMap(Object.keys);
  expect(names.filter((name) => !new RegExp(`[\` ]${name}[\`(]`).test(reference))).toEqual([]);
});
