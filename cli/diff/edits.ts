// The statements that differ between two revisions of a source file, each with the patches that make that one change.

import { positionOf, textOf, type Span } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Statement } from "../../grammar/syntax.js";
import type { Change } from "../../report/changes/diff.js";
import { bodyOf, headMeaning, identityOf, isOrdered, kindOf, meaning, nameOf, oneLine } from "./trees.js";

/** Replaces a stretch of the earlier text. */
export interface Patch {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface Edit extends Omit<Change, "id" | "file"> {
  readonly patches: readonly Patch[];
  /** The name that an added statement declares, by which other changes may need it. */
  readonly declares?: string;
}

type Files = readonly [SourceFile, SourceFile];

/** Those of `items` that `others` lacks, counting repeats. */
export function without<Item>(items: readonly Item[], others: readonly Item[], key: (item: Item) => string): Item[] {
  const counts = new Map<string, number>();
  for (const text of others.map(key)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return items.filter((item) => {
    const text = key(item);
    const left = counts.get(text) ?? 0;
    counts.set(text, left - 1);
    return left <= 0;
  });
}

/** A block up to its first statement. */
const headOf = (block: Statement): Span => ({ ...block.span, end: bodyOf(block)[0].span.start });
/** A function of one expression has a body too, but no braces. */
const isBlock = (statement: Statement): boolean => bodyOf(statement).length > 0 && textOf(statement.span).endsWith("}");
const lineAt = ({ span }: Statement): number => positionOf(span.source, span.start).line;

function linesOf(statement: Statement, file: SourceFile): string[] {
  if (!isBlock(statement)) return [oneLine(statement.span, file)];
  const body = bodyOf(statement).flatMap((inner) => linesOf(inner, file));
  return [oneLine(headOf(statement), file), ...body.map((line) => `  ${line}`), "}"];
}

/** What one side of an ordered block has and the other lacks. */
function ownLines(block: Statement, other: Statement, file: SourceFile): string[] {
  const head = headMeaning(block) === headMeaning(other) ? [] : [oneLine(headOf(block), file)];
  return [...head, ...without(bodyOf(block), bodyOf(other), meaning).flatMap((inner) => linesOf(inner, file))];
}

function blockEdits(old: Statement, now: Statement, files: Files, prefix: string): Edit[] {
  const about = { kind: kindOf(now), name: prefix + nameOf(now), status: "changed", line: lineAt(now) } as const;
  if (isOrdered(now)) {
    const own = [ownLines(old, now, files[0]), ownLines(now, old, files[1])];
    const [before, after] = own.flat().length > 0 ? own : [linesOf(old, files[0]), linesOf(now, files[1])];
    return [{ ...about, before, after, patches: [{ ...old.span, text: textOf(now.span) }] }];
  }
  const inside = now.kind === "solve" ? prefix : `${about.name}.`;
  const edits = editsIn(bodyOf(old), bodyOf(now), files, inside, bodyOf(old).at(-1)!.span.end);
  if (headMeaning(old) === headMeaning(now)) return edits;
  const [before, after] = [[oneLine(headOf(old), files[0])], [oneLine(headOf(now), files[1])]];
  return [{ ...about, before, after, patches: [{ ...headOf(old), text: textOf(headOf(now)) }] }, ...edits];
}

/** New statements go in at the offset `end`. */
function editsIn(
  olds: readonly Statement[],
  nows: readonly Statement[],
  files: Files,
  prefix: string,
  end: number,
): Edit[] {
  const groups = new Map<string, [Statement[], Statement[]]>();
  for (const [side, statements] of [
    [1, without(nows, olds, meaning)] as const,
    [0, without(olds, nows, meaning)] as const,
  ]) {
    for (const statement of statements) {
      const identity = identityOf(statement);
      if (!groups.has(identity)) groups.set(identity, [[], []]);
      groups.get(identity)![side].push(statement);
    }
  }
  return [...groups.values()].flatMap(([old, now]): Edit[] => {
    if (old.length === 1 && now.length === 1 && isBlock(old[0]) && isBlock(now[0]))
      return blockEdits(old[0], now[0], files, prefix);
    const first = now[0] ?? old[0];
    const name = nameOf(first);
    const text = now.map(({ span }) => textOf(span)).join("\n");
    const replacements = old.map(({ span }, at) => ({ ...span, text: at === 0 ? text : "" }));
    const edit: Edit = {
      kind: kindOf(first),
      name: name ? prefix + name : prefix.slice(0, -1),
      status: old.length === 0 ? "added" : now.length === 0 ? "removed" : "changed",
      line: lineAt(first),
      before: old.flatMap((statement) => linesOf(statement, files[0])),
      after: now.flatMap((statement) => linesOf(statement, files[1])),
      patches: old.length > 0 ? replacements : [{ start: end, end, text: `\n${text}\n` }],
      declares: old.length === 0 ? name : undefined,
    };
    return [edit];
  });
}

export function editsBetween(old: SourceFile, now: SourceFile): Edit[] {
  return editsIn(old.statements, now.statements, [old, now], "", old.source.text.length);
}

export function patched(text: string, patches: readonly Patch[]): string {
  const lastFirst = patches.toSorted((a, b) => a.start - b.start).toReversed();
  return lastFirst.reduce((whole, patch) => whole.slice(0, patch.start) + patch.text + whole.slice(patch.end), text);
}
