// Each real file is read by a declaration in programs/, whose checks hold figures that pandas took from the file.

import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { errorsOf, hasPublicFiles, PUBLIC, ROOT, runWith } from "../support.js";
import { DATA_FILES } from "./files.js";

const FOLDER = `${ROOT}test/public/programs/`;
const PROGRAMS = readdirSync(FOLDER);
const WARNINGS = { "eurostat.dur": ["D414"] };

const results = new Map();
function resultOf(name) {
  if (!results.has(name)) results.set(name, runWith({ file: FOLDER + name }));
  return results.get(name);
}

describe.skipIf(!hasPublicFiles("programs on public files"))("public files", () => {
  test.each(PROGRAMS)("%s", async (name) => {
    const { checks, warnings } = await resultOf(name);
    expect(checks.length).toBeGreaterThan(0);
    expect(checks.filter(({ passed }) => !passed).map((check) => check.name)).toEqual([]);
    expect(warnings.map(({ code }) => code)).toEqual(WARNINGS[name] ?? []);
  });

  test("no file is left out", async () => {
    const read = [];
    for (const name of PROGRAMS) read.push(...Object.keys((await resultOf(name)).manifest.files));
    expect(DATA_FILES.length).toBeGreaterThan(0);
    expect(DATA_FILES.filter((file) => !read.some((path) => path.endsWith(`/${file}`)))).toEqual([]);
  });

  test("a download that was cut short is refused, with the option to proceed", async () => {
    const program = `portfolio rates from "${PUBLIC}eurostat/une_rt_q.tsv" {\n  geo: text\n}\noutput n = count(rates)`;
    const [error] = await errorsOf(program);
    expect(error).toMatchObject({ code: "D413", place: { line: 1528 } });
    expect(error.message).toContain("the last row is truncated");
    expect(error.help).toContain('truncated: "skip"');
  });

  test("a header with commas above rows with spaces is refused, and both are named", async () => {
    const program = `portfolio banks from "${PUBLIC}contagion/EBA_2018.csv" {\n  CET1E: number\n}\noutput banks.CET1E`;
    const [error] = await errorsOf(program);
    expect(error.code).toBe("D416");
    expect(error.message).toMatch(/comma.*space/);
  });
});
