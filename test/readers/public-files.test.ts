// Real downloads, read in place. They are not part of the repository, so these tests are skipped where they are absent.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { compileSource } from "../../compiler/compile.js";
import { declarationFor } from "../../report/declaration.js";
import { describeFile } from "../../runtime/data/read/index.js";
import {
  across,
  cells,
  key,
  label,
  number,
  percent,
  period,
  read,
  recoded,
  refusal,
  rows,
  sourceOf,
  time,
  where,
} from "./support.js";

const FOLDER = "../shared/public";
const present = existsSync(FOLDER);
if (!present) console.warn(`${FOLDER} is absent, so the tests on real data files are skipped`);

const file = (path: string): Uint8Array => readFileSync(`${FOLDER}/${path}`);
const yearly = [across(period("", 1)), cells()];

describe.skipIf(!present)("public files", () => {
  const paths = present ? readdirSync(FOLDER, { recursive: true, encoding: "utf8" }) : [];

  test.each(paths.filter((path) => /\.(csv|tsv|xlsx?|dat)$/.test(path) && !path.endsWith("EBA_2018.csv")))(
    "%s loads whole, and its declaration compiles",
    async (path) => {
      const description = await describeFile(sourceOf(file(path), path), {});
      expect(description.rows).toBeGreaterThan(2);
      expect(description.columns.some(({ type }) => type === "number")).toBe(true);
      await compileSource({ path: "main.dur", text: declarationFor(description, path) }, () =>
        Promise.reject(new Error("nothing is imported")),
      );
    },
  );

  test("Federal Reserve scenarios", async () => {
    const request = [time("Date", 4), percent("Unemployment rate"), number("BBB corporate yield")];
    for (const name of [
      "2026_Final_Historic_Domestic",
      "2024-Table_2A_Historic_Domestic",
      "2022-table_1a_historic_domestic",
    ]) {
      expect((await rows(file(`fed-scenarios/${name}.csv`), request))[0]).toEqual(["1976Q1", 7.7, null]);
    }
  });

  test("FRED's xls and xlsx agree, and a monthly file is not quarterly", async () => {
    const request = [time("observation_date", 4), percent("CORCCACBS")];
    const found = await rows(file("fred/CORCCACBS.xlsx"), request);
    expect([found[0][0], found.at(-1)?.[0]]).toEqual(["1985Q1", "2023Q2"]);
    expect(await rows(file("fred/CORCCACBS.xls"), request)).toEqual(found);
    expect((await refusal(file("fred/business-chargeoffs-monthly.xlsx"), [time("DATE", 4)])).code).toBe("D443");
  });

  test("World Bank", async () => {
    const found = await rows(file("world-bank/API_NY.GDP.MKTP.KD.ZG_DS2_en_csv_v2.csv"), [
      key(label("Country Code")),
      ...yearly,
    ]);
    expect(found).toHaveLength(266 * 65);
    expect(found).toContainEqual(["ZWE", "1961", 6.3161572666004]);
  });

  test("Eurostat's truncated file needs an option", async () => {
    const request = [label("geo"), across(period("", 4)), cells()];
    expect(await refusal(file("eurostat/une_rt_q.tsv"), request)).toMatchObject({
      code: "D413",
      place: { line: 1528 },
    });
    const found = await rows(file("eurostat/une_rt_q.tsv"), request, { truncated: "skip" }, [where("geo", "==", "BG")]);
    expect([found[0], found[8]]).toEqual([
      ["BG", "2022Q1", 16.3],
      ["BG", "2020Q1", null],
    ]);
  });

  test("NGFS, above its copyright line", async () => {
    const table = await read(file("ngfs/ngfs_snapshot_1762055076.csv"), [key(label("Scenario")), ...yearly]);
    expect([table.rows, table.columns[2].values[2], table.warnings]).toEqual([7 * 13, 49.80353159871412, []]);
    expect((await read(file("ngfs/IAM_working_set.csv"), [key(label("Variable")), ...yearly])).rows).toBe(2052 * 17);
  });

  test("EBA, in Windows-1252 with years written as months", async () => {
    const filters = [where("Period", ">=", 2020), where("Scenario", "==", 3)];
    const found = await rows(
      file("eba/2021-TRA_OTH-five-countries.csv"),
      [label("Bank_name"), time("Period", 1), number("Amount")],
      {},
      filters,
    );
    expect(found.at(-1)).toEqual(["Coöperatieve Rabobank U.A.", "2023", 0]);
  });

  test("a header and rows with different delimiters", async () => {
    expect((await refusal(file("contagion/EBA_2018.csv"), [label("bank_id"), number("CET1E")])).code).toBe("D416");
    const options = {
      delimiter: "spaces",
      first_line: 2,
      columns: ["bank_id", "CET1E", "leverage", "debt_sec", "govbonds"],
    };
    expect((await rows(file("contagion/EBA_2018.csv"), [label("bank_id"), number("CET1E")], options))[0]).toEqual([
      "AT01",
      14712,
    ]);
    expect((await refusal(file("contagion/EBA_2018.csv"), [number("govbonds")], options)).message).toContain(
      "13+27682",
    );
  });

  test("loans", async () => {
    const club = await rows(file("loans/lending-club-2018q1.csv"), [
      key(label("")),
      period("issue_month"),
      number("annual_income_joint"),
    ]);
    expect([club.length, club[0]]).toEqual([10_000, ["1", "2018M3", null]]);
    expect(
      (await rows(file("loans/sba-california-real-estate.csv"), [period("ApprovalDate", 4)], { dates: "sas" }))[0],
    ).toEqual(["2001Q2"]);
  });

  test("a part of an input-output table", async () => {
    const sectors = ["A01", "A02"];
    const product = (header: string) => recoded(label(header, sectors), ["CPA_*", "*"]);
    const filter = { ...where("prod_na", "==", ...sectors), recode: product("").recode };
    const table = await read(
      file("input-output/belgium-2020-siot.csv"),
      [product("prod_na"), across(product("")), cells()],
      {},
      [filter, { ...filter, from: "headers" }],
    );
    expect([[...table.columns[2].values], table.warnings]).toEqual([[1139.87, 20.63, 6.24, 61.58], []]);
  });

  test("FRB/US reads back to the identical doubles", async () => {
    const [header, ...lines] = new TextDecoder().decode(file("frbus/longbase-1975q1-2050q4.csv")).trim().split("\n");
    const found = await rows(file("frbus/longbase-1975q1-2050q4.csv"), header.split(",").slice(1).map(number));
    expect(found).toEqual(lines.map((line) => line.split(",").slice(1).map(Number)));
  });

  test("NIST", async () => {
    const found = await rows(file("nist/Filip.dat"), [number("y"), number("x")], {
      first_line: 61,
      columns: ["y", "x"],
    });
    expect([found.length, found[0]]).toEqual([82, [0.8116, -6.860120914]]);
  });
});
