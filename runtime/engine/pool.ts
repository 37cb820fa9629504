// Shares the chunks of a pass among threads. The calling thread works too, and never waits for a worker to start.
//
// Chunks are claimed by ticket, and tickets count on through all passes. A pass cannot end while one of its tickets is
// out, so whoever holds one can safely read which kernel it is for.

import type { Plan } from "../../compiler/plan/plan.js";
import type { Host, Thread } from "../host.js";
import { CONTROL } from "../kernels/memory.js";
import { importsScript, type Imported } from "./imports.js";
import workerScript from "./worker.js?raw";

const FIRST_WORD = CONTROL / Int32Array.BYTES_PER_ELEMENT;
const words = {
  next: FIRST_WORD,
  end: FIRST_WORD + 1,
  done: FIRST_WORD + 2,
  kernel: FIRST_WORD + 3,
  shift: FIRST_WORD + 4,
};

/** The last chunks are usually a moment away, which is not worth a timer. */
const SPIN_MILLISECONDS = 10;

export class Pool {
  private readonly threads: Thread[];
  private failure?: Error;
  private control: Int32Array = new Int32Array(Object.keys(words).length);

  constructor(host: Host, workers: number, plan: Plan) {
    const script = workers > 0 ? `const makeImports = ${importsScript(plan)};\n${workerScript}` : "";
    this.threads = Array.from({ length: workers }, () => host.startThread!(script, (error) => (this.failure = error)));
  }

  /** `bases` holds the address of each worker's own area. */
  serve(module: WebAssembly.Module, memory: WebAssembly.Memory, bases: readonly number[], imported: Imported): void {
    this.control = new Int32Array(memory.buffer, 0, this.control.length + FIRST_WORD);
    this.threads.forEach((thread, at) => thread.send({ module, memory, base: bases[at], words, imported }));
  }

  /** Runs chunks `first` to `first + count - 1`. `breathe` is told how many are done, and may return a pause to wait for. */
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
    for (let busy = performance.now(); Atomics.load(control, words.done) < end;) {
      const ticket = Atomics.load(control, words.next);
      if (ticket < end && Atomics.compareExchange(control, words.next, ticket, ticket + 1) === ticket) {
        own(ticket + first - start);
        Atomics.add(control, words.done, 1);
        busy = performance.now();
      } else if (performance.now() - busy > SPIN_MILLISECONDS) await new Promise((resume) => setTimeout(resume, 1));
      if (this.failure) throw this.failure;
      const pause = breathe(Atomics.load(control, words.done) - start);
      if (pause) await pause;
    }
  }

  stop(): void {
    for (const thread of this.threads) thread.stop();
  }
}
