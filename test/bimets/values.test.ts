// What a translated model computes, against the definitions in bimets' manual.

import fc from "fast-check";
import { expect, test } from "vitest";
import { keywords } from "../../grammar/tokens.js";
import { expectClose, valuesOf } from "../support.js";
import { csvOf, identity, modelOf, ROWS, runModel, SERIES } from "./support.js";

const { a, b, c, y } = SERIES;
const { abs, exp, log } = Math;

test.each<[string, (row: number) => number]>([
  ["TSLAG(a*b,2) + TSLEAD(a) + TSLEAD(b,2)", (row) => a[row - 2] * b[row - 2] + a[row + 1] + b[row + 2]],
  ["TSDELTA(a,3) * TSDELTA(TSLAG(b))", (row) => (a[row] - a[row - 3]) * (b[row - 1] - b[row - 2])],
  ["TSDELTAP(a+b,2)", (row) => 100 * ((a[row] + b[row]) / (a[row - 2] + b[row - 2]) - 1)],
  ["TSDELTALOG(a,4)", (row) => log(a[row]) - log(a[row - 4])],
  ["MOVAVG(a,3) - MOVSUM(TSLAG(b),2)", (row) => (a[row] + a[row - 1] + a[row - 2]) / 3 - b[row - 1] - b[row - 2]],
  ["LOG(a) + EXP(c) * ABS(c) + pi", (row) => log(a[row]) + exp(c[row]) * abs(c[row]) + Math.PI],
  ["-a^2 + 2^-c*3 + 2^c^2", (row) => -(a[row] ** 2) + 3 * 2 ** -c[row] + 2 ** (c[row] ** 2)],
  ["a / b * c - a - -b", (row) => (a[row] / b[row]) * c[row] - a[row] + b[row]],
  ["(c>0)*a + MOVSUM(c<0,2)", (row) => +(c[row] > 0) * a[row] + +(c[row] < 0) + +(c[row - 1] < 0)],
  ["!c > 0 & a > b | c & b < 3", (row) => +((!(c[row] > 0) && a[row] > b[row]) || (c[row] !== 0 && b[row] < 3))],
])("y = %s", async (right, expected) => {
  expectClose(valuesOf(await runModel(modelOf(identity(`y = ${right}`))), "y"), ROWS.map(expected));
});

type Side = (values: number[], row: number) => number;

const LEFT_SIDES: Record<string, Side> = {
  y: (values, row) => values[row],
  "LOG(y)": (values, row) => log(values[row]),
  "EXP(y)": (values, row) => exp(values[row]),
  ...Object.fromEntries(
    [1, 2].flatMap((lag): [string, Side][] => [
      [`TSDELTA(y,${lag})`, (values, row) => values[row] - values[row - lag]],
      [`TSDELTAP(y,${lag})`, (values, row) => 100 * (values[row] / values[row - lag] - 1)],
      [`TSDELTALOG(y,${lag})`, (values, row) => log(values[row] / values[row - lag])],
    ]),
  ),
};

const withHistory = (solved: number[]): number[] => [...y.slice(0, ROWS[0]), ...solved];

test.each(Object.entries(LEFT_SIDES))("%s equals its right side, or keeps the data", async (left, side) => {
  const solved = withHistory(valuesOf(await runModel(modelOf(identity(`${left} = a`, "c != 0"))), "y"));
  expectClose([side(solved, 4), solved[5], side(solved, 6)], [a[4], y[5], a[6]], 1e-11);
});

const RISE = "scenario rise {\n  a += 0.5\n}\n";

test.each(Object.entries(LEFT_SIDES))("%s is tracked in its own units", async (left, side) => {
  const data = y.map((value) => value / 10);
  const options = { track: true, data: csvOf({ a, y: data }) };
  const result = await runModel(modelOf(identity(`${left} = a + 0.1*TSLAG(y)`)), options, RISE);
  expectClose(valuesOf(result, "y"), data.slice(4, 7), 1e-11);
  const shocked = [...data.slice(0, 4), ...valuesOf(result, "y", "rise")];
  expectClose(
    ROWS.map((row) => side(shocked, row) - side(data, row)),
    ROWS.map((row) => 0.5 + 0.1 * (shocked[row - 1] - data[row - 1])),
    1e-11,
  );
});

test("branches may have different left sides", async () => {
  const model = modelOf(identity("LOG(y) = a", "c < 0"), identity("TSDELTA(y) = a", "c > 0"));
  expectClose(valuesOf(await runModel(model), "y"), [exp(a[4]), y[5], y[5] + a[6]]);
  const tracked = await runModel(model, { track: true }, RISE);
  expectClose(valuesOf(tracked, "y", "rise"), [y[4] * exp(0.5), y[5], y[6] + 0.5]);
});

test("a lead past the horizon reads the database", async () => {
  const last = 0.5 * y[7] + a[6];
  const middle = 0.5 * last + a[5];
  const result = await runModel(modelOf(identity("y = 0.5*TSLEAD(y) + a")));
  expectClose(valuesOf(result, "y"), [0.5 * middle + a[4], middle, last]);
});

test("any word of Duress may name a variable", async () => {
  const words = [...Object.keys(keywords), "t", "t_", "path", "history", "a.b", "a_b", "pi", "pp", "bp", "baseline"];
  words.push("number", "text", "bool", "period", "log", "diff", "max", "residual", "previous", "größe");
  const data = csvOf(Object.fromEntries(words.map((word) => [word, a])));
  const chain = words.map((word, at) => `IDENTITY> ${word}\nEQ> ${word} = TSLAG(${word}) + 2 * ${words[at - 1] ?? 0}`);
  const { outputs } = await runModel(modelOf(...chain), { data });
  expect(outputs.map(({ series }) => series[0].values[0])).toEqual(
    words.map((_, at) => a[3] * (2 ** (at + 1) - 1)).map((value) => expect.closeTo(value, -Math.log10(value) + 12)),
  );

  const exogenous = words.filter((word) => word !== "pi");
  const sum = await runModel(modelOf(identity(`y = ${exogenous.join(" + ")}`)), { data });
  expectClose(
    valuesOf(sum, "y"),
    ROWS.map((row) => exogenous.length * a[row]),
  );
});

interface Formula {
  readonly text: string;
  value(row: number): number;
}

const OPERATORS: Record<string, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
};

const { formula } = fc.letrec<{ formula: Formula }>((tie) => ({
  formula: fc.oneof(
    { maxDepth: 6 },
    fc.constantFrom<Formula>(
      { text: "a", value: (row) => a[row] },
      { text: "TSLAG(b)", value: (row) => b[row - 1] },
      { text: "0.7310605131415926", value: () => 0.7310605131415926 },
    ),
    tie("formula").map(({ text, value }): Formula => ({ text: `(-${text})`, value: (row) => -value(row) })),
    tie("formula").map(({ text, value }): Formula => ({ text: `ABS(${text})`, value: (row) => abs(value(row)) })),
    {
      weight: 6,
      arbitrary: fc
        .tuple(tie("formula"), fc.constantFrom(...Object.keys(OPERATORS)), tie("formula"))
        .map(([left, operator, right]): Formula => ({
          text: `(${left.text}${operator}${right.text})`,
          value: (row) => OPERATORS[operator](left.value(row), right.value(row)),
        })),
    },
  ),
}));

test("dropping brackets and wrapping lines changes no value", async () => {
  const formulas = fc
    .sample(formula, { seed: 1, numRuns: 200 })
    .filter(({ value }) => ROWS.map(value).every(Number.isFinite));
  expect(formulas.length).toBeGreaterThan(100);
  const result = await runModel(
    modelOf(...formulas.map(({ text }, at) => `IDENTITY> x${at}\nEQ> x${at} = ${text} + 0*a`)),
  );
  formulas.forEach(({ value }, at) => expectClose(valuesOf(result, `x${at}`), ROWS.map(value), 1e-12, 1));
});

test("of the branches whose conditions hold, the last one wins", async () => {
  const comparison = fc.tuple(
    fc.constantFrom("a", "b", "c", "4"),
    fc.constantFrom("<", "<=", "==", "!=", ">=", ">"),
    fc.constantFrom("a", "b", "c", "0"),
  );
  const condition = fc.array(comparison, { minLength: 1, maxLength: 2 });
  const variables = fc.sample(fc.array(condition, { minLength: 1, maxLength: 4 }), { seed: 1, numRuns: 100 });
  const identities = variables.flatMap((branches, variable) =>
    branches.map(
      (parts, at) =>
        `IDENTITY> x${variable}\nIF> ${parts.map((part) => part.join("")).join("&")}\nEQ> x${variable} = ${at} + a`,
    ),
  );
  const data = csvOf({ a, b, c, ...Object.fromEntries(variables.map((_, at) => [`x${at}`, y])) });
  const result = await runModel(modelOf(...identities), { data });
  variables.forEach((branches, variable) => {
    const expected = ROWS.map((row) => {
      const value = (name: string): number => ({ a, b, c })[name]?.[row] ?? Number(name);
      const holds = ([left, operator, right]: string[]): boolean =>
        value(left) === value(right)
          ? /^[<>=]=/.test(operator)
          : operator === "!=" || operator.startsWith(value(left) < value(right) ? "<" : ">");
      const winner = branches.findLastIndex((parts) => parts.every(holds));
      return winner < 0 ? y[row] : winner + a[row];
    });
    expectClose(valuesOf(result, `x${variable}`), expected);
  });
});
