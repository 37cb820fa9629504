// What holds for every program: the same tree, the same comments, and nothing left to do a second time.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { format } from "../../api/prettier.js";
import { parse } from "../../grammar/parse.js";
import { damageTo } from "../../grammar/printer/guard.js";
import { ROOT } from "../support.js";
import { generate } from "./programs.js";

const SEEDS = Number(process.env.FORMATTER_SEEDS ?? 100);

function treeOf(text: string): string {
  const { file, diagnostics } = parse({ path: "a.dur", text });
  expect(
    diagnostics.map(({ message }) => message),
    text,
  ).toEqual([]);
  return JSON.stringify(file.statements, (key, value) => (key === "span" ? undefined : value));
}

test.each([0, 0.03, 0.2, 1])("generated programs, with comments or line ends in %d of the allowed places", (mess) => {
  for (let seed = 0; seed < SEEDS; seed++) {
    const { text, comments } = generate(seed, mess);
    const tree = treeOf(text);
    const formatted = format({ path: `seed ${seed}`, text });
    expect(treeOf(formatted), text).toBe(tree);
    expect(formatted.match(/# note \d+/g) ?? [], text).toEqual(comments);
    expect(format(formatted), text).toBe(formatted);
    expect(formatted, text).not.toMatch(/\n\n\n|[ \t]\n|^\s|[^\n]$|\n\n$/);
  }
});

test("the library and the examples settle in one pass", () => {
  const paths = ["stdlib", "examples", "bench"]
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(ROOT, folder, `${name}`)),
    )
    .filter((path) => path.endsWith(".dur"));
  expect(paths.length).toBeGreaterThan(10);
  for (const path of paths) {
    const formatted = format({ path, text: readFileSync(path, "utf8") });
    expect(format(formatted), path).toBe(formatted);
  }
});

test.each([
  ["x = (1 + 2) * 3", "x = 1 + 2 * 3", "would be another program"],
  ["x = 1\ny = 2", "x = 1", "would be another program"],
  ["x = 5 m/s", "x = 5 m / s", "would be another program"],
  ["x = 1 + 2", "x = 1\n2", "would not parse"],
  ["x = 1 # one", "x = 1", "would have other comments"],
  ["# a\n\nx = 1", "# a\nx = 1", "above another declaration"],
  ["solve {\n# a\nx = 1\n}", "solve { # a\nx = 1\n}", "above another declaration"],
])("the guard refuses %j as %j", (text, result, damage) => {
  expect(damageTo(parse({ path: "a.dur", text }).file, result)).toContain(damage);
});
