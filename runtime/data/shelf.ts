// Keeps the tables that one run has read for the next, which after most edits asks for the same. A table is found by its
// file's hash and by the whole request, so none can be out of date.

import type { Diagnostic, Span } from "../../diagnostics/diagnostic.js";
import { readTable } from "./read/index.js";
import { requestKey, type ByteSource, type Table, type TableRequest } from "./table.js";

const spansOf = (request: TableRequest): (Span | undefined)[] =>
  [request, ...request.columns, ...request.filters].map(({ span }) => span);

/** An edit above a declaration moves it. */
function moved(warning: Diagnostic, from: TableRequest, to: TableRequest): Diagnostic {
  const [old, present] = [from, to].map(spansOf);
  return { ...warning, labels: warning.labels.map((label) => ({ ...label, span: present[old.indexOf(label.span)]! })) };
}

export class Shelf {
  private readonly kept = new Map<string, { readonly request: TableRequest; readonly table: Table }>();
  private readonly asked = new Set<string>();

  /** As `readTable`, but the columns must not be changed. */
  async read(source: ByteSource, hash: string, request: TableRequest): Promise<Table> {
    const key = requestKey([source.name, hash], request);
    this.asked.add(key);
    const found = this.kept.get(key) ?? { request, table: await readTable(source, request) };
    this.kept.set(key, found);
    return { ...found.table, warnings: found.table.warnings.map((warning) => moved(warning, found.request, request)) };
  }

  /** Drops the tables that have not been asked for since the last call. */
  tidy(): void {
    for (const key of this.kept.keys()) if (!this.asked.has(key)) this.kept.delete(key);
    this.asked.clear();
  }
}
