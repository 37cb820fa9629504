// The five workloads, each in Duress on one thread and on two, in NumPy, in Numba and, for three of them, in C.

import { join } from "node:path";
import { IN_C, runC } from "./c.js";
import { runDuress, runPlainly } from "./duress.js";
import { allInTurns } from "./processes.js";
import { profileOf, sharesOf } from "./profile.js";
import { runNumba, runNumPy, workloadFolder } from "./python.js";
import { best, difference, disagree, meets, megabytes, peak, ratio, seconds, targetOf } from "./rows.js";

/** @typedef {import("./processes.js").Figures} Figures */
/** @typedef {import("./duress.js").Run} Run */
/**
 * @typedef {{ name: string, numpy: Figures[], numba: Figures[], c?: Figures[], one: Run[], two: Run[],
 *   whole?: { wall: number }[], shares: [name: string, share: number][] }} Measured
 */

/** Sides that draw different numbers may differ by four standard errors of a difference. */
const samplingError = (relativeDeviation) => 4 * Math.SQRT2 * relativeDeviation;

const ROUNDING = 1e-10;

/** The relative difference allowed in each result. The standard deviations are those of the result over 40 seeds. */
export const TOLERANCES = {
  book: ROUNDING,
  paths: samplingError(0.0035),
  copula: samplingError(0.0067),
  clearing: samplingError(0.027),
  migration: ROUNDING,
};

export const WORKLOADS = Object.keys(TOLERANCES);

/** The workloads that a second thread must speed up. */
const SCALING = ["book", "paths", "copula"];

/** @type {(name: string) => Record<string, () => unknown>} */
function sidesOf(name) {
  const folder = workloadFolder(name);
  const path = join(folder, `${name}.dur`);
  return {
    numpy: () => runNumPy(folder, name),
    numba: () => runNumba(folder, name),
    ...(IN_C.includes(name) && { c: () => runC(folder, name) }),
    one: () => runDuress(folder, name, 1),
    two: () => runDuress(folder, name, 2),
    ...(name === "book" && { whole: () => runPlainly(path, ["--threads", "2"]) }),
    profiles: () => profileOf(path),
  };
}

/** @type {(names: string[], rounds: number) => Measured[]} */
export function measure(names, rounds) {
  return allInTurns(rounds, names.map(sidesOf)).map(({ profiles, ...runs }, at) => {
    const measured = { name: names[at], ...runs, shares: sharesOf(profiles) };
    for (const message of disagreements(measured)) disagree(message);
    return measured;
  });
}

/** @type {(measured: Measured) => string[]} */
export function disagreements({ name, numpy, numba, c = [], one, two }) {
  const [ours, expected] = [[...one, ...two], numpy[0].result];
  const results = (runs) => [...new Set(runs.map(({ result }) => result))];
  const messages = Object.entries({ Duress: ours, Numba: numba, C: c })
    .filter(([, runs]) => !(difference(runs, expected) <= TOLERANCES[name]))
    .map(([side, runs]) => `${name}: ${side} gives ${results(runs).join(", ")}, and NumPy ${expected}`);
  if (results(ours).length > 1) messages.push(`${name}: the result differs between runs: ${results(ours).join(", ")}`);
  return messages;
}

/** @type {(text: string, met: boolean) => string} */
const marked = (text, met) => (met ? text : `${text} **no**`);

/** @type {(measured: Measured) => number} */
const leadOverNumPy = ({ numpy, two }) => best(numpy) / best(two);

/**
 * A table with a column for each workload. A ratio in brackets is not bound by its row's target.
 * @type {(all: Measured[]) => string[][]}
 */
export function matrixOf(all) {
  const row = (measure, cell, target = "") => [measure, target, ...all.map((measured) => cell(measured) ?? "")];
  const time = (measure, side) => row(measure, (measured) => measured[side] && seconds(best(measured[side])));
  const quotient = (measure, valueOf, bound, binds = WORKLOADS) => {
    const cell = (measured) => {
      const value = valueOf(measured);
      if (value === undefined) return value;
      return binds.includes(measured.name) ? marked(value.toFixed(2), meets(value, bound)) : `(${value.toFixed(2)})`;
    };
    return row(measure, cell, targetOf(bound));
  };
  const agreement = (measure, runsOf) =>
    row(measure, (measured) => {
      const value = runsOf(measured) && difference(runsOf(measured), measured.numpy[0].result);
      return value === undefined ? value : marked(value.toExponential(1), value <= TOLERANCES[measured.name]);
    });
  const memory = ({ one, two }) => marked(megabytes(peak([...one, ...two])), peak([...one, ...two]) < 500e6);
  return [
    ["Measure", "Target", ...all.map(({ name }) => name)],
    time("Duress, 1 thread", "one"),
    time("Duress, 2 threads", "two"),
    time("NumPy", "numpy"),
    time("Numba", "numba"),
    time("C", "c"),
    quotient("NumPy / 2 threads", leadOverNumPy, { least: 2 }),
    quotient("1 thread / faster of NumPy, Numba", ({ one, numpy, numba }) => best(one) / best([...numpy, ...numba]), {
      most: 1,
    }),
    quotient("1 thread / C", ({ one, c }) => c && best(one) / best(c), { most: 4 }),
    quotient("1 thread / 2 threads", ({ one, two }) => best(one) / best(two), { least: 1.6 }, SCALING),
    row("Peak memory", memory, "< 500 MB"),
    agreement("Duress's difference from NumPy", ({ one, two }) => [...one, ...two]),
    agreement("Numba's", ({ numba }) => numba),
    agreement("C's", ({ c }) => c),
    row("Difference allowed", ({ name }) => TOLERANCES[name].toExponential(1)),
  ];
}

/**
 * Each workload's profile, and what its costliest function alone takes beside NumPy.
 * @type {(all: Measured[]) => string[][]}
 */
export function profilesOf(all) {
  const rows = all.map(({ name, shares, one, numpy }) => [
    name,
    shares.map(([work, share]) => `${work} ${Math.round(100 * share)}%`).join(", "),
    ((shares[0][1] * best(one)) / best(numpy)).toFixed(2),
  ]);
  return [["Program", "Shares of the kernels' time", "The first / NumPy"], ...rows];
}

/**
 * The figures that have no place in the matrix.
 * @type {(all: Measured[]) => import("./rows.js").Row[]}
 */
export function otherRowsOf(all) {
  const rows = [];
  if (all.length === WORKLOADS.length) {
    const mean = all.reduce((product, measured) => product * leadOverNumPy(measured), 1) ** (1 / all.length);
    const [from, figure, bound] = [`${all.length} workloads`, mean.toFixed(2), { least: 3 }];
    const measure = "NumPy / 2 threads, geometric mean";
    rows.push({ measure, from, figure, target: targetOf(bound), met: meets(mean, bound) });
  }
  const book = all.find(({ name }) => name === "book");
  if (book)
    rows.push(
      ratio("book: process, peer.py / Duress", [best(book.numpy, "wall"), best(book.whole, "wall")], { least: 1.5 }),
      ratio("book: load, Duress / pandas", [best(book.one, "load"), best(book.numpy, "load")], { most: 1 }),
    );
  return rows;
}
