// `duress check`: compiles programs and reports their mistakes. No data file is opened.

import { compile } from "../api/node.js";
import { counted, listed } from "../diagnostics/wording.js";
import { printable } from "../report/diagnostics.js";
import { MessagesOnce } from "./messages-once.js";
import { programsIn } from "./programs.js";
import { STATUS, type Status } from "./status.js";
import { say } from "./terminal.js";

export async function checkCommand(paths: readonly string[]): Promise<Status> {
  const programs = await programsIn(paths);
  const messages = new MessagesOnce();
  const broken: string[] = [];
  for (const path of programs) {
    const program = await messages.attempt(() => compile(path));
    if (program) messages.say(program.warnings);
    else broken.push(printable(path));
  }
  const verdict = broken.length > 0 ? `errors in ${listed(broken)}` : "no errors";
  const warnings = messages.warnings > 0 ? `; ${counted(messages.warnings, "warning")}` : "";
  say(`Checked ${counted(programs.length, "program")}: ${verdict}${warnings}.`);
  return broken.length > 0 ? STATUS.error : STATUS.success;
}
