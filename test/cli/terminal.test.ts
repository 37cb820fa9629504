// What a person sees on a terminal. util-linux's `script` provides one.

import { spawn } from "node:child_process";
import { describe, expect, onTestFinished, test } from "vitest";
import { has, onPath } from "../package/tools.js";
import { BOOK, CLI, folderWith, outcomeOf } from "./support.js";

const LONG = `
simulate 1_000_000_000 paths seed 1
dim n = 1..20
z ~ normal(0, 1) over n
output x = mean(sum(exp(z) over n) over path)`;

function onTerminal(cwd: string, args: string, variables: Record<string, string> = {}) {
  const env = {
    ...process.env,
    TERM: "xterm",
    SHELL: "/bin/sh",
    NO_COLOR: undefined,
    NODE: process.execPath,
    CLI,
    ...variables,
  };
  const child = spawn("script", ["-qec", `exec "$NODE" "$CLI" ${args}`, "/dev/null"], { cwd, env });
  onTestFinished(() => void child.kill());
  return child;
}

describe.runIf(process.platform === "linux" && has("script", onPath("script")))("on a terminal", () => {
  test("there is colour, unless NO_COLOR is set", async () => {
    const { path } = folderWith(BOOK);
    expect((await outcomeOf(onTerminal(path, "run ."))).stdout).toContain("\u001b[1mloss (EUR)");
    const { stdout } = await outcomeOf(onTerminal(path, "run . --set rat=1", { NO_COLOR: "1" }));
    expect(stdout).toContain("error[D344]");
    expect(stdout).not.toContain("\u001b");
  });

  test("a long run shows a bar, which Ctrl-C erases", async () => {
    const { path, read } = folderWith({ "main.dur": LONG, "r.csv": "old" });
    const child = onTerminal(path, "run . --threads 2 --out r.csv");
    child.stdout.once("data", () => child.stdin.write("\u0003"));
    const { status, stdout } = await outcomeOf(child);
    expect(stdout).toMatch(/^\r[█░]+ +\d+%/);
    expect(stdout.slice(stdout.lastIndexOf("\r\u001b"))).toBe("\r\u001b[KInterrupted.\r\n");
    expect(status).toBe(130);
    expect(read("r.csv")).toBe("old");
  });

  test("Ctrl-C stops a solver that is getting nowhere", async () => {
    const source = "time 2001..9000\ninit x = 0\nterminal x = 0\nsolve {\n output x = x[t-1] + x[t+1] + x ^ 2 + 1\n}";
    const child = onTerminal(folderWith({ "main.dur": source }).path, "run .");
    child.stdout.once("data", () => child.stdin.write("\u0003"));
    const { status, stdout } = await outcomeOf(child);
    expect(stdout).toMatch(/Interrupted\.\r\n$/);
    expect(status).toBe(130);
  });
});
