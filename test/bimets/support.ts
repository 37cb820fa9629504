// Translates small bimets models against a database that is held in memory.

import { translateBimets } from "../../compiler/bimets/translate.js";
import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { describeFile } from "../../runtime/data/read/index.js";
import { fileOf } from "../../runtime/files.js";
import type { RunResult } from "../../runtime/result.js";
import { run } from "../support.js";

export const YEARS = [2016, 2017, 2018, 2019, 2020, 2021, 2022, 2023, 2024];
/** The horizon is 2020..2022, which these rows hold. */
export const ROWS = [4, 5, 6];

export const SERIES = {
  a: [1.5, 2.25, 1.75, 3, 2.5, 4, 3.25, 5, 4.5],
  b: [7, 6, 8, 5.5, 3, 4, 2, 9, 6.5],
  c: [0.5, -1, 2, 0.25, -0.5, 0, 1.5, -2, 1],
  y: [10, 11, 13, 12, 14, 15.5, 15, 17, 18],
};

export const csvOf = (series: Record<string, number[]>): string =>
  [
    ["year", ...Object.keys(series)],
    ...YEARS.map((year, row) => [year, ...Object.values(series).map((values) => values[row])]),
  ].join("\n");

export interface Options {
  readonly data?: string;
  readonly track?: boolean;
}

export const modelOf = (...lines: string[]): string => ["MODEL", ...lines, "END"].join("\n");

/** One identity of `y`. */
export const identity = (equation: string, condition?: string): string =>
  `IDENTITY> y\n${condition ? `IF> ${condition}\n` : ""}EQ> ${equation}`;

export async function translate(text: string, { data = csvOf(SERIES), track = false }: Options = {}): Promise<string> {
  const description = await describeFile(fileOf("data.csv", new TextEncoder().encode(data)), {});
  const database = { ...description, name: "data.csv", path: "data.csv" };
  return translateBimets({ path: "model.mdl", text }, database, { frequency: 1, first: 2020, last: 2022 }, track);
}

/** The lines inside `solve`, without its margin. */
export const equationsOf = async (...lines: string[]): Promise<string> =>
  /^solve \{\n(.*?)\n\}$/ms.exec(await translate(modelOf(...lines)))![1].replace(/^ {2}/gm, "");

export async function runModel(text: string, options: Options = {}, addition = ""): Promise<RunResult> {
  return run((await translate(text, options)) + addition, { files: { "data.csv": options.data ?? csvOf(SERIES) } });
}

export async function refusalOf(text: string, options?: Options): Promise<readonly Diagnostic[]> {
  const failure = await translate(text, options).then(
    () => new Error("the model was translated"),
    (thrown) => thrown,
  );
  if (!(failure instanceof DuressError)) throw failure;
  return failure.diagnostics;
}
