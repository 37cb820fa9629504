// From the paths on the command line to the programs that they mean.

import { readdirSync, type Dirent } from "node:fs";
import { basename, join, resolve } from "node:path";
import { nodeHost } from "../api/node.js";
import { loadModules } from "../compiler/modules.js";
import { normalise } from "../compiler/paths.js";
import { DuressError } from "../diagnostics/diagnostic.js";
import { listed } from "../diagnostics/wording.js";
import { readSource } from "../runtime/files.js";
import { statusOf } from "./paths.js";
import { explained, STATUS, wrongCall } from "./status.js";

const MAIN = "main.dur";

const isSource = (name: string): boolean => name.endsWith(".dur");

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  } catch (failure) {
    throw explained(failure, STATUS.error, `cannot open ${folder}`);
  }
}

/** A file, or a folder's main.dur. */
export function mainFile(path: string): string {
  if (!statusOf(path).isDirectory()) {
    if (!/\.(csv|tsv|xlsx?|parquet)$/i.test(path)) return path;
    throw wrongCall(
      `${path} is a data file, not a program`,
      `\`duress import ${path}\` writes a program that reads it`,
    );
  }
  const names = entriesIn(path)
    .map(({ name }) => name)
    .filter(isSource);
  if (names.includes(MAIN)) return join(path, MAIN);
  const help = names.length > 0 ? `name one of its files: ${listed(names, 12, "or")}` : undefined;
  throw wrongCall(`there is no ${MAIN} in ${path}`, help);
}

/** The source files under a folder. Links to folders are not followed, since they may lead in a circle. */
function sourcesUnder(folder: string): string[] {
  return entriesIn(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    return entry.isDirectory() ? sourcesUnder(path) : isSource(entry.name) ? [path] : [];
  });
}

/** The source files among some files and folders, each once, by their absolute paths. */
export function sourcesIn(paths: readonly string[]): Map<string, string> {
  const found = paths.flatMap((path) => (statusOf(path).isDirectory() ? sourcesUnder(path) : mainFile(path)));
  if (found.length === 0) throw wrongCall(`there is no .dur file in ${listed(paths, Infinity, "or")}`);
  return new Map(found.map((path) => [resolve(path), path]));
}

/** The absolute paths of all that a file imports, directly or not. Its mistakes are left for compiling to report. */
async function importsOf(path: string): Promise<string[]> {
  try {
    const main = await readSource(nodeHost, normalise(path));
    const modules = await loadModules(main, (imported) => readSource(nodeHost, imported), []);
    return modules.slice(1).flatMap(({ file, standard }) => (standard ? [] : resolve(file.source.path)));
  } catch (failure) {
    if (failure instanceof DuressError) return [];
    throw failure;
  }
}

/**
 * The programs among some files and folders. A file that is found in a folder and that one of the programs imports is
 * a module: it may make no sense alone, and it is checked and tested as part of that program. A file that is named, or
 * is called main.dur, is always a program.
 */
export async function programsIn(paths: readonly string[]): Promise<string[]> {
  const files = sourcesIn(paths);
  if (files.size === 1) return [...files.values()];

  const imports = new Map<string, string[]>();
  for (const [file, path] of files) imports.set(file, await importsOf(path));
  const named = new Set(paths.map((path) => resolve(path)));
  const imported = new Set([...imports.values()].flat());
  const programs = new Set(
    [...files.keys()].filter((file) => named.has(file) || basename(file) === MAIN || !imported.has(file)),
  );
  // Files that import only each other are reached by no program. One stands for all, so that the cycle is reported.
  const reached = new Set([...programs].flatMap((file) => [file, ...imports.get(file)!]));
  for (const [file, others] of imports) {
    if (reached.has(file)) continue;
    programs.add(file);
    for (const other of others) reached.add(other);
  }
  return [...files].flatMap(([file, path]) => (programs.has(file) ? path : []));
}
