import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BUILT_IN_NAMES, DISTRIBUTION_FUNCTIONS } from "../../compiler/functions.js";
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
  const reference = ["language", "solving", "probability"].map((page) => read(`docs/${page}.md`)).join();
  const names = BUILT_IN_NAMES.filter((name) => !DISTRIBUTION_FUNCTIONS.has(name));
  expect(names.filter((name) => !new RegExp(`[\` ]${name}[\`(]`).test(reference))).toEqual([]);
});
