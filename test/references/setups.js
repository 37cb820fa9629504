// Writes the programs that reproduce the reference results in ../shared/public, whose README gives each set-up. The
// tests and the benchmark both use them. The public files are read in place, and FRB/US is imported afresh each time.

import { execFileSync } from "node:child_process";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PUBLIC = fileURLToPath(new URL("../../../shared/public/", import.meta.url));
const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** @typedef {{ file: string, set: Record<string, string> }} Setup a program, and the parameters to run it with */

/** The variables of FRB/US for which there are reference results. */
export const REPORTED = ["xgdp", "lur", "pcxfe", "rff", "rg10"];

/** Fiscal policy stabilises the surplus, not the debt. */
const FISCAL_RULE = { dfpdbt: "0", dfpsrp: "1" };

const RATE_RISE = `
scenario rate_rise {
  residual(rffintay) += 1 during 2040Q1
}
`;

/** @type {(name: string) => string} */
const quotedPath = (name) => JSON.stringify(PUBLIC + name);

/** @type {(name: string) => string[]} */
const seriesIn = (name) =>
  readFileSync(PUBLIC + name, "utf8")
    .split(/\r?\n/, 1)[0]
    .split(",")
    .slice(1);

/** @type {(names: string[], line: (name: string) => string) => string} */
const lines = (names, line) => names.map(line).join("\n");

/** @type {(folder: string, name: string, text: string) => string} */
function write(folder, name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** @type {(horizon: string) => string} */
const klein = (horizon) => `time ${horizon}
dim coefficient

data history from ${quotedPath("klein/klein1.csv")} {
  key t from "year"
${lines(["consump", "invest", "privWage", "gnp", "corpProf", "capitalLag", "govWage", "govExp", "taxes", "trend"], (name) => `  ${name}: number`)}
}

data ols from ${quotedPath("klein/ref-ols.csv")} {
  key coefficient
  estimate: number
}

b = ols.estimate
param govExp = history.govExp
param taxes = history.taxes

init from history
init capital = history.capitalLag + history.invest

solve {
  consump = b["a0"] + b["a1"] * corpProf + b["a2"] * corpProf[t-1] + b["a3"] * (privWage + history.govWage)
  invest = b["b0"] + b["b1"] * corpProf + b["b2"] * corpProf[t-1] + b["b3"] * capital[t-1]
  privWage = b["c0"] + b["c1"] * gnp + b["c2"] * gnp[t-1] + b["c3"] * history.trend
  gnp = consump + invest + govExp
  corpProf = gnp - taxes - privWage
  capital = capital[t-1] + invest
}

${lines(seriesIn("klein/ref-targets.csv"), (name) => `output ${name}`)}
`;

/** @type {(folder: string) => Setup} */
export const kleinSimulation = (folder) => ({ file: write(folder, "klein.dur", klein("1921..1941")), set: {} });

/** @type {(folder: string) => Setup} */
export function kleinTargets(folder) {
  const targets = `
consump_goal over t = [63, 68, 75]
gnp_goal over t = [72, 82, 95]

scenario on_target {
  target consump = consump_goal, gnp = gnp_goal using govExp, taxes during 1939..1941
}
`;
  return { file: write(folder, "klein-targets.dur", klein("1939..1941") + targets), set: {} };
}

/**
 * Runs `duress import` on a version of FRB/US, with tracking, and adds some lines to the program.
 * @type {(folder: string, version: string, horizon: string, addition?: string) => string}
 */
function importFrbus(folder, version, horizon, addition = "") {
  const file = join(folder, "frbus.dur");
  const [model, data] = [`frbus-${version}.mdl`, "longbase-1975q1-2050q4.csv"].map((name) => `${PUBLIC}frbus/${name}`);
  const flags = ["--data", data, "--time", horizon, "--track", "--out", file];
  // As in the rest of the benchmark, Node is spared reading extra certificates at its start.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  execFileSync(process.execPath, [CLI, "import", model, ...flags], { stdio: "pipe", env });
  appendFileSync(file, addition);
  return file;
}

/** @type {(names: string[]) => string} */
const residualOutputs = (names) => lines(names, (name) => `output ${name}_residual = residual(${name})`);

/** @type {(folder: string) => Setup} */
export const frbusResiduals = (folder) => ({
  file: importFrbus(folder, "var", "2040Q1..2045Q4", residualOutputs(seriesIn("frbus/ref-tracking-residuals.csv"))),
  set: FISCAL_RULE,
});

/**
 * The residuals before the horizon, from the first year for which the database holds all the lags.
 * @type {(folder: string) => Setup}
 */
export function frbusPastResiduals(folder) {
  const names = seriesIn("frbus/ref-stochastic-residual-pool.csv");
  const outputs = lines(names, (name) => `output ${name}_residual = residual(${name})[t = past]`);
  return { file: importFrbus(folder, "var", "2040Q1..2040Q2", `dim past = 1980Q1..2018Q4\n${outputs}`), set: {} };
}

/** @type {(folder: string) => Setup} */
export const frbusRateRise = (folder) => ({
  file: importFrbus(folder, "var", "2040Q1..2045Q4", RATE_RISE),
  set: FISCAL_RULE,
});

/** @type {(folder: string) => Setup} */
export const frbusForeseenRateRise = (folder) => ({
  file: importFrbus(folder, "mcap-wp", "2040Q1..2042Q1", RATE_RISE),
  set: { ...FISCAL_RULE, drstar: "if t >= 2041Q1 then 1 else 0" },
});

/**
 * The draws are those that bimets made, so the summary must agree far within its sampling error.
 * @type {(folder: string) => Setup}
 */
export function frbusStochastic(folder) {
  importFrbus(folder, "var", "2040Q1..2045Q4");
  // No equation reads `egsen`, so a shock to it would rightly draw a warning.
  const shocked = seriesIn("frbus/ref-stochastic-residual-pool.csv").filter((name) => name !== "egsen");
  const text = `import "./frbus.dur" as us

time 2040Q1..2045Q4
simulate 1_000 paths
dim past = 1975Q1..2018Q4

data pool from ${quotedPath("frbus/ref-stochastic-residual-pool.csv")} {
  key past from "period"
${lines(shocked, (name) => `  ${name}: number`)}
}

data draws from ${quotedPath("frbus/ref-stochastic-draws.csv")} {
  key path from "replica"
  key t across
  row: number across
}

drawn = 1974Q4 + draws.row
fn centred(x) = x - mean(x over (path, t))

scenario stochastic {
${lines(shocked, (name) => `  residual(us.${name}) += centred(pool.${name}[past = drawn])`)}
}

${lines(REPORTED, (name) => `output ${name}_mean = mean(us.${name} over path)\noutput ${name}_sd = sd(us.${name} over path)`)}
`;
  const set = Object.fromEntries(Object.entries(FISCAL_RULE).map(([name, value]) => [`us.${name}`, value]));
  return { file: write(folder, "stochastic.dur", text), set };
}

/** The share of its assets that every bank loses in the scenario `crash`. */
export const CRASH_LOSS = 0.08;

/**
 * Eisenberg and Noe's clearing on 4,548 banks. Debts outside the network are paid first.
 * @type {(folder: string) => Setup}
 */
export function clearing(folder) {
  const text = `portfolio banks from ${quotedPath("contagion/banks-2023Q1.csv")} {
  key id from "index"
  assets: number from "Total_assets"
  equity: number from "Equity"
}

portfolio links from ${quotedPath("contagion/edges-2023Q1.csv")} {
  where "Weights" > 0
  creditor: banks from "Sourceid"
  debtor: banks from "Targetid"
  amount: number from "Weights"
}

param loss_rate = 0

owed = sum(links.amount by links.debtor)
claims = sum(links.amount by links.creditor)
outside = banks.equity + owed - claims - loss_rate * banks.assets

solve by iteration {
  start paid = owed
  received = sum(links.amount * paid[links.debtor] / owed[links.debtor] by links.creditor)
  paid = clamp(outside + received, 0, owed)
}

scenario crash {
  loss_rate = ${CRASH_LOSS}
}

output paid
output failed_at_once = count(outside + claims < owed over banks)
output failed = count(outside + received < owed over banks)
`;
  return { file: write(folder, "clearing.dur", text), set: {} };
}
