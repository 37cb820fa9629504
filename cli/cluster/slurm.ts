// Slurm's three commands. A run's jobs all have one name, by which they are listed and cancelled, so there is no job
// number to record and none to lose.

import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { CommandError, explained, STATUS, wrongCall } from "../status.js";
import { slurmEnvironment } from "./options.js";

const COMMANDS = ["sbatch", "squeue", "scancel"] as const;
const MOST_MILLISECONDS = 180_000;
const UNREACHABLE = /unable to contact|temporarily|try again|connection refused/i;
const CUT_OFF = /timed out|zero bytes were|connection reset|(send|receive) failure/i;

/** A command failed in a way that may pass. */
export class NoAnswer extends Error {
  constructor(
    message: string,
    readonly mayHaveWorked = false,
  ) {
    super(message);
  }
}

export interface Task {
  /** The number of its array. */
  readonly job: string;
  /** Absent where one line stands for the tasks that were cancelled before they started. */
  readonly shard?: number;
  readonly state: string;
  readonly reason: string;
}

export interface Submission {
  readonly script: string;
  /** A pattern for `--output`. */
  readonly log: string;
  readonly options: readonly string[];
}

interface Reply {
  readonly status: number | null;
  readonly output: string;
  readonly complaint: string;
}

function call(command: (typeof COMMANDS)[number], args: string[], input = "", signal?: AbortSignal): Promise<Reply> {
  return new Promise((resolve, reject) => {
    // Ctrl-C must not reach it: an sbatch that is cut off may leave a job that arrives after the scancel.
    const child = spawn(command, args, { env: slurmEnvironment(), detached: true, signal });
    const timer = setTimeout(() => child.kill("SIGKILL"), MOST_MILLISECONDS).unref();
    const text = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (piece: string) => (text[name] += piece));
    child.stdin.on("error", () => {}).end(input);
    child.on("error", (failure) => reject(signal?.reason ?? explained(failure, STATUS.error, `cannot run ${command}`)));
    child.on("close", (status) => {
      clearTimeout(timer);
      const lines = text.stderr
        .split("\n")
        .map((line) => line.replace(/^s(batch|queue|cancel): ((error|fatal): )?/, "").trim());
      const silence = status === null ? "it did not finish" : `it ended with status ${status}`;
      resolve({ status, output: text.stdout, complaint: lines.filter(Boolean).join("; ") || silence });
    });
  });
}

export function requireSlurm(): void {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = COMMANDS.find((command) => !folders.some((folder) => existsSync(join(folder, command))));
  if (missing)
    throw wrongCall(
      `--cluster slurm needs ${missing}, which is not on the PATH`,
      "run this on the cluster's login node, with Slurm's module loaded if there is one",
    );
}

/** As `1-3,7`. */
function rangesOf(numbers: readonly number[]): string {
  const starts = numbers.filter((number) => !numbers.includes(number - 1));
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  return starts.map((start, at) => (start === ends[at] ? start : `${start}-${ends[at]}`)).join(",");
}

/** The jobs of one run. */
export class Queue {
  private readonly ours: string[];

  constructor(readonly name: string) {
    this.ours = [`--name=${name}`, `--user=${process.getuid!()}`];
  }

  /** Gives the number of the array. `shards` are in order. */
  async submit(shards: readonly number[], { script, log, options }: Submission): Promise<string> {
    const own = [`--job-name=${this.name}`, `--array=${rangesOf(shards)}`, `--output=${log}`, "--open-mode=append"];
    const { status, output, complaint } = await call("sbatch", ["--parsable", ...own, ...options], script);
    const job = /^(?:Submitted batch job )?(\d+)(;.*)?$/m.exec(output)?.[1];
    if (status === 0 && job) return job;
    if (status === 0) throw new NoAnswer("sbatch named no job", true);
    const isCutOff = status === null || CUT_OFF.test(complaint);
    if (isCutOff || UNREACHABLE.test(complaint)) throw new NoAnswer(`sbatch failed: ${complaint}`, isCutOff);
    throw new CommandError(
      STATUS.error,
      `sbatch refused the job: ${complaint}`,
      "give the options that your site asks for, as in --sbatch=--partition=short --sbatch=--time=30",
    );
  }

  /** Tasks that have ended are listed for as long as Slurm remembers them, by default five minutes. */
  async list(signal: AbortSignal): Promise<Task[]> {
    const args = [...this.ours, "--all", "--states=all", "--array", "--noheader", "--format=%F|%K|%T|%r"];
    const { status, output, complaint } = await call("squeue", args, "", signal);
    if (status !== 0) throw new NoAnswer(`squeue failed: ${complaint}`);
    return [...output.matchAll(/^ *(\d+)\|(?:(\d+)|[^|\n]*)\|(\w+)\|(.*)$/gm)].map(([, job, shard, state, reason]) => ({
      job,
      shard: shard === undefined ? undefined : Number(shard),
      state,
      reason: reason.trim(),
    }));
  }

  async cancel(): Promise<void> {
    const { status, complaint } = await call("scancel", this.ours);
    if (status !== 0) throw new NoAnswer(`scancel failed: ${complaint}`);
  }
}
