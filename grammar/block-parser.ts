// Blocks of statements. A statement that does not parse is reported and skipped, so that one run finds every mistake.

import { EOF, isRecognitionException, type IRecognitionException, type IToken, type TokenType } from "chevrotain";
import { DuressError } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { ExpressionParser } from "./expression-parser.js";
import type * as syntax from "./syntax.js";
import type { Expression, Statement } from "./syntax.js";
import * as t from "./tokens.js";

const k = t.keywords;

/** After one of these, the first word of a line is a name being defined, whatever it is. */
const AFTER_A_NAME = [t.Assignment, t.Tilde, t.Colon, t.Dot, t.OpenSquare];

export type Body<Kind extends Statement["kind"] = Statement["kind"]> = Kind extends unknown
  ? Omit<syntax.StatementOf<Kind>, "span">
  : never;

export class BlockParser extends ExpressionParser {
  /** Called for each statement that fails, with its first token. */
  onFailure: (failure: IRecognitionException | DuressError, first: IToken) => void = () => {};

  protected statements(rule: () => Body, end: TokenType): Statement[] {
    if (this.RECORDING_PHASE) return [this.SUBRULE9(rule) as Statement];
    const statements: Statement[] = [];
    while (!this.at(end) && !this.at(EOF)) {
      if (this.at(t.Newline)) this.SKIP_TOKEN();
      else statements.push(this.statementOrSkip(rule, end));
    }
    return statements;
  }

  private statementOrSkip(rule: () => Body, end: TokenType): Statement {
    const first = this.LA(1);
    const second = this.LA(2);
    const named = this.at(t.OpenRound, 2) ? 3 : this.at(t.Name, 2) && first.tokenType !== t.Word ? 2 : 1;
    const name = this.at(t.Name, named) ? { text: this.LA(named).image, span: this.spanOf(second) } : undefined;
    try {
      const statement = Object.assign(this.SUBRULE9(rule), { span: this.since(first) }) as Statement;
      if (!this.at(end) && !this.at(EOF)) this.CONSUME9(t.Newline);
      return statement;
    } catch (failure) {
      if (!(failure instanceof DuressError) && !isRecognitionException(failure as Error)) throw failure;
      this.onFailure(failure as IRecognitionException | DuressError, first);
      for (let depth = 0; !this.at(EOF) && (depth > 0 || !(this.at(t.Newline) || this.at(end))); this.SKIP_TOKEN()) {
        if (this.at(t.OpenBrace)) depth++;
        else if (this.at(t.CloseBrace) && depth > 0) depth--;
      }
      return { kind: "broken", name, span: this.spanOf(first) };
    }
  }

  protected block(rule: () => Body): Statement[] {
    const open = this.CONSUME(t.OpenBrace);
    const body = this.nested(() => this.statements(rule, t.CloseBrace));
    if (this.RECORDING_PHASE || this.at(t.CloseBrace)) this.CONSUME(t.CloseBrace);
    else this.onFailure(new DuressError(messages.unclosed(this.spanOf(open))), open);
    return body;
  }

  /** An alternative that starts with a keyword, unless that word is being used as a name. */
  protected keyword(word: t.Keyword, rest: () => Body): { GATE: () => boolean; ALT: () => Body } {
    return {
      GATE: () =>
        (!AFTER_A_NAME.some((type) => this.at(type, 2)) || (word === "return" && this.at(t.OpenSquare, 2))) &&
        !(this.at(k.over, 2) && (this.at(t.OpenRound, 3) || this.at(t.Name, 3))),
      ALT: () => {
        this.CONSUME(k[word]);
        return rest();
      },
    };
  }

  protected after<T>(index: number, type: TokenType, rest: () => T): T | undefined {
    return this.option(index, () => {
      this.consume(index, type);
      return rest();
    });
  }

  protected value(index: number): Expression {
    return this.subrule(index, this.expression);
  }

  /** A name, alone or inside a transform such as `logit(...)`. */
  protected left = this.RULE("left", (): Expression => {
    if (!this.RECORDING_PHASE && !this.at(t.Name)) this.CONSUME(t.Name);
    return this.SUBRULE(this.postfix);
  });
}
