// A request that cannot be met, with its HTTP status and a message for the user.

import { REASONS } from "../../diagnostics/system.js";

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const IN_FOLDER: Readonly<Record<string, string>> = {
  ...REASONS,
  ENOENT: "its folder is gone",
  ENOTDIR: "a part of its path is a file",
  EEXIST: "a part of its path is a file",
  EISDIR: "it is a folder",
};

export const codeOf = (failure: unknown): string => (failure as NodeJS.ErrnoException | undefined)?.code ?? "";

/** Words a failure as "`action`: why". The system's own message is left out, since it may name what a link leads to. */
export function refusalOf(failure: unknown, action: string): unknown {
  if (failure instanceof Refusal) return new Refusal(failure.status, `${action}: ${failure.message}`);
  const code = codeOf(failure);
  return code ? new Refusal(422, `${action}: ${IN_FOLDER[code] ?? `the system reports ${code}`}`) : failure;
}
