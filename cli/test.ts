// `duress test`: runs programs in all their scenarios and counts their checks. A lock counts as one more.

import { existsSync } from "node:fs";
import { compile, type CheckResult } from "../api/node.js";
import { printable } from "../report/diagnostics.js";
import { failureLines, tally } from "../report/tables.js";
import { paint } from "../report/text-grid.js";
import { MessagesOnce } from "./messages-once.js";
import { programsIn } from "./programs.js";
import { runWatched } from "./progress.js";
import { STATUS, type Status } from "./status.js";
import { printLines, styleOf } from "./terminal.js";

export interface TestFlags {
  readonly threads?: number;
  readonly update?: boolean;
}

/** `checks` is absent if the program did not run. */
function verdictLines(path: string, checks?: readonly CheckResult[]): string[] {
  const style = styleOf(process.stdout);
  const line = (tone: "good" | "bad" | "faint", word: string, detail: string): string =>
    `${paint(style, tone, word.padEnd(5))} ${printable(path)}: ${detail}`;
  if (!checks) return [line("bad", "ERROR", "did not run")];
  if (checks.length === 0) return [line("faint", "ran", "no checks")];
  const failures = failureLines(checks, style);
  return [failures.length > 0 ? line("bad", "FAIL", tally(checks)) : line("good", "ok", tally(checks)), ...failures];
}

export async function testCommand(paths: readonly string[], { threads, update = false }: TestFlags): Promise<Status> {
  const messages = new MessagesOnce();
  let [passed, failed, broken] = [0, 0, 0];
  for (const path of await programsIn(paths)) {
    const result = await messages.attempt(async () => runWatched(await compile(path), { threads }));
    if (result) messages.say([...result.warnings, ...result.checks.flatMap(({ failure }) => failure ?? [])]);
    else broken++;
    for (const check of result?.checks ?? []) {
      if (check.passed) passed++;
      else failed++;
    }
    await printLines(...verdictLines(path, result?.checks));
    const lock = `${path}.lock`;
    if (!result || !(update || existsSync(lock))) continue;
    const { judgeLock } = await import("./locks/judge.js");
    const verdict = await messages.attempt(() => judgeLock(lock, result, update));
    if (!verdict) broken++;
    else if (verdict.passed) passed++;
    else if (verdict.passed === false) failed++;
    await printLines(
      ...(verdict?.lines ?? [`${paint(styleOf(process.stdout), "bad", "ERROR")} ${printable(lock)}: left as it is`]),
    );
  }
  // A program that does not run counts as one failure, so that the last line never looks clean when it is not.
  await printLines("", `${passed} passed, ${failed + broken} failed`);
  return broken > 0 ? STATUS.error : failed > 0 ? STATUS.checkFailed : STATUS.success;
}
