// `duress import` on a bimets model, as a user calls it.

import { expect, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { modelOf } from "./support.js";

const MODEL = modelOf("$ Più consumi", "IDENTITY> c", "EQ> c = 0.5*y", "IDENTITY> y", "EQ> y = c + g");
const FILES = {
  "model.mdl": MODEL,
  "data/db.csv": "DATE,c,y,g\n2025-10-01,11,20,10\n2026-01-01,12,22,10.5\n2026-04-01,13,24,12\n",
  "out/.keep": "",
};
const FLAGS = ["--data", "data/db.csv", "--time", "2026Q1..2026Q2"];

const valuesIn = (json: string): number[] =>
  JSON.parse(json).outputs.y.rows.map(({ value }: { value: number }) => value);
const near = (...values: number[]): unknown[] => values.map((value) => expect.closeTo(value, 9));

test("the program runs from the folder it is written to, and its exogenous variables can be set", () => {
  const { duress, read } = folderWith(FILES);
  expect(duress("import", "model.mdl", ...FLAGS, "--out", "out/main.dur")).toMatchObject({ status: 0, stdout: "" });
  expect(read("out/main.dur")).toContain('data history from "../data/db.csv"');
  expect(valuesIn(duress("run", "out", "--format", "json").stdout)).toEqual(near(21, 24));
  expect(valuesIn(duress("run", "out", "--format", "json", "--set", "g=1").stdout)).toEqual(near(2, 2));
});

test("with --track the baseline is the database", () => {
  const { duress } = folderWith(FILES);
  duress("import", "model.mdl", ...FLAGS, "--track", "--out", "main.dur");
  expect(valuesIn(duress("run", ".", "--format", "json").stdout)).toEqual(near(22, 24));
});

test.each([
  ["bom.mdl", `\ufeff${MODEL.replaceAll("\n", "\r\n")}`],
  ["unicode.txt", Buffer.from(`\ufeff${MODEL}`, "utf16le")],
])("%s gives the same program", (name, content) => {
  const { duress } = folderWith({ ...FILES, [name]: content });
  const { stdout } = duress("import", "model.mdl", ...FLAGS);
  expect(stdout).toContain("# Più consumi");
  expect(duress("import", name, ...FLAGS)).toMatchObject({ status: 0, stdout });
});

test("--with applies to the database", () => {
  const { stdout } = folderWith(FILES).duress("import", "model.mdl", ...FLAGS, "--with", "missing=-999");
  expect(stdout).toContain('with missing: ["-999"]');
});

test("a model that cannot be translated gives 1, and leaves the old program", () => {
  const { duress, read } = folderWith({ ...FILES, "model.mdl": MODEL.replace("+ g", "+ x"), "main.dur": "old" });
  const outcome = duress("import", "model.mdl", ...FLAGS, "--out", "main.dur");
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining("model.mdl:6:13") });
  expect(read("main.dur")).toBe("old");
});

test.each([
  ["model.mdl", "needs --data and --time"],
  ["model.mdl --data data/db.csv", "needs --data and --time"],
  ["data/db.csv --track", "needs --data and --time"],
  ["model.mdl --data data/bd.csv --time 2026..2027", "did you mean data/db.csv?"],
  ["model.mdl --data data --time 2026..2027", "it is a folder"],
  ["model.mdl --data data/db.csv --time 2026Q1", "a first and a last period"],
  ["model.mdl --data data/db.csv --time 2026Q1..2027", "a first and a last period"],
  ["model.mdl --data data/db.csv --time 2027..2026", "a first and a last period"],
])("`duress import %s` is a wrong call", (line, text) => {
  const outcome = folderWith(FILES).duress("import", ...line.split(" "));
  expect(outcome).toMatchObject({ status: 2, stderr: expect.stringContaining(text) });
});
