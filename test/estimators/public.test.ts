// Klein's model I against bimets and systemfit, and NIST's ill-conditioned problems against their certified values.

import { readFileSync } from "node:fs";
import { describe, test } from "vitest";
import type { Equation } from "../../runtime/estimators/regression.js";
import { expectClose, hasPublicFiles, PUBLIC } from "../support.js";
import { equationFrom, equationOf, fit, readTable } from "./harness.js";

function kleinEquations(): Equation[] {
  const table = readTable(`${PUBLIC}klein/klein1.csv`);
  const instruments = ["1", "govExp", "taxes", "govWage", "trend", "capitalLag", "corpProfLag", "gnpLag"];
  return [
    ["consump", "1", "corpProf", "corpProfLag", "wages"],
    ["invest", "1", "corpProf", "corpProfLag", "capitalLag"],
    ["privWage", "1", "gnp", "gnpLag", "trend"],
  ].map(([left, ...regressors], place) =>
    equationFrom(table, { left, regressors, instruments, coefficients: regressors.map((_, at) => 4 * place + at) }),
  );
}

describe.skipIf(!hasPublicFiles("estimators"))("public references", () => {
  test("Klein by ols", () => {
    const expected = readTable(`${PUBLIC}klein/ref-ols.csv`);
    const { coefficients, standardErrors, equations } = fit("ols", kleinEquations());
    expectClose(coefficients, expected.estimate, 1e-9);
    expectClose(standardErrors, expected.std_error, 1e-9);
    equations.forEach(({ r2, sigma, durbinWatson }, at) => {
      const statistics = [expected.r_squared, expected.ser, expected.durbin_watson].map((column) => column[4 * at]);
      expectClose([r2, sigma, durbinWatson], statistics, 1e-9);
    });
  });

  test("Klein by 2sls", () => {
    const expected = readTable(`${PUBLIC}klein/ref-2sls-3sls.csv`);
    const { coefficients, standardErrors } = fit("2sls", kleinEquations());
    expectClose(coefficients, expected.estimate.slice(0, 12), 1e-9);
    expectClose(standardErrors, expected.std_error.slice(0, 12), 1e-9);
  });

  test.each([
    ["Longley", 1e-10],
    ["Filip", 1e-7],
    ["Wampler4", 1e-7],
  ])("NIST's %s to %d", (name, tolerance) => {
    const text = readFileSync(`${PUBLIC}nist/${name}.dat`, "utf8");
    const certified = [...text.matchAll(/^\s+B\d+\s+(\S+)\s+(\S+)/gm)];
    const rows = text
      .trim()
      .split("\n")
      .slice(60)
      .map((line) => line.trim().split(/\s+/).map(Number));
    const regressors = certified.map((_, at) =>
      rows.map((row) => (row.length === 2 ? row[1] ** at : at ? row[at] : 1)),
    );
    const result = fit("ols", [
      equationOf(
        rows.map(([left]) => left),
        regressors,
      ),
    ]);
    expectClose(
      result.coefficients,
      certified.map((match) => Number(match[1])),
      tolerance,
    );
    expectClose(
      result.standardErrors,
      certified.map((match) => Number(match[2])),
      tolerance,
    );
    const statistics = [/Standard Deviation +([\d.]\S+)/, /R-Squared +(\S+)/].map((pattern) =>
      Number(text.match(pattern)![1]),
    );
    expectClose([result.equations[0].sigma, result.equations[0].r2], statistics, tolerance);
  });
});
