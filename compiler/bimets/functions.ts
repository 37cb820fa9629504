// The functions of bimets, and the Duress expression that each stands for.

import { call, shifted, type Expression, type Window } from "./syntax.js";

export interface Translation {
  /** The least number of periods, for a function that takes one. It is 1 when left out. */
  readonly leastPeriods?: number;
  build(operand: Expression, periods: number): Expression;
}

const window = (name: Window): Translation => ({
  leastPeriods: 1,
  build: (operand, periods) => ({ kind: "window", name, periods, operands: [operand] }),
});

export const FUNCTIONS: ReadonlyMap<string, Translation> = new Map<string, Translation>([
  ["TSLAG", { leastPeriods: 0, build: (operand, periods) => shifted(operand, -periods) }],
  ["TSLEAD", { leastPeriods: 0, build: shifted }],
  ["TSDELTA", window("diff")],
  ["TSDELTAP", window("percent_change")],
  ["TSDELTALOG", window("dlog")],
  ["MOVAVG", window("moving_mean")],
  ["MOVSUM", window("moving_sum")],
  ["LOG", { build: (operand) => call("log", operand) }],
  ["EXP", { build: (operand) => call("exp", operand) }],
  ["ABS", { build: (operand) => call("abs", operand) }],
]);

const OLDER_NAMES: Readonly<Record<string, string>> = { LAG: "TSLAG", DEL: "TSDELTA", MAVE: "MOVAVG", MTOT: "MOVSUM" };

/** Letter case does not count in a function's name. */
export function functionNamed(written: string): Translation | undefined {
  const name = written.toUpperCase();
  return FUNCTIONS.get(OLDER_NAMES[name] ?? name);
}
