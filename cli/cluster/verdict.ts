// What the states of Slurm mean for a shard, and whether one that left no part is worth another try.

import type { Log } from "./script.js";
import type { Task } from "./slurm.js";

const LOSSES: Readonly<Record<string, string>> = {
  CANCELLED: "it was cancelled",
  NODE_FAIL: "its node failed",
  BOOT_FAIL: "its node did not start",
  PREEMPTED: "it was preempted",
};

/** Another try with the same options would meet the same limit. */
const LIMITS: Readonly<Record<string, readonly [why: string, help: string]>> = {
  TIMEOUT: ["it ran out of time", "ask for more, as in --sbatch=--time=2:00:00, or use more shards"],
  OUT_OF_MEMORY: ["it ran out of memory", "ask for more, as in --sbatch=--mem=6G"],
  DEADLINE: ["it could not finish by its deadline", "give a later one"],
};

/** After a failure to start it, Slurm may put a task back in the queue and hold it there for good. */
const isStuck = ({ state, reason }: Task): boolean => state === "PENDING" && /requeued.held/i.test(reason);

export const hasEnded = (task: Task): boolean =>
  task.state in LOSSES || task.state in LIMITS || ["COMPLETED", "FAILED"].includes(task.state) || isStuck(task);

export interface Verdict {
  /** With `late`, a file that would settle it may yet appear. */
  readonly kind: "late" | "lost" | "hopeless";
  readonly why: string;
  readonly help?: string;
}

const FIRST_SIGNAL_STATUS = 129;
const NOT_RUNNABLE = [126, 127];
const SHARED = "the nodes must see Node, Duress, the program, its data and the work folder at the same paths as here";

/** `task` is absent if Slurm has forgotten it, and `damage` says what is wrong with a part that is there. */
export function verdictOn(task: Task | undefined, log: Log | undefined, damage?: string): Verdict {
  const { state = "", reason = "" } = task ?? {};
  const status = log?.status ?? 0;
  const help = log ? undefined : SHARED;
  if (state in LIMITS) return { kind: "hopeless", why: LIMITS[state][0], help: LIMITS[state][1] };
  if (state in LOSSES) return { kind: "lost", why: LOSSES[state] };
  if (status >= FIRST_SIGNAL_STATUS) return { kind: "lost", why: "it was killed" };
  if (status > 0)
    return {
      kind: "hopeless",
      why: `it ended with status ${status}`,
      help: NOT_RUNNABLE.includes(status) ? SHARED : undefined,
    };
  if (task && state !== "COMPLETED" && reason !== "NonZeroExitCode")
    return { kind: "lost", why: log ? "it was killed" : "Slurm could not start it", help };
  const absence = task || log ? "it left no part" : "it is gone from the queue, and left no part or log";
  return { kind: "late", why: damage ? `its part is damaged: ${damage}` : absence, help };
}
