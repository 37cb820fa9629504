// The exit statuses, and the errors by which a command ends with one of them.

import { REASONS } from "../diagnostics/system.js";

export const STATUS = { success: 0, error: 1, wrongCall: 2, checkFailed: 3, interrupted: 130 } as const;
export type Status = (typeof STATUS)[keyof typeof STATUS];

/** A failure that concerns the call or the machine, and so has no place in a program. */
export class CommandError extends Error {
  constructor(
    readonly status: Status,
    message: string,
    readonly help?: string,
  ) {
    super(message);
  }
}

export const wrongCall = (message: string, help?: string): CommandError =>
  new CommandError(STATUS.wrongCall, message, help);

/** Words an error of the operating system as "`action`: why". Any other failure is returned as it is. */
export function explained(failure: unknown, status: Status, action: string): unknown {
  if (!(failure instanceof Error && "syscall" in failure)) return failure;
  const { code = "", message } = failure as NodeJS.ErrnoException;
  return new CommandError(status, `${action}: ${REASONS[code] ?? message}`);
}
