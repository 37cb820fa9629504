// A file as a row of words with gaps between them. Comments belong to gaps, not to nodes of the tree, and every word is
// printed as written, so a comment survives wherever the lexer allows one and no literal changes its spelling.

import { tokenMatcher, type IToken } from "chevrotain";
import type { Span } from "../../diagnostics/diagnostic.js";
import { continues, tokenize } from "../lexer.js";
import * as t from "../tokens.js";

export interface Remark {
  readonly text: string;
  /** The line ends between it and what came before. The start of the file counts as one. */
  readonly lines: number;
}

/** A token, and the gap before it. */
export interface Word {
  readonly text: string;
  readonly token?: IToken;
  comments: Remark[];
  /** The line ends between it and the word or comment before. */
  lines: number;
  readonly touches: boolean;
  /** Whether its statement would go on if a line ended before it. */
  readonly mayOpenLine: boolean;
  /** On an opening bracket or brace: the place of its partner. */
  closedAt?: number;
}

const OPENING = new Set(["(", "[", "{"]);
const CLOSING = new Set([")", "]", "}"]);

const commentsFirst = (first: Word, second: Word): Remark[] =>
  [...first.comments, ...second.comments].map((one, at) => (at > 0 && one.lines === 0 ? { ...one, lines: 1 } : one));

/** The last word is empty, and holds the comments at the end of the file. */
function wordsOf(text: string): Word[] {
  const { tokens, comments } = tokenize(text);
  const words: Word[] = [];
  let [end, comment, depth] = [0, 0, 0];
  const linesUpTo = ({ startOffset, image }: Pick<IToken, "startOffset" | "image">): number => {
    const lines = text.slice(end, startOffset).split("\n").length - (end === 0 ? 0 : 1);
    end = startOffset + image.length;
    return lines;
  };
  for (let at = 0; at <= tokens.length; at++) {
    const token: IToken | undefined = tokens[at];
    if (token?.tokenType === t.Newline) continue;
    const { startOffset, image } = token ?? { startOffset: text.length, image: "" };
    const touches = end === startOffset;
    const remarks: Remark[] = [];
    for (; comments[comment]?.startOffset < startOffset; comment++)
      remarks.push({ text: comments[comment].image.trimEnd(), lines: linesUpTo(comments[comment]) });
    const mayOpenLine = depth > 0 || continues(tokens[at - 1], tokens, at);
    words.push({
      text: image,
      token,
      comments: remarks,
      lines: linesUpTo({ startOffset, image }),
      touches,
      mayOpenLine,
    });
    if (image === "(" || image === "[") depth++;
    else if (image === ")" || image === "]") depth--;
  }
  return words;
}

/** A line will end after a comma and before an operator, so comments on the other side of one move across it. */
function settle(words: readonly Word[]): Word[] {
  const settled: Word[] = [];
  for (const [at, word] of words.entries()) {
    const next = words[at + 1];
    if (word.text === ",") {
      if (word.comments.length > 0) next.lines = Math.max(1, next.lines);
      [word.comments, next.comments] = [[], commentsFirst(word, next)];
      // A comma before a closing bracket is layout, and the printer decides on it.
      if (next.text === ")" || next.text === "]") continue;
    } else if (next?.comments.length > 0 && isInfix(words, at)) {
      [word.comments, next.comments] = [commentsFirst(word, next), []];
      [word.lines, next.lines] = [1, 0];
    }
    settled.push(word);
  }
  return settled;
}

function isInfix(words: readonly Word[], at: number): boolean {
  const [before, { token, text }] = [words[at - 1]?.token, words[at]];
  if (text === "then" || text === "else") return true;
  if (!before || !tokenMatcher(token!, t.Operator)) return false;
  return !OPENING.has(before.image) && !continues(before, [before], 0);
}

export class Page {
  readonly words: readonly Word[];
  private readonly starts = new Map<number, number>();
  private readonly ends = new Map<number, number>();
  /** The characters in all words before each. */
  private readonly sizes = [0];

  constructor(text: string) {
    this.words = settle(wordsOf(text));
    const open: Word[] = [];
    for (const [at, word] of this.words.entries()) {
      this.sizes.push(this.sizes[at] + word.text.length);
      if (!word.token) continue;
      this.starts.set(word.token.startOffset, at);
      this.ends.set(word.token.startOffset + word.text.length, at + 1);
      if (OPENING.has(word.text)) open.push(word);
      else if (CLOSING.has(word.text)) open.pop()!.closedAt = at;
    }
  }

  /** The place of a node's first word. */
  first({ span }: { span: Span }): number {
    return this.starts.get(span.start)!;
  }

  /** The place of the word that follows a node. */
  after({ span }: { span: Span }): number {
    return this.ends.get(span.end)!;
  }

  /** The characters in some words, which no layout changes. */
  size(from: number, to: number): number {
    return this.sizes[to] - this.sizes[from];
  }

  hasComments(at: number): boolean {
    return this.words[at].comments.length > 0;
  }

  opensLine(at: number): boolean {
    return this.words[at].lines > 0 || this.hasComments(at);
  }
}
