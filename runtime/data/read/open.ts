// Tells a file's format from its first bytes, never from its name, and opens it as a sheet. The workbook and Parquet
// readers are large, so they are loaded only when such a file turns up.

import { DuressError } from "../../../diagnostics/diagnostic.js";
import { emptyFile, foreignFile, type ForeignFormat } from "../../../diagnostics/reading.js";
import type { ByteSource } from "../table.js";
import { openCsv } from "./csv.js";
import { markedEncoding } from "./encoding.js";
import { tableIn } from "./grid.js";
import type { Settings } from "./settings.js";
import type { Grid, Sheet } from "./sheet.js";

const OPENING_BYTES = 16_384;

const FOREIGN_OPENINGS: readonly (readonly [RegExp, ForeignFormat])[] = [
  [/^\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|!--|(?:html|head|body|table|meta|div|script|title|h1)[\s>])/i, "html"],
  [/^\s*<\?xml/, "xml"],
  [/^\s*(?:\{\s*"[^"]*"\s*:|\[\s*[[{])/, "json"],
  [/^%PDF-/, "pdf"],
  [/^version https:\/\/git-lfs/, "pointer"],
];

function isBinary(text: string): boolean {
  const length = Math.min(text.length, 1024);
  let controls = 0;
  for (let at = 0; at < length; at++) {
    const code = text.charCodeAt(at);
    if (code < 9 || (code > 13 && code < 26)) controls++;
  }
  return controls > 2 && controls > length / 50;
}

function openingBytes(source: ByteSource): Uint8Array {
  const start = new Uint8Array(Math.min(source.size, OPENING_BYTES));
  return start.subarray(0, source.read(start, 0));
}

/** Opens a file that is neither a workbook nor Parquet. */
export function openTextGrid(
  source: ByteSource,
  settings: Settings,
  wanted: readonly string[],
  start = openingBytes(source),
): Grid {
  const site = { place: { file: source.name } };
  const opening = new TextDecoder(markedEncoding(start) ?? "utf-8").decode(start);
  if (source.size <= OPENING_BYTES && opening.trim() === "") throw new DuressError(emptyFile(site));
  const format =
    start[0] === 0x1f && start[1] === 0x8b ? "gzip" : FOREIGN_OPENINGS.find(([pattern]) => pattern.test(opening))?.[1];
  if (format || isBinary(opening)) throw new DuressError(foreignFile(site, format ?? "binary"));
  return openCsv(source, start, opening, settings, wanted);
}

/** `wanted` holds the folded headers that will be asked for. Without it, a workbook opens at its largest sheet. */
export async function openSheet(source: ByteSource, settings: Settings, wanted?: readonly string[]): Promise<Sheet> {
  const start = openingBytes(source);
  const magic = String.fromCharCode(...start.subarray(0, 4));
  if (magic === "PK\x03\x04" || magic === "\xd0\xcf\x11\xe0") {
    return (await import("./workbook.js")).openWorkbook(source, settings, wanted);
  }
  if (magic === "PAR1" && start[4] === 0x15) return (await import("./parquet.js")).openParquet(source);
  return tableIn(openTextGrid(source, settings, wanted ?? [], start), settings, wanted ?? []);
}
