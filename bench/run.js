// The benchmark: Duress beside NumPy and pandas, in turns and in one run, so that both meet the same machine. It prints
// Markdown, and fails only if results disagree. docs/performance.md gives the method.

import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { editor } from "./editor.js";
import { markdownTable } from "./markdown.js";
import {
  dataFolder,
  describePeer,
  fail,
  peakOfLoading,
  requireStatsmodels,
  runDuress,
  runPeer,
  wallOfBareNode,
  wallOfSmallProgram,
} from "./sides.js";
import { solvers } from "./solvers.js";
import { typing } from "./typing.js";

/** The two sides draw different numbers, so their quantiles may differ by four standard errors of a difference. */
const samplingError = (relativeDeviation) => 4 * Math.SQRT2 * relativeDeviation;

/** The relative difference allowed in each result. The standard deviations are those of the result over 40 seeds. */
const TOLERANCES = { book: 1e-10, paths: samplingError(0.0035), copula: samplingError(0.0067) };

const LOGIT_TOLERANCE = 1e-9;

/** A loan has six columns, and every column is held as doubles. */
const BYTES_PER_LOAN = 6 * Float64Array.BYTES_PER_ELEMENT;
const PARTS = [...Object.keys(TOLERANCES), "logit", "start-up", "ten-million", "solvers", "editor", "typing"];
const USAGE = `usage: npm run bench -- [--rounds N] [${PARTS.join("] [")}]`;

const seconds = (value) => `${value.toFixed(3)} s`;
const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

/**
 * Calls each side in turn, round after round.
 * @template T
 * @param {number} rounds
 * @param {(() => T)[]} sides
 * @returns {T[][]} for each side, its results
 */
function inTurns(rounds, sides) {
  const results = Array.from({ length: rounds }, () => sides.map((side) => side()));
  return sides.map((_, at) => results.map((round) => round[at]));
}

const best = (runs, key) => Math.min(...runs.map((run) => run[key]));
const peak = (runs) => Math.max(...runs.map((run) => run.peak));

/** @returns {import("./markdown.js").Row} */
function ratio(measure, [top, bottom], { most, least, show = seconds } = {}) {
  const value = top / bottom;
  const target = most ? `≤ ${most}` : least ? `≥ ${least}` : undefined;
  return {
    measure,
    from: `${show(top)} / ${show(bottom)}`,
    figure: value.toFixed(2),
    target,
    met: most ? value <= most : value >= least,
  };
}

function workload(name, rounds) {
  const folder = dataFolder(1);
  const [peer, one, two] = inTurns(rounds, [
    () => runPeer(folder, name),
    () => runDuress(folder, name, 1),
    () => runDuress(folder, name, 2),
  ]);
  const ours = [...one, ...two];
  const [{ result }, { result: expected }] = [ours[0], peer[0]];
  const difference = Math.abs(result / expected - 1);
  const repeatable = ours.every((run) => run.result === result);
  const agrees = difference <= TOLERANCES[name];
  if (!repeatable)
    console.error(`${name}: the result differs between runs: ${ours.map((run) => run.result).join(", ")}`);
  if (!agrees || !repeatable) process.exitCode = 1;
  return [
    ratio(`${name}: run, Duress / NumPy`, [best(one, "run"), best(peer, "run")], { most: 1 }),
    ratio(`${name}: run, 1 thread / 2`, [best(one, "run"), best(two, "run")], { least: 1.6 }),
    ...(name === "book"
      ? [ratio("book: load, Duress / pandas", [best(one, "load"), best(peer, "load")], { most: 1 })]
      : []),
    {
      measure: `${name}: peak memory`,
      from: "",
      figure: megabytes(peak(ours)),
      target: "< 500 MB",
      met: peak(ours) < 500e6,
    },
    {
      measure: `${name}: relative difference from NumPy`,
      from: `${result.toPrecision(6)}, ${expected.toPrecision(6)}`,
      figure: difference.toExponential(1),
      target: `≤ ${TOLERANCES[name].toExponential(1)}`,
      met: agrees && repeatable,
    },
  ];
}

function logit(rounds) {
  requireStatsmodels();
  const folder = dataFolder(1, "logit");
  const [peer, ours] = inTurns(rounds, [() => runPeer(folder, "logit", "logit"), () => runDuress(folder, "logit", 1)]);
  const difference = Math.max(...ours.map(({ result }) => Math.abs(result / peer[0].result - 1)));
  if (!(difference <= LOGIT_TOLERANCE)) process.exitCode = 1;
  return [
    ratio("logit: run, Duress / statsmodels", [best(ours, "run"), best(peer, "run")], { most: 1 }),
    { measure: "logit: peak memory", from: "", figure: megabytes(peak(ours)) },
    {
      measure: "logit: relative difference",
      from: `statsmodels ${peer[0].version}`,
      figure: difference.toExponential(1),
      target: `≤ ${LOGIT_TOLERANCE.toExponential(1)}`,
      met: difference <= LOGIT_TOLERANCE,
    },
  ];
}

function startUp(rounds) {
  const [bare, ours] = inTurns(3 * rounds, [wallOfBareNode, wallOfSmallProgram]).map((walls) => Math.min(...walls));
  return [
    ratio("ten lines / (3 × `node -e 0` + 0.15 s)", [ours, 3 * bare + 0.15], { most: 1 }),
    ratio("ten lines / `node -e 0`", [ours, bare]),
  ];
}

function tenMillion(rounds) {
  const folders = [dataFolder(1), dataFolder(10)];
  const [small, large] = inTurns(
    Math.min(rounds, 3),
    folders.map((folder) => () => runDuress(folder, "book", 1)),
  );
  const columns = 10e6 * BYTES_PER_LOAN;
  return [
    ratio("10M loans: load / that of 1M", [best(large, "load"), best(small, "load")], { most: 12 }),
    ratio("10M loans: run / that of 1M", [best(large, "run"), best(small, "run")], { most: 12 }),
    ratio("10M loans: memory of load / columns", [peakOfLoading(folders[1], "book"), columns], {
      most: 1.5,
      show: megabytes,
    }),
    ratio("10M loans: memory of run / columns", [peak(large), columns], { show: megabytes }),
  ];
}

function rowsOf(part, rounds) {
  console.error(`Measuring ${part}`);
  if (part === "editor") return editor(rounds);
  if (part === "typing") return typing(rounds);
  if (part === "logit") return logit(rounds);
  if (part === "solvers") return solvers(rounds);
  return part === "start-up" ? startUp(rounds) : part === "ten-million" ? tenMillion(rounds) : workload(part, rounds);
}

function readArguments() {
  try {
    return parseArgs({ options: { rounds: { type: "string", default: "5" } }, allowPositionals: true });
  } catch {
    return fail(USAGE);
  }
}

const { values, positionals } = readArguments();
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1 || positionals.some((part) => !PARTS.includes(part))) fail(USAGE);
const versions = describePeer();
const rows = [];
for (const part of positionals.length > 0 ? positionals : PARTS) rows.push(...(await rowsOf(part, rounds)));
console.log(`${cpus()[0].model.trim()}, ${availableParallelism()} cores; best of ${rounds}.`);
console.log(`Node ${process.versions.node}; ${versions}.\n\n${markdownTable(rows)}`);
