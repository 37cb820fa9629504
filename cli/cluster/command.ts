// `duress run --cluster slurm --shards N`: has Slurm compute the shards, and merges their parts here.

import type { Diagnostic, RunResult } from "../../api/node.js";
import { counted } from "../../diagnostics/wording.js";
import { printable } from "../../report/diagnostics.js";
import type { Watching } from "../../runtime/engine/pacer.js";
import { divide } from "../../runtime/shards.js";
import { reportFailure } from "../failures.js";
import { interruptible, isInterruption } from "../interrupt.js";
import { mainFile } from "../programs.js";
import { watched } from "../progress.js";
import { compileFor, deliver, outputFile, type RunFlags } from "../run.js";
import { withValues, type Part } from "../shards/part.js";
import { wrongCall, type Status } from "../status.js";
import { say, sayDiagnostics, sayError } from "../terminal.js";
import { Driver, Withdrawal, type ClusterRun } from "./driver.js";
import { checkOptions } from "./options.js";
import { logPattern, scriptFor } from "./script.js";
import { Queue, requireSlurm } from "./slurm.js";
import { checkWorkPlace, WorkFolder } from "./work.js";

export interface ClusterFlags extends RunFlags {
  readonly cluster?: "slurm";
  readonly shards?: number;
  readonly sbatch?: readonly string[];
  readonly work?: string;
}

/** NFS remembers for up to a minute that a file was absent. */
const USUAL_WAIT_SECONDS = 90;

function patience(): ClusterRun["patience"] {
  const file = Number(process.env.DURESS_CLUSTER_WAIT || USUAL_WAIT_SECONDS);
  if (!(file >= 0)) throw wrongCall("DURESS_CLUSTER_WAIT must be a number of seconds");
  return { file, slurm: 10 * file };
}

async function cancel(queue: Queue): Promise<void> {
  try {
    await queue.cancel();
    say("Cancelled the run's jobs.");
  } catch (failure) {
    sayError((failure as Error).message, `the jobs may still be running: scancel --name=${queue.name}`);
  }
}

/** Ctrl-C and failures cancel the jobs. A hang-up or a request to terminate leaves them for the next driver. */
function gather(run: ClusterRun): Promise<Part[]> {
  const { work, queue } = run;
  let isCtrlC = false;
  const noteCtrlC = (): void => void (isCtrlC = true);
  return interruptible(async ({ signal, listen }) => {
    process.once("SIGINT", noteCtrlC);
    listen();
    const driver = new Driver(run, await work.claim());
    try {
      return await driver.gather(signal);
    } catch (failure) {
      if (failure instanceof Withdrawal || (await work.isTakenOver())) throw failure;
      if (!driver.mayHaveJobs) work.remove();
      else if (isCtrlC || !isInterruption(failure)) await cancel(queue);
      else say(`The jobs go on. The same command resumes the run, and \`scancel --name=${queue.name}\` ends them.`);
      throw failure;
    }
  }).finally(() => process.off("SIGINT", noteCtrlC));
}

/** A connection can break without a hang-up, and results that were printed into it have reached nobody. */
function watchConnection(): () => Promise<boolean> {
  const broken = new Set<NodeJS.WriteStream>();
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => broken.add(stream));
  return () => new Promise((resolve) => setImmediate(() => resolve(broken.size === 2)));
}

export async function clusterCommand(path: string, flags: ClusterFlags): Promise<Status> {
  const { shards, sbatch: options = [], work: place = ".", scenario: scenarios, threads } = flags;
  if (shards === undefined) throw wrongCall("--cluster needs --shards", "say how many jobs to run, as in --shards 16");
  const waits = patience();
  checkOptions(options);
  checkWorkPlace(place);
  requireSlurm();
  const main = mainFile(path);
  const out = outputFile(flags.out);
  const program = await compileFor(main, flags, out);

  // The data are loaded once, long before the merge that is watched.
  const stop = new AbortController();
  let watching: Watching = {};
  const onProgress = (fraction: number): void => watching.onProgress?.(fraction);
  const divided = await divide(program, { scenarios, threads, host: program.host, signal: stop.signal, onProgress });
  function merge(parts: readonly Part[], watcher: Watching): Promise<RunResult> {
    watching = watcher;
    watcher.signal?.addEventListener("abort", () => stop.abort(watcher.signal?.reason));
    return withValues(parts, divided.merge);
  }

  const { identity, mostShards, warnings } = divided;
  const said: Diagnostic[] = [...program.warnings, ...warnings];
  sayDiagnostics(warnings);
  const count = Math.min(shards, mostShards);
  if (count < shards) say(`This run has work for ${counted(count, "shard")} at most.`);
  const isCutOff = watchConnection();
  const work = new WorkFolder(place, identity, count);
  const submission = { script: scriptFor(main, flags, count, work.path), log: logPattern(work.path), options };
  try {
    const parts = await gather({ identity, count, work, queue: new Queue(work.jobName), submission, patience: waits });
    say(`Merging ${counted(count, "part")}.`);
    const result = await watched((watcher) => merge(parts, watcher));
    const status = await deliver(result, { ...program, warnings: said }, flags.format, out);
    if (!(await isCutOff()) && !(await work.whyNotHeld()) && !work.remove())
      say(`Left ${printable(work.shown)}, which still holds ${printable(work.names().join(", "))}.`);
    return status;
  } catch (failure) {
    const status = reportFailure(failure);
    if (!(failure instanceof Withdrawal) && work.names().some((name) => name.endsWith(".part")))
      say(`The finished parts are kept in ${printable(work.shown)}, where the same command will find them.`);
    return status;
  }
}
