// The layout of statements and blocks: one statement a line, with the author's blank lines kept singly.

import { builders } from "prettier/doc";
import type { Expression, SourceFile, Statement } from "../syntax.js";
import { Expressions } from "./expressions.js";
import { commentsBefore, gap, newLine, render, type Doc } from "./gaps.js";
import { Page } from "./page.js";
import { Phrases, type Parts, type Stretch } from "./phrases.js";
import type { Style } from "./style.js";

const { group, hardline, indent, indentIfBreak, line } = builders;

const ASSIGNMENTS = ["=", "~", "+=", "-=", "*="];

/** The outermost expressions in some fields of a statement. */
function expressionsIn(field: unknown): Expression[] {
  if (typeof field !== "object" || field === null || "source" in field) return [];
  return "kind" in field ? [field as Expression] : Object.values(field).flatMap(expressionsIn);
}

/** Those outside its braces. */
function expressionsOf(statement: Statement, braced: boolean): Expression[] {
  const found = expressionsIn(Object.values({ ...statement, body: undefined }));
  if (statement.kind === "fn" && !braced) return [...found, ...expressionsOf(statement.body[0], false)];
  if (statement.kind !== "target") return found;
  // A goal is held as `left == right`, but written with `=`.
  return found.flatMap((one) => (one.kind === "binary" && statement.goals.includes(one) ? [one.left, one.right] : one));
}

class Statements {
  private readonly expressions: Expressions;

  constructor(
    private readonly page: Page,
    private readonly style: Style,
  ) {
    this.expressions = new Expressions(page);
  }

  /** Each statement after a line end, and then the comments that stand before the word at `end`. */
  lines(statements: readonly Statement[], end: number, depth: number): Doc {
    const { page } = this;
    const docs = statements.map((statement, at) => [
      newLine(page.words[page.first(statement)], at === 0),
      this.statement(statement, depth),
    ]);
    return [docs, commentsBefore(page.words[end], statements.length === 0)];
  }

  private statement(statement: Statement, depth: number): Doc {
    const { page } = this;
    const [first, after] = [page.first(statement), page.after(statement)];
    const braced = page.words[after - 1].text === "}";
    const unit =
      statement.kind === "column" ? statement.type : statement.kind === "output" ? statement.unit : undefined;
    const parts = this.expressions.parts(expressionsOf(statement, braced), [unit]);
    const phrases = new Phrases(page, parts);
    const open = phrases.find([first, after], ["{"]);
    if (open === undefined || !("body" in statement)) {
      const sign = phrases.find([first, after], statement.kind === "check" ? [":"] : ASSIGNMENTS);
      const defines = sign !== undefined && statement.kind !== "coef" && statement.kind !== "target";
      return defines ? this.definition(parts, [first, after], sign, depth) : this.head(phrases, [first, after]);
    }
    const head = this.head(phrases, [first, open], [gap(page.words[open], " "), "{"]);
    if (statement.body.length === 0 && !page.hasComments(after - 1)) return [head, "}"];
    return [head, indent(this.lines(statement.body, after - 1, depth + 1)), hardline, "}"];
  }

  /** What goes on after a comma is indented, and twice above a block, to stand apart from its body. */
  private head(phrases: Phrases, stretch: Stretch, brace?: Doc): Doc {
    const items = phrases.items(stretch);
    const docs = items.map((item) => phrases.phrase(item));
    docs.at(-1)!.push(brace ?? "");
    if (items.length === 1) return docs;
    const rows = indent(phrases.rows(items, docs));
    return brace ? indent(rows) : rows;
  }

  /** A value that is too long moves to the next line, unless it is brackets that will break. */
  private definition(parts: Parts, [first, after]: Stretch, sign: number, depth: number): Doc {
    const phrases = new Phrases(this.page, parts);
    const { value } = parts.get(sign + 1)!;
    const alone = new Map(parts).set(sign + 1, { value, print: () => this.expressions.print(value) });
    const left = phrases.phrase([first, sign + 1]);
    const right = new Phrases(this.page, alone).phrase([sign + 1, after]);
    const space = gap(this.page.words[sign + 1], line);
    const isBracketed = value.kind === "group" || value.kind === "list";
    if (!isBracketed && !(this.expressions.breaksInside(value) && !this.fitsALine(right, depth + 1)))
      return [left, group(indent([space, right]))];
    const id = Symbol("definition");
    return [left, group(indent(space), { id }), indentIfBreak(right, { groupId: id })];
  }

  private fitsALine(doc: Doc, depth: number): boolean {
    const { printWidth, tabWidth } = this.style;
    return !render(group(doc), { printWidth: printWidth - depth * tabWidth, tabWidth }).includes("\n");
  }
}

/** The text of a file without syntax errors, with `\n` for line ends. */
export function layOut(file: SourceFile, style: Style): string {
  const page = new Page(file.source.text);
  const doc = new Statements(page, style).lines(file.statements, page.words.length - 1, 0);
  return render([doc, hardline], style).trimStart();
}
