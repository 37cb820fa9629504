// Decides when the program runs: after a pause in typing, cancelled by the next key. It keeps the last good results.

import type { Project } from "../files/project.js";
import { afterPause, messageOf, Signal } from "../signal.js";
import type { DownloadFormat, Message, Outcome, Results } from "../workers/protocol.js";
import { Runner } from "../workers/runner.js";

const PAUSE_MILLISECONDS = 350;
/** A run that took no longer is left to finish during a drag, so that the charts follow the slider. */
const QUICK_SECONDS = 0.4;

export type State = "idle" | "waiting" | "running" | "stopped" | "failed" | "current";

const faultOf = (failure: unknown): Outcome => ({
  messages: [{ kind: "error", title: "Duress itself failed", details: [messageOf(failure)], places: [] }],
});

export class Session {
  program?: string;
  state: State = "idle";
  /** Of the last run that had no error. They are stale unless the state is `current`. */
  results?: Results;
  messages: readonly Message[] = [];
  readonly stateChanged = new Signal();
  readonly finished = new Signal();
  readonly progress: Signal<number>;
  private readonly runner: Runner;
  private isOvertaken = false;
  private readonly runSoon = afterPause(PAUSE_MILLISECONDS, () => this.state === "waiting" && this.run());

  constructor(project: Project, isSliding: () => boolean) {
    this.runner = new Runner(project, "results");
    this.progress = this.runner.progress;
    project.edited.on(({ path }) => this.uses(path) && this.changed(isSliding()));
    // The text of a document reaches a run by its edits, so saving it changes nothing.
    project.changedOnDisk.on(
      (paths) => paths.some((path) => this.uses(path) && !project.documents.has(path)) && this.changed(false),
    );
    project.dropped.on((path) =>
      path === this.program ? this.choose(undefined) : this.uses(path) && this.changed(false),
    );
  }

  /** The program first. */
  get files(): string[] {
    return this.program ? [...new Set([this.program, ...this.runner.used])] : [];
  }

  uses(path: string): boolean {
    return path === this.program || this.runner.used.has(path);
  }

  choose(program: string | undefined): void {
    if (program === this.program) return;
    this.runner.cancel();
    this.runner.used.clear();
    [this.program, this.results, this.messages] = [program, undefined, []];
    this.enter("idle");
    this.finished.emit();
    void this.run();
  }

  async run(): Promise<void> {
    const { program } = this;
    if (!program) return;
    this.isOvertaken = false;
    this.enter("running");
    const outcome = await this.runner.perform((worker) => worker.run(program)).catch(faultOf);
    if (!outcome) return;
    [this.results, this.messages] = [outcome.results ?? this.results, outcome.messages];
    if (this.isOvertaken) void this.run();
    else this.enter(outcome.results ? "current" : "failed");
    this.finished.emit();
  }

  stop(): void {
    this.runner.cancel();
    this.enter("stopped");
  }

  download(format: DownloadFormat): Promise<Blob> {
    return this.runner.remote.download(format);
  }

  private changed(bySlider: boolean): void {
    if (bySlider && this.results && this.results.seconds <= QUICK_SECONDS) {
      if (this.state === "running") this.isOvertaken = true;
      else void this.run();
      return;
    }
    this.runner.cancel();
    this.enter("waiting");
    this.runSoon();
  }

  private enter(state: State): void {
    if (state === this.state) return;
    this.state = state;
    this.stateChanged.emit();
  }
}
