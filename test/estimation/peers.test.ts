// Writes each stored case of the estimators as an `estimate` block, and holds the language to the same peers.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectClose, ROOT, runWith, valuesOf } from "../support.js";

const { cases } = JSON.parse(readFileSync(`${ROOT}test/estimators/references.json`, "utf8"));

function declaration(name) {
  const path = `${ROOT}test/estimators/data/${name}.csv`;
  const columns = readFileSync(path, "utf8")
    .split("\n")[0]
    .split(",")
    .filter((column) => !["year", "bank"].includes(column));
  const keys = { series: 'key t from "year"', panel: 'key bank\nkey t from "year"', loans: "" }[name];
  const head = name === "loans" ? "portfolio" : `time 2020..2020\n${name === "panel" ? "dim bank = 1..6\n" : ""}data`;
  return `${head} d from "${path}" {\n${keys}\n${columns.map((column) => `${column}: number`).join("\n")}\n}`;
}

const valueOf = (regressor) =>
  regressor === "1" ? "1" : regressor.includes("=") ? `(${regressor.replace("=", " == ")})` : `d.${regressor}`;

function programOf({ data, method, equations, errors, lags, level, crossSectionWeights, expected }) {
  const [{ weights, instruments = [] }] = equations;
  const options = [
    errors && `errors: "${errors}"`,
    lags !== undefined && `lags: ${lags}`,
    level && `level: ${level}`,
    crossSectionWeights && 'weights: "cross-section"',
    weights && `weights: d.${weights}`,
    method === "2sls" && `instruments: [${instruments.filter((name) => name !== "1").map(valueOf)}]`,
  ].filter(Boolean);
  const lines = equations.map(({ left, regressors, coefficients, offset }, at) => {
    const terms = [
      ...regressors.map((regressor, place) => `b${coefficients[place]} * ${valueOf(regressor)}`),
      ...(offset ? [`d.${offset}`] : []),
    ];
    return `init y${at} = d.${left}\n${method === "logit" ? `logit(y${at})` : `y${at}`} = ${terms.join(" + ")}`;
  });
  const names = expected.coefficients.map((_, at) => `b${at}`);
  return `${declaration(data)}
estimate fit by ${method} {
${options.map((option) => `with ${option}\n`).join("")}coef ${names}
${lines.join("\n")}
}
dim k = 1..${names.length}
output estimates over k = [${names.map((name) => `fit.${name}`)}]
output errors over k = [${names.map((name) => `fit.se.${name}`)}]
output chances over k = [${names.map((name) => `fit.p.${name}`)}]
output fit.r2
output fit.covariance`;
}

const expressible = Object.entries(cases).filter(
  ([, { equations }]) => new Set(equations.map(({ instruments }) => String(instruments))).size === 1,
);

test.each(expressible)("%s", async (_, stored) => {
  const result = await runWith(programOf(stored));
  const { coefficients, standardErrors, pValues, equations, residualCovariance } = stored.expected;
  expectClose(valuesOf(result, "estimates"), coefficients, 1e-9);
  expectClose(valuesOf(result, "errors"), standardErrors, 1e-8);
  expectClose(valuesOf(result, "chances"), pValues, 1e-8, 1e-3);
  if (equations?.[0]?.r2 !== undefined)
    expectClose(
      valuesOf(result, "fit.r2"),
      equations.map(({ r2 }) => r2),
      1e-9,
    );
  if (residualCovariance) expectClose(valuesOf(result, "fit.covariance"), residualCovariance, 1e-9);
  expect(result.warnings.every(({ code }) => code === "D519")).toBe(true);
});
