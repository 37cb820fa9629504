// examples/macro-model against a direct solution: all periods as one linear system, with the periods at the floor
// guessed and then verified. A surprise is a second solution, from the date of the news.

import { beforeAll, expect, test } from "vitest";
import type { RunResult } from "../../runtime/result.js";
import { expectClose, ROOT, runWith, valuesOf } from "../support.js";

const PERIODS = 48;
const [TARGET, NEUTRAL] = [0.02, 0.005];
const NAMES = ["gap", "core", "exchange", "desired"] as const;
type Name = (typeof NAMES)[number];
type Paths = Record<Name, number[]>;

const quarter = (year: number, within = 1): number => (year - 2026) * 4 + within - 1;
const series = (value: (at: number) => number): number[] => Array.from({ length: PERIODS }, (_, at) => value(at));

/** Gauss-Jordan elimination with row swaps. Each row ends with its right side. */
function solveLinear(rows: number[][]): number[] {
  for (let column = 0; column < rows.length; column++) {
    let best = column;
    for (let at = column; at < rows.length; at++)
      if (Math.abs(rows[at][column]) > Math.abs(rows[best][column])) best = at;
    [rows[column], rows[best]] = [rows[best], rows[column]];
    const pivot = rows[column];
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column] / pivot[column];
      if (factor !== 0) for (let at = column; at < row.length; at++) row[at] -= factor * pivot[at];
    }
  }
  return rows.map((row, at) => row.at(-1)! / row[at]);
}

/** Deviations from rest, which is where the economy is before `news` and after the horizon. */
function solveStacked(news: number, costRise: number[], demand: number[], floored: boolean[]): Paths {
  const size = NAMES.length * PERIODS;
  const equation = (at: number, constant: number, terms: [Name, number, number][]): number[] => {
    const row = [...Array.from({ length: size }, () => 0), at < news ? 0 : constant];
    for (const [name, offset, weight] of at < news ? terms.slice(0, 1) : terms)
      if (at + offset >= 0 && at + offset < PERIODS) row[NAMES.indexOf(name) * PERIODS + at + offset] += weight;
    return row;
  };
  // prettier-ignore
  const rows = floored.flatMap((atFloor, at) => {
    const [follows, floor] = atFloor ? [0, -(NEUTRAL + TARGET)] : [1, 0];
    return [
      equation(at, demand[at] - 0.5 * costRise[at] - 0.15 * floor, [
        ["gap", 0, 1], ["gap", 1, -0.3], ["gap", -1, -0.5], ["desired", 0, 0.15 * follows], ["core", 1, -0.15],
        ["exchange", 0, -0.04],
      ]),
      equation(at, 0.4 * costRise[at], [
        ["core", 0, 1], ["core", 1, -0.55], ["core", -1, -0.35], ["gap", 0, -0.05], ["exchange", 0, -0.05],
        ["exchange", -1, 0.05],
      ]),
      equation(at, -floor / 4, [["exchange", 0, 1.05], ["exchange", 1, -1], ["desired", 0, follows / 4], ["core", 1, -0.25]]),
      equation(at, 0, [["desired", 0, 1], ["desired", -1, -0.7], ["core", 0, -0.45], ["gap", 0, -0.15]]),
    ];
  });
  const solution = solveLinear(rows);
  return Object.fromEntries(NAMES.map((name, at) => [name, solution.slice(at * PERIODS, (at + 1) * PERIODS)])) as Paths;
}

function outputs(news: number, tax: number[], demand: number[]): Record<string, number[]> {
  const expected = [...tax, tax.at(-1)!];
  for (let at = PERIODS - 1; at >= 0; at--) expected[at] = at < news ? 0 : 0.1 * tax[at] + 0.9 * expected[at + 1];
  const abated: number[] = [];
  for (let at = 0; at < PERIODS; at++) abated[at] = 0.9 * (abated[at - 1] ?? 0) + (0.1 * expected[at]) / 250;
  const cost = series((at) => tax[at] * 150e-6 * (1 - abated[at]));
  const costRise = series((at) => cost[at] - (cost[at - 1] ?? 0));

  let floored = tax.map(() => false);
  for (let guess = 0; guess < PERIODS; guess++) {
    const { gap, core, exchange, desired } = solveStacked(news, costRise, demand, floored);
    const below = desired.map((rate) => NEUTRAL + TARGET + rate < 0);
    if (below.join() === floored.join()) {
      return {
        gap,
        inflation: series((at) => TARGET + core[at] + 4 * costRise[at]),
        policy_rate: desired.map((rate) => Math.max(NEUTRAL + TARGET + rate, 0)),
        exchange_rate: exchange,
        emissions: series((at) => (1 + gap[at]) * (1 - abated[at])),
      };
    }
    floored = below;
  }
  throw new Error("no set of periods at the floor is consistent");
}

const NONE = series(() => 0);
const TAX = series((at) => (at >= quarter(2030) ? 100 : 0));
const SLUMP = series((at) => (at >= quarter(2027) && at <= quarter(2027, 4) ? -0.02 : 0));

let result: RunResult;
beforeAll(async () => void (result = await runWith({ file: `${ROOT}examples/macro-model/main.dur` })));

test.each([
  ["baseline", 0, NONE, NONE, false],
  ["announced_tax", quarter(2027), TAX, NONE, false],
  ["sudden_tax", quarter(2030), TAX, NONE, false],
  ["recession", quarter(2027), NONE, SLUMP, true],
])("%s", (scenario, news, tax, demand, reachesFloor) => {
  const expected = outputs(news, tax, demand);
  expect(expected.policy_rate.includes(0)).toBe(reachesFloor);
  for (const [name, values] of Object.entries(expected)) {
    const inPercent = values.map((value) => 100 * value);
    expectClose(valuesOf(result, name, scenario), inPercent, 1e-9, 1);
  }
});
