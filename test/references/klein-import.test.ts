// Klein's model I from its bimets text: `duress import`, then estimation and simulation in one run.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { readRecords } from "../examples/plain.js";
import { cellsOf, expectClose, hasPublicFiles, PUBLIC, ROOT, run, valuesOf } from "../support.js";
import { expectSeries, readSeries } from "./support.js";

const INSTRUMENTS = ["1", "govExp", "taxes", "govWage", "trend", "TSLAG(capital)", "TSLAG(corpProf)", "TSLAG(gnp)"];

/** The model needs the closing stock of capital, and the data have the opening one. */
async function imported(edit = (text) => text, horizon = "1921..1941") {
  const folder = folderWith({}).path;
  const [model, data, file] = ["klein1.mdl", "klein1.csv", "klein1.dur"].map((name) => join(folder, name));
  const records = readRecords(`${PUBLIC}klein/klein1.csv`).map((row) => ({
    ...row,
    capital: +row.capitalLag + +row.invest,
  }));
  writeFileSync(data, [Object.keys(records[0]), ...records.map(Object.values)].join("\n"));
  writeFileSync(model, edit(readFileSync(`${PUBLIC}klein/klein1.mdl`, "utf8")));
  execFileSync(
    process.execPath,
    [`${ROOT}dist/cli.js`, "import", model, "--data", data, "--time", horizon, "--out", file],
    { stdio: "pipe" },
  );
  const result = await run({ file });
  expect(result.warnings).toEqual([]);
  return result;
}

function expectFits(result, records) {
  expect(records).toHaveLength(12);
  for (const { equation, coefficient, estimate, std_error } of records) {
    const cells = cellsOf(result, `${equation}_fit`);
    expectClose([cells[`${coefficient},estimate`], cells[`${coefficient},std. error`]], [+estimate, +std_error], 1e-9);
  }
}

describe.skipIf(!hasPublicFiles("klein1.mdl"))("klein1.mdl", () => {
  test("imports, estimates and simulates as in bimets", async () => {
    const result = await imported();
    expectFits(result, readRecords(`${PUBLIC}klein/ref-ols.csv`));
    for (const [name, expected] of Object.entries(readSeries("klein/ref-dynamic-simulation.csv")))
      expectSeries(result, [name, "baseline"], expected, 1e-8);
  });

  test("with instruments gives systemfit's 2SLS", async () => {
    const lines = INSTRUMENTS.map((instrument) => `\nIV> ${instrument}`).join("");
    const result = await imported((text) => text.replace(/^COEFF>.*/gm, `$&${lines}`));
    expectFits(
      result,
      readRecords(`${PUBLIC}klein/ref-2sls-3sls.csv`).filter(({ method }) => method === "2SLS"),
    );
  });

  // The figures are printed in the examples of bimets' manual page ESTIMATE, to seven digits.
  test("with a restriction and a distributed lag gives the figures of bimets' manual", async () => {
    const result = await imported(
      (text) =>
        text
          .replace(/(invest\s+TSRANGE) 1921/, "$1 1923")
          .replace(/(privWage\s+TSRANGE) 1921/, "$1 1925")
          .replace("b2 b3", "$&\nRESTRICT> b1 + b2 = 1")
          .replace("c2 c3", "$&\nPDL> c2 1 3"),
      "1925..1941",
    );
    const [invest, wages] = ["invest_fit", "privWage_fit"].map((name) => cellsOf(result, name));
    expectClose(
      [
        invest["b0,estimate"],
        invest["b1,estimate"],
        invest["b1,t"],
        ...valuesOf(result, "invest_b2"),
        invest["b3,estimate"],
      ],
      [2.868104, 0.5787626, 4.456542, 0.4212374, -0.09160307],
      5e-7,
    );
    expectClose(
      [
        wages["c2,estimate"],
        wages["c2_lag1,estimate"],
        wages["c2_lag1,std. error"],
        ...valuesOf(result, "privWage_c2_lag2"),
      ],
      [0.1076812, 0.05074557, 0.01291231, -0.00619005],
      1e-6,
    );
  });
});
