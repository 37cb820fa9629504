// What is printed between two words: the wanted space or break, or the comments that stand there.

import { builders, printer, utils } from "prettier/doc";
import type { Word } from "./page.js";
import type { Style } from "./style.js";

export type Doc = builders.Doc;

const { hardline, indent, line, lineSuffix, softline } = builders;

const lineEnds = (count: number): Doc => (count > 1 ? [hardline, hardline] : hardline);

/** The comments before a word, without the line end after the last. At the `top` of a block no line is left blank. */
export function commentsBefore({ comments }: Word, top = false): Doc {
  return comments.map(({ text, lines }, at) =>
    at === 0 && lines === 0 ? lineSuffix(` ${text}`) : [lineEnds(top && at === 0 ? 1 : lines), text],
  );
}

/** A new line for a word, with its comments and at most one blank line in each place that had any. */
export function newLine(word: Word, top = false): Doc {
  const followsBracket = top && word.comments.every(({ lines }) => lines === 0);
  return [commentsBefore(word, top), lineEnds(followsBracket ? 1 : word.lines)];
}

/** The gap before a word. A break is offered only where the statement would go on after it. */
export function gap(word: Word, wanted: "" | " " | typeof line | typeof softline): Doc {
  if (word.comments.length > 0) return typeof wanted === "string" ? indent(newLine(word)) : newLine(word);
  if (typeof wanted === "string" || word.mayOpenLine) return wanted;
  return wanted === line ? " " : "";
}

export const render = (doc: Doc, style: Style): string => printer.printDocToString(doc, style).formatted;

/** On one line whatever the width, unless a comment or the author's layout needs more. */
export function unbroken(doc: Doc): Doc {
  return utils.willBreak(doc) ? doc : render(builders.group(doc), { printWidth: Infinity, tabWidth: 0 });
}
