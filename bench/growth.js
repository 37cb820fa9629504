// How time and memory grow: with twenty scenarios, with ten times the loans, and with ten times the paths.

import { peakOfLoading, runDuress } from "./duress.js";
import { inTurns } from "./processes.js";
import { dataFolder } from "./python.js";
import { best, disagree, megabytes, peak, ratio } from "./rows.js";

/** @typedef {import("./duress.js").Run} Run */
/** @typedef {import("./rows.js").Row} Row */

const MOST_ROUNDS = 3;
const SINGLE = "fine";

/** A loan has six columns, each counted as a double, and the quantile needs one double for each path. */
const BYTES_PER_LOAN = 6 * Float64Array.BYTES_PER_ELEMENT;
const BYTES_PER_PATH = Float64Array.BYTES_PER_ELEMENT;

/** Time and memory may both grow by a tenth more than the work. */
const TIME = { most: 11 };
const MEMORY = { most: 1.1, show: megabytes };

/**
 * The mean of ten runs in a row. The best single run would dodge slow spells that one ten times as long cannot.
 * @type {(run: () => Run) => Pick<Run, "load" | "run" | "peak">}
 */
function meanOfTen(run) {
  const runs = Array.from({ length: 10 }, run);
  const mean = (key) => runs.reduce((sum, one) => sum + one[key], 0) / runs.length;
  return { load: mean("load"), run: mean("run"), peak: peak(runs) };
}

/** @type {(rounds: number) => Row[]} */
export function scenarios(rounds) {
  const folder = dataFolder(1);
  const { all, single } = inTurns(rounds, {
    all: () => runDuress(folder, "scenarios", 1),
    single: () => runDuress(folder, "scenarios", 1, ["--scenario", SINGLE]),
  });
  const [among, alone] = [all[0].results[SINGLE], single[0].result];
  if (among !== alone) disagree(`scenarios: "${SINGLE}" gives ${among} among the others, and ${alone} alone`);
  const times = [all, single].map((runs) => Math.min(...runs.map(({ compile, run }) => compile + run)));
  return [ratio("20 scenarios / 1: compile and run", times, { most: 3 })];
}

/** @type {(rounds: number) => Row[]} */
export function moreLoans(rounds) {
  const [million, tenMillion] = [dataFolder(1), dataFolder(10)];
  const { small, large } = inTurns(Math.min(rounds, MOST_ROUNDS), {
    small: () => meanOfTen(() => runDuress(million, "book", 1)),
    large: () => runDuress(tenMillion, "book", 1),
  });
  const loading = [peakOfLoading(tenMillion, "book"), 10e6 * BYTES_PER_LOAN];
  return [
    ratio("10M loans: load / that of 1M", [best(large, "load"), best(small, "load")], TIME),
    ratio("10M loans: run / that of 1M", [best(large), best(small)], TIME),
    ratio("10M loans: added memory / added columns", [peak(large) - peak(small), 9e6 * BYTES_PER_LOAN], MEMORY),
    ratio("10M loans: memory of load / columns", loading, { most: 1.5, show: megabytes }),
  ];
}

/** @type {(rounds: number) => Row[]} */
export function morePaths(rounds) {
  const folder = dataFolder(1);
  const { small, large } = inTurns(Math.min(rounds, MOST_ROUNDS), {
    small: () => meanOfTen(() => runDuress(folder, "paths", 1)),
    large: () => runDuress(folder, "paths", 1, ["--paths", "10000000"]),
  });
  return [
    ratio("10M paths: run / that of 1M", [best(large), best(small)], TIME),
    ratio("10M paths: added memory / added values", [peak(large) - peak(small), 9e6 * BYTES_PER_PATH], MEMORY),
  ];
}
