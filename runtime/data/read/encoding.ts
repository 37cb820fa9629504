// From a file's bytes to text. Rows are cut apart as bytes, so encodings in which a delimiter's byte can be part of
// another character are first turned into UTF-8, a piece at a time.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { unknownEncoding } from "../../../diagnostics/reading.js";
import type { ByteSource } from "../table.js";

export interface TextStream {
  /** Returns the count of bytes put into `target`, which is 0 only at the end. */
  read(target: Uint8Array): number;
  /** Bytes yet to be read; an estimate where the text is being converted. */
  readonly remaining: number;
  decode(bytes: Uint8Array, start: number, end: number, line: number): string;
}

/** The encoding that a file's first bytes show, if they show one. */
export function markedEncoding(start: Uint8Array): string | undefined {
  if (start[0] === 0xef && start[1] === 0xbb && start[2] === 0xbf) return "utf-8";
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  const zeros = [0, 0];
  const length = Math.min(start.length, 256);
  for (let at = 0; at < length; at++) if (start[at] === 0) zeros[at % 2]++;
  if (zeros[1] > length / 3 && zeros[0] === 0) return "utf-16le";
  return zeros[0] > length / 3 && zeros[1] === 0 ? "utf-16be" : undefined;
}

/** Bytes 0x80 to 0x9f. Some releases of Node decode "windows-1252" as Latin-1, which lacks them. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function windows1252(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) text += byte >= 0x80 && byte < 0xa0 ? WINDOWS_1252[byte - 0x80] : String.fromCharCode(byte);
  return text;
}

/** Western European words have an accent here and there; in other scripts, every byte of a word is beyond ASCII. */
const ANOTHER_SCRIPT = /[^\0-\x7f\xa0]{4}|(?<![a-z])[^\0-\x7f\xa0]{3}(?![a-z])|[\x81\x8d\x8f\x90\x9dƒ]/i;

/** A UTF-8 "é" read as Windows-1252 is "Ã©". */
const MISREAD_UTF8 = /Ã[\xa0-\xbf]/;

/** With no encoding stated, the first text beyond ASCII decides between UTF-8 and Windows-1252 for the whole file. */
function decoder(file: string, stated: string | undefined): TextStream["decode"] {
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let found: "utf-8" | "windows-1252" | undefined;
  return (bytes, start, end, line) => {
    const part = bytes.subarray(start, end);
    if (stated === "windows-1252") return windows1252(part);
    let text: string | undefined;
    try {
      text = utf8.decode(part);
      if (text.length === part.length) return text;
    } catch {
      if (stated) throw new DuressError(unknownEncoding({ place: { file, line } }, { stated }));
    }
    const encoding = text === undefined ? "windows-1252" : "utf-8";
    if ((found ??= encoding) !== encoding) throw new DuressError(unknownEncoding({ place: { file, line } }, "mixed"));
    if (text !== undefined) return text;
    text = windows1252(part);
    const fault = ANOTHER_SCRIPT.test(text) ? "foreign" : MISREAD_UTF8.test(text) ? "mixed" : undefined;
    if (fault) throw new DuressError(unknownEncoding({ place: { file, line } }, fault));
    return text;
  };
}

function converted(source: ByteSource, encoding: string): TextStream {
  const from = new TextDecoder(encoding, { fatal: true });
  const piece = new Uint8Array(Math.min(source.size, 65_536) + 1);
  let position = 0;
  let ended = false;
  let pending = new Uint8Array(0);
  return {
    decode: decoder(source.name, "utf-8"),
    get remaining() {
      return pending.length + (source.size - position) / (encoding.startsWith("utf-16") ? 2 : 1);
    },
    read(target) {
      while (pending.length === 0 && !ended) {
        const count = source.read(piece, position);
        position += count;
        ended = count < piece.length;
        try {
          pending = new TextEncoder().encode(from.decode(piece.subarray(0, count), { stream: !ended }));
        } catch {
          throw new DuressError(unknownEncoding({ place: { file: source.name } }, { stated: encoding }));
        }
      }
      const count = Math.min(target.length, pending.length);
      target.set(pending.subarray(0, count));
      pending = pending.subarray(count);
      return count;
    },
  };
}

/** A byte-order mark outranks the option, so that one declaration can read files from different programs. */
export function openText(source: ByteSource, start: Uint8Array, stated: string | undefined): TextStream {
  const marked = markedEncoding(start);
  const encoding = marked ?? stated;
  if (encoding !== undefined && encoding !== "utf-8" && encoding !== "windows-1252") return converted(source, encoding);
  let position = marked ? 3 : 0;
  return {
    decode: decoder(source.name, encoding),
    get remaining() {
      return source.size - position;
    },
    read(target) {
      const count = source.read(target, position);
      position += count;
      return count;
    },
  };
}
