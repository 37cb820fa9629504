// Lets a long run be watched and stopped: now and then it reports progress and gives the event loop a turn.

export interface Watching {
  /** Aborting it makes the run reject with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second during a long run, with the share that is done. */
  readonly onProgress?: (fraction: number) => void;
}

const PAUSE_EVERY_MILLISECONDS = 100;

export class Pacer {
  private done = 0;
  private lastPause = performance.now();

  constructor(
    private readonly work: number,
    private readonly watching: Watching,
  ) {}

  advance(work: number): void {
    this.done += work;
  }

  /** `underWay` is work done that `advance` has not been told of. Returns a promise when it is time for a pause. */
  breathe(underWay: number): Promise<void> | undefined {
    return performance.now() - this.lastPause < PAUSE_EVERY_MILLISECONDS ? undefined : this.pause(underWay);
  }

  private async pause(underWay: number): Promise<void> {
    this.watching.onProgress?.(this.work > 0 ? Math.min(1, (this.done + underWay) / this.work) : 0);
    await new Promise((resume) => setTimeout(resume));
    this.lastPause = performance.now();
    this.watching.signal?.throwIfAborted();
  }
}
