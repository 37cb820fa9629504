// The file formats of a result, by extension. The binary writers are loaded only when they are used.

import type { RunResult } from "../runtime/result.js";
import { csvText } from "./csv.js";
import { encoded } from "./encode.js";
import { jsonText } from "./json.js";

export const FILE_FORMATS = ["csv", "json", "xlsx", "parquet"] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/** The bytes of a file, block by block. Throws a `DuressError` if the result exceeds what the format can hold. */
export async function* toFile(result: RunResult, format: FileFormat): AsyncGenerator<Uint8Array> {
  switch (format) {
    case "csv":
      return yield* encoded(csvText(result));
    case "json":
      return yield* encoded(jsonText(result));
    case "xlsx":
      return yield* (await import("./workbook.js")).workbookBytes(result);
    case "parquet":
      return yield* (await import("./parquet.js")).parquetBytes(result);
    default:
      throw new RangeError(`the format must be one of ${FILE_FORMATS.join(", ")}`);
  }
}
