// The layout of words that the syntax tree has no node for: keywords, commas and brackets, with expressions among them.
// It goes by the words alone, so a new clause in the grammar is formatted without a change here.

import { builders } from "prettier/doc";
import type { Expression } from "../syntax.js";
import { commentsBefore, gap, newLine, unbroken, type Doc } from "./gaps.js";
import type { Page } from "./page.js";

const { fill, group, hardline, ifBreak, indent, line, softline } = builders;

/** Brackets round no more characters than this are never broken: `[t-1]`, `(1 - pd)`. */
const SMALL = 16;
/** A line may end before these, where they are not part of an expression. */
const CLAUSES = new Set(["over", "by", "where", "and"]);

/** The places from `from` up to, but not including, `to`. */
export type Stretch = readonly [from: number, to: number];

/** An expression within a phrase. */
export interface Part {
  readonly value: Expression;
  /** `alone` if no other words share its lines, so that they need no further indent. */
  print(alone: boolean): Doc;
}

/** By the place of their first word. */
export type Parts = ReadonlyMap<number, Part>;

export class Phrases {
  constructor(
    private readonly page: Page,
    private readonly parts: Parts,
  ) {}

  /** The place after the expression, pair of brackets or word that starts here. */
  next(at: number): number {
    const part = this.parts.get(at);
    return part ? this.page.after(part.value) : (this.page.words[at].closedAt ?? at) + 1;
  }

  /** The first of some signs or keywords that is outside all expressions and brackets. */
  find([from, to]: Stretch, texts: readonly string[]): number | undefined {
    for (let at = from; at < to; at = this.next(at))
      if (!this.parts.has(at) && texts.includes(this.page.words[at].text)) return at;
    return undefined;
  }

  /** Cuts after each comma. */
  items([from, to]: Stretch): Stretch[] {
    const items: Stretch[] = [];
    while (from < to) {
      const end = (this.find([from, to], [","]) ?? to - 1) + 1;
      items.push([from, end]);
      from = end;
    }
    return items;
  }

  /** `inBrackets`, an expression that opens the phrase has its lines to itself. */
  phrase([from, to]: Stretch, inBrackets = false): Doc[] {
    const docs: Doc[] = [];
    for (let at = from; at < to; at = this.next(at)) {
      const [word, part] = [this.page.words[at], this.parts.get(at)];
      if (at > from) docs.push(inBrackets ? this.space(at) : group(indent(this.space(at))));
      if (part) docs.push(part.print(inBrackets && at === from));
      else docs.push(word.closedAt === undefined ? word.text : this.brackets(at));
    }
    return docs;
  }

  private space(at: number): Doc {
    const { words } = this.page;
    const [before, word, isPart] = [words[at - 1].text, words[at], this.parts.has(at)];
    if (before === "..") return gap(word, isPart || word.text === "," ? "" : " ");
    if (isPart) return gap(word, " ");
    if (word.text === "..") return gap(word, before === "during" ? " " : "");
    if (word.text === "," || word.text === ":") return gap(word, "");
    const opener = words[at - 2]?.text;
    if (word.text === "(" && ["fn", "model", "shock"].includes(opener) && !CLAUSES.has(before)) return gap(word, "");
    // `2sls` is a number and a name.
    if (opener === "by" && /^\d+$/.test(before) && word.text === "sls") return gap(word, "");
    return gap(word, CLAUSES.has(word.text) ? line : " ");
  }

  /** Items in the author's rows. One that is too long goes on in the next. */
  rows(items: readonly Stretch[], docs: readonly Doc[]): Doc {
    const between = (at: number): Doc => {
      const word = this.page.words[at];
      return this.page.opensLine(at) ? newLine(word) : gap(word, line);
    };
    return fill(items.flatMap(([from], at) => (at > 0 ? [between(from), docs[at]] : [docs[at]])));
  }

  /** Arguments, subscripts or parameters. Rows that were written below the opening bracket are kept. */
  brackets(open: number): Doc {
    const { page } = this;
    if (page.words[open - 1].text === "recode" && page.words[open].text === "[") return this.list(open, true);
    const close = page.words[open].closedAt!;
    const items = this.items([open + 1, close]);
    if (items.length > 1) {
      const inRows = page.opensLine(open + 1) && items.slice(1).some(([from]) => page.opensLine(from));
      return this.sequence(open, items, { inRows, filled: false });
    }
    const content = group(this.phrase([open + 1, close], true));
    const hugs =
      (items.length === 0 || this.isBracketed(items[0])) && ![open + 1, close].some((at) => page.hasComments(at));
    return hugs ? [page.words[open].text, content, page.words[close].text] : this.enclosed(open, content);
  }

  /** Whether an item is all in brackets of its own, but for its name. */
  private isBracketed([from, to]: Stretch): boolean {
    const start = this.parts.has(from) ? from : from + 2;
    const kind = this.parts.get(start)?.value.kind;
    return (kind === "list" || kind === "group") && this.next(start) === to;
  }

  /** A list that was written on several lines keeps its rows. */
  list(open: number, filled: boolean): Doc {
    const items = this.items([open + 1, this.page.words[open].closedAt!]);
    return this.sequence(open, items, { inRows: items.some(([from]) => this.page.opensLine(from)), filled });
  }

  /** Items that are neither `inRows` nor `filled` share one line, or have one each. */
  private sequence(open: number, items: readonly Stretch[], { inRows = false, filled = false }): Doc {
    const id = Symbol("sequence");
    const comma = ifBreak(",", "", { groupId: id });
    const docs = items.map((item, at) => group([this.phrase(item, true), at === items.length - 1 ? comma : ""]));
    const apart = items.map(([from], at) => [at > 0 ? gap(this.page.words[from], line) : "", docs[at]]);
    // The rows of a matrix never share a line of their own.
    const content =
      inRows || filled
        ? this.rows(items, docs)
        : this.parts.get(open + 1)?.value.kind === "list"
          ? apart
          : group(apart);
    return this.enclosed(open, content, { id, shouldBreak: inRows });
  }

  /** Between a pair of brackets, which take lines of their own if need be. */
  enclosed(open: number, content: Doc, options: { id?: symbol; shouldBreak?: boolean } = {}): Doc {
    const { words } = this.page;
    const close = words[open].closedAt!;
    const empty = close === open + 1;
    const first = empty ? "" : this.page.hasComments(open + 1) ? newLine(words[open + 1], true) : softline;
    const inside = indent([first, content, commentsBefore(words[close], empty)]);
    const last = this.page.hasComments(close) ? hardline : softline;
    const doc = group([words[open].text, inside, last, words[close].text], options);
    return this.page.size(open + 1, close) <= SMALL ? unbroken(doc) : doc;
  }
}
