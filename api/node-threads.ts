// Node's worker threads: those of a run, and one that hashes a large file while the main thread reads it. That one
// then waits a moment for more work, which spares the next file or the run the start of another.

import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Thread } from "../runtime/host.js";

/** The threads print nothing, and start sooner if their streams are not joined to the process's. */
const OPTIONS = { eval: true, execArgv: [], stdout: true, stderr: true };

/** Imports nothing, since its text is sent to a worker. `read` fills a block from a position, and returns the count. */
export function digestOf(
  hash: { update(bytes: Uint8Array): void; digest(encoding: "hex"): string },
  size: number,
  read: (block: Uint8Array, position: number) => number,
): string {
  const block = new Uint8Array(Math.min(size, 1 << 18));
  for (let at = 0, count = 1; at < size && count > 0; at += count) {
    count = read(block.subarray(0, size - at), at);
    hash.update(block.subarray(0, count));
  }
  return hash.digest("hex");
}

/** Runs each message's script, and hands its `serve` the data. The first is usually there before the event loop is. */
const SERVING = `const { parentPort, receiveMessageOnPort } = require("node:worker_threads");
const serveOf = (script) => require("node:vm").runInThisContext("(require) => {" + script + "\\nreturn serve; }")(require);
const take = ({ script, data }) => parentPort.postMessage(serveOf(script)(data));
const waiting = receiveMessageOnPort(parentPort);
if (waiting) take(waiting.message);
parentPort.on("message", take);`;

const IDLE_MILLISECONDS = 2000;

/** Each has a timer that stops it. */
const idle = new Map<Worker, NodeJS.Timeout>();

function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  return new Worker(SERVING, OPTIONS);
}

function keepIdle(worker: Worker): void {
  const dismiss = (): void => void (idle.delete(worker) && worker.terminate());
  idle.set(worker, setTimeout(dismiss, IDLE_MILLISECONDS).unref());
  worker.unref();
}

const HASHING = `const serve = ({ descriptor, size }) => (${digestOf})(
  require("node:crypto").createHash("sha256"),
  size,
  (block, position) => require("node:fs").readSync(descriptor, block, 0, block.length, position),
);`;

/** Undefined if the thread fails. */
export async function hashInThread(descriptor: number, size: number): Promise<string | undefined> {
  try {
    const worker = takeWorker();
    worker.ref();
    worker.postMessage({ script: HASHING, data: { descriptor, size } });
    const [hash] = await once(worker, "message");
    keepIdle(worker);
    return hash;
  } catch {
    return undefined;
  }
}

export function startThread(script: string, onError: (error: Error) => void): Thread {
  const worker = takeWorker();
  worker.on("error", onError).unref();
  return { send: (data) => worker.postMessage({ script, data }), stop: () => void worker.terminate() };
}
