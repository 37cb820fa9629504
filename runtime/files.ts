// Opens source and data files through the host, and turns a failure to do so into a message.

import { resolvePath } from "../compiler/paths.js";
import { DuressError, type Source, type Span } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { closest, quoted } from "../diagnostics/wording.js";
import { MOST_SOURCE_BYTES } from "../grammar/limits.js";
import { FileError, type Host, type OpenFile } from "./host.js";

export function fileOf(name: string, bytes: Uint8Array): OpenFile {
  return {
    name,
    size: bytes.length,
    read(target, position) {
      const part = bytes.subarray(position, position + target.length);
      target.set(part);
      return part.length;
    },
    close() {},
  };
}

/** Opens the first of `paths` that exists. A failure names the first. */
export async function openFile(host: Host, [path, ...others]: readonly string[], span?: Span): Promise<OpenFile> {
  try {
    return await host.open(path);
  } catch (failure) {
    if (!(failure instanceof FileError)) throw failure;
    const other = others.length > 0 ? await openFile(host, others).catch(() => undefined) : undefined;
    if (other) return other;
    const near = closest(path.slice(path.lastIndexOf("/") + 1), failure.neighbours);
    const help = near && `did you mean ${quoted(resolvePath(path, near))}?`;
    throw new DuressError(messages.cannotOpen(path, failure.message, span, help));
  }
}

function decode(path: string, bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  try {
    const text = new TextDecoder(mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : "utf-8", {
      fatal: true,
    }).decode(bytes);
    if (!text.includes("\0")) return text;
  } catch (failure) {
    if (!(failure instanceof TypeError)) throw failure;
  }
  throw new DuressError(messages.notText(path));
}

export async function readSource(host: Host, path: string, span?: Span): Promise<Source> {
  const file = await openFile(host, [path], span);
  try {
    if (file.size > MOST_SOURCE_BYTES)
      throw new DuressError(messages.sourceTooLarge(path, file.size, MOST_SOURCE_BYTES));
    const bytes = new Uint8Array(file.size);
    return { path, text: decode(path, bytes.subarray(0, file.read(bytes, 0))) };
  } finally {
    file.close();
  }
}
