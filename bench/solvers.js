// The solvers' part of the benchmark, on the public files: FRB/US from its bimets text, and interbank clearing. Each
// time is that of whole processes, the import included.

import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { clearing, frbusRateRise, frbusStochastic, PUBLIC, REPORTED } from "../test/references/setups.js";
import { runWhole } from "./duress.js";
import { allInTurns } from "./processes.js";
import { best } from "./rows.js";

/** @typedef {import("./rows.js").Row} Row */
/** @typedef {Record<string, { rows: { scenario: string, t?: string, value: number }[] }>} Outputs */

/** bimets' seconds are those recorded with the public files, at the fast end of their range. */
const FRBUS = [
  {
    name: "FRB/US shock",
    setup: frbusRateRise,
    bimets: 3,
    share: 1 / 3,
    scenario: "rate_rise",
    reference: "ref-rff-100bp.csv",
    columns: REPORTED.map((name) => [name, `${name}_shock`]),
    tolerance: 1e-7,
  },
  {
    name: "FRB/US 1,000 paths",
    setup: frbusStochastic,
    bimets: 14,
    share: 1 / 10,
    scenario: "stochastic",
    reference: "ref-stochastic-summary.csv",
    columns: REPORTED.flatMap((name) => [`${name}_mean`, `${name}_sd`]).map((name) => [name, name]),
    tolerance: 1e-5,
  },
];

/** @typedef {{ wall: number, outputs: Outputs }} Run */

/**
 * Writes the set-up afresh, and runs it.
 * @param {(folder: string) => import("../test/references/setups.js").Setup} setup
 * @param {string} [scenario] by default all
 * @returns {Run}
 */
function runAfresh(setup, scenario) {
  const folder = mkdtempSync(join(tmpdir(), "duress-bench-"));
  try {
    const started = performance.now();
    const { file, set } = setup(folder);
    const text = runWhole(file, set, scenario);
    return { wall: (performance.now() - started) / 1000, outputs: JSON.parse(text).outputs };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** @type {(outputs: Outputs, workload: (typeof FRBUS)[number]) => number} */
function largestDifference(outputs, { scenario, reference, columns }) {
  const lines = readFileSync(`${PUBLIC}frbus/${reference}`, "utf8").trim().split(/\r?\n/);
  const [headers, ...records] = lines.map((line) => line.split(","));
  const differences = columns.flatMap(([output, header]) => {
    const rows = outputs[output].rows.filter((row) => row.scenario === scenario);
    return records.map((record, at) => Math.abs(rows[at].value / Number(record[headers.indexOf(header)]) - 1));
  });
  return Math.max(...differences);
}

/** @type {(workload: (typeof FRBUS)[number], runs: Record<string, Run[]>) => Row[]} */
function frbus(workload, runs) {
  const { name, bimets, share, tolerance } = workload;
  const [wall, both] = [best(runs.alone, "wall"), best(runs.both, "wall")];
  const difference = largestDifference(runs.alone[0].outputs, workload);
  if (!(difference <= tolerance)) process.exitCode = 1;
  return [
    {
      measure: `${name}: Duress / bimets`,
      from: `${wall.toFixed(3)} s / ${bimets} s, not from this run`,
      figure: (wall / bimets).toFixed(2),
      target: `≤ ${share.toFixed(2)}`,
      met: wall <= share * bimets,
    },
    {
      measure: `${name}: with the baseline too`,
      from: `${both.toFixed(3)} s / ${bimets} s`,
      figure: (both / bimets).toFixed(2),
    },
    {
      measure: `${name}: relative difference`,
      from: "bimets' saved results",
      figure: difference.toExponential(1),
      target: `≤ ${tolerance.toExponential(1)}`,
      met: difference <= tolerance,
    },
  ];
}

/** @type {(rounds: number) => Row[]} */
export function solvers(rounds) {
  if (!existsSync(PUBLIC)) {
    console.error("solvers: skipped, because ../shared/public is absent");
    return [];
  }
  const [{ network }, ...models] = allInTurns(rounds, [
    { network: () => runAfresh(clearing) },
    ...FRBUS.map(({ setup, scenario }) => ({ alone: () => runAfresh(setup, scenario), both: () => runAfresh(setup) })),
  ]);
  const [wall, { outputs }] = [best(network, "wall"), network[0]];
  const failures = (name) => outputs[name].rows.find(({ scenario }) => scenario === "crash").value;
  return [
    ...FRBUS.flatMap((workload, at) => frbus(workload, models[at])),
    {
      measure: "clearing of 4,548 banks",
      from: `${failures("failed_at_once")} failures grow to ${failures("failed")}`,
      figure: `${wall.toFixed(3)} s`,
    },
  ];
}
