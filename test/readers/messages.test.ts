// One faulty file for each message of the readers, with the wording kept as a snapshot.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { tableTooLarge } from "../../diagnostics/reading.js";
import { readTable } from "../../runtime/data/read/index.js";
import {
  across,
  bool,
  cells,
  columnOf,
  failureOf,
  key,
  label,
  number,
  percent,
  period,
  read,
  sourceOf,
  time,
  where,
} from "./support.js";
import { declaringSize, workbook } from "./workbooks.js";

const x = [number("x")];
const sheet = [["x"], [1]];
const years = [label("k"), across(period("", 1)), cells()];
const grades = [label("k"), across(label("", ["AAA", "BBB"])), cells()];

const CASES: Record<string, Parameters<typeof read>> = {
  D401: ["\ufeff\n", x],
  D402: ["<!DOCTYPE html>\n<html><body>Sign in</body></html>", x],
  "D402 binary": [Uint8Array.from({ length: 256 }, (_, byte) => byte), x],
  D403: [workbook({ One: sheet }).subarray(0, 900), x],
  D404: [declaringSize(workbook({ One: sheet }), 4e9), x],
  D406: [Buffer.from("k,x\n\xc1\xe0\xed\xea,1\n", "latin1"), x],
  "D406 mixed": [Buffer.from("k,x\nCr\xc3\xa9dit G\xe9n\xe9ral,1\n", "latin1"), x],
  D407: ["x\n1\n", x, { header_line: 0 }],
  D408: [workbook({ Data: sheet }), x, { sheet: "Date" }],
  D409: [workbook({ One: sheet, Two: sheet }), x],
  D410: ['k,x\n"a,1\nb,2\n', x],
  D411: [`k,x\n${"a".repeat(17e6)}`, x],
  D412: ["k,x\na\nb,2\n", x],
  D413: ["k,x,y\na,1,2\nb,3", x],
  D414: ["k,x,y\na,1,2\nb,3", x, { truncated: "skip" }],
  D415: ["k,x\na,1\nb,1,234\nc,2\n", x],
  D416: ["k,x,y\na 1 2\nb 3 4\n", x],
  D417: ["k,x\na,1\nb,2\nTotal,3\n", x],
  D418: ["k,x\na,1\n\nFigures are provisional\n", x],
  D419: ["a,1,2\nk,x,y\nb,3,4\n", x],
  D420: ["year,x\n", [time("year", 1), ...x]],
  D421: ["\nx\n1\n", x, { header_line: 1 }],
  D422: ["k,x\nBaseline,1\nAdverse,2\n", x, {}, [where("k", "==", "Advers")]],
  D423: ["k,x\na,1\nb,\n", x, {}, [where("x", ">", 0)]],
  D424: ["Date,Unemployment rate,HPI\n2026Q1,4,100\n", [number("unemployment"), number("hpj"), time("date")]],
  D425: ["X,x ,x\n1,2,3\n", x],
  D426: ["k,a,b\nr,1,2\n", years],
  D427: ["k,2020,2021e\nr,1,2\n", years],
  D428: ["k,AAA,BBb+\nr,1,2\n", grades],
  D429: ["k,AAA,BBB,NR\nr,1,2,3\n", grades],
  D430: ["k,a,,b\nr,1,2,3\n", [label("k"), across(label("")), cells()]],
  D431: [columnOf(["1", "about 5"]), x],
  "D431 currency": [columnOf(["$5.50"]), x],
  "D431 dash": [columnOf(["1", "-"]), x],
  "D431 units": ["k,x\n,EUR\na,1\nb,2\n", x],
  D432: [columnOf(["5.2%"]), x],
  D433: [columnOf(["5.2%", "0.048"]), [percent("x")]],
  D434: [columnOf(["1,234"]), x],
  D435: [columnOf(["1.5", "2,5"]), x],
  D436: [columnOf(["7.1", "7.3 u"]), x],
  D437: [columnOf(["Y", "S"]), [bool("x")]],
  D438: [columnOf(["Energy", "Enregy", "Mining", "enregy"]), [label("x", ["Energy", "Steel"])]],
  D439: [columnOf(["a", ""]), [key(label("x"))]],
  D440: [columnOf(["46112"]), [time("x")]],
  D441: [columnOf(["01/02/2026"]), [time("x")]],
  D442: [columnOf(["2026Q1", "2026"]), [time("x")]],
  D443: [columnOf(["2025-01-01", "2026-01-01"]), [time("x", 4)]],
  D444: [columnOf(["2026-01-05", "2026-01-06"]), [time("x", 12)]],
};

function written({ severity, code, message, place, notes = [], help }: Diagnostic): string {
  const lines = [
    `at ${Object.values(place ?? {})
      .filter((part) => part !== undefined)
      .join(", ")}`,
    ...notes,
    ...(help ? [`help: ${help}`] : []),
  ];
  return [`${severity}[${code}]: ${message}`, ...lines].join("\n  ");
}

test.each(Object.keys(CASES))("%s", async (name) => {
  const diagnostics = await read(...CASES[name]).then(
    (table) => table.warnings,
    (failure: unknown) => (failure instanceof DuressError ? failure.diagnostics : Promise.reject(failure)),
  );
  expect(diagnostics[0]?.code).toBe(name.slice(0, 4));
  expect(diagnostics.map(written).join("\n")).toMatchSnapshot();
});

test("D405", () => expect(written(tableTooLarge({ place: { file: "data.csv" } }, 5e9))).toMatchSnapshot());

test("every message has a case", () => {
  const codes = new Set(readFileSync("diagnostics/reading.ts", "utf8").match(/(?<=")D4\d\d/g));
  expect([...codes].filter((code) => !(code in CASES))).toEqual(["D405"]);
});

test("a message points at its column's declaration, or else at the whole one", async () => {
  const source = { path: "main.dur", text: "data d from" };
  const [whole, part] = [
    { source, start: 0, end: 11 },
    { source, start: 5, end: 6 },
  ];
  const request = { columns: [{ ...number("x"), span: part }], filters: [], options: {}, span: whole };
  expect((await failureOf(readTable(sourceOf("x\nabc\n"), request)))[0].labels).toEqual([{ span: part }]);
  expect((await failureOf(readTable(sourceOf(""), request)))[0].labels).toEqual([{ span: whole }]);
});
