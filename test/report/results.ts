// Results made by hand, so that the writers meet labels and shapes that a program would need many lines to give.

import { toFile, type FileFormat, type Output, type RunResult, type Value } from "../../api/node.js";

type Series = [labels: string[][], values: (Value | undefined)[]];

export function output(name: string, dims: string[], scenarios: Record<string, Series>, unit = ""): Output {
  const series = Object.entries(scenarios).map(([scenario, [labels, values]]) => ({
    scenario,
    labels,
    values: values.every((value) => typeof value === "number") ? Float64Array.from(values) : values,
  }));
  return { name, unit, dims, series };
}

export const resultOf = (...outputs: Output[]): RunResult => ({
  outputs,
  checks: [{ name: "solvent", scenario: "baseline", passed: false }],
  warnings: [],
  timings: { compile: 0, load: 0, run: 0 },
  manifest: {
    format: 1,
    version: "1.2.3",
    seed: 7,
    paths: 100,
    parameters: { lgd: "-60%" },
    files: { "main.dur": "ab12" },
  },
});

export const numbered = (count: number): string[] => Array.from({ length: count }, (_, at) => String(at + 1));

export async function bytesOf(result: RunResult, format: FileFormat): Promise<Buffer> {
  const blocks: Uint8Array[] = [];
  for await (const block of toFile(result, format)) blocks.push(block);
  return Buffer.concat(blocks);
}

/** Scenarios with different labels, a cell left out, text that looks like a formula, and values of every kind. */
export const MIXED = resultOf(
  output(
    "loss",
    ["bank", "t"],
    {
      baseline: [
        [
          ["=1+1", 'Crédit "A", <b>'],
          ["2026", "2027"],
        ],
        [1234.5, -0.1 - 0.2, NaN, 1e-9],
      ],
      severe: [
        [["-5"], ["2026", "2027"]],
        [3, 4],
      ],
    },
    "mEUR",
  ),
  output("safe", ["unit"], { baseline: [[["x", "y"]], [true, undefined]], severe: [[["y", "x"]], [false, true]] }),
  output("worst", [], { baseline: [[], ["@home"]], severe: [[], ["2027"]] }),
);
