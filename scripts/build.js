// Brings dist/ up to date, installing the dependencies first if need be. It does nothing if no source has changed.
// With --package it also writes the type declarations and leaves nothing of earlier builds.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { undoGlobalLink } from "./global-link.js";
import { install } from "./install.js";
import { noticesFor } from "./notices.js";
import { DIST, mustRun, readJson, ROOT } from "./project.js";

const FINGERPRINT = join(DIST, ".fingerprint");
const PARTS = join(DIST, "parts");
/** A run that started before a build may still come to load a part of the build before. */
const KEEP_OLD_PARTS_MILLISECONDS = 15 * 60 * 1000;

function fingerprint() {
  const folders = [...readJson(join(ROOT, "tsconfig.json")).include, "scripts"];
  const sources = folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash("sha256");
  for (const path of ["package.json", "package-lock.json", "tsconfig.json", ...sources.toSorted()]) {
    if (statSync(join(ROOT, path)).isFile()) hash.update(`${path}\0`).update(readFileSync(join(ROOT, path)));
  }
  return hash.digest("hex");
}

/**
 * @param {string} path
 * @param {string} text
 */
function replace(path, text) {
  const temporary = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(temporary, text, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
  renameSync(temporary, path);
}

/** @param {number} keepFor milliseconds for which parts of earlier builds stay */
async function writeBundles(keepFor) {
  const { bundle } = await import("./bundle.js");
  const { bundleWorkbench, WORKBENCH } = await import("./bundle-workbench.js");
  // esbuild has printed its own errors.
  const [{ files, inputs }, inWorkbench] = await Promise.all([bundle(), bundleWorkbench(replace)]).catch((failure) =>
    failure.errors ? process.exit(1) : Promise.reject(failure),
  );
  // Parts are named by their content and written first, so dist/ works at every moment.
  const isPart = ({ path }) => dirname(path) === PARTS;
  for (const { path, text } of files.toSorted((a, b) => isPart(b) - isPart(a))) replace(path, text);
  replace(join(DIST, "THIRD-PARTY-NOTICES.txt"), noticesFor([...inputs, ...inWorkbench]));
  // The workbench can be exported without the rest.
  replace(join(WORKBENCH, "THIRD-PARTY-NOTICES.txt"), noticesFor(inWorkbench));
  for (const path of readdirSync(PARTS).map((name) => join(PARTS, name))) {
    const age = Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0);
    const isOld = age >= keepFor && !files.some((file) => file.path === path);
    // The executable makes its bytecode again when it next starts.
    if (isOld || path.endsWith(".bytecode")) rmSync(path, { force: true });
  }
}

function writeTypes() {
  rmSync(join(DIST, "types"), { recursive: true, force: true });
  mustRun(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", "tsconfig.package.json"]);
}

install();
const packaging = process.argv.includes("--package");
if (packaging) undoGlobalLink();
const current = fingerprint();
if (packaging || !existsSync(FINGERPRINT) || readFileSync(FINGERPRINT, "utf8") !== current) {
  await writeBundles(packaging ? 0 : KEEP_OLD_PARTS_MILLISECONDS);
  if (packaging) writeTypes();
  replace(FINGERPRINT, current);
}
