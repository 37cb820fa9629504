// What is under the cursor: its description, and where it is declared.

import { importedPath } from "../../compiler/modules.js";
import type { SourceFile } from "../../grammar/syntax.js";
import type { Analysis } from "./analysis.js";
import { formsOf, labelOf } from "./built-ins.js";
import { blockAt, cursorAt, pathBefore } from "./cursor.js";
import { documentationFor, fenced, headingOf } from "./describe.js";
import { fileOf, meaningsOf, mentionOf, scopesOf, type Meaning } from "./meanings.js";
import { mentionAt, type Mention } from "./names.js";
import type { Hover, Location } from "./protocol.js";

const MOST_HEADINGS = 4;

/** In a statement that does not parse, the tokens say which name it is. */
function mentionNear(file: SourceFile, offset: number): Mention | undefined {
  const parsed = mentionAt(file, offset);
  if (parsed) return parsed;
  const cursor = cursorAt(file.source, offset);
  const { word, before, within, statement } = cursor;
  const block = blockAt(cursor, file);
  const isBroken = (block?.body ?? file.statements).some(
    ({ kind, span }) => kind === "broken" && span.start === statement.start,
  );
  if (!isBroken || within !== "code" || word.start === word.end) return undefined;
  return pathBefore(cursor, before.length, file.source.text[word.end] === "(" ? "function" : "argument", block, true);
}

/** How the top of the file would write the variable, if it can. */
function outputName(
  analysis: Analysis,
  file: SourceFile,
  mention: Mention,
  meanings: readonly Meaning[],
): string | undefined {
  const [{ entity }] = meanings;
  const isSame = (other: Meaning): boolean =>
    entity.kind === "variable" && other.entity.kind === "variable" && other.entity.variable === entity.variable;
  if (entity.kind !== "variable" || !meanings.every(isSame)) return undefined;
  const written = [];
  for (let part: Mention | undefined = mention; part; part = part.owner) written.unshift(part.name);
  const { prefix } = scopesOf(analysis, file)[0].setting;
  return [written, entity.variable.name.slice(prefix.length).split(".")]
    .find((names) => {
      const fromTop = mentionOf(
        names.map((name) => ({ name, span: mention.span })),
        "value",
      )!;
      return meaningsOf(analysis, file, fromTop).some(isSame);
    })
    ?.join(".");
}

export function hover(analysis: Analysis, path: string, offset: number): Hover | undefined {
  const file = fileOf(analysis, path);
  const mention = mentionNear(file, offset);
  if (!mention) return undefined;
  const { start, end } = mention.span;
  const meanings = meaningsOf(analysis, file, mention);
  if (meanings.length === 0) {
    const isCalled = (mention.role === "function" || mention.role === "distribution") && !mention.owner;
    const forms = isCalled
      ? formsOf(mention.name).map((form) => `${fenced(labelOf(form))}\n\n${form.documentation}`)
      : [];
    return forms.length > 0 ? { start, end, markdown: forms.join("\n\n") } : undefined;
  }
  // In a function or a model, a name has other dimensions at each use.
  const headings = [...new Set(meanings.map((meaning) => headingOf(analysis, meaning)))].slice(0, MOST_HEADINGS);
  const markdown = [fenced(headings.join("\n")), documentationFor(analysis, meanings[0])].filter(Boolean).join("\n\n");
  return { start, end, markdown, variable: outputName(analysis, file, mention, meanings) };
}

export function definition(analysis: Analysis, path: string, offset: number): Location | undefined {
  const file = fileOf(analysis, path);
  const mention = mentionNear(file, offset);
  const [meaning] = mention ? meaningsOf(analysis, file, mention) : [];
  const statement =
    meaning?.declaration?.statement ?? file.statements.find(({ span }) => span.start <= offset && offset <= span.end);
  if (statement?.kind === "import") {
    const imported = importedPath(statement.span.source.path, statement.path.text);
    if (analysis.modules.has(imported)) return { path: imported, start: 0, end: 0 };
  }
  const entity = meaning?.entity;
  const span =
    meaning?.declaration?.span ??
    (entity?.kind === "dimension"
      ? entity.dimension.declarations[0]?.span
      : entity?.kind === "variable"
        ? entity.variable.span
        : undefined);
  return span && { path: span.source.path, start: span.start, end: span.end };
}
