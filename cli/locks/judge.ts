// What `duress test` does with a program's lock: holds the results against it, or with `--update` records them.

import { existsSync } from "node:fs";
import { isSame, type Results } from "../../report/changes/compare.js";
import { comparisonLines } from "../../report/changes/text.js";
import { printable } from "../../report/diagnostics.js";
import { paint } from "../../report/text-grid.js";
import { destinationAt, replace } from "../destination.js";
import { styleOf } from "../terminal.js";
import { driftFrom, lockText, readLock } from "./lock.js";

export interface LockVerdict {
  /** Absent if the lock was not held against the results. */
  readonly passed?: boolean;
  readonly lines: readonly string[];
}

const INDENT = "      ";

/** Throws if there is a lock that cannot be read, which is then left as it is. */
export async function judgeLock(path: string, results: Results, update: boolean): Promise<LockVerdict> {
  const style = styleOf(process.stdout);
  const line = (tone: "good" | "bad" | "faint", word: string, detail: string): string =>
    `${paint(style, tone, word.padEnd(5))} ${printable(path)}: ${detail}`;
  const drift = existsSync(path) ? driftFrom(await readLock(path), results) : undefined;
  if (drift && isSame(drift)) return { passed: true, lines: [line("good", "ok", "the results match")] };
  if (!drift && results.outputs.length === 0) return { lines: [] };

  const narrow = { ...style, width: style.width - INDENT.length };
  const shown = drift ? [...comparisonLines(drift, narrow).map((text) => text && INDENT + text), ""] : [];
  if (!update) {
    const advice = "the results differ; if that is meant, run `duress test --update`";
    return { passed: false, lines: [line("bad", "DRIFT", advice), ...shown] };
  }
  if (results.checks.some(({ passed }) => !passed))
    return { lines: [line("faint", "skip", "not written, because a check failed")] };
  await replace(destinationAt(path), [new TextEncoder().encode(lockText(results))]);
  return { lines: [line("good", "wrote", drift ? "updated" : "new"), ...shown] };
}
