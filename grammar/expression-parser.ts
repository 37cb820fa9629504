// The grammar of expressions and units, by precedence climbing. The statement parser builds on it.

import { EmbeddedActionsParser, tokenMatcher, type IOrAlt, type IToken, type TokenType } from "chevrotain";
import { DuressError, type Source, type Span } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { expectations } from "./expectations.js";
import { MOST_NESTING, MOST_TERMS } from "./limits.js";
import { lookaheadStrategy } from "./lookahead.js";
import { parsePeriod } from "./period.js";
import type { Argument, BinaryOperator, Clauses, Expression, Identifier, Membership } from "./syntax.js";
import * as t from "./tokens.js";

const NOT = 3;
const COMPARISON = 4;
const SIGN = 7;
const PRECEDENCE: Readonly<Record<string, number>> = { or: 1, and: 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8 };
const precedenceOf = (token: IToken): number => PRECEDENCE[token.image] ?? COMPARISON;

const CLAUSE_WORDS: ReadonlySet<string> = new Set(t.CLAUSE_WORDS);
const ENDS_AN_ATOM = new Set([t.Plus, t.Minus, t.Star, t.Slash, t.Comma, t.CloseRound, t.CloseSquare, t.Newline]);
const k = t.keywords;

export class ExpressionParser extends EmbeddedActionsParser {
  source: Source = { path: "", text: "" };
  protected nesting = 0;
  /** The alternatives of the busiest rules are made once. */
  private operands?: { ERR_MSG: string; DEF: IOrAlt<Expression>[] };
  private primaries?: IOrAlt<Expression>[];

  constructor() {
    super(t.allTokens, {
      maxLookahead: 1,
      skipValidations: true,
      errorMessageProvider: expectations,
      lookaheadStrategy,
    });
  }

  spanOf(token: IToken): Span {
    return { source: this.source, start: token.startOffset, end: token.startOffset + token.image.length };
  }

  /** From `first` to the token last consumed. */
  protected since(first: IToken): Span {
    const last = this.LA(0);
    return { source: this.source, start: first.startOffset, end: last.startOffset + last.image.length };
  }

  protected at(type: TokenType, ahead = 1): boolean {
    return tokenMatcher(this.LA(ahead), type);
  }

  /** Bounds the depth of the tree, and with it the stack of every later pass. */
  protected nested<T>(parse: () => T): T {
    if (this.nesting > MOST_NESTING) throw new DuressError(messages.tooDeep(this.spanOf(this.LA(0)), MOST_NESTING));
    this.nesting++;
    try {
      return parse();
    } finally {
      this.nesting--;
    }
  }

  /** One or more of `item`, with commas between. A comma may also come last before a closing bracket. */
  protected separated<T>(index: number, item: () => T): T[] {
    const items: T[] = [];
    let more = true;
    this.atLeastOne(index, {
      GATE: () => more,
      DEF: () => {
        items.push(item());
        more = this.option(index + 20, () => this.consume(index + 20, t.Comma)) !== undefined;
      },
    });
    return items;
  }

  protected identifier = this.RULE("identifier", (): Identifier => {
    const token = this.CONSUME(t.Name);
    return {
      text: t.BEYOND_ASCII.test(token.image) ? token.image.normalize("NFC") : token.image,
      span: this.spanOf(token),
    };
  });

  protected quoted = this.RULE("quoted", (): Identifier => {
    const token = this.CONSUME(t.TextLiteral);
    // Only a quote and a backslash are escaped, so a Windows path can be pasted as it is.
    return { text: token.image.slice(1, -1).replace(/\\(["\\])/g, "$1"), span: this.spanOf(token) };
  });

  /** `a` or `a.b.c` */
  protected path = this.RULE("path", (): Expression => {
    const first = this.LA(1);
    const { text, span } = this.SUBRULE(this.identifier);
    return this.members({ kind: "name", name: text, span }, first);
  });

  /** Any number of `.name` after an owner that starts at `first`. */
  private members(owner: Expression, first: IToken): Expression {
    this.MANY9(() => {
      this.CONSUME(t.Dot);
      owner = { kind: "member", owner, member: this.SUBRULE9(this.identifier), span: this.since(first) };
    });
    return owner;
  }

  /** Most operands are one name or one number. The rules would find the same, in five calls. */
  private atom(): Expression | undefined {
    if (this.RECORDING_PHASE || this.nesting > MOST_NESTING) return undefined;
    const token = this.LA(1);
    const { image, tokenType } = token;
    if (tokenType !== t.Word && tokenType !== t.NumberLiteral) return undefined;
    if (!ENDS_AN_ATOM.has(this.LA(2).tokenType) || t.BEYOND_ASCII.test(image)) return undefined;
    this.SKIP_TOKEN();
    const span = this.spanOf(token);
    return tokenType === t.Word
      ? { kind: "name", name: image, span }
      : { kind: "number", digits: image.replaceAll("_", ""), unit: undefined, span };
  }

  expression = this.RULE("expression", (weakest = 0): Expression => {
    const first = this.LA(1);
    let left = this.atom() ?? this.nested(() => this.SUBRULE(this.operand));
    if (!this.RECORDING_PHASE && !(this.at(t.Operator) && precedenceOf(this.LA(1)) >= weakest)) return left;
    let terms = 1;
    let compared = false;
    this.MANY({
      GATE: () => precedenceOf(this.LA(1)) >= weakest,
      DEF: () => {
        const token = this.CONSUME(t.Operator);
        const precedence = precedenceOf(token);
        if (compared && precedence === COMPARISON)
          throw new DuressError(messages.chainedComparison(this.spanOf(token)));
        if (++terms > MOST_TERMS) throw new DuressError(messages.tooManyTerms(this.spanOf(token), MOST_TERMS));
        compared = precedence === COMPARISON;
        const operator = compared && token.tokenType === t.NotIn ? (this.SKIP_TOKEN(), "not in") : token.image;
        const parse = (floor: number): Expression => this.SUBRULE(this.expression, { ARGS: [floor] });
        const right = token.image === "^" ? this.nested(() => parse(precedence)) : parse(precedence + 1);
        left = {
          kind: "binary",
          operator: operator as BinaryOperator | Membership,
          left,
          right,
          span: this.since(first),
        };
      },
    });
    return left;
  });

  private operand = this.RULE("operand", (): Expression => {
    this.operands ??= {
      ERR_MSG: "a value",
      DEF: [
        { ALT: () => this.SUBRULE(this.postfix) },
        { ALT: () => this.prefixed(1, t.Minus, SIGN) },
        { ALT: () => this.prefixed(2, t.Plus, SIGN) },
        { ALT: () => this.prefixed(3, k.not, NOT) },
        {
          ALT: (): Expression => {
            const first = this.CONSUME(k.if);
            const condition = this.SUBRULE4(this.expression);
            this.CONSUME(k.then);
            const ifTrue = this.SUBRULE5(this.expression);
            this.CONSUME(k.else);
            return { kind: "if", condition, ifTrue, ifFalse: this.SUBRULE6(this.expression), span: this.since(first) };
          },
        },
      ],
    };
    return this.OR(this.operands);
  });

  private prefixed(index: number, type: TokenType, floor: number): Expression {
    const first = this.CONSUME(type);
    const operand = this.subrule(index, this.expression, { ARGS: [floor] });
    return { kind: "unary", operator: first.image as "-" | "+" | "not", operand, span: this.since(first) };
  }

  protected postfix = this.RULE("postfix", (): Expression => {
    const first = this.LA(1);
    let value = this.SUBRULE(this.primary);
    let terms = 0;
    this.MANY(() => {
      if (++terms > MOST_NESTING) throw new DuressError(messages.tooDeep(this.spanOf(this.LA(1)), MOST_NESTING));
      value = this.OR<Expression>([
        {
          ALT: () => {
            this.CONSUME(t.OpenSquare);
            const indices = this.separated(1, () => this.SUBRULE(this.argument, { ARGS: [t.Equals] }));
            this.CONSUME(t.CloseSquare);
            return { kind: "subscript", value, indices, span: this.since(first) };
          },
        },
        {
          ALT: () => {
            const clauses: Clauses = {};
            const argument = (): Argument => {
              const parsed = this.SUBRULE2(this.argument, { ARGS: [t.Colon] });
              this.SUBRULE(this.clauses, { ARGS: [clauses] });
              return parsed;
            };
            this.CONSUME(t.OpenRound);
            const given = this.OPTION(() => this.separated(2, argument)) ?? [];
            this.CONSUME(t.CloseRound);
            const call: Expression = {
              kind: "call",
              callee: value,
              arguments: given,
              ...clauses,
              span: this.since(first),
            };
            return this.RECORDING_PHASE || this.at(t.Dot) ? this.members(call, first) : call;
          },
        },
        {
          ALT: () => {
            this.CONSUME(t.At);
            return { kind: "inScenario", value, scenario: this.SUBRULE(this.path), span: this.since(first) };
          },
        },
      ]);
    });
    return value;
  });

  /** An expression, perhaps after a name and `separator`. */
  protected argument = this.RULE("argument", (separator: TokenType = t.Colon): Argument => {
    const written = this.OPTION({
      GATE: () => {
        let ahead = 2;
        while (separator === t.Equals && this.at(t.Dot, ahead)) ahead += 2;
        return this.at(separator, ahead);
      },
      DEF: () => {
        const path = this.SUBRULE(this.path);
        this.CONSUME(separator);
        return path;
      },
    });
    const value = this.SUBRULE(this.expression);
    return written?.kind === "name"
      ? { name: { text: written.name, span: written.span }, value }
      : { path: written, value };
  });

  private clauses = this.RULE("clauses", (clauses: Clauses = {}): void => {
    this.MANY(() => {
      const word = this.LA(1);
      if (word.image in clauses) throw new DuressError(messages.repeatedClause(this.spanOf(word), word.image));
      this.OR([
        { ALT: () => (clauses.over = this.SUBRULE(this.over)) },
        {
          ALT: () => {
            this.CONSUME(k.by);
            clauses.by = this.SUBRULE(this.oneOrSeveral);
          },
        },
        { ALT: () => (clauses.where = this.SUBRULE(this.where)) },
      ]);
    });
  });

  protected over = this.RULE("over", (): Expression[] => {
    this.CONSUME(k.over);
    return this.SUBRULE(this.oneOrSeveral);
  });

  protected where = this.RULE("where", (): Expression => {
    this.CONSUME(k.where);
    return this.SUBRULE(this.expression);
  });

  /** `a` or `(a, b)` */
  private oneOrSeveral = this.RULE("oneOrSeveral", (): Expression[] =>
    this.OR({
      ERR_MSG: "a dimension",
      DEF: [
        {
          ALT: () => {
            this.CONSUME(t.OpenRound);
            const items = this.separated(1, () => this.SUBRULE(this.expression));
            this.CONSUME(t.CloseRound);
            return items;
          },
        },
        { ALT: () => [this.nested(() => this.SUBRULE(this.postfix))] },
      ],
    }),
  );

  private primary = this.RULE("primary", (): Expression => {
    this.primaries ??= [
      { ALT: () => this.SUBRULE(this.path) },
      {
        ALT: () => {
          const first = this.CONSUME(t.NumberLiteral);
          const digits = first.image.includes("_") ? first.image.replaceAll("_", "") : first.image;
          const unit = this.OPTION({
            GATE: () => (this.at(t.Name) || this.at(t.Percent)) && !CLAUSE_WORDS.has(this.LA(1).image),
            DEF: () => this.SUBRULE(this.unit, { ARGS: [true] }),
          });
          return { kind: "number", digits, unit, span: this.since(first) };
        },
      },
      {
        ALT: () => {
          const token = this.CONSUME(t.PeriodLiteral);
          const span = this.spanOf(token);
          const period = parsePeriod(token.image);
          if (!period && !this.RECORDING_PHASE) throw new DuressError(messages.noSuchPeriod(span));
          return { kind: "period", period: period!, span };
        },
      },
      {
        ALT: () => {
          const { text, span } = this.SUBRULE(this.quoted);
          return { kind: "text", value: text, span };
        },
      },
      { ALT: () => ({ kind: "boolean", value: true, span: this.spanOf(this.CONSUME(k.true)) }) },
      { ALT: () => ({ kind: "boolean", value: false, span: this.spanOf(this.CONSUME(k.false)) }) },
      {
        ALT: () => {
          const first = this.CONSUME(t.OpenRound);
          const inner = this.SUBRULE(this.expression);
          this.CONSUME(t.CloseRound);
          return { kind: "group", inner, span: this.since(first) };
        },
      },
      {
        ALT: () => {
          const first = this.CONSUME(t.OpenSquare);
          const items = this.separated(1, () => this.SUBRULE2(this.expression));
          this.CONSUME(t.CloseSquare);
          return { kind: "list", items, span: this.since(first) };
        },
      },
    ];
    return this.OR(this.primaries);
  });

  /** After a number a unit is `tight`: it runs on only while there are no spaces, as in `100 EUR/tonne * use`. */
  protected unit = this.RULE("unit", (tight = false): Expression => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.unitFactor, { ARGS: [tight] });
    this.MANY({
      GATE: () => !tight || (first.image !== "%" && this.joined() && this.at(t.Name, 2)),
      DEF: () => {
        const token = this.OR([{ ALT: () => this.CONSUME(t.Star) }, { ALT: () => this.CONSUME(t.Slash) }]);
        const right = this.SUBRULE2(this.unitFactor, { ARGS: [tight] });
        left = { kind: "binary", operator: token.image as "*" | "/", left, right, span: this.since(first) };
      },
    });
    return left;
  });

  private unitFactor = this.RULE("unitFactor", (tight = false): Expression => {
    const first = this.LA(1);
    const span = this.spanOf(first);
    const base = this.OR<Expression>({
      ERR_MSG: "a unit or a type",
      DEF: [
        { ALT: () => this.SUBRULE(this.path) },
        { ALT: () => ({ kind: "name", name: this.CONSUME(t.Percent).image, span }) },
        { ALT: () => ({ kind: "number", digits: this.CONSUME(t.NumberLiteral).image.replaceAll("_", ""), span }) },
        {
          ALT: () => {
            this.CONSUME(t.OpenRound);
            const inner = this.nested(() => this.SUBRULE(this.unit));
            this.CONSUME(t.CloseRound);
            return { kind: "group", inner, span: this.since(first) };
          },
        },
      ],
    });
    const power = this.OPTION({
      // `5%^2` is the square of five per cent.
      GATE: () => !tight || (this.joined() && !["%", "pp", "bp"].includes(first.image)),
      DEF: (): Expression => {
        this.CONSUME(t.Caret);
        const start = this.LA(1);
        const sign = this.OPTION2(() => this.CONSUME(t.Minus)) ? "-" : "";
        return { kind: "number", digits: sign + this.CONSUME2(t.NumberLiteral).image, span: this.since(start) };
      },
    });
    return power ? { kind: "binary", operator: "^", left: base, right: power, span: this.since(first) } : base;
  });

  /** Whether the next token touches both of its neighbours. */
  private joined(): boolean {
    const next = this.spanOf(this.LA(1));
    return this.spanOf(this.LA(0)).end === next.start && next.end === this.LA(2).startOffset;
  }
}
