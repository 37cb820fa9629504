// What the readers of the different column types have in common.

import type { Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Site } from "../../../diagnostics/reading.js";
import type { Column, ColumnRequest } from "../table.js";
import type { Batch, Kept } from "./batch.js";
import type { Settings } from "./settings.js";
import type { Sheet } from "./sheet.js";

export interface ColumnContext {
  readonly request: ColumnRequest;
  readonly sheet: Sheet;
  readonly settings: Settings;
  readonly warnings: Diagnostic[];
  site(line: number, column: number): Site;
}

/** Types one column of the table. In a wide layout, that is fed by several columns of the file. */
export interface ColumnReader {
  /** `AS_NUMBER` or `AS_CODE`. */
  readonly mode: number;
  /** Writes the kept cells of the file's `column` to `target`, from `offset` in steps of `stride`. */
  read(batch: Batch, column: number, kept: Kept, target: Float64Array, offset: number, stride: number): void;
  /** Settles what only the whole column can tell, changing `values` in place. */
  finish(values: Float64Array): Column;
}
