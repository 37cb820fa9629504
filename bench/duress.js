// Duress's side of the benchmark: the built executable, run as a user runs it.

import { join } from "node:path";
import { DIST } from "../scripts/project.js";
import { start } from "./processes.js";

const CLI = join(DIST, "cli.js");

/** Loaded before the executable, this writes the peak resident memory in KiB to descriptor 3. */
const REPORT_PEAK = `data:text/javascript,import { writeSync } from "node:fs";
process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

/**
 * @typedef {import("./processes.js").Figures & { compile: number, peak: number, results: Record<string, number> }} Run
 *   `peak` is in bytes, `results` has each scenario's result, and `result` is the first of them
 */

/** @type {(folder: string, name: string, flags: string[]) => import("./processes.js").Ended} */
const watch = (folder, name, flags) =>
  start(process.execPath, ["--import", REPORT_PEAK, CLI, "run", join(folder, `${name}.dur`), ...flags]);

/** @type {(folder: string, name: string, threads: number, flags?: string[]) => Run} */
export function runDuress(folder, name, threads, flags = []) {
  const { text, peak, wall } = watch(folder, name, ["--threads", String(threads), "--format", "json", ...flags]);
  const { timings, outputs } = JSON.parse(text);
  const results = Object.fromEntries(outputs.result.rows.map(({ scenario, value }) => [scenario, value]));
  return { ...timings, wall, peak, results, result: outputs.result.rows[0].value };
}

/**
 * The JSON that a program prints, with these parameters set.
 * @type {(file: string, set: Record<string, string>, scenario?: string) => string}
 */
export function runWhole(file, set, scenario) {
  const flags = Object.entries(set).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  const chosen = scenario ? ["--scenario", scenario] : [];
  return start(process.execPath, [CLI, "run", file, "--format", "json", ...flags, ...chosen]).text;
}

/**
 * `--emit plan` loads the data and stops, so its peak is that of loading.
 * @type {(folder: string, name: string) => number}
 */
export const peakOfLoading = (folder, name) => watch(folder, name, ["--emit", "plan"]).peak;

/**
 * A plain `duress run`, with nothing loaded to watch it.
 * @type {(path: string, flags?: string[], nodeFlags?: string[]) => import("./processes.js").Ended}
 */
export const runPlainly = (path, flags = [], nodeFlags = []) =>
  start(process.execPath, [...nodeFlags, CLI, "run", path, ...flags]);
