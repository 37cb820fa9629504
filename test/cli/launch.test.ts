// The executable's bytecode is only ever a saving: it starts the same with good, bad or no bytecode.

import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, statSync, truncateSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folderWith } from "./support.js";

function installed() {
  const { path } = folderWith({ "package.json": '{ "type": "module" }', "main.dur": "output a = 6 * 7" });
  const parts = join(path, "parts");
  cpSync(CLI, join(path, "cli.js"));
  cpSync(join(dirname(CLI), "parts"), parts, {
    recursive: true,
    filter: (from) => /^(parts|cli-.*\.js)$/.test(basename(from)),
  });
  return {
    written: () => readdirSync(parts).flatMap((name) => (name.endsWith(".js") ? [] : join(parts, name))),
    expectToRun(...flags: string[]) {
      const args = [...flags, "cli.js", "run", ".", "--format", "json"];
      const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: path, encoding: "utf8" });
      expect([JSON.parse(stdout).outputs.a.rows[0].value, stderr]).toEqual([42, ""]);
    },
  };
}

test("the first start saves bytecode, and the next accepts it", () => {
  const { written, expectToRun } = installed();
  const stamps = () => written().map((path) => [path, statSync(path).mtimeMs]);
  expectToRun();
  const first = stamps();
  expect(first).not.toEqual([]);
  expectToRun();
  expect(stamps()).toEqual(first);
});

test("bytecode that is cut short, or is for other flags, is dropped", () => {
  const { written, expectToRun } = installed();
  expectToRun();
  for (const path of written()) truncateSync(path, statSync(path).size >> 1);
  expectToRun();
  expect(written()).toEqual([]);
  expectToRun("--no-opt");
  expectToRun();
  expect(written()).toEqual([]);
});

test("bytecode that can be neither read nor written is done without", () => {
  const { written, expectToRun } = installed();
  expectToRun();
  const paths = written();
  for (const path of paths) {
    rmSync(path);
    mkdirSync(path);
  }
  expectToRun();
  expect(written()).toEqual(paths);
});
