// All that the runtime needs from the platform. Node and the browser each supply one.

import type { ByteSource } from "./data/table.js";

export interface OpenFile extends ByteSource {
  /** A large file may offer its `Host.hash` from another thread. That gives undefined if it fails, and never rejects. */
  hashAside?(): Promise<string | undefined>;
  close(): void;
}

/** Thrown by `Host.open`; the message completes "cannot open FILE: ". */
export class FileError extends Error {
  constructor(
    reason: string,
    /** The files beside it, to suggest a near name. */
    readonly neighbours: readonly string[] = [],
  ) {
    super(reason);
  }
}

export interface Thread {
  /** Calls the script's `serve` function with the message. */
  send(message: object): void;
  stop(): void;
}

export interface Host {
  open(path: string): Promise<OpenFile>;
  /** SHA-256, in hexadecimal. */
  hash(source: ByteSource): Promise<string>;
  /** The threads that a run uses unless it is told otherwise. */
  readonly cores: number;
  /** Bytes that a run may take. */
  availableMemory(): number;
  /** Absent where threads cannot share memory. */
  startThread?(script: string, onError: (error: Error) => void): Thread;
}
