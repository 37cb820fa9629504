// Rename. The renamed programs are analysed before the edits are offered: the new name must be mentioned exactly where
// the old one was, and there must be no new error, so no clash or hidden name gets through.

import { isError } from "../../compiler/compile.js";
import { textOf } from "../../diagnostics/diagnostic.js";
import { code, quoted } from "../../diagnostics/wording.js";
import { tokenize } from "../../grammar/lexer.js";
import { Analyses } from "./analysis.js";
import { isName } from "./cursor.js";
import { applyEdits, replace } from "./edits.js";
import { isLibrary } from "./files.js";
import { namesOf, type Mention } from "./names.js";
import type { Edit } from "./protocol.js";
import { findReferences, type References } from "./references.js";

/** An edit, and where in its text the name that stands for the mention begins. */
interface Renaming extends Edit {
  readonly at: number;
}

function editsFor(mention: Mention, name: string, { programs }: References): (Edit | Renaming)[] {
  const { span, declares, key } = mention;
  const statement = declares?.statement;
  const appended = (joint: string): Renaming => ({
    ...replace(span, textOf(span) + joint + name),
    at: textOf(span).length + joint.length,
  });
  if (statement?.kind === "import" && !statement.alias) return [appended(" as ")];
  const column = statement?.kind === "column" ? statement : key;
  if (!column) return [{ ...replace(span, name), at: 0 }];
  // In a portfolio, `key sector` is both a column and the use of a dimension; the one not renamed keeps its name.
  const [analysis] = [...programs.values()].filter(({ modules }) => modules.has(span.source.path));
  const { file } = analysis.modules.get(span.source.path)!;
  if (key && namesOf(file).declarations.has(span.start)) return [appended(": ")];
  const columns = analysis.model?.tables.flatMap((table) => table.columns);
  const isDimension = columns?.find((one) => one.span === column.span)?.type.kind === "dimension";
  const type = !key && !column.type && isDimension ? `: ${mention.name}` : "";
  const header = column.header || column.across ? "" : ` from ${quoted(mention.name)}`;
  if (!column.type) return [{ ...replace(span, name + type + header), at: 0 }];
  const { end } = column.type.span;
  return [{ ...replace(span, name), at: 0 }, ...(header ? [replace({ ...span, start: end, end }, header)] : [])];
}

/** A statement that does not parse may hide a mention. */
async function unreadFile(
  { files }: Analyses,
  { programs, declarations: [{ name }] }: References,
): Promise<string | undefined> {
  for (const { modules } of programs.values()) {
    for (const path of modules.keys()) {
      const { file, diagnostics } = await files.parsed(path);
      if (diagnostics.length > 0 && file.source.text.includes(name)) return path;
    }
  }
  return undefined;
}

async function harmOf(
  { files }: Analyses,
  before: References,
  edits: readonly (Edit | Renaming)[],
  name: string,
): Promise<string | undefined> {
  const texts = new Map<string, string>();
  const expected: { path: string; start: number }[] = [];
  for (const path of new Set(edits.map((edit) => edit.path))) {
    const own = edits.filter((edit) => edit.path === path).toSorted((a, b) => a.start - b.start);
    texts.set(path, applyEdits((await files.text(path)) ?? "", own));
    let shift = 0;
    for (const edit of own) {
      if ("at" in edit) expected.push({ path, start: edit.start + shift + edit.at });
      shift += edit.text.length - (edit.end - edit.start);
    }
  }
  const renamed = new Analyses(files.with(texts));
  for (const [main, { diagnostics }] of before.programs) {
    const known = diagnostics.filter(isError).map((error) => error.code);
    for (const error of (await renamed.program(main)).diagnostics.filter(isError)) {
      if (!known.includes(error.code)) return `${code(name)} cannot be used: ${error.message}`;
      known.splice(known.indexOf(error.code), 1);
    }
  }
  const { path, start } = expected[before.mentions.findIndex(({ declares }) => declares)];
  const after = (await findReferences(renamed, path, start))?.mentions ?? [];
  const isSame =
    after.length === expected.length &&
    after.every(({ span }, at) => span.source.path === expected[at].path && span.start === expected[at].start);
  return isSame ? undefined : `${code(name)} already means something else, and one would hide the other`;
}

export async function rename(
  analyses: Analyses,
  path: string,
  offset: number,
  name: string,
): Promise<{ edits: readonly Edit[] } | { refusal: string }> {
  const references = await findReferences(analyses, path, offset);
  if (!references) return { refusal: "there is no name here that the program declares" };
  const { mentions, declarations } = references;
  const [{ name: old }] = declarations;
  const { tokens } = tokenize(name);
  if (mentions.some(({ span }) => isLibrary(span.source.path)))
    return { refusal: `${code(old)} is a name that the standard library uses` };
  if (!isName(tokens[0]) || tokens[0].image !== name) {
    return {
      refusal: `${code(name)} cannot be a name: use letters, digits and \`_\`, start with a letter, and avoid words such as \`if\``,
    };
  }
  if (name === old) return { edits: [] };
  const unread = await unreadFile(analyses, references);
  if (unread) return { refusal: `${unread} has a syntax error, so some uses of ${code(old)} could be missed` };
  const edits = mentions.flatMap((mention) => editsFor(mention, name, references));
  const refusal = await harmOf(analyses, references, edits, name);
  return refusal
    ? { refusal }
    : { edits: edits.map(({ path: file, start, end, text }) => ({ path: file, start, end, text })) };
}
