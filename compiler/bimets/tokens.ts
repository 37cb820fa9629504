// The tokens of a statement, with each operator in its Duress spelling.

import { textOf, type Span } from "../../diagnostics/diagnostic.js";

export interface Token {
  readonly kind: "number" | "name" | "sign" | "end";
  readonly text: string;
  readonly span: Span;
}

// prettier-ignore
const SPELLINGS: Readonly<Record<string, string>> = {
  "**": "^", "&": "and", "|": "or", "!": "not", ".EQ.": "==", ".NE.": "!=", ".LT.": "<", ".LE.": "<=", ".GT.": ">",
  ".GE.": ">=",
};

const DOTTED = String.raw`\.(?:EQ|NE|LT|LE|GT|GE)\.`;
/** The dot in `1.GE.x` or `a.GE.b` belongs to the comparison. */
const DOT = String.raw`(?!${DOTTED})\.`;
const NUMBER = String.raw`(?:\d+(?:${DOT}\d*)?|\.\d+)(?:[eE][+-]?\d+)?`;
const tokenWith = (letter: string, further: string): RegExp =>
  new RegExp(String.raw`(${NUMBER})|([${letter}_](?:[${further}\d_]|${DOT})*)|${DOTTED}|\*\*|[=!<>]=|\S`, "gu");
const TOKEN = tokenWith(String.raw`\p{L}`, String.raw`\p{L}\p{M}`);
/** Unicode's classes take milliseconds to compile. */
const ASCII_TOKEN = tokenWith("A-Za-z", "A-Za-z");

/** `.5` is `0.5`, and `5.` is `5`. */
const tidy = (digits: string): string => digits.replace(/^\./, "0.").replace(/\.(?!\d)/, "");

/** The last token marks the end. */
export function tokenize(lines: readonly Span[]): Token[] {
  const tokens: Token[] = [];
  for (const line of lines) {
    const written = textOf(line);
    const isAscii = /^[\t -~]*$/.test(written);
    const pattern = isAscii ? ASCII_TOKEN : TOKEN;
    for (let match; (match = pattern.exec(written));) {
      const { 0: text, 1: digits, 2: name, index } = match;
      const span = { source: line.source, start: line.start + index, end: line.start + index + text.length };
      if (digits) tokens.push({ kind: "number", text: tidy(digits), span });
      else if (name) tokens.push({ kind: "name", text: isAscii ? name : name.normalize("NFC"), span });
      else tokens.push({ kind: "sign", text: SPELLINGS[text] ?? text, span });
    }
  }
  const last = lines.at(-1)!;
  tokens.push({ kind: "end", text: "", span: { ...last, start: last.end } });
  return tokens;
}
