// Ctrl-C. A handler runs only when the event loop gets a turn, which reading a large file does not give it. So there is
// none until a task has something to tidy up, and before then the signal ends the process at once.

import { constants } from "node:os";
import { CommandError, STATUS } from "./status.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export interface Interruption {
  readonly signal: AbortSignal;
  /**
   * From now on the first of these signals aborts `signal`, and only a second one kills. A signal that is listened for
   * must wait while the thread is busy. By default they are Ctrl-C and the requests to terminate.
   */
  listen(names?: readonly NodeJS.Signals[]): void;
}

export const isInterruption = (failure: unknown): boolean =>
  failure instanceof CommandError && failure.status === STATUS.interrupted;

export async function interruptible<T>(task: (interruption: Interruption) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const { signal } = controller;
  let listening = false;
  let received: NodeJS.Signals | undefined;

  function release(): void {
    for (const name of SIGNALS) process.off(name, stop);
  }
  function stop(name: NodeJS.Signals): void {
    release();
    received = name;
    controller.abort(new CommandError(STATUS.interrupted, "Interrupted."));
  }
  function listen(names: readonly NodeJS.Signals[] = SIGNALS): void {
    if (!listening) for (const name of names) process.on(name, stop);
    listening = true;
  }

  try {
    const value = await task({ signal, listen });
    // A signal that came during the task's last stretch is still waiting for its turn.
    if (listening) for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    signal.throwIfAborted();
    return value;
  } finally {
    release();
    // Now that all is tidy, a request to terminate takes its ordinary course.
    if (received && received !== "SIGINT") process.kill(process.pid, constants.signals[received]);
  }
}
