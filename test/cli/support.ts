// Runs the built executable in a temporary folder, as a user would.

import { execFileSync, spawn, spawnSync, type ChildProcessWithoutNullStreams } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "../support.js";

export const CLI = join(ROOT, "dist/cli.js");

// `npm test` has built already, and then this does nothing. It is for a test file that is run by itself.
execFileSync(process.execPath, [join(ROOT, "scripts/build.js")]);

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Folder {
  readonly path: string;
  read(name: string): string;
  duress(...args: string[]): Outcome;
  start(...args: string[]): ChildProcessWithoutNullStreams;
}

const env = { ...process.env, COLUMNS: "100", NO_COLOR: undefined, DURESS_STACK: undefined };

/** A folder with these files, which is removed when the test ends. */
export function folderWith(files: Record<string, string | Uint8Array>): Folder {
  const path = mkdtempSync(join(tmpdir(), "duress-test-"));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return {
    path,
    read: (name) => readFileSync(join(path, name), "utf8"),
    duress: (...args) =>
      spawnSync(process.execPath, [CLI, ...args], { cwd: path, env, encoding: "utf8", maxBuffer: Infinity }),
    start(...args) {
      const child = spawn(process.execPath, [CLI, ...args], { cwd: path, env });
      onTestFinished(() => void child.kill("SIGKILL"));
      return child;
    },
  };
}

/** What a process that was started goes on to print, and how it ends. */
export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const)
    child[name].setEncoding("utf8").on("data", (part) => (text[name] += part));
  return new Promise((resolve) => child.on("close", (status) => resolve({ status, ...text })));
}

export const BOOK = {
  "main.dur": `
time 2026Q1..2026Q2
unit EUR
dim bank
param rate = 10%
portfolio loans from "loans.csv" {
  bank: bank
  balance: EUR
}
init share = 0
share = share[t-1] + rate
scenario severe { rate *= 2 }
scenario mild { rate *= 0.5 }
# Cumulative losses.
output loss = sum(loans.balance by loans.bank) * share
check "some is left": share < 1
`,
  "loans.csv": "bank,balance\nNorth,100\nSouth,2000\nNorth,300\n",
};
