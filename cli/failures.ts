// Turns whatever a command throws into a message and an exit status. A stack trace is shown only on request.

import { SETTING } from "../compiler/paths.js";
import { DuressError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { VERSION } from "../runtime/version.js";
import { CommandError, STATUS, type Status } from "./status.js";
import { say, sayDiagnostics, sayError } from "./terminal.js";

const NOT_A_PARAMETER = "D344";
const UNKNOWN_SCENARIO = "D347";
const UNKNOWN_REVISION = "D802";
const FLAG = new RegExp(`^${SETTING}(set|paths|seed)( |$)`);

/** Whether the mistake is in a flag's value. */
const blamesCall = ({ code, labels }: Diagnostic): boolean =>
  [NOT_A_PARAMETER, UNKNOWN_SCENARIO, UNKNOWN_REVISION].includes(code) || FLAG.test(labels[0]?.span.source.path ?? "");

export function reportFailure(failure: unknown): Status {
  if (failure instanceof DuressError) {
    sayDiagnostics(failure.diagnostics);
    const errors = failure.diagnostics.filter(({ severity }) => severity === "error");
    return errors.length > 0 && errors.every(blamesCall) ? STATUS.wrongCall : STATUS.error;
  }
  if (failure instanceof CommandError) {
    if (failure.status === STATUS.interrupted) say(failure.message);
    else sayError(failure.message, failure.help);
    return failure.status;
  }
  const { message, stack } = failure instanceof Error ? failure : new Error(String(failure));
  sayError(
    `this is a fault in Duress ${VERSION}, not in your program: ${message}`,
    "please report it, with what DURESS_STACK=1 in the environment adds",
  );
  if (process.env.DURESS_STACK && stack) say(stack);
  return STATUS.error;
}
