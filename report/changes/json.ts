// A diff as JSON, piece by piece, with a line for each change, cell and check.

import { changeOf, type Cell, type OutputChange } from "./compare.js";
import type { Attribution, Diff } from "./diff.js";

const json = (value: unknown): string => JSON.stringify(value);

function* list<Item>(
  items: readonly Item[],
  indent: string,
  text: (item: Item) => Iterable<string>,
): Generator<string> {
  for (const [at, item] of items.entries()) {
    yield `${at === 0 ? "[" : ","}\n${indent}  `;
    yield* text(item);
  }
  yield items.length === 0 ? "[]" : `\n${indent}]`;
}

function cellJson(cell: Cell, dims: readonly string[], attribution?: Attribution): string {
  const split = attribution?.splits.get(cell);
  return json({
    ...cell,
    labels: Object.fromEntries(dims.map((dim, at) => [dim, cell.labels[at]])),
    change: split?.change ?? changeOf(cell),
    parts:
      split &&
      [...split.amounts].map(([{ kind, changes }, amount]) => ({ kind, changes: changes.map(({ id }) => id), amount })),
  });
}

function* outputJson(output: OutputChange, attribution?: Attribution): Generator<string> {
  const { moved, added, removed, compared, ...rest } = output;
  const counts = { compared, moved: moved.count, added: added.count, removed: removed.count };
  yield json({ ...rest, counts }).slice(0, -1);
  for (const [name, { kept }] of Object.entries({ moved, added, removed })) {
    yield `,\n      "${name}": `;
    yield* list(kept, "      ", (cell) => [cellJson(cell, output.dims, attribution)]);
  }
  yield "}";
}

export function* diffJson({ file, before, after, changes, outputs, checks, attribution }: Diff): Generator<string> {
  yield `{\n  "format": 1,\n  "file": ${json(file)},\n  "before": ${json(before)},\n  "after": ${json(after)},\n`;
  yield '  "changes": ';
  yield* list(changes, "  ", (change) => [json(change)]);
  yield ',\n  "outputs": ';
  yield* list(outputs, "  ", (output) => outputJson(output, attribution));
  yield ',\n  "checks": ';
  yield* list(checks, "  ", (check) => [json(check)]);
  yield "\n}\n";
}
