// A real git repository in a temporary folder.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "vitest";
import { folderWith } from "../cli/support.js";

const env = { ...process.env, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];

/** Commits `files`. The repository is the folder `root` among them. */
export function repositoryWith(files, root = ".") {
  const folder = folderWith(files);
  const git = (...args) =>
    execFileSync("git", [...IDENTITY, ...args], { cwd: join(folder.path, root), env, encoding: "utf8" });
  function write(changed) {
    for (const [name, content] of Object.entries(changed)) {
      mkdirSync(dirname(join(folder.path, name)), { recursive: true });
      writeFileSync(join(folder.path, name), content);
    }
  }
  function commit(changed = {}) {
    write(changed);
    git("add", "--all");
    git("commit", "--quiet", "--message", "A step");
  }
  function diff(...args) {
    const { status, stdout, stderr } = folder.duress("diff", "--format", "json", ...args);
    expect(status, stderr).toBe(0);
    return JSON.parse(stdout);
  }
  git("init", "--quiet", "--initial-branch", "main");
  commit();
  return { ...folder, git, write, commit, diff };
}

/** The diff of main.dur between two texts. */
export function diffOf(before, after, ...flags) {
  const repository = repositoryWith({ "main.dur": before });
  repository.write({ "main.dur": after });
  return repository.diff("main.dur", ...flags);
}

export const changesIn = ({ changes }) => changes.map(({ kind, name, status }) => `${kind} ${name} ${status}`);

/** A move's parts, by their kind and the names of their changes. */
export function partsOf(diff, cell = diff.outputs[0].moved[0]) {
  const title = ({ kind, changes }) => [kind, ...changes.map((id) => diff.changes[id - 1].name)].join(" ");
  return Object.fromEntries(cell.parts.map((part) => [title(part), part.amount]));
}
