// Follows a run's shards until each has left a whole part. All that it knows comes from the queue and the work folder,
// so a new driver carries on from wherever an old one stopped.

import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { DuressError } from "../../api/node.js";
import { inputsChanged } from "../../diagnostics/shards.js";
import { counted, listed } from "../../diagnostics/wording.js";
import type { RunIdentity } from "../../runtime/shards.js";
import { Damage } from "../locks/stored.js";
import { partAt, type Part } from "../shards/part.js";
import { differencesOf } from "../shards/together.js";
import { CommandError, STATUS } from "../status.js";
import { Progress } from "./progress.js";
import { readLog, type Log } from "./script.js";
import { NoAnswer, type Queue, type Submission, type Task } from "./slurm.js";
import { hasEnded, verdictOn, type Verdict } from "./verdict.js";
import type { WorkFolder } from "./work.js";

const MOST_TRIES = 3;
/** Between two calls of squeue: a tenth of the time since the last submission, within these bounds. */
const POLL_SECONDS = { least: 1, most: 30 };

export interface ClusterRun {
  readonly identity: RunIdentity;
  readonly count: number;
  readonly work: WorkFolder;
  readonly queue: Queue;
  readonly submission: Submission;
  /** How many seconds a file may be late, and Slurm may fail to answer. */
  readonly patience: { readonly file: number; readonly slurm: number };
}

/** The driver stops, and the jobs go on without it. */
export class Withdrawal extends CommandError {}

interface Shard {
  readonly index: number;
  tries: number;
  /** The array with its current try. */
  job?: string;
  /** When that was first seen to have ended. */
  ended?: number;
  part?: Part;
}

const now = (): number => performance.now() / 1000;
const isRunning = (task: Task): boolean => !hasEnded(task) && !["PENDING", "COMPLETING"].includes(task.state);

export class Driver {
  /** False only if it is certain that Slurm has had no job of this run. */
  mayHaveJobs: boolean;
  private readonly progress = new Progress();
  private readonly shards: Shard[];
  private tasks: readonly Task[] = [];
  private submitted = now();
  private silentSince?: number;
  private unanswered = 0;

  constructor(
    private readonly run: ClusterRun,
    private isResuming: boolean,
  ) {
    this.mayHaveJobs = isResuming;
    this.shards = Array.from({ length: run.count }, (_, at) => ({ index: at + 1, tries: 0 }));
  }

  /** The parts, in order. */
  async gather(signal: AbortSignal): Promise<Part[]> {
    try {
      for (;;) {
        await this.turn(signal).catch((failure: unknown) => this.bear(failure));
        if (this.open().length === 0) break;
        const seconds = Math.min(POLL_SECONDS.most, Math.max(POLL_SECONDS.least, (now() - this.submitted) / 10));
        await sleep(1000 * seconds, undefined, { signal }).catch(() => signal.throwIfAborted());
      }
      // Two drivers, or an sbatch that gave no answer, may have submitted a shard twice.
      if (this.tasks.some(({ state }) => state === "PENDING")) await this.run.queue.cancel().catch(() => {});
      return this.shards.map(({ part }) => part!);
    } finally {
      this.progress.erase();
    }
  }

  private open(): Shard[] {
    return this.shards.filter(({ part }) => !part);
  }

  private async turn(signal: AbortSignal): Promise<void> {
    const { queue, work, count } = this.run;
    // The queue is read before the files, so a task that is seen to have ended has written all that it will.
    if (this.mayHaveJobs) this.tasks = await queue.list(signal);
    await this.requireFolder();
    work.names();
    for (const shard of this.open()) {
      signal.throwIfAborted();
      await this.review(shard);
    }
    if (this.isResuming) {
      const adopted = this.open().filter(({ job }) => job).length;
      const done = count - this.open().length;
      this.progress.say(
        `Resuming from ${work.shown}: ${done} of ${counted(count, "shard")} done, ${adopted} still with Slurm.`,
      );
      this.isResuming = false;
    }
    signal.throwIfAborted();
    const wanted = this.open().filter(({ job }) => !job);
    if (wanted.length > 0) await this.submit(wanted);
    else if (this.open().length > 0) this.show();
    this.silentSince = undefined;
  }

  private async requireFolder(): Promise<void> {
    const why = await this.run.work.whyNotHeld();
    if (!why) return;
    // Jobs that have no folder to write in are of no use to anyone.
    throw new (existsSync(this.run.work.path) ? Withdrawal : CommandError)(STATUS.error, why);
  }

  /** Goes on for a while without Slurm, since the parts may arrive all the same. */
  private async bear(failure: unknown): Promise<void> {
    if (!(failure instanceof NoAnswer)) throw failure;
    if (this.silentSince === undefined) this.progress.say(`${failure.message}; trying again.`);
    this.silentSince ??= now();
    await this.requireFolder();
    for (const shard of this.open()) await this.collect(shard);
    if (this.open().length > 0 && now() - this.silentSince > this.run.patience.slurm)
      throw new Withdrawal(
        STATUS.error,
        `gave up on Slurm, since ${failure.message}`,
        "any jobs are left as they are; run the same command to go on",
      );
  }

  /** Takes the shard's part if it is whole, and otherwise says what is wrong with it, if it is there. */
  private async collect(shard: Shard): Promise<string | undefined> {
    const { work, identity, count } = this.run;
    let part: Part;
    try {
      part = await partAt(work.part(shard.index));
    } catch (failure) {
      if (failure instanceof Damage) return failure.message;
      if (!(failure instanceof DuressError)) throw failure;
      return existsSync(work.part(shard.index)) ? failure.diagnostics[0].message : undefined;
    }
    if (part.shard.index !== shard.index || part.shard.count !== count) return "it is another shard's";
    const differences = differencesOf(identity, part);
    if (differences.length === 0) shard.part = part;
    else {
      work.discardPart(shard.index);
      if (shard.job) throw new DuressError(inputsChanged(differences));
    }
    return undefined;
  }

  private async review(shard: Shard): Promise<void> {
    const { index } = shard;
    const own = this.tasks.filter((task) => task.shard === index);
    // A task that is completing has done its work or failed, so only one that we follow is waited for.
    const live = own.filter((task) => !hasEnded(task) && (task.state !== "COMPLETING" || task.job === shard.job));
    const damage = live.some(isRunning) ? undefined : await this.collect(shard);
    if (shard.part) return;
    if (live.length > 0) {
      if (!live.some(({ job }) => job === shard.job)) shard.job = live[0].job;
      shard.tries ||= 1;
      shard.ended = undefined;
      return;
    }
    if (!shard.job) return;
    const task = [...own, ...this.tasks.filter((one) => one.shard === undefined)].find(({ job }) => job === shard.job);
    const log = readLog(this.run.work.log(shard.job, index));
    const verdict = verdictOn(task, log, damage);
    shard.ended ??= now();
    if (verdict.kind === "late" && now() - shard.ended < this.run.patience.file) return;
    if (verdict.kind === "hopeless" || shard.tries >= MOST_TRIES) this.fail(shard, verdict, log);
    this.progress.say(`Shard ${index} (job ${shard.job}_${index}) is lost: ${verdict.why}.`);
    shard.job = shard.ended = undefined;
  }

  private fail({ index, job, tries }: Shard, { kind, why, help }: Verdict, log?: Log): never {
    for (const line of log?.lines ?? []) this.progress.say(line);
    const how = kind === "hopeless" ? "failed:" : `was lost ${tries} times; the last time,`;
    throw new CommandError(STATUS.error, `shard ${index} (job ${job}_${index}) ${how} ${why}`, help);
  }

  private async submit(shards: readonly Shard[]): Promise<void> {
    const { queue, work, submission, count } = this.run;
    const indices = shards.map(({ index }) => index);
    await this.requireFolder();
    for (const index of indices) work.discardPart(index);
    const job = await queue.submit(indices, submission).catch((failure: unknown) => {
      if (!(failure instanceof NoAnswer)) throw failure;
      this.mayHaveJobs = true;
      // Each of these may have made an array, and if squeue does not show them there would be no end to it.
      if (!failure.mayHaveWorked || ++this.unanswered < MOST_TRIES) throw failure;
      throw new CommandError(STATUS.error, `gave up after ${MOST_TRIES} tries, since ${failure.message}`);
    });
    for (const shard of shards) Object.assign(shard, { job, tries: shard.tries + 1 });
    const some = `shard${indices.length > 1 ? "s" : ""} ${listed(indices.map(String))}`;
    const what = indices.length === count ? counted(count, "shard") : some;
    const where = this.mayHaveJobs ? "" : `; parts and logs go to ${work.shown}`;
    this.progress.say(`Submitted ${what} as job ${job}${where}.`);
    [this.mayHaveJobs, this.submitted, this.unanswered] = [true, now(), 0];
  }

  private show(): void {
    const open = this.open();
    const live = open.flatMap(({ index, job }) =>
      this.tasks.filter((task) => task.shard === index && task.job === job && !hasEnded(task)),
    );
    const queued = live.filter(({ state }) => state === "PENDING");
    const { count } = this.run;
    const running = live.length - queued.length;
    this.progress.show({ count, done: count - open.length, running, queued: queued.length, reason: queued[0]?.reason });
  }
}
