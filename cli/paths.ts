// Looks at a path that was given on the command line.

import { existsSync, readdirSync, statSync, type Stats } from "node:fs";
import { basename, dirname, join } from "node:path";
import { didYouMean } from "../diagnostics/wording.js";
import { explained, STATUS, wrongCall } from "./status.js";

/** A path that leads nowhere is a wrong call. */
export function statusOf(path: string): Stats {
  try {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status) return status;
    const neighbours = statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory()
      ? readdirSync(dirname(path))
      : [];
    const show = (name: string): string => join(dirname(path), name);
    const help =
      didYouMean(basename(path), neighbours, show) ??
      (existsSync(`${path}.dur`) ? `did you mean ${path}.dur?` : undefined);
    throw wrongCall(`cannot open ${path}: there is no such file or folder`, help);
  } catch (failure) {
    throw explained(failure, STATUS.wrongCall, `cannot open ${path}`);
  }
}
