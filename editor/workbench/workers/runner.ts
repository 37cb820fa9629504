// The page's end of a run worker, which does one thing at a time. A worker that does not heed a cancellation soon, as
// when it is reading a large file, is replaced.

import type { Project } from "../files/project.js";
import { link, startWorker, type Remote } from "../remote.js";
import { Signal } from "../signal.js";
import type { PageFiles, RunPage, RunWorker } from "./protocol.js";

const PATIENCE_MILLISECONDS = 1000;

export const filesOf = (project: Project): PageFiles => ({
  bytesOf: (path) => project.bytesOf(path),
  list: () => project.files.map(({ path }) => path),
});

export class Runner {
  readonly progress = new Signal<number>();
  /** The files that any worker has asked for since this was last cleared. */
  readonly used = new Set<string>();
  private started?: { readonly worker: Worker; readonly remote: Remote<RunWorker> };
  private task?: { readonly done: Promise<unknown>; abandon(): void };
  private stopping: Promise<unknown> = Promise.resolve();
  private turn = 0;

  constructor(
    private readonly project: Project,
    private readonly name: string,
  ) {
    project.edited.on(({ path }) => this.started?.remote.forget([path]));
    project.loaded.on(({ path }) => this.started?.remote.forget([path]));
    project.changedOnDisk.on((paths) => this.started?.remote.forget(paths));
  }

  get remote(): Remote<RunWorker> {
    if (!this.started) {
      const files = filesOf(this.project);
      const page: RunPage = {
        ...files,
        bytesOf: (path) => (this.used.add(path), files.bytesOf(path)),
        progress: (fraction) => this.task && this.progress.emit(fraction),
      };
      const worker = startWorker("run", this.name);
      // One that could not be fetched, as while the server is down, is tried again for the next task.
      worker.addEventListener("error", () => this.started?.worker === worker && this.release());
      this.started = { worker, remote: link(worker, page) };
    }
    return this.started.remote;
  }

  /** Cancels what went before. Gives undefined if it is cancelled in turn. */
  async perform<Answer>(action: (worker: Remote<RunWorker>) => Promise<Answer>): Promise<Answer | undefined> {
    this.cancel();
    const { turn } = this;
    await this.stopping;
    if (turn !== this.turn) return undefined;
    const done = action(this.remote);
    try {
      return await new Promise<Answer | undefined>((resolve, reject) => {
        this.task = { done, abandon: () => resolve(undefined) };
        done.then(resolve, reject);
      });
    } finally {
      if (this.task?.done === done) this.task = undefined;
    }
  }

  cancel(): void {
    this.turn++;
    const { task } = this;
    if (!task) return;
    this.task = undefined;
    task.abandon();
    const stopped = Promise.allSettled([this.remote.cancel(), task.done]);
    const patience = new Promise<"late">((resolve) => setTimeout(resolve, PATIENCE_MILLISECONDS, "late"));
    this.stopping = Promise.race([stopped, patience]).then((first) => first === "late" && this.release());
  }

  /** Ends the worker, and with it all that it holds. */
  release(): void {
    this.started?.worker.terminate();
    this.started = undefined;
  }
}
