// Cuts the text of a model into statements. Each starts with a keyword at the start of a line, such as `EQ>`, and runs
// on to the next one. Comments go with the statement below them.

import * as messages from "../../diagnostics/bimets.js";
import type { Diagnostic, Source, Span } from "../../diagnostics/diagnostic.js";
import type { Paragraph } from "./syntax.js";

// prettier-ignore
const KEYWORDS = [
  "IDENTITY>", "EQ>", "IF>", "BEHAVIORAL>", "EQUATION>", "COEFF>", "ERROR>", "RESTRICT>", "PDL>", "IV>", "STORE>",
] as const;

export interface Statement {
  /** Absent where the keyword is unknown, which has been reported. */
  readonly keyword?: (typeof KEYWORDS)[number];
  readonly span: Span;
  /** What follows the keyword, a line at a time. */
  readonly lines: Span[];
  /** The comments directly above it, and those among its lines. */
  readonly documentation: string[];
  /** The comments above it that a blank line sets apart. */
  readonly preamble: readonly Paragraph[];
}

const COMMENT = /^(?:\$|COMMENT\s*>)/i;
const KEYWORD = /^(\w+)\s*>/;
/** A line of dashes or the like, which only separates comments. */
const RULE = /^[-=*#$_~ ]{4,}$/;
/** After such an end, `a > b` on the next line is a comparison and not an unknown keyword. */
const HANGING = /(?:^|[-+*/^&|!(,<>=]|\.[A-Z]{2}\.)$/;

export function splitStatements(
  source: Source,
  diagnostics: Diagnostic[],
): { statements: Statement[]; epilogue: Paragraph[] } {
  const statements: Statement[] = [];
  let paragraphs: string[][] = [[]];
  let stage: "before" | "inside" | "after" = "before";
  let last: Span = { source, start: 0, end: 0 };
  let hanging = false;

  for (const { 0: whole, index } of source.text.matchAll(/^.*$/gm)) {
    const line = whole.trim();
    const start = index + whole.length - whole.trimStart().length;
    const part = (from: number, to: number): Span => ({ source, start: start + from, end: start + to });
    if (line === "" || COMMENT.test(line)) {
      const text = line.replace(COMMENT, "").trim();
      if (line === "" || RULE.test(text)) paragraphs.push([]);
      else paragraphs.at(-1)!.push(text);
      continue;
    }
    last = part(0, line.length);
    if (stage === "after") {
      diagnostics.push(messages.afterEnd(last));
      break;
    }
    if (stage === "before") {
      stage = "inside";
      paragraphs.push([]);
      if (line === "MODEL") continue;
      diagnostics.push(messages.noOpening(last));
      return { statements, epilogue: [] };
    }
    if (line === "END") {
      stage = "after";
      continue;
    }
    const [opening = "", word = ""] = KEYWORD.exec(line) ?? [];
    const keyword = KEYWORDS.find((known) => known === `${word.toUpperCase()}>`);
    const current = statements.at(-1);
    if (current && !keyword && (hanging || opening === "")) {
      current.lines.push(last);
      current.documentation.push(...paragraphs.flat());
      hanging = HANGING.test(line);
    } else {
      const span = opening === "" ? last : part(0, opening.length);
      if (!keyword) diagnostics.push(messages.unknownKeyword(span, opening || line, [...KEYWORDS, "COMMENT>"]));
      const documentation = paragraphs.pop()!;
      const lines = [part(opening.length, line.length)];
      statements.push({ keyword, span, lines, documentation, preamble: written(paragraphs) });
      hanging = HANGING.test(line.slice(opening.length));
    }
    paragraphs = [[]];
  }
  if (stage !== "after") diagnostics.push(stage === "before" ? messages.noOpening(last) : messages.noEnd(last));
  else if (statements.length === 0) diagnostics.push(messages.noEquations(last));
  return { statements, epilogue: written(paragraphs) };
}

const written = (paragraphs: readonly Paragraph[]): Paragraph[] => paragraphs.filter((lines) => lines.some(Boolean));
