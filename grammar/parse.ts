// Source text to a syntax tree and its syntax errors. Any text gives a tree; what did not parse is a `broken` statement.

import { EOF, type IRecognitionException, type IToken } from "chevrotain";
import { DuressError, type Diagnostic, type Source } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { tokenize, type Tokens } from "./lexer.js";
import { MOST_SOURCE_BYTES } from "./limits.js";
import { StatementParser } from "./statement-parser.js";
import type { Expression, SourceFile } from "./syntax.js";
import * as t from "./tokens.js";

const MOST_ERRORS = 100;

/** Building a parser analyses the grammar, so there is one, made when first needed. `start` resets all that it holds. */
let parser: StatementParser;

function start(source: Source): Tokens {
  const tokens = tokenize(source.text);
  parser ??= new StatementParser();
  parser.source = source;
  parser.input = tokens.tokens;
  return tokens;
}

function explain(failure: IRecognitionException, first: IToken, { tokens, unclosed }: Tokens): Diagnostic {
  const found = failure.token;
  const atEnd = found.tokenType === EOF || found.tokenType === t.Newline;
  const limit = found.tokenType === EOF ? Infinity : found.startOffset;
  if (found.tokenType === t.OpenText) return messages.unclosedText(parser.spanOf(found));
  if (found.tokenType === t.Stray) return messages.strayCharacter(parser.spanOf(found));
  const open = [...unclosed].findLast(({ startOffset }) => startOffset >= first.startOffset && startOffset < limit);
  if (open && atEnd) return messages.unclosed(parser.spanOf(open));
  const previous = tokens.findLast((token) => token.startOffset < limit);
  if (atEnd) {
    const end = previous ? parser.spanOf(previous).end : 0;
    return messages.unexpectedEnd({ source: parser.source, start: end, end }, failure.message);
  }
  const firstWord = previous === first && first.tokenType === t.Word ? parser.spanOf(first) : undefined;
  return messages.unexpected(parser.spanOf(found), failure.message, previous?.image, firstWord);
}

export function parse(source: Source): { file: SourceFile; diagnostics: Diagnostic[] } {
  if (source.text.length > MOST_SOURCE_BYTES) {
    const diagnostics = [messages.sourceTooLarge(source.path, source.text.length, MOST_SOURCE_BYTES)];
    return { file: { source, statements: [], comments: [] }, diagnostics };
  }
  const tokens = start(source);
  const diagnostics: Diagnostic[] = [];
  parser.onFailure = (failure, first) => {
    parser.errors = [];
    if (diagnostics.length >= MOST_ERRORS) return;
    diagnostics.push(failure instanceof DuressError ? failure.diagnostics[0] : explain(failure, first, tokens));
  };
  const statements = parser.file();
  return { file: { source, statements, comments: tokens.comments.map((token) => parser.spanOf(token)) }, diagnostics };
}

/** Parses one expression, such as the value of `--set`. */
export function parseExpression(source: Source): Expression {
  const tokens = start(source);
  const expression = parser.expression();
  if (parser.errors.length > 0) throw new DuressError(explain(parser.errors[0], tokens.tokens[0], tokens));
  return expression;
}
