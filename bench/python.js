// The Python side of the benchmark: the scripts that write the data, and the twins in NumPy, Numba and statsmodels.

import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { BENCH, CACHE, fail, figuresOf, start } from "./processes.js";

/** @typedef {import("./processes.js").Figures} Figures */

export const PYTHON = process.env.PYTHON ?? (existsSync("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

/** The workloads whose NumPy twins are in peer.py. */
const IN_PEER = ["book", "paths", "copula"];

const NAMES = { numpy: "NumPy", scipy: "SciPy", numba: "Numba" };

const HAS_TUNED_BLAS = `
import numpy, pathlib, sys
maps = pathlib.Path("/proc/self/maps")
loaded = maps.read_text() if maps.exists() else "openblas"
sys.exit(not any(name in loaded for name in ("openblas", "mkl", "blis")))`;

/** @type {(modules: string[]) => string} */
const howToInstall = (modules) =>
  `On Debian or Ubuntu: apt-get install ${modules.map((name) => `python3-${name}`).join(" ")} libopenblas0
Elsewhere: pip install ${modules.join(" ")}, and set PYTHON to that interpreter.`;

/**
 * The modules' names and versions. Ends the benchmark, saying what to install, if it could not run or not be fair.
 * @type {(modules: string[]) => string[]}
 */
export function requireModules(modules) {
  const ask = (code) => spawnSync(PYTHON, ["-c", code], { encoding: "utf8" });
  const answers = modules.map((name) => ask(`import ${name}; print(${name}.__version__)`));
  const missing = modules.filter((_, at) => answers[at].status !== 0);
  if (missing.length > 0)
    fail(`The benchmark needs ${missing.join(", ")}, which ${PYTHON} lacks.\n${howToInstall(missing)}`);
  if (modules.includes("numpy") && ask(HAS_TUNED_BLAS).status !== 0)
    fail(`NumPy has only the slow reference BLAS, which would flatter Duress.\n${howToInstall(["numpy"])}`);
  return modules.map((name, at) => `${NAMES[name] ?? name} ${answers[at].stdout.trim()}`);
}

/**
 * A folder with the programs and their data, which is generated once for each version of the script that makes it.
 * @param {number} millions of loans
 * @param {string} maker the script's path in bench/
 */
export function dataFolder(millions, maker = "peer.py") {
  const script = join(BENCH, maker);
  const folder = join(CACHE, maker === "logit.py" ? `logit-${millions}m` : `${millions}m`);
  const madeBy = join(folder, `made-by-${basename(maker)}`);
  if (!existsSync(madeBy) || !readFileSync(madeBy).equals(readFileSync(script))) {
    console.error(`Writing the data of ${maker} to ${folder}`);
    start(PYTHON, [script, "data", folder, String(millions)]);
    writeFileSync(madeBy, readFileSync(script));
  }
  for (const name of readdirSync(BENCH)) if (name.endsWith(".dur")) copyFileSync(join(BENCH, name), join(folder, name));
  return folder;
}

/** @type {(name: string) => string} */
export const workloadFolder = (name) => dataFolder(1, IN_PEER.includes(name) ? "peer.py" : "peers/inputs.py");

/** @type {(folder: string, name: string) => Figures} */
export const runNumPy = (folder, name) =>
  IN_PEER.includes(name)
    ? figuresOf(PYTHON, [join(BENCH, "peer.py"), "run", folder, name])
    : figuresOf(PYTHON, [join(BENCH, "peers/run.py"), "numpy", folder, name]);

/** @type {(folder: string, name: string) => Figures} */
export const runNumba = (folder, name) => figuresOf(PYTHON, [join(BENCH, "peers/run.py"), "numba", folder, name]);

/** @type {(folder: string) => Figures} */
export const runStatsmodels = (folder) => figuresOf(PYTHON, [join(BENCH, "logit.py"), "run", folder]);
