// Parses a file again after an edit. Only the statements round the edit go through the parser, and the others are
// copied, which is several times quicker. The result is always that of parsing the whole text.

import type { Source, Span } from "../../diagnostics/diagnostic.js";
import { MOST_SOURCE_BYTES } from "../../grammar/limits.js";
import { parse } from "../../grammar/parse.js";
import type { Expression } from "../../grammar/syntax.js";

export type Parsed = ReturnType<typeof parse>;

/** A copy of a tree whose spans point into `source`, `shift` further on. */
function moved<T>(tree: T, source: Source, shift: number): T {
  const copy = (node: object): object => {
    if (Array.isArray(node)) return node.map((item) => (typeof item === "object" ? copy(item) : item));
    const expression = node as Expression;
    // Most of a tree is of these kinds, and naming their fields is several times quicker.
    if (expression.kind === "name")
      return { kind: "name", name: expression.name, span: movedSpan(expression.span, source, shift) };
    if (expression.kind === "number") {
      const { digits, unit, span } = expression;
      return { kind: "number", digits, unit: unit && copy(unit), span: movedSpan(span, source, shift) };
    }
    if (expression.kind === "binary") {
      const { operator, left, right, span } = expression;
      return { kind: "binary", operator, left: copy(left), right: copy(right), span: movedSpan(span, source, shift) };
    }
    const result: Record<string, unknown> = { ...node };
    for (const key in result) {
      const part = result[key];
      if (typeof part !== "object") continue;
      result[key] = key === "span" ? movedSpan(part as Span, source, shift) : copy(part!);
    }
    return result;
  };
  return copy(tree as object) as T;
}

const movedSpan = ({ start, end }: Span, source: Source, shift: number): Span => ({
  source,
  start: start + shift,
  end: end + shift,
});

/** The part of the older text that the newer one does not share. */
function difference(older: string, newer: string): [number, number] {
  const most = Math.min(older.length, newer.length);
  let [before, after] = [0, 0];
  while (before < most && older.charCodeAt(before) === newer.charCodeAt(before)) before++;
  while (
    after < most - before &&
    older.charCodeAt(older.length - after - 1) === newer.charCodeAt(newer.length - after - 1)
  )
    after++;
  return [before, older.length - after];
}

function spliced({ file, diagnostics }: Parsed, source: Source): Parsed | undefined {
  const { statements, comments } = file;
  const shift = source.text.length - file.source.text.length;
  const [changedFrom, changedTo] = difference(file.source.text, source.text);
  // An untouched statement on each side shows whether the edit joins lines or leaves something open.
  const first = Math.max(0, statements.findLastIndex(({ span }) => span.start < changedFrom) - 1);
  const last = statements.findIndex(({ span }) => span.start > changedTo);
  const follower = last < 0 ? undefined : statements.at(last + 1);
  const [start, end] = [first > 0 ? statements[first].span.start : 0, follower?.span.start ?? file.source.text.length];
  const isInside = (span?: Span): boolean =>
    span !== undefined && span.start >= start && (span.start < end || !follower);
  if (!diagnostics.every(({ labels }) => isInside(labels[0]?.span))) return undefined;
  const part = parse({ path: source.path, text: source.text.slice(start, end + shift) });
  const closing = part.file.statements.at(-1);
  if (follower && (closing?.kind === "broken" || closing?.span.start !== statements[last].span.start + shift - start))
    return undefined;
  return {
    file: {
      source,
      statements: [
        ...moved(statements.slice(0, first), source, 0),
        ...moved(part.file.statements, source, start),
        ...moved(follower ? statements.slice(last + 1) : [], source, shift),
      ],
      comments: [
        ...comments.filter((span) => span.start < start).map((span) => movedSpan(span, source, 0)),
        ...part.file.comments.map((span) => movedSpan(span, source, start)),
        ...comments.filter((span) => span.start >= end).map((span) => movedSpan(span, source, shift)),
      ],
    },
    diagnostics: moved(part.diagnostics, source, start),
  };
}

export function reparse(older: Parsed | undefined, source: Source): Parsed {
  if (!older || source.text.length > MOST_SOURCE_BYTES) return parse(source);
  try {
    return spliced(older, source) ?? parse(source);
  } catch (failure) {
    // Long sums inside deep brackets can be too deep to copy.
    if (failure instanceof RangeError) return parse(source);
    throw failure;
  }
}
