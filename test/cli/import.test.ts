// `duress import` on data files: what it prints is a program that reads them.

import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { utils, write } from "@e965/xlsx";
import { expect, test } from "vitest";
import { folderWith } from "./support.js";

const MACRO = { "data/macro.csv": "Date,Jobless rate\n2026 Q1,4.5\n2026 Q2,5.5\n", "models/.keep": "" };

test("the program goes to standard output, or to a file from whose folder its path then starts", () => {
  const { duress, read, path } = folderWith(MACRO);
  expect(duress("import", "data/macro.csv").stdout).toContain('data macro from "data/macro.csv"');
  expect(duress("import", "data/macro.csv", "--out", "models/main.dur")).toMatchObject({ status: 0, stdout: "" });
  expect(read("models/main.dur")).toContain('from "../data/macro.csv"');
  appendFileSync(join(path, "models/main.dur"), "output x = sum(macro.jobless_rate over t)\n");
  expect(duress("run", "models", "--format", "csv").stdout).toContain("x,baseline,10,");
});

test("--sheet picks a sheet, and --with passes other options", () => {
  const book = utils.book_new();
  utils.book_append_sheet(
    book,
    utils.aoa_to_sheet([
      ["bank", "assets"],
      ["a", 1],
      ["b", 2],
    ]),
    "Banks",
  );
  utils.book_append_sheet(
    book,
    utils.aoa_to_sheet([
      ["sector", "beta"],
      ["x", 0.5],
      ["y", "gone"],
      ["z", 1.5],
    ]),
    "Sectors",
  );
  const { duress } = folderWith({ "book.xlsx": write(book, { type: "buffer", bookType: "xlsx" }) });
  const { stdout } = duress(
    "import",
    "book.xlsx",
    "--sheet",
    "Sectors",
    "--with",
    "missing=gone",
    "--with",
    'missing="lost"',
  );
  expect(stdout).toContain('sheet: "Sectors"');
  expect(stdout).toContain('missing: ["gone", "lost"]');
  expect(stdout).toContain("beta: number");
});

test.each([
  ["data/macro.csv --with decimel=,", "Did you mean decimal?"],
  ["data/macro.csv --with dates=ymd", '"dmy"'],
  ["data/macro.csv --with header_line=top", "whole number"],
  ["data/macro.csv --out data/macro.csv", "must end in .dur"],
  ["data", "it is a folder"],
  ["data/micro.csv", "did you mean data/macro.csv?"],
])("`duress import %s` is a wrong call", (line, text) => {
  expect(folderWith(MACRO).duress("import", ...line.split(" "))).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(text),
  });
});

test("a file that cannot be read as data gives 1", () => {
  expect(folderWith({ "empty.csv": "" }).duress("import", "empty.csv")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("empty.csv"),
  });
});
