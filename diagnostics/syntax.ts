// Messages about the text of a program: D1xx.

import { error, textOf, type Diagnostic, type Span } from "./diagnostic.js";
import { bytes, code, didYouMean, grouped } from "./wording.js";

// prettier-ignore
const STATEMENT_WORDS = [
  "import", "time", "simulate", "unit", "dim", "param", "data", "portfolio", "key", "init", "output", "check", "fn",
  "model", "return", "solve", "shock", "scenario", "apply", "terminal", "start", "target", "track", "bootstrap", "minimise", "estimate", "coef",
];

/** Habits from other tools, by the pair of tokens that gives them away. */
const HABITS: Readonly<Record<string, string>> = {
  "* *": "write a power as `x ^ 2`",
  "< >": "write `!=` for not equal",
};

export function unexpected(found: Span, expected: string, previous?: string, firstWord?: Span): Diagnostic {
  const text = textOf(found);
  const keyword = firstWord && didYouMean(textOf(firstWord), STATEMENT_WORDS);
  if (keyword)
    return error("D101", `no statement starts with ${code(textOf(firstWord))}`, firstWord, { help: keyword });
  const help =
    HABITS[`${previous} ${text}`] ??
    (text === "=" && !expected.includes("name") && expected !== "a value" ? "to compare, write `==`" : undefined) ??
    (/^[-+*]=$/.test(text) ? `${code(text)} belongs in a shock or a scenario` : undefined) ??
    (text === "during" ? "`during` belongs to a change in a shock or a scenario" : undefined) ??
    (text === "%" ? "`%` follows a number; for a remainder write `mod(a, b)`" : undefined);
  return error("D101", `expected ${expected}, but found ${code(text.slice(0, 40))}`, found, { help });
}

export const unexpectedEnd = (end: Span, expected: string): Diagnostic =>
  error("D102", `expected ${expected}, but the line ends`, end);

export const unclosed = (open: Span): Diagnostic => error("D103", `this ${code(textOf(open))} is never closed`, open);

export const unclosedText = (text: Span): Diagnostic =>
  error("D104", "this text has no closing quote", text, { help: 'end it with " on the same line' });

// prettier-ignore
const LOOK_ALIKES: Readonly<Record<string, string>> = {
  "'": '"', "“": '"', "”": '"', "‘": '"', "’": '"', "−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=",
  "≥": ">=", "≠": "!=", "&": "and", "|": "or", "!": "not", "…": "..",
};

export function strayCharacter(span: Span): Diagnostic {
  const character = textOf(span);
  const point = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /[\p{C}\p{Z}]/u.test(character) ? point : code(character);
  const meant = LOOK_ALIKES[character];
  const help = character === ";" ? "write one statement a line" : meant && `write ${code(meant)}`;
  return error("D105", `the character ${shown} has no meaning here`, span, { help });
}

export const noSuchPeriod = (span: Span): Diagnostic =>
  error("D106", `${textOf(span)} is not a period`, span, { help: "quarters run from Q1 to Q4, months from M1 to M12" });

export const chainedComparison = (span: Span): Diagnostic =>
  error("D107", "comparisons cannot be chained", span, { help: "write `a < b and b < c`" });

export const repeatedClause = (span: Span, word: string): Diagnostic =>
  error("D108", `${code(word)} is given twice`, span);

export const tooDeep = (span: Span | undefined, limit: number): Diagnostic =>
  error("D109", `this is nested too deeply: the limit is ${limit} levels`, span, {
    help: "give the inner parts names of their own",
  });

export const tooManyTerms = (span: Span, limit: number): Diagnostic =>
  error("D110", `this expression is too long: the limit is ${grouped(limit)} terms in a row`, span, {
    help: "put the terms on a dimension and use `sum`, or give parts names of their own",
  });

export const sourceTooLarge = (file: string, size: number, limit: number): Diagnostic =>
  error("D111", `this file has ${grouped(size)} bytes: the limit for a source file is ${bytes(limit)}`, undefined, {
    place: { file },
    help: "keep data in a data file and read it with `data` or `portfolio`",
  });

export const cannotOpen = (file: string, reason: string, span?: Span, help?: string): Diagnostic =>
  error("D112", `cannot open ${file}: ${reason}`, span, { help });

export const notText = (file: string): Diagnostic =>
  error("D113", "this file is not text that Duress can read", undefined, {
    place: { file },
    help: "save it as UTF-8",
  });
