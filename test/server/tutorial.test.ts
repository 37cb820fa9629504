// Follows docs/tutorial.md from top to bottom: adds each block to its file, runs each command, and finds the printed
// figures in what the command before them wrote.

import { execFileSync, spawn, spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CLI, folderWith } from "../cli/support.js";
import { has, onPath } from "../package/tools.js";
import { ROOT } from "../support.js";
import { clientOf, urlOf } from "./support.js";

const blocks = [
  ...readFileSync(`${ROOT}docs/tutorial.md`, "utf8").matchAll(/^```(\w+)(?: (\w+)="(.*?)")?\n(.*?)^```/gms),
];
const squeezed = (text) => text.replace(/\s+/g, " ").trim();
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("GIT_"))),
  COLUMNS: "120",
};
const IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];

test.runIf(has("git", onPath("git")))("the tutorial works as written", { timeout: 300_000 }, async () => {
  let cwd = folderWith({}).path;
  let printed = "";
  const duress = (...args) => spawnSync(process.execPath, [CLI, ...args], { cwd, env, encoding: "utf8" });

  async function obey(line) {
    const [command, ...args] = line
      .split(" #")[0]
      .match(/"[^"]*"|\S+/g)
      .map((word) => word.replaceAll('"', ""));
    if (command === "cd") cwd = join(cwd, args[0]);
    else if (command === "git") execFileSync("git", [...IDENTITY, ...args], { cwd, env, stdio: "pipe" });
    else if (args[0] === "edit") {
      const child = spawn(process.execPath, [CLI, ...args, "--no-open", "--port", "0"], { cwd, env });
      onTestFinished(() => void child.kill("SIGKILL"));
      expect((await clientOf(await urlOf(child)).get("model.dur")).status).toBe(200);
    } else {
      expect(command).toBe("duress");
      const { status, stdout, stderr } = duress(...args);
      expect(status, `${line}\n${stderr}`).toBe(Number(/status (\d)/.exec(line)?.[1] ?? 0));
      expect(stderr, line).not.toContain("warning");
      printed = stdout;
    }
  }

  for (const [, language, role, name, text] of blocks) {
    const path = name && join(cwd, name);
    if (role === "file") appendFileSync(path, (existsSync(path) ? "\n" : "") + text);
    else if (role === "excerpt") expect(squeezed(readFileSync(path, "utf8"))).toContain(squeezed(text));
    else if (language === "sh") for (const line of text.trim().split("\n")) await obey(line);
    else for (const line of text.trim().split("\n")) expect(squeezed(printed), printed).toContain(squeezed(line));
  }
  expect(existsSync(join(cwd, "results.xlsx"))).toBe(true);

  // The simulated mean against the expected loss, which the model computes without drawing.
  const baseline = (file, output) =>
    JSON.parse(duress("run", file, "--scenario", "baseline", "--format", "json").stdout).outputs[output].rows[0].value;
  const STANDARD_ERROR = 0.012;
  expect(Math.abs(baseline("tail.dur", "mean_loss") - baseline(".", "total_loss"))).toBeLessThan(4 * STANDARD_ERROR);
});
