// Node's worker threads: those of a run, and one that hashes a large file while the main thread reads it.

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

const HASHING = `const { parentPort, workerData: { descriptor, size } } = require("node:worker_threads");
const read = (block, position) => require("node:fs").readSync(descriptor, block, 0, block.length, position);
parentPort.postMessage((${digestOf})(require("node:crypto").createHash("sha256"), size, read));`;

/** Undefined if the thread fails. */
export function hashInThread(descriptor: number, size: number): Promise<string | undefined> {
  return new Promise<string>((resolve, reject) => {
    new Worker(HASHING, { ...OPTIONS, workerData: { descriptor, size } }).on("error", reject).once("message", resolve);
  }).catch(() => undefined);
}

/** The message is usually there before the worker is, and then need not wait for its event loop. */
const SERVING = `const { parentPort, receiveMessageOnPort } = require("node:worker_threads");
const waiting = receiveMessageOnPort(parentPort);
if (waiting) serve(waiting.message);
else parentPort.once("message", serve);`;

export function startThread(script: string, onError: (error: Error) => void): Thread {
  const worker = new Worker(`${script}\n${SERVING}`, OPTIONS);
  worker.on("error", onError).unref();
  return { send: (message) => worker.postMessage(message), stop: () => void worker.terminate() };
}
