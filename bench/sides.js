// Starts the two sides of the benchmark, each run in a process of its own, and reads their figures.

import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DIST, ROOT } from "../scripts/project.js";

const BENCH = join(ROOT, "bench");
const CLI = join(DIST, "cli.js");
const PYTHON = process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
const INSTALL = `On Debian or Ubuntu: apt-get install python3-pandas python3-scipy python3-statsmodels libopenblas0
Elsewhere: pip install pandas scipy statsmodels, and set PYTHON to that interpreter.`;

const ENVIRONMENT = {
  ...process.env,
  OPENBLAS_NUM_THREADS: "1",
  OMP_NUM_THREADS: "1",
  MKL_NUM_THREADS: "1",
  // Reading extra certificates slows every start of Node, which would make the start-up target easier.
  NODE_EXTRA_CA_CERTS: undefined,
};

/** Loaded before the executable, this writes the peak resident memory in KiB to descriptor 3. */
const REPORT_PEAK = `data:text/javascript,import { writeSync } from "node:fs";
process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

const DESCRIBE_PEER = `
import numpy, pandas, scipy, pathlib
maps = pathlib.Path("/proc/self/maps")
loaded = maps.read_text() if maps.exists() else "openblas"
print(f"NumPy {numpy.__version__}, SciPy {scipy.__version__}, pandas {pandas.__version__}")
print(any(name in loaded for name in ("openblas", "mkl", "blis")))`;

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * @param {string} command
 * @param {string[]} args
 */
function start(command, args) {
  const started = performance.now();
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  const options = { encoding: "utf8", env: ENVIRONMENT, stdio, maxBuffer: Infinity };
  const { status, error, output } = spawnSync(command, args, options);
  if (status !== 0) fail(`${command} ${args.join(" ")} failed:\n${error?.message ?? output[2]}`);
  return { wall: (performance.now() - started) / 1000, text: output[1], peak: Number(output[3]) * 1024 };
}

/** The versions on the other side. Ends the benchmark, saying what to install, if it could not be fair. */
export function describePeer() {
  const { status, stdout } = spawnSync(PYTHON, ["-c", DESCRIBE_PEER], { encoding: "utf8" });
  if (status !== 0) fail(`The benchmark needs NumPy, SciPy and pandas, which ${PYTHON} lacks.\n${INSTALL}`);
  const [versions, tuned] = stdout.split(/\r?\n/);
  if (tuned !== "True") fail(`NumPy has only the slow reference BLAS, which would flatter Duress.\n${INSTALL}`);
  return versions;
}

export function requireStatsmodels() {
  if (spawnSync(PYTHON, ["-c", "import statsmodels"]).status !== 0)
    fail(`The part "logit" needs statsmodels, which ${PYTHON} lacks.\n${INSTALL}`);
}

/**
 * A folder with the programs and their data, which is generated once for each version of the script that makes it.
 * @param {number} millions of loans
 * @param {string} peer the script's name
 */
export function dataFolder(millions, peer = "peer") {
  const script = join(BENCH, `${peer}.py`);
  const folder = join(ROOT, "node_modules/.cache/duress-bench", `${peer === "peer" ? "" : `${peer}-`}${millions}m`);
  const madeBy = join(folder, "made-by.py");
  if (!existsSync(madeBy) || !readFileSync(madeBy).equals(readFileSync(script))) {
    console.error(`Writing ${millions} million loans to ${folder}`);
    start(PYTHON, [script, "data", folder, String(millions)]);
    writeFileSync(madeBy, readFileSync(script));
  }
  for (const name of readdirSync(BENCH)) if (name.endsWith(".dur")) copyFileSync(join(BENCH, name), join(folder, name));
  return folder;
}

/** @typedef {{ load: number, run: number, result: number, peak?: number }} Figures seconds, and bytes for `peak` */

/** @type {(folder: string, name: string, peer?: string) => Figures} */
export const runPeer = (folder, name, peer = "peer") =>
  JSON.parse(start(PYTHON, [join(BENCH, `${peer}.py`), "run", folder, name]).text);

/** @type {(folder: string, name: string, flags: string[]) => ReturnType<typeof start>} */
const watch = (folder, name, flags) =>
  start(process.execPath, ["--import", REPORT_PEAK, CLI, "run", join(folder, `${name}.dur`), ...flags]);

/** @type {(folder: string, name: string, threads: number) => Figures} */
export function runDuress(folder, name, threads) {
  const { text, peak } = watch(folder, name, ["--threads", String(threads), "--format", "json"]);
  const { timings, outputs } = JSON.parse(text);
  return { ...timings, peak, result: outputs.result.rows[0].value };
}

/**
 * The JSON that a program prints, with these parameters set.
 * @type {(file: string, set: Record<string, string>) => string}
 */
export function runWhole(file, set) {
  const flags = Object.entries(set).flatMap(([name, value]) => ["--set", `${name}=${value}`]);
  return start(process.execPath, [CLI, "run", file, "--format", "json", ...flags]).text;
}

/** `--emit plan` loads the data and stops, so its peak is that of loading. */
export const peakOfLoading = (folder, name) => watch(folder, name, ["--emit", "plan"]).peak;

export const wallOfBareNode = () => start(process.execPath, ["-e", "0"]).wall;
export const wallOfSmallProgram = () => start(process.execPath, [CLI, "run", join(BENCH, "small.dur")]).wall;
