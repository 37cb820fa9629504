// Installs the locked dependencies unless they are there already, so that a fresh clone needs no separate step.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { mustRun, readJson, ROOT } from "./project.js";

function isInstalled() {
  const { packages } = readJson(join(ROOT, "package-lock.json"));
  return Object.entries(packages).every(([folder, { version, optional }]) => {
    const manifest = join(ROOT, folder, "package.json");
    // An optional package is a binary for one platform, and most are rightly absent.
    return folder === "" || optional || (existsSync(manifest) && readJson(manifest).version === version);
  });
}

export function install() {
  if (isInstalled()) return;
  // npm hands its own flags down to scripts, so those of an outer `npm install --global` or `npm pack --dry-run` are
  // undone here. No dependency needs its install script, and ours would come back to this file.
  const undone = ["--global=false", "--location=project", "--dry-run=false", `--prefix=${ROOT}`];
  mustRun("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", ...undone]);
}
