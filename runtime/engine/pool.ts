// Shares the chunks of a pass among threads. The calling thread works too, and never waits for a worker to start.
//
// Chunks are claimed by ticket, and tickets count on through all passes. A pass cannot end while one of its tickets is
// out, so whoever holds one can safely read which kernel it is for.

import { MOST_CHUNKS, type Plan } from "../../compiler/plan/plan.js";
import type { Host, Thread } from "../host.js";
import { CONTROL } from "../kernels/memory.js";
import { importsScript, type Imported } from "./imports.js";
import workerScript from "./worker.js?raw";

const FIRST_WORD = CONTROL / Int32Array.BYTES_PER_ELEMENT;
const words = {
  next: FIRST_WORD,
  end: FIRST_WORD + 1,
  kernel: FIRST_WORD + 2,
  shift: FIRST_WORD + 3,
  /** The first of a ring of words, each of which is one more than the last ticket that was finished there. */
  finished: FIRST_WORD + 4,
  ring: MOST_CHUNKS,
};

/** The last chunks are usually a moment away, which is not worth a timer. */
const WAIT_MILLISECONDS = 10;

/** Sleeping leaves the core to V8's compiler, which would else take the awaited thread's. A page's own thread must spin. */
function sleepWhile(control: Int32Array, word: number, value: number): void {
  try {
    Atomics.wait(control, word, value, WAIT_MILLISECONDS);
  } catch {}
}

export class Pool {
  private threads: Thread[] = [];
  private failure?: Error;
  private control: Int32Array = new Int32Array(0);

  constructor(
    private readonly host: Host,
    private readonly workers: number,
    private readonly plan: Plan,
  ) {}

  /** Starts the workers, unless that has been done. */
  start(): void {
    if (this.threads.length === this.workers) return;
    const script = `const makeImports = ${importsScript(this.plan)};\n${workerScript}`;
    this.threads = Array.from({ length: this.workers }, () =>
      this.host.startThread!(script, (error) => (this.failure = error)),
    );
  }

  /** `bases` holds the address of each worker's own area. */
  serve(module: WebAssembly.Module, memory: WebAssembly.Memory, bases: readonly number[], imported: Imported): void {
    this.start();
    this.control = new Int32Array(memory.buffer, 0, words.finished + words.ring);
    this.threads.forEach((thread, at) => thread.send({ module, memory, base: bases[at], words, imported }));
  }

  /**
   * Runs chunks `first` to `first + count - 1`. `breathe` is told how many are done, up to the first that is not, and at
   * last that all are. It may return a pause to wait for.
   */
  async run(
    kernel: number,
    own: (chunk: number) => void,
    first: number,
    count: number,
    breathe: (done: number) => Promise<void> | undefined,
  ): Promise<void> {
    const { control } = this;
    const start = Atomics.load(control, words.end);
    const end = start + count;
    control[words.kernel] = kernel;
    control[words.shift] = first - start;
    Atomics.store(control, words.end, end);
    if (this.threads.length > 0 && count > 1) Atomics.notify(control, words.end);
    const flagOf = (ticket: number): number => words.finished + (ticket % words.ring);
    for (let done = start, busy = performance.now(); done < end;) {
      const ticket = Atomics.load(control, words.next);
      if (ticket < end && Atomics.compareExchange(control, words.next, ticket, ticket + 1) === ticket) {
        own(ticket + first - start);
        Atomics.store(control, flagOf(ticket), ticket + 1);
        busy = performance.now();
      } else if (performance.now() - busy > WAIT_MILLISECONDS) await new Promise((resume) => setTimeout(resume, 1));
      else if (ticket >= end) {
        const seen = Atomics.load(control, flagOf(done));
        if (seen !== done + 1) sleepWhile(control, flagOf(done), seen);
      }
      if (this.failure) throw this.failure;
      while (Atomics.load(control, flagOf(done)) === done + 1) done++;
      const pause = breathe(done - start);
      if (pause) await pause;
    }
  }

  stop(): void {
    for (const thread of this.threads) thread.stop();
  }
}
