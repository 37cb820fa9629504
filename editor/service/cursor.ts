// Where the cursor stands, read from the lexer's tokens alone, since the statement being typed seldom parses.

import { tokenMatcher, type IToken } from "chevrotain";
import type { Source } from "../../diagnostics/diagnostic.js";
import { tokenize } from "../../grammar/lexer.js";
import type { SourceFile } from "../../grammar/syntax.js";
import * as t from "../../grammar/tokens.js";
import { mentionOf } from "./meanings.js";
import { namesOf, type Block, type Mention, type Role } from "./names.js";
import type { Range } from "./protocol.js";

/** A bracket that is open at the cursor. Places are those in `Cursor.before`. */
export interface Bracket {
  readonly at: number;
  /** Where each of its arguments so far begins. */
  readonly starts: number[];
}

export interface Cursor {
  readonly source: Source;
  /** The word being typed, or all that stands between the quotes; empty between tokens. */
  readonly word: Range;
  readonly within: "code" | "text" | "open text" | "comment" | "number";
  /** The tokens of the statement before the word. */
  readonly before: readonly IToken[];
  readonly statement: Range;
  /** What stands before the `{` of each enclosing block, outermost first. */
  readonly headers: readonly (readonly IToken[])[];
  readonly brackets: readonly Bracket[];
}

const LETTER = /[\p{L}\p{M}\p{N}_]/u;
const STATEMENT_ENDS = [t.Newline, t.OpenBrace, t.CloseBrace];

const endOf = (token: IToken): number => token.startOffset + token.image.length;
export const isName = (token?: IToken): boolean => token !== undefined && tokenMatcher(token, t.Name);

export function bracketsIn(tokens: readonly IToken[]): Bracket[] {
  const open: Bracket[] = [];
  for (const [at, { image }] of tokens.entries()) {
    if (image === "(" || image === "[") open.push({ at, starts: [at + 1] });
    else if (image === ")" || image === "]") open.pop();
    else if (image === ",") open.at(-1)?.starts.push(at + 1);
  }
  return open;
}

export function cursorAt(source: Source, offset: number): Cursor {
  const { text } = source;
  offset = Math.max(0, Math.min(offset, text.length));
  // A letter at the cursor makes a word of what is being typed, so that line ends count as they will once it is there.
  const { tokens, comments } = tokenize(`${text.slice(0, offset)}_${text.slice(offset)}`);
  const headers: IToken[][] = [];
  let [first, at] = [0, 0];
  for (; at < tokens.length && endOf(tokens[at]) <= offset; at++) {
    const type = tokens[at].tokenType;
    if (type === t.OpenBrace) headers.push(tokens.slice(first, at));
    else if (type === t.CloseBrace) headers.pop();
    if (STATEMENT_ENDS.includes(type)) first = at + 1;
  }
  let last = at;
  while (last < tokens.length && !STATEMENT_ENDS.includes(tokens[last].tokenType)) last++;
  const before = tokens.slice(first, at);
  const statement = {
    start: Math.min(offset, tokens[first]?.startOffset ?? offset),
    end: Math.max(offset, last > at ? endOf(tokens[last - 1]) - 1 : offset),
  };
  const around = { source, before, statement, headers, brackets: bracketsIn(before) };
  const here = { start: offset, end: offset };
  const token = tokens.at(at);
  if (!token || comments.some((comment) => comment.startOffset < offset && offset < endOf(comment)))
    return { ...around, word: here, within: "comment" };
  const start = Math.min(token.startOffset, offset);
  if (token.tokenType === t.TextLiteral)
    return { ...around, word: { start: start + 1, end: endOf(token) - 2 }, within: "text" };
  if (token.tokenType === t.OpenText)
    return { ...around, word: { start: start + 1, end: offset }, within: "open text" };
  if (/[\d.]/.test(token.image[0]) || (start === offset && /\d/.test(text[offset - 1] ?? "")))
    return { ...around, word: here, within: "number" };
  let end = offset;
  while (end < text.length && LETTER.test(text[end])) end++;
  return { ...around, word: { start, end }, within: "code" };
}

const BLOCK_WORDS: Readonly<Record<string, Block["kind"]>> = {
  data: "table",
  portfolio: "table",
  fn: "fn",
  model: "model",
  shock: "shock",
  scenario: "scenario",
  estimate: "estimate",
};

export function blockKind(header: readonly IToken[] = []): Block["kind"] | undefined {
  return isName(header[1]) && Object.hasOwn(BLOCK_WORDS, header[0].image) ? BLOCK_WORDS[header[0].image] : undefined;
}

/** The headers of the blocks with a scope around the cursor, innermost first. A function of one line counts. */
export function blockHeaders({ headers, before }: Cursor): (readonly IToken[])[] {
  return [...headers, ...(before[0]?.image === "fn" ? [before] : [])]
    .filter((header) => blockKind(header))
    .toReversed();
}

/** The innermost block, found by its name, since `file` may be the parse of an earlier text. */
export function blockAt(cursor: Cursor, file: SourceFile): Block | undefined {
  for (const header of blockHeaders(cursor)) {
    const { image, startOffset } = header[1];
    const distance = ({ name }: Block): number => Math.abs(name.span.start - startOffset);
    const [nearest] = [...namesOf(file).declarations.values()]
      .filter(
        ({ name, statement, block }) => name === image && statement.kind === blockKind(header) && block !== statement,
      )
      .map(({ statement }) => statement as Block)
      .toSorted((a, b) => distance(a) - distance(b));
    if (nearest) return nearest;
  }
  return undefined;
}

/** The `a.b.c` that ends just before `before[end]`. With `word`, the word at the cursor is its last part. */
export function pathBefore(cursor: Cursor, end: number, role: Role, block?: Block, word = false): Mention | undefined {
  const { before, source } = cursor;
  const ranges: Range[] = word ? [cursor.word] : [];
  if (word) end = before[end - 1]?.image === "." ? end - 1 : 0;
  for (let at = end - 1; isName(before[at]); at -= 2) {
    ranges.push({ start: before[at].startOffset, end: endOf(before[at]) });
    if (before[at - 1]?.image !== ".") break;
  }
  const words = ranges.map((range) => ({
    name: source.text.slice(range.start, range.end).normalize("NFC"),
    span: { source, ...range },
  }));
  return mentionOf(words.toReversed(), role, block);
}
