// The C side of the benchmark: builds the twins in c/ for this machine, and makes sure that their loops are vectorised.

import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BENCH, CACHE, fail, figuresOf, start } from "./processes.js";

const SOURCES = join(BENCH, "c");
const TWINS = join(CACHE, "twins");

export const GCC = process.env.GCC ?? "gcc";
export const IN_C = ["book", "paths", "copula"];

export const FLAGS = [
  "-O3",
  "-march=native",
  "-funroll-loops",
  // Without these two, a square root or a choice keeps a loop scalar. Unlike -ffast-math, they reorder nothing.
  "-fno-math-errno",
  "-fno-trapping-math",
  // Jamming spills the generator's state from the registers, which doubles the time of `copula`.
  "-fno-loop-unroll-and-jam",
  ...(process.arch === "x64" ? ["-mprefer-vector-width=512"] : []),
];

/**
 * The loops marked `// vectorised` that gcc's report does not name, as FILE:LINE.
 * @type {(report: string) => string[]}
 */
export function scalarLoops(report) {
  const marked = readdirSync(SOURCES).flatMap((file) =>
    readFileSync(join(SOURCES, file), "utf8")
      .split(/\r?\n/)
      .flatMap((line, at) => (line.endsWith("// vectorised") ? [`${file}:${at + 1}`] : [])),
  );
  const vectorised = report.split("\n").filter((line) => line.includes("loop vectorized"));
  return marked.filter((place) => !vectorised.some((line) => line.includes(`${place}:`)));
}

/** Gives the compiler's name and version. Ends the benchmark, saying why, if the twins would not be the limit. */
export function buildTwins() {
  const { status, stdout } = spawnSync(GCC, ["-dumpfullversion"], { encoding: "utf8" });
  if (status !== 0)
    fail(`The benchmark needs GNU gcc, and ${GCC} is missing or another compiler.
On Debian or Ubuntu: apt-get install gcc libc6-dev
Elsewhere: install it, and set GCC to its command.`);
  mkdirSync(CACHE, { recursive: true });
  const files = readdirSync(SOURCES).flatMap((file) => (file.endsWith(".c") ? [join(SOURCES, file)] : []));
  const scalar = scalarLoops(start(GCC, [...FLAGS, "-fopt-info-vec-optimized", ...files, "-lm", "-o", TWINS]).notes);
  if (scalar.length > 0) fail(`gcc did not vectorise ${scalar.join(", ")} in bench/c, which would flatter Duress.`);
  return `gcc ${stdout.trim()}`;
}

/** @type {(folder: string, name: string) => import("./processes.js").Figures} */
export const runC = (folder, name) => figuresOf(TWINS, [folder, name]);
