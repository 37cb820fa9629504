// From the paths on the command line to the programs that they mean.

import { readdirSync, statSync, type Stats } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { nodeHost } from "../api/node.js";
import { loadModules } from "../compiler/modules.js";
import { normalise } from "../compiler/paths.js";
import { DuressError } from "../diagnostics/diagnostic.js";
import { didYouMean, listed } from "../diagnostics/wording.js";
import { readSource } from "../runtime/files.js";
import { explained, STATUS, wrongCall } from "./status.js";

const MAIN = "main.dur";

const isSource = (name: string): boolean => name.endsWith(".dur");

/** A path that leads nowhere is a wrong call. */
export function statusOf(path: string): Stats {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status) return status;
    const neighbours = statSync(dirname(path), { throwIfNoEntry: false }) ? readdirSync(dirname(path)) : [];
    const show = (name: string): string => join(dirname(path), name);
    const help = didYouMean(basename(path), neighbours, show) ?? didYouMean(`${basename(path)}.du`, neighbours, show);
    throw wrongCall(`cannot open ${path}: there is no such file or folder`, help);
  } catch (failure) {
    throw explained(failure, STATUS.wrongCall, `cannot open ${path}`);
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).toSorted();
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
  const names = namesIn(path).filter(isSource);
  if (names.includes(MAIN)) return join(path, MAIN);
  const help = names.length > 0 ? `name one of its files: ${listed(names, 12, "or")}` : undefined;
  throw wrongCall(`there is no ${MAIN} in ${path}`, help);
}

export async function programsIn(paths: readonly string[]): Promise<string[]> {
  return [...paths];
}
