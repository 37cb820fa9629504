import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BOOK, folderWith } from "../cli/support.js";

const stored = (name) => readFileSync(new URL(`format-1/${name}`, import.meta.url), "utf8");

function saved(files, ...flags) {
  const folder = folderWith(files);
  expect(folder.duress("run", ".", "--out", "r.json", ...flags).stderr).toContain("Wrote r.json");
  const edit = (name, old, text) => writeFileSync(join(folder.path, name), folder.read(name).replace(old, text));
  return { ...folder, edit, verify: () => folder.duress("run", "--verify", "r.json") };
}

test("a run is repeated with its parameters, paths, seed and scenarios", () => {
  const files = {
    "main.dur": `import "./lib.dur" as lib
simulate 100 paths seed 1
param file = "a.csv"
portfolio loans from file { balance: number }
z ~ normal(0, lib.wide)
scenario up { z += 1 }
output x = mean(z over path) + sum(loans.balance over loans)`,
    "lib.dur": "param vol = 1\nparam wide = 2 * vol",
    "b c.csv": "balance\n2\n",
  };
  const flags = ["--paths", "50", "--seed", "7", "--scenario", "up", "--set", "vol=3", "--set", "file=b c.csv"];
  const { status, stdout } = saved(files, ...flags).verify();
  expect(stdout).toMatch(/1 scenario: up\n {2}50 paths, seed 7\n[^]*lib.vol = 3[^]*The results are identical/);
  expect(status).toBe(0);
});

test("a data file that changed is named, with what moved", () => {
  const folder = saved(BOOK);
  folder.edit("loans.csv", "2000", "2100");
  const { status, stdout } = folder.verify();
  expect(stdout).toMatch(/differ:\n {2}✗ file loans.csv has changed\nThe results differ[^]*800 +840/);
  expect(status).toBe(3);
});

test("a source that changed is named even if the results hold", () => {
  const folder = saved(BOOK);
  folder.edit("main.dur", "10%", "20%");
  const { status, stdout } = folder.verify();
  expect(stdout).toMatch(/rate = 10% \(the program has 20%\)[^]*file main.dur has changed\nThe results are identical/);
  expect(status).toBe(3);
});

test("a parameter and a scenario that are gone are named", () => {
  const folder = saved(BOOK);
  folder.edit("main.dur", "param rate", "rate");
  folder.edit("main.dur", /scenario mild.*/, "");
  expect(folder.verify().stdout).toMatch(/parameter rate was 10% and is absent\n.*scenario mild is gone/);
});

test("a saved figure that was edited shows, down to its last digit", () => {
  const folder = saved(BOOK);
  folder.edit("r.json", '"value": 800 ', '"value": 800.0000000000001 ');
  const { status, stdout } = folder.verify();
  expect([status, stdout]).toEqual([3, expect.stringMatching(/are the same[^]*1 of 12 cells moved/)]);
});

test("a run that cannot be repeated still names the file", () => {
  const folder = saved(BOOK);
  rmSync(join(folder.path, "loans.csv"));
  expect(folder.verify()).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/dur\n {2}✗ file loans.csv is missing/),
  });
});

test("the stored run of format 1 is repeated, with a program that is named", () => {
  const folder = folderWith({ "model/main.dur": stored("main.dur"), "r.json": stored("results.json") });
  expect(folder.duress("run", "model", "--verify", "r.json").status).toBe(0);
  expect(folder.duress("run", "--verify", "r.json")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching("name the"),
  });
  expect(folder.duress("run", "model", "--verify", "r.json", "--seed", "1").status).toBe(2);
  expect(folder.duress("run").status).toBe(2);
});

test.each([
  ["D821.*has format 2", /"format": 1/, '"format": 2'],
  ['D820.*no "manifest"', /"manifest"/, '"other"'],
  ['D820.*no valid "paths"', /"paths": null/, '"paths": -1'],
  ["D820.*not JSON", /[^]*/, "output,scenario,value"],
])("a spoilt file gives %s", (message, old, text) => {
  const folder = folderWith({ "main.dur": stored("main.dur"), "r.json": stored("results.json").replace(old, text) });
  expect(folder.duress("run", "--verify", "r.json")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});
