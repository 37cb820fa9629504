// The formatter's check on itself: its result must parse to the same tree, with the same comments and documentation.

import type { Span } from "../../diagnostics/diagnostic.js";
import { parse } from "../parse.js";
import { documentationOf, type SourceFile, type Statement } from "../syntax.js";

/** Spans apart. A long sum is a deep tree, so this keeps its own stack. */
function isSameTree(before: unknown, after: unknown): boolean {
  const pairs = [[before, after]];
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [one, other] = pair as Record<string, unknown>[];
    if (typeof one === "object" && typeof other === "object") {
      for (const key in { ...one, ...other }) if (key !== "span") pairs.push([one[key], other[key]]);
    } else if (one !== other) return false;
  }
  return true;
}

const commentsOf = ({ comments, source }: SourceFile): string[] =>
  comments.map(({ start, end }) => source.text.slice(start, end).trimEnd());

const spansOf = (statements: readonly Statement[]): Span[] =>
  statements.flatMap((statement) => [statement.span, ...("body" in statement ? spansOf(statement.body) : [])]);

const opensLine = ({ source: { text }, start }: Span): boolean =>
  text.slice(text.lastIndexOf("\n", start) + 1, start).trim() === "";

function isSameDocumentation(before: SourceFile, after: SourceFile): boolean {
  const spans = spansOf(after.statements);
  // A statement in the middle of a line has no comment of its own above it.
  return spansOf(before.statements).every(
    (span, at) => !opensLine(span) || !opensLine(spans[at]) || documentationOf(span) === documentationOf(spans[at]),
  );
}

/** What `text` has lost of a file, if anything. */
export function damageTo(before: SourceFile, text: string): string | undefined {
  const { file: after, diagnostics } = parse({ path: before.source.path, text });
  if (diagnostics.length > 0) return `would not parse (${diagnostics[0].message})`;
  if (!isSameTree(before.statements, after.statements)) return "would be another program";
  if (!isSameTree(commentsOf(before), commentsOf(after))) return "would have other comments";
  return isSameDocumentation(before, after) ? undefined : "would have a comment above another declaration";
}
