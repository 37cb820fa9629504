// What the tests with real Slurm and with mock commands share: a program, and a driver that can be watched.

import { spawn } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { CLI, outcomeOf } from "../cli/support.js";

export const FILES = {
  "main.dur": `simulate 4000 paths seed 2
param file = "loans.csv"
param rho = 20%
economy ~ normal(0, 1)
portfolio loans from file {
  size: number
  lost ~ bernoulli(normal_cdf((-2 - sqrt(rho) * economy) / sqrt(1 - rho)))
}
loss = sum(loans.lost * loans.size over loans)
scenario close {
  rho = 60%
}
output average = mean(loss over path)
output tail = quantile(loss over path, 99.5%)
check "the tail is small": tail < 5
`,
  "loans.csv": "size\n1.1\n2.3\n0.7\n",
};

export const onCluster = (shards, ...flags) => ["run", ".", "--cluster", "slurm", "--shards", String(shards), ...flags];

export const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 100 });

export function startIn(cwd, args, variables = {}) {
  const env = { ...process.env, COLUMNS: "100", ...variables };
  const child = spawn(process.execPath, [CLI, ...args], { cwd, env });
  onTestFinished(() => void child.kill("SIGKILL"));
  const outcome = outcomeOf(child);
  let said = "";
  let hasEnded = false;
  child.stderr.on("data", (text) => (said += text));
  child.on("close", () => (hasEnded = true));
  async function says(text) {
    await until(() => said.includes(text) || hasEnded);
    if (!said.includes(text)) throw new Error(`Duress did not say "${text}", but:\n${said}`);
  }
  return { child, outcome, says };
}

export const workFoldersIn = (path) =>
  readdirSync(path).flatMap((name) => (name.startsWith(".duress-run-") ? join(path, name) : []));

export const hasPart = (path, shard) => workFoldersIn(path).some((work) => existsSync(join(work, `${shard}.part`)));
