// Node's worker threads. One hashes a large file while the main thread reads it, and then stays for the run that follows.

import { Worker } from "node:worker_threads";
import type { Thread } from "../runtime/host.js";

const SCRIPT = `const { parentPort } = require("node:worker_threads");
parentPort.on("message", ({ script, message, descriptor, size }) => {
  if (script) return new Function(script + "\\nreturn serve;")()(message);
  const hash = require("node:crypto").createHash("sha256");
  const block = new Uint8Array(1 << 18);
  for (let at = 0, count = 1; at < size && count > 0; at += count) {
    count = require("node:fs").readSync(descriptor, block, 0, Math.min(block.length, size - at), at);
    hash.update(block.subarray(0, count));
  }
  parentPort.postMessage(hash.digest("hex"));
});`;

const IDLE_MILLISECONDS = 10_000;

/** The threads that have nothing to do, each with the timer that ends it. */
const idle = new Map<Worker, NodeJS.Timeout>();

function takeWorker(): Worker {
  const [worker = new Worker(SCRIPT, { eval: true, execArgv: [] })] = idle.keys();
  clearTimeout(idle.get(worker));
  idle.delete(worker);
  return worker.removeAllListeners("error");
}

function putBack(worker: Worker): void {
  const end = (): void => void (idle.delete(worker) && worker.terminate());
  idle.set(worker, setTimeout(end, IDLE_MILLISECONDS).unref());
  worker.unref();
}

export function hashInThread(descriptor: number, size: number): Promise<string | undefined> {
  return new Promise<string | undefined>((resolve) => {
    const worker = takeWorker();
    worker.on("error", () => resolve(undefined)).ref();
    worker.once("message", (hash: string) => {
      putBack(worker);
      resolve(hash);
    });
    worker.postMessage({ descriptor, size });
  }).catch(() => undefined);
}

export function startThread(script: string, onError: (error: Error) => void): Thread {
  const worker = takeWorker();
  worker.on("error", onError).unref();
  return { send: (message) => worker.postMessage({ script, message }), stop: () => void worker.terminate() };
}
