// `duress init`: what it writes works, and what was there stays.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "./support.js";

test("the new library is formatted, and every command in its README works", () => {
  const { duress, read } = folderWith({});
  expect(duress("init").status).toBe(0);
  expect(duress("fmt", "--check")).toMatchObject({ status: 0, stderr: "Read 3 files: none would change.\n" });
  const commands = [...read("README.md").matchAll(/^duress ([^#\n]+)/gm)].map(([, words]) => words.trim().split(" "));
  expect(commands.length).toBeGreaterThan(3);
  for (const words of commands) expect(duress(...words).status, words.join(" ")).toBe(0);
});

test("it makes the folder, and each scenario loses more than the last", () => {
  const { duress } = folderWith({});
  expect(duress("init", "new/my tests").stderr).toContain('duress run "new/my tests"');
  const { status, stdout, stderr } = duress("run", "new/my tests", "--format", "json");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [baseline, recession, crisis] = JSON.parse(stdout).outputs.total_loss.rows.map(({ value }) => value);
  expect(0 < baseline && baseline < recession && recession < crisis).toBe(true);
});

test("it writes nothing if one of its files is there, or the folder is a file", () => {
  const { duress, read, path } = folderWith({ "old/macro.csv": "mine" });
  expect(duress("init", "old")).toMatchObject({ status: 2, stderr: expect.stringContaining("already has macro.csv") });
  expect(duress("init", "old/macro.csv")).toMatchObject({ status: 2, stderr: expect.stringContaining("not a folder") });
  expect(readdirSync(join(path, "old"))).toEqual(["macro.csv"]);
  expect(read("old/macro.csv")).toBe("mine");
});
