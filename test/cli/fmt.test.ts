// `duress fmt`, on real files.

import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folderWith } from "./support.js";

const [UNTIDY, TIDY] = ["größe=1+2", "größe = 1 + 2\n"];

test("rewrites the sources in a folder that need it, and nothing else", () => {
  const others = { "notes.txt": UNTIDY, "node_modules/a.dur": UNTIDY, ".old/a.dur": UNTIDY };
  const { duress, read, path } = folderWith({ "a.dur": TIDY, "deep/b.dur": UNTIDY, ...others });
  const { ino } = statSync(join(path, "a.dur"));
  expect(duress("fmt")).toMatchObject({ status: 0, stdout: "deep/b.dur\n", stderr: "Read 2 files: 1 changed.\n" });
  expect(read("deep/b.dur")).toBe(TIDY);
  expect(readdirSync(join(path, "deep"))).toEqual(["b.dur"]);
  expect(statSync(join(path, "a.dur")).ino).toBe(ino);
  for (const name of Object.keys(others)) expect(read(name)).toBe(UNTIDY);
});

test("--check only tells", () => {
  const { duress, read } = folderWith({ "a.dur": TIDY, "b.dur": UNTIDY });
  expect(duress("fmt", "--check")).toMatchObject({ status: 1, stdout: "b.dur\n" });
  expect(read("b.dur")).toBe(UNTIDY);
  expect(duress("fmt", "--check", "a.dur")).toMatchObject({ status: 0, stdout: "" });
});

test("a file with a syntax error is left as it is, and the others are formatted", () => {
  const { duress, read } = folderWith({ "a.dur": "x=(1+\n", "b.dur": UNTIDY });
  const { status, stderr } = duress("fmt");
  expect(status).toBe(1);
  expect(stderr).toMatch(/error\[D103\].*a\.dur:1:3.*1 changed; 1 could not be formatted/s);
  expect([read("a.dur"), read("b.dur")]).toEqual(["x=(1+\n", TIDY]);
});

test("a file keeps its mode, and a link stays a link", () => {
  const { duress, read, path } = folderWith({ "a.dur": UNTIDY });
  chmodSync(join(path, "a.dur"), 0o640);
  symlinkSync("a.dur", join(path, "link.dur"));
  expect(duress("fmt", "link.dur").status).toBe(0);
  expect(read("a.dur")).toBe(TIDY);
  expect(statSync(join(path, "a.dur")).mode & 0o777).toBe(0o640);
  expect(lstatSync(join(path, "link.dur")).isSymbolicLink()).toBe(true);
});

test("a file keeps its encoding and line ends", () => {
  const saved = (text: string) => ({
    "windows.dur": Buffer.from(text),
    "marked.dur": Buffer.from(`\ufeff${text}`),
    "little.dur": Buffer.from(`\ufeff${text}`, "utf16le"),
    "big.dur": Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  });
  const { duress, path } = folderWith(saved("größe=1\r\n"));
  expect(duress("fmt").status).toBe(0);
  for (const [name, bytes] of Object.entries(saved("größe = 1\r\n")))
    expect(readFileSync(join(path, name)), name).toEqual(bytes);
});

test("a missing file and a data file are wrong calls", () => {
  const { duress } = folderWith({ "a.csv": "a\n1\n" });
  expect([duress("fmt", "b.dur").status, duress("fmt", "a.csv").status]).toEqual([2, 2]);
});

test("Prettier is not among what the executable loads at start-up", () => {
  const loaded = new Set([CLI]);
  for (const file of loaded) {
    const code = readFileSync(file, "utf8");
    expect(code.includes("printDocToString"), file).toBe(false);
    // A part that is loaded on demand is required in a callback.
    for (const [part] of code.matchAll(/(?<!\(require\("\.\/)\bcli-\w+-\w{8}\.js/g))
      loaded.add(join(dirname(CLI), "parts", part));
  }
  expect(loaded.size).toBeGreaterThan(2);
});
