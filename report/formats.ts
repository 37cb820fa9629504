// The file formats of a result, by extension. The binary writers and the charts are loaded only when they are used.

import type { Program } from "../compiler/compile.js";
import type { RunResult } from "../runtime/result.js";
import { csvText } from "./csv.js";
import { encoded } from "./encode.js";
import { jsonText } from "./json.js";

export const FILE_FORMATS = ["csv", "json", "xlsx", "parquet", "html", "svg"] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];

/**
 * The bytes of a file, block by block. Throws a `DuressError` if the result exceeds what the format can hold. A report
 * takes its comments and scenario assumptions from `program`.
 */
export async function* toFile(result: RunResult, format: FileFormat, program?: Program): AsyncGenerator<Uint8Array> {
  switch (format) {
    case "csv":
      return yield* encoded(csvText(result));
    case "json":
      return yield* encoded(jsonText(result));
    case "xlsx":
      return yield* (await import("./workbook.js")).workbookBytes(result);
    case "parquet":
      return yield* (await import("./parquet.js")).parquetBytes(result);
    case "html":
      return yield* encoded([await (await import("./html/page.js")).reportPage(result, program)]);
    case "svg":
      return yield* encoded([await (await import("./html/page.js")).chartSheet(result, program)]);
    default:
      throw new RangeError(`the format must be one of ${FILE_FORMATS.join(", ")}`);
  }
}
