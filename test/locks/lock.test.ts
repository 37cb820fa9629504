import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { BOOK, folderWith } from "../cli/support.js";

const LOCK = "main.dur.lock";
const stored = (name) => readFileSync(new URL(`format-1/${name}`, import.meta.url), "utf8");

function locked(files = BOOK) {
  const folder = folderWith(files);
  expect(folder.duress("test", "--update").status).toBe(0);
  const edit = (name, old, text) => writeFileSync(join(folder.path, name), folder.read(name).replace(old, text));
  return { ...folder, edit };
}

test("a drift fails the test and is shown, until the lock is updated", () => {
  const folder = locked();
  expect(folder.read(LOCK)).toContain('\n        ["severe", "South", "2026Q2", 800],\n');
  expect(folder.duress("test")).toMatchObject({ status: 0, stdout: expect.stringContaining("4 passed, 0 failed") });
  const before = folder.read(LOCK);
  folder.edit("loans.csv", "2000", "2100");
  const { status, stdout } = folder.duress("test");
  expect(status).toBe(3);
  expect(stdout).toMatch(/DRIFT main.dur.lock[^]*6 of 12 cells moved[^]*severe +South +2026Q2 +800 +840 +\+40\n/);
  expect(folder.read(LOCK)).toBe(before);
  expect(folder.duress("test", "--update").status).toBe(0);
  expect(folder.duress("test").status).toBe(0);
  expect(readdirSync(folder.path).toSorted()).toEqual(["loans.csv", "main.dur", LOCK]);
});

test("rounding and another order of rows are no drift, and leave the lock as it is", () => {
  const folder = locked();
  const before = folder.read(LOCK);
  folder.edit("loans.csv", "North,100\nSouth,2000", "South,2000.0000001\nNorth,100");
  expect(folder.duress("test", "--update").stdout).toContain("the results match");
  expect(folder.read(LOCK)).toBe(before);
  folder.edit("loans.csv", "2000.0000001", "2000.00001");
  expect(folder.duress("test").status).toBe(3);
});

test.each([
  [/check .*/, "", "some is left: removed"],
  [/scenario mild .*/, "", "4 cells removed"],
  [/$/, "output more = 1", "more: output added"],
])("replacing %s is a drift", (old, text, shown) => {
  const folder = locked();
  folder.edit("main.dur", old, text);
  expect(folder.duress("test")).toMatchObject({ status: 3, stdout: expect.stringContaining(shown) });
});

test.each([
  ["a failed check", "rate = 60%", 3],
  ["an error", "rate = log(-1)", 1],
])("--update does not record %s", (_, text, status) => {
  const fresh = folderWith({ ...BOOK, "main.dur": BOOK["main.dur"].replace("rate = 10%", text) });
  expect(fresh.duress("test", "--update").status).toBe(status);
  expect(existsSync(join(fresh.path, LOCK))).toBe(false);
  const folder = locked();
  const before = folder.read(LOCK);
  folder.edit("main.dur", "rate = 10%", text);
  expect(folder.duress("test", "--update").status).toBe(status);
  expect(folder.read(LOCK)).toBe(before);
});

describe("a large output", () => {
  const rows = Array.from({ length: 20_000 }, (_, at) => `L${at},${at + 1}`);
  const csv = (lines) => `id,balance\n${lines.join("\n")}\n`;
  const main = 'portfolio loans from "loans.csv" {\n key id\n balance: number\n}\noutput loans.balance';

  test.each([
    ["rows in another order", rows.toReversed(), 0],
    ["two values swapped", rows.with(5, "L5,7").with(6, "L6,6"), 3],
    ["one value moved a little", rows.with(9000, "L9000,9001.01"), 3],
    ["a label changed", rows.with(5, "M5,6"), 3],
  ])("is summarised, and judges %s", (_, changed, status) => {
    const folder = locked({ "main.dur": main, "loans.csv": csv(rows) });
    expect(folder.read(LOCK).length).toBeLessThan(500);
    expect(folder.read(LOCK)).toContain('["baseline", "mean", 10000.5]');
    folder.edit("loans.csv", /[^]*/, csv(changed));
    expect(folder.duress("test").status).toBe(status);
  });
});

describe("the stored lock of format 1", () => {
  const lock = stored(LOCK);
  const folderOf = (content) => folderWith({ "main.dur": stored("main.dur"), [LOCK]: content });

  test.each([
    ["as it is", lock],
    ["with Windows line ends and a mark", `\ufeff${lock.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", Buffer.from(`\ufeff${lock}`, "utf16le")],
  ])("matches %s", (_, content) => {
    expect(folderOf(content).duress("test")).toMatchObject({ status: 0, stdout: expect.stringContaining("match") });
  });

  test.each([
    ["D811.*has format 2", lock.replace('"format": 1', '"format": 2')],
    ['D810.*no "format"', "[]"],
    ["D810.*it is empty", ""],
    ["D810.*not JSON", lock.slice(0, 200)],
    ["D810.*merge conflict", `<<<<<<< HEAD\n${lock}`],
    ['D810.*row 1 of "loss"', lock.replace('"A", 10]', '"A", null]')],
    ["D810.*twice", lock.replace('"Bé", 25]', '"A", 25]')],
    ['D810.*no "checks"', lock.replace('"checks"', '"cheques"')],
  ])("once spoilt gives %s, and is not overwritten", (message, content) => {
    const folder = folderOf(content);
    const { status, stderr } = folder.duress("test", "--update");
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(folder.read(LOCK)).toBe(content);
  });
});
