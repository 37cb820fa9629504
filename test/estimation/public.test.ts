// `estimate` blocks on public data: Klein's model I against bimets and systemfit, and NIST's certified values.

import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readRecords } from "../examples/plain.js";
import { cellsOf, expectClose, hasPublicFiles, PUBLIC, run, runWith } from "../support.js";

// prettier-ignore
const SERIES = [
  "consump", "invest", "privWage", "gnp", "corpProf", "capitalLag", "govWage", "govExp", "taxes", "trend",
];

const klein = (method, options = "") => `time 1921..1941
data history from "${PUBLIC}klein/klein1.csv" {
  key t from "year"
  ${SERIES.map((name) => `${name}: number`).join("\n")}
}
init from history
init capital = history.capitalLag + history.invest

solve {
  estimate fit by ${method} during 1921..1941 {
    ${options}
    coef a0, a1, a2, a3, b0, b1, b2, b3, c0, c1, c2, c3
    consump = a0 + a1 * corpProf + a2 * corpProf[t-1] + a3 * (privWage + history.govWage)
    invest = b0 + b1 * corpProf + b2 * corpProf[t-1] + b3 * capital[t-1]
    privWage = c0 + c1 * gnp + c2 * gnp[t-1] + c3 * history.trend
  }
  gnp = consump + invest + history.govExp
  corpProf = gnp - history.taxes - privWage
  capital = capital[t-1] + invest
}
output fit
output gnp`;

/** `columns` gives the file's header for each statistic, and `row` the header that names the table's row. */
function expectTable(result, name, records, row, columns) {
  const cells = cellsOf(result, name);
  for (const [statistic, header] of Object.entries(columns))
    expectClose(
      records.map((record) => cells[`${record[row]},${statistic}`]),
      records.map((record) => Number(record[header])),
      1e-9,
    );
}

const COEFFICIENTS = { estimate: "estimate", "std. error": "std_error" };
const POLYNOMIAL = "sum(b * x ^ term over term)";

describe.skipIf(!hasPublicFiles("estimate blocks"))("public references", () => {
  test("Klein by ols, and its simulation", async () => {
    const [result, records] = [await run(klein("ols")), readRecords(`${PUBLIC}klein/ref-ols.csv`)];
    expectTable(result, "fit", records, "coefficient", COEFFICIENTS);
    const statistics = { R2: "r_squared", sigma: "ser", "Durbin-Watson": "durbin_watson" };
    expectTable(result, "fit.summary", records, "equation", statistics);
    const simulated = readRecords(`${PUBLIC}klein/ref-dynamic-simulation.csv`).map(({ gnp }) => Number(gnp));
    expectClose(Object.values(cellsOf(result, "gnp")), simulated, 1e-9);
    expect([records.length, result.warnings]).toEqual([12, []]);
  });

  test("Klein by 2sls", async () => {
    const exogenous = ["govExp", "taxes", "govWage", "trend"].map((name) => `history.${name}`);
    const result = await run(klein("2sls", `with instruments: [${exogenous}, capital[t-1], corpProf[t-1], gnp[t-1]]`));
    const records = readRecords(`${PUBLIC}klein/ref-2sls-3sls.csv`).filter(({ method }) => method === "2SLS");
    expectTable(result, "fit", records, "coefficient", COEFFICIENTS);
    expect([records.length, result.warnings]).toEqual([12, []]);
  });

  test.each([
    [
      "Longley",
      10,
      ["x1", "x2", "x3", "x4", "x5", "x6"],
      "b[term = 0] + b[term = 1] * x1 + b[term = 2] * x2 + b[term = 3] * x3 + b[term = 4] * x4 + b[term = 5] * x5 + b[term = 6] * x6",
    ],
    ["Filip", 7, ["x"], POLYNOMIAL],
    ["Wampler4", 7, ["x"], POLYNOMIAL],
  ])("NIST's %s has %i correct digits", async (name, digits, regressors, right) => {
    const path = `${PUBLIC}nist/${name}.dat`;
    const text = readFileSync(path, "utf8");
    const certified = [...text.matchAll(/^\s+B\d+\s+(\S+)\s+(\S+)/gm)];
    const columns = ["seen", ...regressors];
    const result = await runWith(`dim term = 0..${certified.length - 1}
portfolio rows from "${path}" {
  with first_line: 61, columns: ${JSON.stringify(columns)}
  ${columns.map((column) => `${column}: number`).join("\n")}
  estimate fit by ols {
    coef b over term
    init y = seen
    y = ${right}
  }
}
output estimates = rows.fit.b
output errors = rows.fit.se.b
output sigma = rows.fit.sigma
output r2 = rows.fit.r2`);
    const expected = [
      ...[1, 2].flatMap((column) => certified.map((match) => match[column])),
      ...[/Standard Deviation +([\d.]\S+)/, /R-Squared +(\S+)/].map((pattern) => text.match(pattern)[1]),
    ];
    const found = result.outputs.flatMap(({ series }) => [...series[0].values]);
    expectClose(found, expected.map(Number), 10 ** -digits);
  });
});
