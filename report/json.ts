// A result as JSON: as an object for the API, and as the same thing in lines of text, which can be of any number.

import type { Manifest, Output, RunResult, Value } from "../runtime/result.js";
import { advance, cellsOf, isShown } from "./cells.js";

/** One cell, with its label under the name of each dimension. */
export interface JsonRow {
  readonly scenario: string;
  readonly value: Value;
  readonly [dimension: string]: Value;
}

export interface JsonOutput {
  /** Empty for a plain number. */
  readonly unit: string;
  readonly dims: readonly string[];
  readonly rows: readonly JsonRow[];
}

export interface JsonResult {
  readonly outputs: Readonly<Record<string, JsonOutput>>;
  readonly checks: readonly { readonly name: string; readonly scenario: string; readonly passed: boolean }[];
  readonly timings: RunResult["timings"];
  readonly manifest: Manifest;
}

export const verdictsOf = ({ checks }: RunResult): JsonResult["checks"] =>
  checks.map(({ name, scenario, passed }) => ({ name, scenario, passed }));

function jsonOutput(output: Output): JsonOutput {
  const { dims } = output;
  const rows = output.series.flatMap((series) =>
    Array.from(cellsOf(series), ({ labels, value }) => ({
      scenario: series.scenario,
      ...Object.fromEntries(dims.map((name, at) => [name, labels[at]])),
      value,
    })),
  );
  return { unit: output.unit, dims, rows };
}

/** What `duress run --format json` prints. */
export function toJson(result: RunResult): JsonResult {
  const outputs = Object.fromEntries(result.outputs.map((output) => [output.name, jsonOutput(output)]));
  return { outputs, checks: verdictsOf(result), timings: result.timings, manifest: result.manifest };
}

const json = (value: unknown): string => JSON.stringify(value);

/** So many rows are joined into one piece of text. */
const ROWS_A_PIECE = 256;
const ROW_INDENT = "      ";

/** The rows as an array with one a line, so that two results can be compared line by line. */
function* rowsText({ dims, series: all }: Output): Generator<string> {
  const keys = dims.map(json);
  let text = "";
  let count = 0;
  for (const { scenario, labels, values } of all) {
    const start = `\n${ROW_INDENT}  { "scenario": ${json(scenario)}, `;
    const members = labels.map((own, at) => own.map((label) => `${keys[at]}: ${json(label)}, `));
    const positions = labels.map(() => 0);
    for (let cell = 0; cell < values.length; cell++, advance(positions, labels)) {
      const value = values[cell];
      if (!isShown(value)) continue;
      text += (count > 0 ? "," : "[") + start;
      for (let at = 0; at < members.length; at++) text += members[at][positions[at]];
      text += `"value": ${Number.isFinite(value) ? value : json(value)} }`;
      if (++count % ROWS_A_PIECE > 0) continue;
      yield text;
      text = "";
    }
  }
  yield count > 0 ? `${text}\n${ROW_INDENT}]` : "[]";
}

/** The text of `toJson(result)`, piece by piece. */
export function* jsonText(result: RunResult): Generator<string> {
  yield '{\n  "outputs": {';
  for (const [at, output] of result.outputs.entries()) {
    yield `${at > 0 ? "," : ""}\n    ${json(output.name)}: {\n      "unit": ${json(output.unit)},\n`;
    yield `      "dims": [${output.dims.map(json).join(", ")}],\n      "rows": `;
    yield* rowsText(output);
    yield "\n    }";
  }
  yield '\n  },\n  "checks": ';
  const checks = verdictsOf(result).map(
    ({ name, scenario, passed }) => `{ "name": ${json(name)}, "scenario": ${json(scenario)}, "passed": ${passed} }`,
  );
  yield checks.length > 0 ? `[\n    ${checks.join(",\n    ")}\n  ]` : "[]";
  const nested = (value: object): string => JSON.stringify(value, null, 2).replaceAll("\n", "\n  ");
  yield `,\n  "timings": ${nested(result.timings)},\n  "manifest": ${nested(result.manifest)}\n}\n`;
}
