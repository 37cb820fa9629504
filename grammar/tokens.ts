// The tokens of the language. Keywords are lexed as names and relabelled, and all but the few that can start or
// continue an expression stay usable as names.

import { createToken, Lexer, type TokenType } from "chevrotain";

function category(name: string, label: string): TokenType {
  return createToken({ name, label, pattern: Lexer.NA });
}

export const Name = category("Name", "a name");
export const Operator = category("Operator", "an operator");
export const Assignment = category("Assignment", "`=`, `+=`, `-=` or `*=`");

const RESERVED = ["if", "then", "else", "and", "or", "not", "true", "false"] as const;

/** Words that may follow a complete expression, so `5 during` is not five of a unit called `during`. */
export const CLAUSE_WORDS = [
  "over",
  "by",
  "where",
  "during",
  "in",
  "paths",
  "seed",
  "from",
  "with",
  "default",
  "using",
  "announced",
] as const;

// prettier-ignore
const CONTEXTUAL = [
  ...CLAUSE_WORDS, "import", "as", "time", "simulate", "unit", "dim", "param", "data", "portfolio", "key", "across",
  "recode", "init", "output", "check", "fn", "model", "return", "solve", "shock", "scenario", "extends", "apply",
  "terminal", "start", "for", "iteration", "minimise", "target", "track", "bootstrap",
  "maximise", "estimate", "coef", "reestimate", "given", "noise", "off",
] as const;

export type Keyword = (typeof RESERVED)[number] | (typeof CONTEXTUAL)[number];

function keyword(word: Keyword, categories: TokenType[]): [Keyword, TokenType] {
  return [word, createToken({ name: word, label: `\`${word}\``, pattern: Lexer.NA, categories })];
}

export const keywords = Object.fromEntries([
  ...RESERVED.map((word) => keyword(word, word === "and" || word === "or" ? [Operator] : [])),
  ...CONTEXTUAL.map((word) => keyword(word, [Name])),
]) as Readonly<Record<Keyword, TokenType>>;

/** Before a list, `in` and the `not` before it are operators too. */
export const In = createToken({ name: "In", label: "`in`", pattern: Lexer.NA, categories: [Operator, keywords.in] });
export const NotIn = createToken({
  name: "NotIn",
  label: "`not`",
  pattern: Lexer.NA,
  categories: [Operator, keywords.not],
});

function sign(name: string, text: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, label: `\`${text}\``, pattern: text, categories });
}

export const Space = createToken({ name: "Space", pattern: /[ \t\r\u00a0\ufeff]+/, group: Lexer.SKIPPED });
export const Comment = createToken({ name: "Comment", pattern: /#[^\r\n]*/, group: "comments" });
export const Newline = createToken({ name: "Newline", label: "the end of the line", pattern: /\n/ });
export const PeriodLiteral = createToken({ name: "Period", label: "a period", pattern: /\d{4}[QM]\d+/ });
export const NumberLiteral = createToken({
  name: "Number",
  label: "a number",
  pattern: /(?:\d+(?:_\d+)*(?:\.\d+(?:_\d+)*)?|\.\d+)(?:[eE][+-]?\d+)?/,
});
export const TextLiteral = createToken({ name: "Text", label: "text in quotes", pattern: /"(?:[^"\\\r\n]|\\.)*"/ });
export const OpenText = createToken({ name: "OpenText", pattern: /"[^\r\n]*/ });
/** Takes every non-ASCII character; the lexer then refuses those that are not letters. */
export const Word = createToken({
  name: "Word",
  pattern: /[A-Za-z_\u00a1-\ufefe][\w\u00a1-\ufefe]*/,
  categories: Name,
});

export const BEYOND_ASCII = /[^\0-\x7f]/;

export const Range = sign("Range", "..");
export const Dot = sign("Dot", ".");
export const Equals = sign("Equals", "=", Assignment);
export const Plus = sign("Plus", "+", Operator);
export const Minus = sign("Minus", "-", Operator);
export const Star = sign("Star", "*", Operator);
export const Slash = sign("Slash", "/", Operator);
export const Caret = sign("Caret", "^", Operator);
export const Percent = sign("Percent", "%");
export const Tilde = sign("Tilde", "~");
export const At = sign("At", "@");
export const Colon = sign("Colon", ":");
export const Comma = sign("Comma", ",");
export const OpenRound = sign("OpenRound", "(");
export const CloseRound = sign("CloseRound", ")");
export const OpenSquare = sign("OpenSquare", "[");
export const CloseSquare = sign("CloseSquare", "]");
export const OpenBrace = sign("OpenBrace", "{");
export const CloseBrace = sign("CloseBrace", "}");
export const Adjustment = createToken({ name: "Adjustment", pattern: /[-+*]=/, categories: Assignment });
export const Comparison = createToken({
  name: "Comparison",
  label: "a comparison",
  pattern: /[=!<>]=|[<>]/,
  categories: Operator,
});
/** Any other character; no rule accepts it. */
export const Stray = createToken({ name: "Stray", pattern: /[\0-\uffff]/ });

/** In the order in which the lexer tries them. */
// prettier-ignore
export const allTokens: TokenType[] = [
  Space, Comment, Newline, PeriodLiteral, Range, NumberLiteral, TextLiteral, OpenText, Word, Comparison, Adjustment,
  Dot, Equals, Plus, Minus, Star, Slash, Caret, Percent, Tilde, At, Colon, Comma, OpenRound, CloseRound, OpenSquare,
  CloseSquare, OpenBrace, CloseBrace, Stray, Name, Operator, Assignment, ...Object.values(keywords), In, NotIn,
];
