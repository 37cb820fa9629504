// The way in to the data readers. Whatever is wrong with a file comes out as a DuressError that names the place.

import { DuressError, type Diagnostic, type Span } from "../../../diagnostics/diagnostic.js";
import type { ByteSource, Table, TableRequest } from "../table.js";
import { load } from "./load.js";
import { openSheet } from "./open.js";
import { wantedHeaders } from "./selection.js";
import { settingsOf } from "./settings.js";

export { describeFile } from "./describe.js";
export type { ColumnDescription, FileDescription, PeriodRange } from "./describe.js";

/** Points the messages that concern no single column at the declaration as a whole. */
function labelled(diagnostics: readonly Diagnostic[], span: Span | undefined): Diagnostic[] {
  return diagnostics.map((diagnostic) =>
    span && diagnostic.labels.length === 0 ? { ...diagnostic, labels: [{ span }] } : diagnostic,
  );
}

export async function readTable(source: ByteSource, request: TableRequest): Promise<Table> {
  try {
    const settings = settingsOf(request.options, source.name);
    const table = await load(await openSheet(source, settings, wantedHeaders(request)), request, settings);
    return { ...table, warnings: labelled(table.warnings, request.span) };
  } catch (failure) {
    throw failure instanceof DuressError ? new DuressError(...labelled(failure.diagnostics, request.span)) : failure;
  }
}
