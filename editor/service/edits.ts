// Edits to a text, and the lines that they are made of.

import type { Span } from "../../diagnostics/diagnostic.js";
import type { Edit } from "./protocol.js";

export const replace = ({ source, start, end }: Span, text: string): Edit => ({ path: source.path, start, end, text });

/** The edits must not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let [result, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(done, edit.start) + edit.text;
    done = edit.end;
  }
  return result + text.slice(done);
}

export const lineEndOf = (text: string): string => (text.includes("\r\n") ? "\r\n" : "\n");

const lineStart = (text: string, offset: number): number => (offset > 0 ? text.lastIndexOf("\n", offset - 1) + 1 : 0);

export const indentOf = ({ source: { text }, start }: Span): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, start), start))![0];

/** A statement's lines with the comments above and after it, if no other code shares them. */
export function linesOf({ source, start, end }: Span): Span | undefined {
  const { text } = source;
  const rest = /^[ \t]*(?:#.*)?(?:\r?\n|$)/.exec(text.slice(end));
  let first = lineStart(text, start);
  if (!rest || text.slice(first, start).trim()) return undefined;
  while (first > 0 && /^\s*#/.test(text.slice(lineStart(text, first - 1), first))) first = lineStart(text, first - 1);
  return { source, start: first, end: end + rest[0].length };
}

/** Puts a line before a statement, and before its comment, which must stay directly above it. */
export function insertBefore(statement: Span, line: string): Edit {
  const lines = linesOf(statement);
  const [indent, end] = [indentOf(statement), lineEndOf(statement.source.text)];
  const { start } = lines ?? statement;
  return replace({ ...statement, start, end: start }, lines ? indent + line + end : line + end + indent);
}
