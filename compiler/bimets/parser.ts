// Parses the expressions of one statement, with R's precedence. R mixes numbers and truth values more freely than
// Duress does, so the conversions are written in here.

import * as messages from "../../diagnostics/bimets.js";
import { DuressError, joinSpans, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import { chainedComparison, tooDeep, tooManyTerms, unclosed } from "../../diagnostics/syntax.js";
import { MOST_NESTING, MOST_TERMS } from "../../grammar/limits.js";
import { functionNamed, FUNCTIONS } from "./functions.js";
import { binary, choice, constantOf, isBoolean, isComparison, number, PRECEDENCE } from "./syntax.js";
import type { Expression, Name, Operator } from "./syntax.js";
import { tokenize, type Token } from "./tokens.js";

const asBoolean = (value: Expression): Expression => (isBoolean(value) ? value : binary(value, "!=", number(0)));
const asNumber = (value: Expression): Expression => (isBoolean(value) ? choice(value, number(1), number(0)) : value);

function combine(left: Expression, operator: Operator, right: Expression): Expression {
  if (operator === "and" || operator === "or") return binary(asBoolean(left), operator, asBoolean(right));
  return isComparison(operator) ? binary(asNumber(left), operator, asNumber(right)) : binary(left, operator, right);
}

const isOperator = ({ kind, text }: Token): boolean => kind === "sign" && text !== "not" && text in PRECEDENCE;

/** Undefined if the lines have a mistake, which is then among `diagnostics`. */
export function attempt<T>(
  { lines }: { readonly lines: readonly Span[] },
  diagnostics: Diagnostic[],
  parse: (parser: Parser) => T,
): T | undefined {
  try {
    return parse(new Parser(lines, diagnostics));
  } catch (failure) {
    if (!(failure instanceof DuressError)) throw failure;
    diagnostics.push(...failure.diagnostics);
    return undefined;
  }
}

/** A mistake after which parsing can go on is added to `diagnostics`; any other is thrown. */
export class Parser {
  private readonly tokens: readonly Token[];
  private position = 0;
  private nesting = 0;
  /** The operators to the left in the rows that are open, which bounds the depth of the tree. */
  private terms = 0;

  constructor(
    lines: readonly Span[],
    private readonly diagnostics: Diagnostic[],
  ) {
    this.tokens = tokenize(lines);
  }

  name(): Name {
    const { kind, text, span } = this.take();
    if (kind !== "name") throw new DuressError(messages.unexpected(span, "a name"));
    return { kind, name: text, span };
  }

  equation(): { left: Expression; leftSpan: Span; right: Expression } {
    const first = this.next;
    const left = this.expression();
    const leftSpan = this.since(first);
    if (!this.skip("=")) throw new DuressError(messages.unexpected(this.next.span, "`=`"));
    const right = asNumber(this.expression());
    this.end("an operator");
    return { left, leftSpan, right };
  }

  value(): Expression {
    const value = asNumber(this.expression());
    this.end("an operator");
    return value;
  }

  wholeNumber(expected: string): { value: number; span: Span } {
    this.skip(",");
    const { text, span } = this.take();
    if (!/^\d+$/.test(text)) throw new DuressError(messages.unexpected(span, expected));
    return { value: Number(text), span };
  }

  /** Passes over this word if it is next, in any letter case. */
  skipWord(word: string): boolean {
    const found = this.next.kind === "name" && this.next.text.toUpperCase() === word;
    if (found) this.position++;
    return found;
  }

  get atEnd(): boolean {
    return this.next.kind === "end";
  }

  condition(): Expression {
    const condition = asBoolean(this.expression());
    this.end("an operator or a comparison such as `==`");
    return condition;
  }

  end(expected: string): void {
    if (this.next.kind !== "end") throw new DuressError(messages.unexpected(this.next.span, expected));
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(): Token {
    return this.next.kind === "end" ? this.next : this.tokens[this.position++];
  }

  private skip(sign: string): boolean {
    const found = this.next.kind === "sign" && this.next.text === sign;
    if (found) this.position++;
    return found;
  }

  private since(first: Token): Span {
    return joinSpans(first.span, this.tokens[this.position - 1].span);
  }

  private close(open: Token): void {
    if (this.skip(")")) return;
    const { kind, span } = this.next;
    throw new DuressError(kind === "end" ? unclosed(open.span) : messages.unexpected(span, "an operator or `)`"));
  }

  private expression(weakest = 0): Expression {
    if (++this.nesting > MOST_NESTING) throw new DuressError(tooDeep(this.next.span, MOST_NESTING));
    let left = this.operand();
    let compared = false;
    while (isOperator(this.next) && PRECEDENCE[this.next.text as Operator] >= weakest) {
      const { text, span } = this.take();
      const operator = text as Operator;
      if (compared && isComparison(operator)) throw new DuressError(chainedComparison(span));
      compared = isComparison(operator);
      const terms = ++this.terms;
      if (terms >= MOST_TERMS) throw new DuressError(tooManyTerms(span, MOST_TERMS));
      left = combine(left, operator, this.expression(PRECEDENCE[operator] + (operator === "^" ? 0 : 1)));
      this.terms = terms;
    }
    this.nesting--;
    return left;
  }

  private operand(): Expression {
    const first = this.next;
    if (first.kind === "number") return number(this.take().text);
    if (first.kind === "name") return this.tokens[this.position + 1].text === "(" ? this.call() : this.name();
    if (this.skip("+")) return asNumber(this.expression(PRECEDENCE.sign));
    if (this.skip("-")) return { kind: "unary", operator: "-", operands: [asNumber(this.expression(PRECEDENCE.sign))] };
    if (this.skip("not"))
      return { kind: "unary", operator: "not", operands: [asBoolean(this.expression(PRECEDENCE.not))] };
    if (!this.skip("(")) throw new DuressError(messages.unexpected(first.span, "a value"));
    const inner = this.expression();
    this.close(first);
    return inner;
  }

  private call(): Expression {
    const [callee, open] = [this.take(), this.take()];
    const operand = asNumber(this.expression());
    const further: { value: Expression; span: Span }[] = [];
    while (this.skip(",")) {
      const first = this.next;
      further.push({ value: this.expression(), span: this.since(first) });
    }
    this.close(open);

    const translation = functionNamed(callee.text);
    const least = translation?.leastPeriods;
    const periods = further.length > 0 ? constantOf(further[0].value) : 1;
    if (!translation) this.diagnostics.push(messages.unknownFunction(callee.span, [...FUNCTIONS.keys()]));
    else if (further.length > (least === undefined ? 0 : 1))
      this.diagnostics.push(messages.tooManyArguments(further.at(-1)!.span, callee.text, least !== undefined));
    else if (least !== undefined && !(Number.isSafeInteger(periods) && periods >= least))
      this.diagnostics.push(messages.badPeriods(further[0].span, callee.text, least));
    else return translation.build(operand, periods);
    return operand;
  }
}
