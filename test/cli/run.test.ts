// `duress run`: its flags, its streams and its exit statuses.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { version } from "../../package.json";
import { BOOK, CLI, folderWith, outcomeOf } from "./support.js";

const MILLION = { "main.dur": "dim n = 1..1000000\noutput x = n / 8" };

test("a folder means its main.dur, and tables go to standard output without colour", () => {
  expect(folderWith(BOOK).duress("run", ".", "--scenario", "severe", "--scenario", "baseline")).toMatchObject({
    status: 0,
    stderr: "",
    stdout: `loss (EUR)
Cumulative losses.
scenario  bank   2026Q1  2026Q2
───────────────────────────────
baseline  North      40      80
          South     200     400
severe    North      80     160
          South     400     800

2 checks passed
`,
  });
});

test("JSON has the designed shape", () => {
  const { stdout } = folderWith(BOOK).duress(
    "run",
    "main.dur",
    "--format",
    "json",
    "--scenario",
    "baseline",
    "--set",
    "rate=25%",
  );
  const [seconds, hash] = [expect.any(Number), expect.stringMatching(/^[\da-f]{64}$/)];
  const row = (bank: string, t: string, value: number) => ({ scenario: "baseline", bank, t, value });
  expect(JSON.parse(stdout)).toEqual({
    outputs: {
      loss: {
        unit: "EUR",
        dims: ["bank", "t"],
        rows: [
          row("North", "2026Q1", 100),
          row("North", "2026Q2", 200),
          row("South", "2026Q1", 500),
          row("South", "2026Q2", 1000),
        ],
      },
    },
    checks: [{ name: "some is left", scenario: "baseline", passed: true }],
    timings: { compile: seconds, load: seconds, run: seconds },
    manifest: {
      format: 1,
      version,
      seed: null,
      paths: null,
      parameters: { rate: "25%" },
      files: { "main.dur": hash, "loans.csv": hash },
    },
  });
});

test("--paths and --seed reach the draws, and --threads changes nothing", () => {
  const { duress } = folderWith({ "main.dur": "simulate 10 paths seed 1\nz ~ normal(0, 1)\noutput z" });
  const values = (...flags: string[]) =>
    JSON.parse(duress("run", ".", "--format", "json", ...flags).stdout).outputs.z.rows.map((row) => row.value);
  const [first, more] = [values(), values("--paths", "1_000", "--threads", "3")];
  expect(more).toHaveLength(1000);
  expect(more.slice(0, 10)).toEqual(first);
  expect(values("--seed", "0")).not.toEqual(first);
});

test("a failed check gives 3 and its message, and the outputs are still written", () => {
  const { duress, read } = folderWith(BOOK);
  const { status, stdout, stderr } = duress("run", ".", "--set", "rate=30%", "--format", "json", "--out", "r.csv");
  expect(status).toBe(3);
  expect(JSON.parse(stdout).checks.map(({ passed }) => passed)).toEqual([true, false, true]);
  expect(stderr).toContain('check "some is left" failed in scenario severe');
  expect(read("r.csv")).toContain("loss,severe,South,2026Q2,2400,EUR\n");
});

test.each([
  ["a program", { "main.dur": "output x = y" }, "main.dur:1:12"],
  ["its data", { "loans.csv": "bank,balance\nNorth,1\nSouth,lots\nSouth,2\n" }, "lots"],
])("a mistake in %s gives 1 and no results", (_, files, text) => {
  expect(folderWith({ ...BOOK, ...files }).duress("run", ".")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(text),
  });
});

test.each([
  ["", "Usage:"],
  ["walk", "unknown command"],
  ["run", "missing required argument"],
  ["run . other.dur", "too many arguments"],
  ["run mian.dur", "did you mean main.dur?"],
  ["run loans.csv", "duress import loans.csv"],
  ["run . --frmat json", "--format"],
  ["run . --format xml", "table, json, csv"],
  ["run . --threads 0", "whole number from 1"],
  ["run . --paths 1.5", "whole number from 1"],
  ["run . --seed x", "whole number from 0"],
  ["run . --set rate", "a name, = and a value"],
  ["run . --set rate=", "a name, = and a value"],
  ["run . --set rate=1+", "--set rate"],
  ["run . --set rat=1%", "did you mean `rate`?"],
  ["run . --set share=1%", "D344"],
  ["run . --scenario sever", "did you mean `severe`?"],
  ["run . --out r.txt", ".csv, .json, .xlsx, .parquet, .html or .svg"],
  ["run . --out nowhere/r.csv", "there is no folder nowhere"],
  ["run . --emit plan --out r.csv", "cannot be used with"],
])("`duress %s` is a wrong call", (line, text) => {
  const { status, stdout, stderr } = folderWith(BOOK).duress(...line.split(" ").filter(Boolean));
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(text);
});

test("--version, --help and --emit succeed", () => {
  const { duress } = folderWith(BOOK);
  expect(duress("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
  expect(duress("run", "--help")).toMatchObject({ status: 0, stdout: expect.stringContaining("--scenario") });
  const [graph, plan] = ["graph", "plan"].map((stage) => duress("run", ".", "--emit", stage));
  expect([graph.status, plan.status]).toEqual([0, 0]);
  expect(graph.stdout).toContain("output loss@severe");
  expect(plan.stdout).not.toBe(graph.stdout);
});

test("a warning goes to standard error, once", () => {
  const files = { "main.dur": "param a = 1\nparam b = 2\nscenario s { b = 3 }\noutput x = a" };
  const { status, stdout, stderr } = folderWith(files).duress("run", ".", "--format", "csv");
  expect({ status, stdout }).toEqual({ status: 0, stdout: "output,scenario,value,unit\nx,baseline,1,\nx,s,1,\n" });
  expect(stderr.match(/warning\[/g)).toHaveLength(1);
});

test("a million rows arrive whole through a pipe", () => {
  const lines = folderWith(MILLION).duress("run", ".", "--format", "csv").stdout.split("\n");
  expect(lines).toHaveLength(1_000_002);
  expect(lines.at(-2)).toBe("x,baseline,1000000,125000,");
});

test("a reader that stops early is no error", async () => {
  const child = folderWith(MILLION).start("run", ".", "--format", "json");
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: "" });
});

test("a fault in Duress is one short message, with a stack only on request", () => {
  const fault = 'WebAssembly.Module = function () { throw new TypeError("out of order"); };';
  const { path } = folderWith({ ...BOOK, "fault.cjs": fault });
  const run = (DURESS_STACK: string) =>
    spawnSync(process.execPath, ["-r", join(path, "fault.cjs"), CLI, "run", path], {
      encoding: "utf8",
      env: { ...process.env, DURESS_STACK },
    });
  expect(run("")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: this is a fault in Duress .*out of order\n.*help.*\n$/),
  });
  expect(run("1").stderr).toMatch(/\n +at /);
});
