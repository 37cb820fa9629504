// Highlighting for Monaco and for TextMate, from one list of rules that is made of the lexer's tokens. Most keywords are
// also good names, so a word is a keyword only where it opens a statement or follows a complete operand.

import type { TokenType } from "chevrotain";
import type { languages } from "monaco-editor";
import * as t from "../grammar/tokens.js";

/** Each kind of text, with its Monarch token and its TextMate scope. */
const STYLES = {
  space: ["white", undefined],
  name: ["identifier", undefined],
  call: ["identifier.function", "entity.name.function"],
  scenario: ["type", "entity.name.type"],
  keyword: ["keyword", "keyword.control"],
  comment: ["comment", "comment.line.number-sign"],
  number: ["number", "constant.numeric"],
  period: ["number.period", "constant.numeric.period"],
  text: ["string", "string.quoted.double"],
  openText: ["string.invalid", "string.quoted.double.unclosed"],
  operator: ["operator", "keyword.operator"],
  punctuation: ["delimiter", "punctuation"],
} as const;

type Part = readonly [pattern: string, style: keyof typeof STYLES];

/** Patterns keep to what JavaScript and Oniguruma read alike, and never look behind, which Monarch cannot. */
interface Rule {
  readonly opensLine?: boolean;
  readonly parts: readonly Part[];
}

const either = (patterns: readonly string[]): string => `(?:${patterns.join("|")})`;

const patternOf = (...tokens: TokenType[]): string =>
  either(
    tokens.map(({ PATTERN }) => (PATTERN instanceof RegExp ? PATTERN.source : `${PATTERN}`.replace(/./g, "\\$&"))),
  );

const belongsTo = (token: TokenType, category: TokenType): boolean => token.CATEGORIES?.includes(category) ?? false;

const WORD = t.Word.PATTERN as RegExp;
const [FIRST_LETTER, LETTER] = WORD.source.match(/\[.*?\]/g)!;
const NAME = `${WORD.source}(?!${LETTER})`;
const GAP = patternOf(t.Space);

const words = (list: readonly string[]): string => `${either(list)}(?!${LETTER})`;

const KEYWORDS = Object.keys(t.keywords) as t.Keyword[];
const RESERVED = KEYWORDS.filter((word) => !belongsTo(t.keywords[word], t.Name));
const CONTEXTUAL = KEYWORDS.filter((word) => !RESERVED.includes(word));
const FOLLOWERS: t.Keyword[] = [...t.CLAUSE_WORDS, "as", "extends", "across", "recode"];
const TAKE_NO_OPERAND: t.Keyword[] = ["paths", "across"];

const CLAUSE = `(?:${either(TAKE_NO_OPERAND)}${GAP})?${words(FOLLOWERS)}`;
const STARTS_OPERAND = `(?:${FIRST_LETTER}|[\\d"(\\[{]|-[^\\s=])`;
const CONTINUES_A_NAME = either([words(["and", "or", "then", "else"]), `over${GAP}(?:\\(|${FIRST_LETTER})`]);

const OPENERS = [
  `solve${GAP}${words(["for", `by${GAP}iteration`])}`,
  `noise${GAP}${words(["off"])}`,
  `(?:init|bootstrap)${GAP}from(?=${GAP}(?!${CONTINUES_A_NAME})${STARTS_OPERAND})`,
  `${words(["return", "solve"])}(?=[(\\[{])`,
  `${either(CONTEXTUAL)}(?=${GAP}(?!${CONTINUES_A_NAME})${STARTS_OPERAND})`,
];

const OPERANDS: Part[] = [
  [words(["true", "false"]), "keyword"],
  [patternOf(t.PeriodLiteral), "period"],
  [`${patternOf(t.NumberLiteral)}${patternOf(t.Percent)}?`, "number"],
  [patternOf(t.TextLiteral), "text"],
  [NAME, "name"],
  [patternOf(t.Range, t.Percent), "operator"],
  [patternOf(t.CloseRound, t.CloseSquare), "punctuation"],
];

const SIGNS = t.allTokens.filter((token) => belongsTo(token, t.Operator) || belongsTo(token, t.Assignment));
const BRACKETS = [
  [t.OpenBrace, t.CloseBrace],
  [t.OpenSquare, t.CloseSquare],
  [t.OpenRound, t.CloseRound],
];

const rule = (...parts: Part[]): Rule => ({ parts });
const orBeforeClause = (...parts: Part[]): Rule[] => [
  rule(...parts, [GAP, "space"], [CLAUSE, "keyword"]),
  rule(...parts),
];
const opening: Part[] = [
  [`${GAP}?`, "space"],
  [either(OPENERS), "keyword"],
];

/** The first that matches wins. */
const RULES: readonly Rule[] = [
  { opensLine: true, parts: opening },
  rule([patternOf(t.OpenBrace), "punctuation"], ...opening),
  rule([patternOf(t.Comment), "comment"]),
  rule([`not${GAP}in(?=${GAP}?\\[)`, "keyword"]),
  rule([words(RESERVED.filter((word) => word !== "true" && word !== "false")), "keyword"]),
  // Monarch gives a bare `@` a meaning of its own.
  ...orBeforeClause([`[${t.At.PATTERN}]`, "operator"], [`${NAME}(?:\\.${NAME})*`, "scenario"]),
  rule([`${NAME}(?=\\()`, "call"]),
  ...OPERANDS.flatMap((operand) => orBeforeClause(operand)),
  rule([patternOf(t.OpenText), "openText"]),
  rule([patternOf(...SIGNS.filter((token) => !(token.name in t.keywords)), t.Tilde), "operator"]),
  rule([patternOf(...BRACKETS.flat(), t.Dot, t.Colon, t.Comma), "punctuation"]),
];

const sourceOf = ({ opensLine, parts }: Rule): string =>
  (opensLine ? "^" : "") + parts.map(([pattern]) => `(${pattern})`).join("");

export const monarchLanguage: languages.IMonarchLanguage = {
  defaultToken: "",
  tokenPostfix: ".duress",
  tokenizer: {
    root: RULES.map((one) => [new RegExp(sourceOf(one)), one.parts.map(([, style]) => STYLES[style][0])]),
  },
};

export const textMateGrammar = {
  name: "Duress",
  scopeName: "source.duress",
  fileTypes: ["dur"],
  patterns: RULES.map((one) => ({
    match: sourceOf(one),
    captures: Object.fromEntries(
      one.parts.flatMap(([, style], at) =>
        STYLES[style][1] ? [[at + 1, { name: `${STYLES[style][1]}.duress` }]] : [],
      ),
    ),
  })),
};

const brackets = BRACKETS.map(([open, close]): [string, string] => [`${open.PATTERN}`, `${close.PATTERN}`]);
const pairs = [...brackets, ['"', '"']].map(([open, close]) => ({ open, close }));

export const languageConfiguration = {
  comments: { lineComment: (t.Comment.PATTERN as RegExp).source[0] },
  brackets,
  autoClosingPairs: pairs.map((pair) => ({ ...pair, notIn: ["string", "comment"] })),
  surroundingPairs: pairs,
  wordPattern: new RegExp(patternOf(t.PeriodLiteral, t.NumberLiteral, t.Word)),
} satisfies languages.LanguageConfiguration;
