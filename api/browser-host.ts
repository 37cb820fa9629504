// The host in a browser. It has no files of its own, and has threads only on a cross-origin isolated page.

import { sha256 } from "@noble/hashes/sha2";
import { FileError, type Host, type Thread } from "../runtime/host.js";

function startThread(script: string, onError: (error: Error) => void): Thread {
  const url = URL.createObjectURL(
    new Blob([script, "\nonmessage = (event) => serve(event.data);"], { type: "text/javascript" }),
  );
  const worker = new Worker(url);
  worker.addEventListener("error", (event) => onError(new Error(event.message)));
  return {
    send: (message) => worker.postMessage(message),
    stop() {
      worker.terminate();
      URL.revokeObjectURL(url);
    },
  };
}

export const browserHost: Host = {
  open: () => Promise.reject(new FileError("it is not among the files given")),
  async hash(source) {
    const bytes = new Uint8Array(source.size);
    source.read(bytes, 0);
    // A page on plain HTTP, as on an intranet, has no Web Crypto.
    const digest = crypto.subtle ? new Uint8Array(await crypto.subtle.digest("SHA-256", bytes)) : sha256(bytes);
    return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
  },
  cores: globalThis.navigator?.hardwareConcurrency ?? 1,
  // A page is not told how much is free, so only the limit of WebAssembly applies.
  availableMemory: () => Infinity,
  startThread: globalThis.crossOriginIsolated ? startThread : undefined,
};
