// `--out`: a file is replaced whole or not at all.

import { chmodSync, linkSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync, watch } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { BOOK, folderWith, outcomeOf } from "./support.js";

test.each([
  ["r.csv", "output,scenario,bank,t,value,unit\n"],
  ["r.json", '{\n  "outputs"'],
  ["r.XLSX", "PK"],
  ["r.parquet", "PAR1"],
])("the extension of %s picks its format", (name, start) => {
  const { duress, read, path } = folderWith(BOOK);
  expect(duress("run", ".", "--out", name)).toMatchObject({
    status: 0,
    stdout: "",
    stderr: `Wrote ${name}; 3 checks passed.\n`,
  });
  expect(read(name).slice(0, start.length)).toBe(start);
  expect(readdirSync(path).toSorted()).toEqual(["loans.csv", "main.dur", name]);
});

test("the mode is kept, and a link is followed even to a file that is not there yet", () => {
  const { duress, read, path } = folderWith({ ...BOOK, "kept/old.csv": "old" });
  chmodSync(join(path, "kept/old.csv"), 0o660);
  for (const name of ["old.csv", "new.csv"]) {
    symlinkSync(join("kept", name), join(path, name));
    expect(duress("run", ".", "--out", name).status).toBe(0);
    expect(lstatSync(join(path, name)).isSymbolicLink()).toBe(true);
    expect(read(join("kept", name))).toContain("loss,baseline");
  }
  expect(statSync(join(path, "kept/old.csv")).mode & 0o777).toBe(0o660);
});

test("an input is not overwritten, under any of its names", () => {
  const { duress, read, path } = folderWith(BOOK);
  symlinkSync("loans.csv", join(path, "soft.csv"));
  linkSync(join(path, "loans.csv"), join(path, "hard.csv"));
  for (const name of ["loans.csv", "soft.csv", "hard.csv"]) {
    expect(duress("run", ".", "--out", name)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("one of the inputs"),
    });
  }
  expect(read("loans.csv")).toBe(BOOK["loans.csv"]);
});

test("nor is the input of a scenario that is not being run", () => {
  const main = `${BOOK["main.dur"]}scenario other { loans from "other.csv" }`;
  const { duress, read } = folderWith({ ...BOOK, "main.dur": main, "other.csv": BOOK["loans.csv"] });
  expect(duress("run", ".", "--scenario", "baseline", "--out", "other.csv").status).toBe(2);
  expect(read("other.csv")).toBe(BOOK["loans.csv"]);
});

test("the destination is looked at before the program is", () => {
  const { duress, path } = folderWith({ "main.dur": "not a program" });
  mkdirSync(join(path, "r.csv"));
  expect(duress("run", ".", "--out", "r.csv")).toMatchObject({
    status: 2,
    stderr: "error: cannot write r.csv: it is a folder\n",
  });
});

test.each([
  ["a run that fails", "output x = log(-1)", "log"],
  ["a result that Excel cannot hold", "dim n = 1..1048576\noutput x = n / 2", "limit of 1,048,576 rows"],
])("%s leaves the old file whole", (_, program, text) => {
  const { duress, read, path } = folderWith({ "main.dur": program, "r.xlsx": "old" });
  expect(duress("run", ".", "--out", "r.xlsx")).toMatchObject({ status: 1, stderr: expect.stringContaining(text) });
  expect(read("r.xlsx")).toBe("old");
  expect(readdirSync(path).toSorted()).toEqual(["main.dur", "r.xlsx"]);
});

test("Ctrl-C while writing leaves the old file whole, and nothing else", async () => {
  const { start, read, path } = folderWith({
    "main.dur": "dim a = 1..3000\ndim b = 1..3000\noutput x = a / b",
    "r.json": "old",
  });
  const child = start("run", ".", "--out", "r.json");
  const watcher = watch(path).once("change", () => child.kill("SIGINT"));
  onTestFinished(() => watcher.close());
  expect(await outcomeOf(child)).toMatchObject({ status: 130, stderr: "Interrupted.\n" });
  expect(read("r.json")).toBe("old");
  expect(readdirSync(path).toSorted()).toEqual(["main.dur", "r.json"]);
});
