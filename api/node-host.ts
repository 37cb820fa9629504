// The host in Node: the file system and worker threads.

import { createHash } from "node:crypto";
import { closeSync, constants, fstatSync, openSync, readdirSync, readSync } from "node:fs";
import { availableParallelism, freemem, totalmem } from "node:os";
import { dirname } from "node:path";
import { FileError, type Host, type OpenFile } from "../runtime/host.js";
import { digestOf, hashInThread, startThread } from "./node-threads.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  EBUSY: "another program has locked it",
};

function neighboursOf(path: string): string[] {
  try {
    return readdirSync(dirname(path));
  } catch {
    return [];
  }
}

function descriptorOf(path: string): number {
  try {
    // Without O_NONBLOCK, opening a named pipe would wait for a writer.
    return openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0));
  } catch (failure) {
    const { code = "", message } = failure as NodeJS.ErrnoException;
    throw new FileError(REASONS[code] ?? message, code === "ENOENT" ? neighboursOf(path) : []);
  }
}

/** A smaller file is read in less time than a thread takes to start. */
const HASHED_ASIDE_FROM = 1 << 24;

async function open(path: string): Promise<OpenFile> {
  const descriptor = descriptorOf(path);
  const status = fstatSync(descriptor);
  if (!status.isFile()) {
    closeSync(descriptor);
    throw new FileError(status.isDirectory() ? REASONS.EISDIR : "it is not an ordinary file");
  }
  return {
    name: path,
    size: status.size,
    read(target, position) {
      let filled = 0;
      for (let count = 1; count > 0 && filled < target.length; filled += count) {
        count = readSync(descriptor, target, filled, target.length - filled, position + filled);
      }
      return filled;
    },
    hashAside: status.size >= HASHED_ASIDE_FROM ? () => hashInThread(descriptor, status.size) : undefined,
    close: () => closeSync(descriptor),
  };
}

export const nodeHost: Host = {
  open,
  hash: async (source) => digestOf(createHash("sha256"), source.size, (block, at) => source.read(block, at)),
  cores: availableParallelism(),
  // Only Linux counts its file cache as free; elsewhere the free figure is far too low. A container's limit holds too.
  availableMemory: () =>
    Math.min(process.platform === "linux" ? freemem() : totalmem(), process.constrainedMemory() || Infinity),
  startThread,
};
