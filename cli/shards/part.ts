// The file that one shard writes: a line that names the format, a line of JSON, the values as little-endian doubles, and
// the SHA-256 of all that in hexadecimal.

import { createHash } from "node:crypto";
import { DuressError, nodeHost, type OpenFile } from "../../api/node.js";
import * as messages from "../../diagnostics/shards.js";
import { grouped } from "../../diagnostics/wording.js";
import type { Shard, Supply } from "../../runtime/engine/shares.js";
import { openFile } from "../../runtime/files.js";
import type { RunIdentity } from "../../runtime/shards.js";
import { manifestFrom } from "../locks/saved-run.js";
import { Damage, field, isCount, isFields, isText, isTexts, isTextsByName } from "../locks/stored.js";

const FORMAT = 1;
const MARK = "duress part ";
const HASH_LENGTH = 64;
const OPENING_BYTES = 32;
const NEWLINE = 10;
const MOST_HEADER_BYTES = 1 << 26;
const BLOCK_BYTES = 1 << 24;

/** How the run was called, so that the merge can load it again. */
export interface Call {
  /** The program as it was named, the working folder, and the way to that from the part's own. */
  readonly main: string;
  readonly folder: string;
  readonly folderFromPart: string;
  readonly set: Readonly<Record<string, string>>;
  readonly paths?: number;
  readonly seed?: number;
}

export interface Header extends RunIdentity {
  readonly shard: Shard;
  readonly call: Call;
}

export interface Part extends Header {
  readonly path: string;
  /** Where the values start, in bytes, and how many there are. */
  readonly start: number;
  readonly cells: number;
  /** As it stands at the end of the file. */
  readonly hash: string;
}

export function* partBlocks(header: Header, values: readonly Float64Array[]): Iterable<Uint8Array> {
  const hash = createHash("sha256");
  const hashed = (block: Uint8Array): Uint8Array => (hash.update(block), block);
  const cells = values.reduce((sum, { length }) => sum + length, 0);
  yield hashed(Buffer.from(`${MARK}${FORMAT}\n${JSON.stringify({ ...header, cells })}\n`));
  for (const { buffer, byteOffset, byteLength } of values) {
    for (let at = 0; at < byteLength; at += BLOCK_BYTES)
      yield hashed(new Uint8Array(buffer, byteOffset + at, Math.min(BLOCK_BYTES, byteLength - at)));
  }
  yield Buffer.from(hash.digest("hex"));
}

function bytesAt(file: OpenFile, position: number, length: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, file.size - position)));
  return bytes.subarray(0, file.read(bytes, position));
}

function lineAt(file: OpenFile, position: number): Buffer {
  for (let length = 1 << 14; length <= MOST_HEADER_BYTES; length *= 16) {
    const bytes = bytesAt(file, position, length);
    if (bytes.includes(NEWLINE)) return bytes.subarray(0, bytes.indexOf(NEWLINE) + 1);
    if (bytes.length < length) throw new Damage("it is cut short");
  }
  throw new Damage("its description has no end");
}

const isCountIfAny = (value: unknown): value is number | undefined => value === undefined || isCount(value);

function headerFrom(path: string, text: string): Header & { cells: number } {
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch {
    throw new Damage("its description is not JSON");
  }
  const [shard, call] = ["shard", "call"].map((name) => field(stored, name, isFields, "it"));
  const [index, count] = ["index", "count"].map((name) => field(shard, name, isCount, "its shard"));
  if (index < 1 || index > count) throw new Damage(`there is no shard ${index}/${count}`);
  const [main, folder, folderFromPart] = ["main", "folder", "folderFromPart"].map((name) =>
    field(call, name, isText, "its call"),
  );
  const [paths, seed] = ["paths", "seed"].map((name) => field(call, name, isCountIfAny, "its call"));
  return {
    manifest: manifestFrom(path, stored),
    scenarios: field(stored, "scenarios", isTexts, "it"),
    plan: field(stored, "plan", isText, "it"),
    shard: { index, count },
    call: { main, folder, folderFromPart, set: field(call, "set", isTextsByName, "its call"), paths, seed },
    cells: field(stored, "cells", isCount, "it"),
  };
}

/** Gives the length of the first line. A part that was treated as text is refused with that as the reason. */
function checkOpening(file: OpenFile, path: string): number {
  const opening = bytesAt(file, 0, OPENING_BYTES).toString("latin1");
  const [line, format] = new RegExp(`^${MARK}(\\d+)\n`).exec(opening) ?? [];
  if (line && format === String(FORMAT)) return line.length;
  if (line) throw new DuressError(messages.unknownPartFormat(path, format, FORMAT));
  if (opening === "") throw new Damage("it is empty");
  if (MARK.startsWith(opening.replace(/(?<= )\d+$/, ""))) throw new Damage("it is cut short");
  if (!opening.replaceAll("\0", "").includes(MARK)) throw new Damage("it is another kind of file");
  if (opening.startsWith(MARK) && opening.includes("\r"))
    throw new Damage("its line ends were changed, as by a transfer in text mode");
  throw new Damage("its first line was changed, as by saving it as text");
}

async function partIn(file: OpenFile, path: string): Promise<Part> {
  const first = checkOpening(file, path);
  const second = lineAt(file, first);
  const header = headerFrom(path, second.toString());
  const start = first + second.length;
  const end = start + header.cells * Float64Array.BYTES_PER_ELEMENT;
  if (file.size !== end + HASH_LENGTH) {
    const sizes = `${grouped(file.size)} bytes, and should have ${grouped(end + HASH_LENGTH)}`;
    throw new Damage(`it is ${file.size < end + HASH_LENGTH ? "cut short" : "too long"}: it has ${sizes}`);
  }
  const hash = await nodeHost.hash({
    name: path,
    size: end,
    read: (target, position) => file.read(target.subarray(0, end - position), position),
  });
  if (hash !== bytesAt(file, end, HASH_LENGTH).toString("latin1")) throw new Damage("it does not match its checksum");
  return { ...header, path, start, hash };
}

/** Like `readPart`, but throws a `Damage` as it is. */
export async function partAt(path: string): Promise<Part> {
  const file = await openFile(nodeHost, [path]);
  return partIn(file, path).finally(() => file.close());
}

/** Throws a `DuressError` unless the file is a whole part. */
export const readPart = (path: string): Promise<Part> =>
  partAt(path).catch((failure: unknown) => {
    throw failure instanceof Damage ? new DuressError(messages.damagedPart(path, failure.message)) : failure;
  });

/** Lends a reader of each part's values. */
export async function withValues<Result>(
  parts: readonly Part[],
  use: (supplies: Supply[]) => Promise<Result>,
): Promise<Result> {
  const files: OpenFile[] = [];
  const supplyOf = ({ path, start, cells: total, hash }: Part, file: OpenFile): Supply => {
    const refuse = (reason: string): Error => new DuressError(messages.damagedPart(path, reason));
    if (bytesAt(file, file.size - HASH_LENGTH, HASH_LENGTH).toString("latin1") !== hash)
      throw refuse("it changed while it was being read");
    let taken = 0;
    return (cells) => {
      const values = new Float64Array(cells);
      const read = file.read(new Uint8Array(values.buffer), start + taken * values.BYTES_PER_ELEMENT);
      if ((taken += cells) > total || read < values.byteLength) throw refuse("it has too few values");
      return values;
    };
  };
  try {
    for (const { path } of parts) files.push(await openFile(nodeHost, [path]));
    return await use(parts.map((part, at) => supplyOf(part, files[at])));
  } finally {
    for (const file of files) file.close();
  }
}
