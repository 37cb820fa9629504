// The layout of expressions. A long one breaks before its weakest operators, a term a line, and an `if` a case a line.

import { builders } from "prettier/doc";
import { rootOf, type Expression, type ExpressionOf } from "../syntax.js";
import { gap, unbroken, type Doc } from "./gaps.js";
import type { Page } from "./page.js";
import { Phrases, type Part, type Parts } from "./phrases.js";

const { group, indent, line } = builders;

/** With no more characters than this beside one pair of brackets, it is the brackets that break: `0.5 * (` ... `)`. */
const SHORT_FACTORS = 32;

const FAMILIES: Readonly<Record<string, string>> = { "-": "+", "/": "*" };
const familyOf = ({ operator }: ExpressionOf<"binary">): string => FAMILIES[operator] ?? operator;

/** `a + b - c` has three. */
function termsOf(chain: ExpressionOf<"binary">): Expression[] {
  const terms: Expression[] = [];
  let rest: Expression = chain;
  for (; rest.kind === "binary" && familyOf(rest) === familyOf(chain); rest = rest.left) terms.push(rest.right);
  return [rest, ...terms.toReversed()];
}

function isSimple(value: Expression): boolean {
  if (value.kind === "unary") return isSimple(value.operand);
  return ["number", "period", "text", "boolean", "name"].includes(rootOf(value).kind);
}

export class Expressions {
  constructor(private readonly page: Page) {}

  /** `close` are those to print without spaces. */
  parts(values: readonly Expression[], close: readonly (Expression | undefined)[] = []): Parts {
    const part = (value: Expression): Part => ({
      value,
      print: (alone) => (close.includes(value) ? this.close(value) : alone ? this.print(value) : this.nested(value)),
    });
    return new Map(values.map((value) => [this.page.first(value), part(value)]));
  }

  /** Whether it breaks inside brackets, and so can start on a line that holds something else. */
  breaksInside(value: Expression): boolean {
    switch (value.kind) {
      case "unary":
        return this.breaksInside(value.operand);
      case "inScenario":
        return this.breaksInside(value.value);
      case "binary":
        return this.bulkOf(value) !== undefined;
      default:
        return ["group", "list", "call", "subscript"].includes(rootOf(value).kind);
    }
  }

  /** For an expression that follows other words on its first line. */
  nested(value: Expression): Doc {
    return this.breaksInside(value) ? this.print(value) : indent(this.print(value));
  }

  print(value: Expression): Doc {
    const { page } = this;
    const first = page.first(value);
    switch (value.kind) {
      case "period":
      case "text":
      case "boolean":
      case "name":
        return this.close(value);
      case "member": {
        const root = rootOf(value);
        const words = page.words.slice(page.after(root), page.after(value));
        return [this.print(root), words.map((word) => [gap(word, ""), word.text])];
      }
      case "number": {
        if (!value.unit) return page.words[first].text;
        const unit = page.words[first + 1];
        return [
          page.words[first].text,
          gap(unit, unit.touches || unit.text === "%" ? "" : " "),
          this.close(value.unit),
        ];
      }
      case "inScenario":
        return [this.print(value.value), this.word(page.after(value.value), ""), this.following(value.scenario, "")];
      case "unary":
        return [value.operator, this.following(value.operand, value.operator === "not" ? " " : "")];
      case "group":
        return this.phrases([]).enclosed(first, this.print(value.inner), { shouldBreak: page.opensLine(first + 1) });
      case "list":
        return this.phrases(value.items).list(first, value.items.every(isSimple));
      case "subscript": {
        const inside = value.indices.flatMap(({ path, value }) => (path ? [path, value] : [value]));
        const shifts = value.indices.flatMap(({ name, path, value }) =>
          !name && !path && this.isShift(value) ? value : [],
        );
        return this.applied(value.value, this.phrases(inside, shifts));
      }
      case "call": {
        const { over = [], by = [], where } = value;
        const inside = [...value.arguments.map(({ value }) => value), ...over, ...by, ...(where ? [where] : [])];
        return this.applied(value.callee, this.phrases(inside));
      }
      case "binary":
        return this.chain(value);
      case "if":
        return this.cases(value);
    }
  }

  /** `t-1` and `t+lead` are written close, as in a paper's subscripts, and so is `quarter-1` if the author did. */
  private isShift(value: Expression): boolean {
    if (value.kind !== "binary" || familyOf(value) !== "+" || value.left.kind !== "name") return false;
    const { left, right } = value;
    if (right.kind !== "name" && (right.kind !== "number" || right.unit)) return false;
    const sign = this.page.after(left);
    return left.name === "t" || (this.page.words[sign].touches && this.page.words[sign + 1].touches);
  }

  private phrases(values: readonly Expression[], close?: readonly Expression[]): Phrases {
    return new Phrases(this.page, this.parts(values, close));
  }

  private word(at: number, before: Parameters<typeof gap>[1]): Doc {
    return [gap(this.page.words[at], before), this.page.words[at].text];
  }

  private following(value: Expression, before: "" | " " = " "): Doc {
    return [gap(this.page.words[this.page.first(value)], before), this.nested(value)];
  }

  /** With no spaces: `macro.gdp`, `EUR/tonne`. */
  private close(value: Expression): Doc {
    const words = this.page.words.slice(this.page.first(value), this.page.after(value));
    return words.map((word, at) => (at > 0 ? [gap(word, ""), word.text] : word.text));
  }

  private applied(owner: Expression, phrases: Phrases): Doc {
    const open = this.page.after(owner);
    return [this.print(owner), gap(this.page.words[open], ""), phrases.brackets(open)];
  }

  private sizeOf(value: Expression): number {
    return this.page.size(this.page.first(value), this.page.after(value));
  }

  private isTermALine(terms: readonly Expression[]): boolean {
    return terms.slice(0, -1).every((term) => this.page.opensLine(this.page.after(term)));
  }

  /** The one term within which a chain breaks, if it is not to break at its operators. */
  private bulkOf(chain: ExpressionOf<"binary">): Expression | undefined {
    const terms = termsOf(chain);
    const commented = terms.slice(0, -1).some((term) => this.page.hasComments(this.page.after(term)));
    if (commented || ["+", "and", "or"].includes(familyOf(chain))) return undefined;
    if (chain.operator === "in" || chain.operator === "not in") return chain.right;
    const largest = terms.reduce((most, term) => (this.sizeOf(term) > this.sizeOf(most) ? term : most));
    if (chain.operator === "^") return largest;
    const isBulk = this.sizeOf(chain) - this.sizeOf(largest) <= SHORT_FACTORS && this.sizeOf(largest) > SHORT_FACTORS;
    return isBulk && !this.isTermALine(terms) && this.breaksInside(largest) ? largest : undefined;
  }

  private operator({ operator }: ExpressionOf<"binary">, at: number, before: Parameters<typeof gap>[1]): Doc {
    return operator === "not in" ? [this.word(at, before), this.word(at + 1, " ")] : this.word(at, before);
  }

  private chain(chain: ExpressionOf<"binary">): Doc {
    const terms = termsOf(chain);
    const bulk = this.bulkOf(chain);
    const docs = terms.map((term, at) => {
      const doc = at === 0 ? this.nested(term) : this.following(term);
      const operator = at === 0 ? "" : this.operator(chain, this.page.after(terms[at - 1]), bulk ? " " : line);
      return [operator, bulk && term !== bulk && this.sizeOf(term) <= SHORT_FACTORS ? unbroken(doc) : doc];
    });
    return group(docs, { shouldBreak: !bulk && this.isTermALine(terms) });
  }

  private cases(first: ExpressionOf<"if">): Doc {
    const { page } = this;
    const docs: Doc[] = [];
    let shouldBreak = false;
    let rest: Expression = first;
    for (; rest.kind === "if"; rest = rest.ifFalse) {
      const [then, otherwise] = [page.after(rest.condition), page.after(rest.ifTrue)];
      const result = this.following(rest.ifTrue);
      const opensBrackets = rest.ifTrue.kind === "group" && !page.hasComments(then);
      const consequence = opensBrackets ? [this.word(then, " "), result] : indent([this.word(then, line), result]);
      docs.push(rest === first ? "" : " ", group(["if", this.following(rest.condition), consequence]));
      docs.push(this.word(otherwise, line));
      shouldBreak ||= page.opensLine(otherwise);
    }
    return group([docs, this.following(rest)], { shouldBreak });
  }
}
