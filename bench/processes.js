// Starts each run of the benchmark in a process of its own, with the same environment for every side.

import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "../scripts/project.js";

export const BENCH = join(ROOT, "bench");
export const CACHE = join(ROOT, "node_modules/.cache/duress-bench");

const ENVIRONMENT = {
  ...process.env,
  OPENBLAS_NUM_THREADS: "1",
  OMP_NUM_THREADS: "1",
  MKL_NUM_THREADS: "1",
  NUMBA_CACHE_DIR: join(CACHE, "numba"),
  // Reading extra certificates slows every start of Node, which would make the start-up target easier.
  NODE_EXTRA_CA_CERTS: undefined,
};

/** @typedef {{ wall: number, text: string, notes: string, peak: number }} Ended `notes` is the standard error */

/** @typedef {{ load: number, run: number, wall: number, result: number }} Figures the times are in seconds */

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/** @type {(command: string, args: string[]) => Ended} */
export function start(command, args) {
  const started = performance.now();
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const options = { encoding: "utf8", env: ENVIRONMENT, stdio, maxBuffer: Infinity };
  const { status, error, output } = spawnSync(command, args, options);
  const wall = (performance.now() - started) / 1000;
  if (status !== 0) fail(`${command} ${args.join(" ")} failed:\n${error?.message ?? output[2]}`);
  return { wall, text: output[1], notes: output[2], peak: Number(output[3]) * 1024 };
}

/**
 * Runs a peer, which prints its own figures as JSON.
 * @type {(command: string, args: string[]) => Figures}
 */
export function figuresOf(command, args) {
  const { text, wall } = start(command, args);
  return { ...JSON.parse(text), wall };
}

/**
 * Calls each side in turn, round after round, and gives each side's results under its name.
 * @template T
 * @param {number} rounds
 * @param {Record<string, () => T>} sides
 * @returns {Record<string, T[]>}
 */
export const inTurns = (rounds, sides) => allInTurns(rounds, [sides])[0];

/**
 * The same for several contests. Each round has them all, so that one slow spell of the machine cannot hit every run of a side.
 * @template T
 * @param {number} rounds
 * @param {Record<string, () => T>[]} contests
 * @returns {Record<string, T[]>[]}
 */
export function allInTurns(rounds, contests) {
  const results = contests.map((sides) => Object.fromEntries(Object.keys(sides).map((name) => [name, []])));
  for (let round = 0; round < rounds; round++)
    for (const [at, sides] of contests.entries()) for (const name in sides) results[at][name].push(sides[name]());
  return results;
}
