// The benchmark: Duress beside NumPy, Numba and C, in turns and in one run, so that all meet the same machine. It
// prints Markdown, and fails only if results disagree. docs/performance.md gives the method.

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { buildTwins, IN_C } from "./c.js";
import { editor } from "./editor.js";
import { moreLoans, morePaths, scenarios } from "./growth.js";
import { logit } from "./logit.js";
import { listOf, markdownTable } from "./markdown.js";
import { fail } from "./processes.js";
import { requireModules } from "./python.js";
import { solvers } from "./solvers.js";
import { startUp } from "./start-up.js";
import { typing } from "./typing.js";
import { matrixOf, measure, otherRowsOf, profilesOf, WORKLOADS } from "./workloads.js";

const DATA = ["numpy", "scipy", "pandas"];

/** Each part, with the Python modules that it needs. A workload has no rows of its own, but a column of the matrix. */
const PARTS = {
  ...Object.fromEntries(WORKLOADS.map((name) => [name, { modules: [...DATA, "numba"] }])),
  scenarios: { rows: scenarios, modules: DATA },
  "more-loans": { rows: moreLoans, modules: DATA },
  "more-paths": { rows: morePaths, modules: DATA },
  logit: { rows: logit, modules: [...DATA, "statsmodels"] },
  "start-up": { rows: startUp, modules: [] },
  solvers: { rows: solvers, modules: [] },
  editor: { rows: editor, modules: [] },
  typing: { rows: typing, modules: [] },
};

const USAGE = `usage: npm run bench -- [--rounds N] [${Object.keys(PARTS).join("] [")}]`;

function readArguments() {
  try {
    return parseArgs({ options: { rounds: { type: "string", default: "5" } }, allowPositionals: true });
  } catch {
    return fail(USAGE);
  }
}

const { values, positionals } = readArguments();
const rounds = Number(values.rounds);
const parts = positionals.length > 0 ? [...new Set(positionals)] : Object.keys(PARTS);
if (!Number.isInteger(rounds) || rounds < 1 || parts.some((part) => !Object.hasOwn(PARTS, part))) fail(USAGE);

const versions = [
  `Node ${process.versions.node}`,
  ...requireModules([...new Set(parts.flatMap((part) => PARTS[part].modules))]),
  ...(parts.some((part) => IN_C.includes(part)) ? [buildTwins()] : []),
];
const workloads = parts.filter((part) => WORKLOADS.includes(part));
if (workloads.length > 0) console.error(`Measuring ${workloads.join(", ")}`);
const measured = measure(workloads, rounds);
const rows = otherRowsOf(measured);
for (const part of parts.filter((one) => !workloads.includes(one))) {
  console.error(`Measuring ${part}`);
  rows.push(...(await PARTS[part].rows(rounds)));
}

console.log(`${cpus()[0].model.trim()}, ${availableParallelism()} cores; best of ${rounds}.\n${versions.join(", ")}.`);
if (measured.length > 0) console.log(`\n${markdownTable(matrixOf(measured))}`);
if (rows.length > 0) console.log(`\n${markdownTable(listOf(rows))}`);
if (measured.length > 0) console.log(`\n${markdownTable(profilesOf(measured))}`);
