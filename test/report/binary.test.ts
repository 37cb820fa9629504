// Workbooks and Parquet files, read back by other people's readers.

import { spawnSync } from "node:child_process";
import { read, utils } from "@e965/xlsx";
import { parquetMetadata, parquetReadObjects } from "hyparquet";
import { expect, test } from "vitest";
import type { RunResult } from "../../api/node.js";
import { has } from "../package/tools.js";
import { bytesOf, MIXED, numbered, output, resultOf } from "./results.js";

const PYTHON = "/usr/bin/python3";

async function sheetsOf(result: RunResult): Promise<Record<string, unknown[][]>> {
  const { SheetNames, Sheets } = read(await bytesOf(result, "xlsx"));
  return Object.fromEntries(
    SheetNames.map((name) => [name, utils.sheet_to_json(Sheets[name], { header: 1, defval: null })]),
  );
}

const arrayBufferOf = async (result: RunResult): Promise<ArrayBuffer> =>
  new Uint8Array(await bytesOf(result, "parquet")).buffer;

test("a workbook has a sheet an output at full precision, then the checks and the manifest", async () => {
  const sheets = await sheetsOf(MIXED);
  expect(Object.keys(sheets)).toEqual(["loss", "safe", "worst", "checks", "manifest"]);
  expect(sheets.loss).toEqual([
    ["scenario", "bank", "unit", "2026", "2027"],
    ["baseline", "=1+1", "mEUR", 1234.5, -0.30000000000000004],
    ["baseline", 'Crédit "A", <b>', "mEUR", null, 1e-9],
    ["severe", "-5", "mEUR", 3, 4],
  ]);
  expect(sheets.safe.slice(1)).toEqual([
    ["x", true, true],
    ["y", null, false],
  ]);
  expect(sheets.checks[1]).toEqual(["solvent", "baseline", false, null]);
  expect(sheets.manifest).toEqual(
    expect.arrayContaining([
      ["run", "seed", "7"],
      ["parameter", "lgd", "-60%"],
      ["file (SHA-256)", "main.dur", "ab12"],
    ]),
  );
});

test.runIf(has("python3-openpyxl", spawnSync(PYTHON, ["-c", "import openpyxl"]).status === 0))(
  "openpyxl sees text and not a formula, number formats and a frozen header",
  async () => {
    const script = `
import io, json, sys, openpyxl
sheet = openpyxl.load_workbook(io.BytesIO(sys.stdin.buffer.read()))["loss"]
cells = [[sheet[at].value, sheet[at].data_type, sheet[at].number_format] for at in ("B2", "D2", "E3")]
print(json.dumps([sheet.freeze_panes, sheet["A1"].font.b, *cells]))`;
    const { stdout, stderr } = spawnSync(PYTHON, ["-c", script], {
      input: await bytesOf(MIXED, "xlsx"),
      encoding: "utf8",
    });
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual([
      "D2",
      true,
      ["=1+1", "s", "General"],
      [1234.5, "n", "#,##0.00"],
      [1e-9, "n", "0.00E+00"],
    ]);
  },
);

test("sheet names are valid and distinct", async () => {
  const long = "risk_weighted_assets_of_the_whole_";
  const names = ["loss", "Loss", "checks", "History", 'pd["A/B"]', `${long}book`, `${long}bank`];
  const sheets = await sheetsOf(resultOf(...names.map((name) => output(name, [], { baseline: [[], [1]] }))));
  expect(Object.keys(sheets).slice(0, -2)).toEqual([
    "loss",
    "Loss (2)",
    "checks (2)",
    "History (2)",
    "pd(A_B)",
    "risk_weighted_assets_of_the_who",
    "risk_weighted_assets_of_the (2)",
  ]);
  expect(sheets.manifest).toContainEqual(["sheet", "pd(A_B)", 'pd["A/B"]']);
});

test("characters that XML forbids survive in a label, and so do columns past Z", async () => {
  const labels = ["a\u0001b", "_x0041_", " two\nlines ", "🏦 & co"];
  const { x } = await sheetsOf(
    resultOf(output("x", ["d", "t"], { baseline: [[labels, numbered(800)], numbered(3200).map(Number)] })),
  );
  expect(x.slice(1).map((row) => row[1])).toEqual(labels);
  expect(x[1].slice(2)).toEqual(numbered(800).map(Number));
});

test("what Excel cannot hold is refused, but cells that are left out do not count", async () => {
  const over = (dimension: string, labels: string[], values: number[]) =>
    resultOf(output("x", [dimension], { baseline: [[labels], values] }));
  const [periods, rows] = [numbered(16_384), numbered(1_100_000)];
  await expect(bytesOf(over("t", periods, periods.map(Number)), "xlsx")).rejects.toThrow("16,384 columns");
  await expect(bytesOf(over("d", ["a".repeat(32_768)], [1]), "xlsx")).rejects.toThrow("32,767 characters");
  const { x } = await sheetsOf(
    over(
      "d",
      rows,
      rows.map((_, at) => (at === 5 ? 0.125 : NaN)),
    ),
  );
  expect(x).toEqual([
    ["d", "baseline"],
    ["6", 0.125],
  ]);
});

test("Parquet holds the tidy table, with the manifest in its metadata", async () => {
  const file = await arrayBufferOf(MIXED);
  const rows = await parquetReadObjects({ file });
  expect(rows[0]).toEqual({
    output: "loss",
    scenario: "baseline",
    bank: "=1+1",
    unit_: null,
    t: "2026",
    value: 1234.5,
    text: null,
    unit: "mEUR",
  });
  expect(rows.map(({ value, text }) => value ?? text)).toEqual([
    1234.5,
    -0.30000000000000004,
    1e-9,
    3,
    4,
    1,
    0,
    1,
    "@home",
    "2027",
  ]);
  const manifest = parquetMetadata(file).key_value_metadata!.find(({ key }) => key === "duress.manifest")!;
  expect(JSON.parse(manifest.value!)).toEqual(MIXED.manifest);
});

test.each([0, 200_000, 250_001])("a Parquet file of %i rows is read back whole", async (count) => {
  const labels = numbered(count);
  const values = labels.map((label) => 1 / Number(label));
  const rows = await parquetReadObjects({
    file: await arrayBufferOf(resultOf(output("x", ["n"], { baseline: [[labels], values] }))),
  });
  expect(rows).toHaveLength(count);
  expect(rows.findIndex(({ n, value }, at) => n !== labels[at] || value !== values[at])).toBe(-1);
});
