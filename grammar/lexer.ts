// Text to tokens. Only line ends that finish a statement are kept: a statement continues inside brackets, after an
// operator, and where the next line opens with one.

import { Lexer, tokenMatcher, type IToken, type TokenType } from "chevrotain";
import * as t from "./tokens.js";

/** Made when first needed, since not every command reads a program. */
let lexer: Lexer;

const KEYWORDS = new Map<string, TokenType>(Object.entries(t.keywords));
const NOT_IN_A_NAME = /[^\p{L}\p{M}\p{N}_]/u;

const inCategory = (category: TokenType): TokenType[] =>
  t.allTokens.filter((type) => type.CATEGORIES!.includes(category));

const OPENS_A_CONTINUATION = new Set([
  ...inCategory(t.Operator).filter((type) => type !== t.In && type !== t.NotIn),
  t.keywords.then,
  t.keywords.else,
]);
const NEEDS_MORE = new Set([
  ...OPENS_A_CONTINUATION,
  ...inCategory(t.Assignment),
  t.Tilde,
  t.Comma,
  t.Colon,
  t.keywords.if,
  t.keywords.not,
]);

export interface Tokens {
  readonly tokens: IToken[];
  readonly comments: readonly IToken[];
  /** Round and square brackets that are never closed. */
  readonly unclosed: ReadonlySet<IToken>;
}

function relabel(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx!;
}

function classifyWord(token: IToken, at: number, all: readonly IToken[]): void {
  if (token.tokenType !== t.Word) return;
  const keyword = KEYWORDS.get(token.image);
  const stray = t.BEYOND_ASCII.test(token.image) && NOT_IN_A_NAME.exec(token.image);
  if (keyword === t.keywords.in && all[at + 1]?.tokenType === t.OpenSquare) {
    relabel(token, t.In);
    if (all[at - 1]?.tokenType === t.keywords.not) relabel(all[at - 1], t.NotIn);
  } else if (keyword) relabel(token, keyword);
  else if (stray) {
    relabel(token, t.Stray);
    token.startOffset += stray.index;
    token.image = stray[0];
  }
}

/** An unclosed bracket must not swallow the lines after it, or one slip would hide every later mistake. */
function findUnclosed(tokens: readonly IToken[]): Set<IToken> {
  const unclosed = new Set<IToken>();
  let open: IToken[] = [];
  const abandon = (): void => {
    for (const token of open) unclosed.add(token);
    open = [];
  };
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    const type = token.tokenType;
    if (type === t.OpenRound || type === t.OpenSquare) open.push(token);
    else if (type === t.CloseRound || type === t.CloseSquare) open.pop();
    else if (type === t.OpenBrace || type === t.CloseBrace) abandon();
  }
  abandon();
  return unclosed;
}

/** `b = ...` on a new line starts a statement, even after a line that was left hanging on an operator. */
function startsEquation(tokens: readonly IToken[], at: number): boolean {
  const named = (offset: number): boolean => at + offset < tokens.length && tokenMatcher(tokens[at + offset], t.Name);
  return named(0) && (tokens[at + 1]?.tokenType === t.Equals || (named(1) && tokens[at + 2]?.tokenType === t.Equals));
}

const isAny = (token: IToken | undefined, types: ReadonlySet<TokenType>): boolean =>
  token !== undefined && types.has(token.tokenType);

/** Whether, outside brackets, a statement would go on across a line end between `previous` and `tokens[next]`. */
export function continues(previous: IToken | undefined, tokens: readonly IToken[], next: number): boolean {
  const hanging = isAny(previous, NEEDS_MORE) && next < tokens.length && !startsEquation(tokens, next);
  return hanging || isAny(tokens[next], OPENS_A_CONTINUATION);
}

export function tokenize(text: string): Tokens {
  lexer ??= new Lexer(t.allTokens, { positionTracking: "onlyOffset", skipValidations: true });
  const { tokens: all, groups } = lexer.tokenize(text);
  all.forEach(classifyWord);
  const unclosed = findUnclosed(all);
  const tokens: IToken[] = [];
  let depth = 0;
  for (let at = 0; at < all.length; at++) {
    const token = all[at];
    const type = token.tokenType;
    if (type === t.Newline) {
      while (all[at + 1]?.tokenType === t.Newline) at++;
      if (depth > 0 || continues(tokens.at(-1), all, at + 1)) continue;
    } else if ((type === t.OpenRound || type === t.OpenSquare) && !unclosed.has(token)) depth++;
    else if ((type === t.CloseRound || type === t.CloseSquare) && depth > 0) depth--;
    tokens.push(token);
  }
  return { tokens, comments: groups.comments, unclosed };
}
