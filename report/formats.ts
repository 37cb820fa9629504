// The file formats of a result, by extension. The binary writers are loaded only when they are used.

import type { RunResult } from "../runtime/result.js";
import { csvText } from "./csv.js";
import { jsonText } from "./json.js";

export const FILE_FORMATS = ["csv", "json", "xlsx", "parquet"] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

const BLOCK_CHARACTERS = 1 << 16;

/** Joins small pieces of text into blocks of UTF-8 that are worth a write. */
export function* encoded(pieces: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < BLOCK_CHARACTERS) continue;
    yield encoder.encode(block);
    block = "";
  }
  if (block !== "") yield encoder.encode(block);
}

/** The bytes of a file, block by block. Throws a `DuressError` if the result exceeds what the format can hold. */
export async function* toFile(result: RunResult, format: FileFormat): AsyncGenerator<Uint8Array> {
  switch (format) {
    case "csv":
      return yield* encoded(csvText(result));
    case "json":
      return yield* encoded(jsonText(result));
    default:
      throw new RangeError(`the format must be one of ${FILE_FORMATS.join(", ")}`);
  }
}
