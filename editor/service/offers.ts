// The things that completion can offer at a cursor, each kind by itself. `completion.ts` chooses among them.

import { constantsOf } from "../../compiler/check/constants.js";
import type { Dimension } from "../../compiler/model.js";
import { relativePath, resolvePath } from "../../compiler/paths.js";
import { dimensionIn, type Scope, type Space } from "../../compiler/resolve/scope.js";
import { quoted } from "../../diagnostics/wording.js";
import { documentFile } from "../../grammar/documentation.js";
import type { SourceFile } from "../../grammar/syntax.js";
import { STANDARD_LIBRARY } from "../../stdlib/index.js";
import type { Analysis } from "./analysis.js";
import { labelOf, type Callable } from "./built-ins.js";
import { blockAt, blockHeaders, bracketsIn, isName, pathBefore, type Cursor } from "./cursor.js";
import { documentationFor, headingOf, kindOf, labelsOf, markdownOf } from "./describe.js";
import type { Files } from "./files.js";
import { fileOf, meaningsOf, membersOf, ownMeaning, scopesOf, type Meaning } from "./meanings.js";
import type { Block, Role } from "./names.js";
import type { Completion } from "./protocol.js";

/** What a place takes: in which space of names, and which of its meanings. */
export type Wanted = readonly [Space, ((meaning: Meaning) => boolean)?];

type Details = Partial<Completion>;

export class Offers {
  readonly file: SourceFile;
  readonly block?: Block;

  constructor(
    readonly files: Files,
    readonly analysis: Analysis,
    readonly cursor: Cursor,
  ) {
    this.file = fileOf(analysis, cursor.source.path);
    this.block = blockAt(cursor, this.file);
  }

  word(label: string, kind: Completion["kind"], details?: Details): Completion {
    return { label, kind, range: this.cursor.word, text: label, ...details };
  }

  keywords(...words: readonly string[]): Completion[] {
    return words.map((word) => this.word(word, "keyword"));
  }

  option(name: string, documentation: string): Completion {
    return this.word(name, "keyword", { text: `${name}: `, documentation });
  }

  /** A text, with whichever of its quotes have not been typed. */
  text(value: string, kind: Completion["kind"], details?: Details): Completion {
    const { within } = this.cursor;
    const text = quoted(value).slice(within === "code" ? 0 : 1, within === "text" ? -1 : undefined);
    return this.word(within === "code" ? text : value, kind, { text, ...details });
  }

  /** What the `a.b.c` before a token means. */
  meaningsBefore(end: number, role: Role): Meaning[] {
    const mention = pathBefore(this.cursor, end, role, this.block);
    return mention ? meaningsOf(this.analysis, this.file, mention) : [];
  }

  private ownNames(scope: Scope, wanted: readonly Wanted[], seen: Set<string>): Completion[] {
    const { analysis } = this;
    return wanted.flatMap(([space, accept]) =>
      scope.ownEntries(space).flatMap(([name, entity]) => {
        const meaning = ownMeaning(analysis, scope, space, name)!;
        const isHalfTyped = entity.kind === "broken" && !meaning.declaration;
        const isAbsent =
          entity.kind === "dimension" && !meaning.declaration && entity.dimension.domain.kind === "unknown";
        const key = entity.kind === "broken" ? `value ${name}` : `${space} ${name}`;
        if (seen.has(key) || isAbsent || (isHalfTyped && space !== "value") || accept?.(meaning) === false) return [];
        seen.add(key);
        const documentation = documentationFor(analysis, meaning) || undefined;
        return this.word(name, kindOf(meaning), { detail: headingOf(analysis, meaning), documentation });
      }),
    );
  }

  /** Those in scope, innermost first; after a dot, the members of what stands before it. */
  names(...wanted: readonly Wanted[]): Completion[] {
    const { before } = this.cursor;
    const seen = new Set<string>();
    const scopes: Scope[] = [];
    if (before.at(-1)?.image === ".") {
      const open = before.at(-2)?.image === ")" ? bracketsIn(before.slice(0, -2)).at(-1) : undefined;
      const owners = open ? this.meaningsBefore(open.at, "function") : this.meaningsBefore(before.length - 1, "owner");
      scopes.push(...new Set(owners.flatMap((owner) => membersOf(this.analysis, owner))));
    } else {
      for (let scope = scopesOf(this.analysis, this.file, this.block).at(0); scope; scope = scope.parent)
        scopes.push(scope);
    }
    return scopes.flatMap((scope) => this.ownNames(scope, wanted, seen));
  }

  /** Those of a space, and the imports that have some. */
  namesAndModules(space: Space, accept: (meaning: Meaning) => boolean = () => true): Completion[] {
    const leadsOn = ({ entity, declaration }: Meaning): boolean =>
      declaration?.kind === "module" &&
      entity.kind === "group" &&
      entity.scope.ownEntries(space).some(([name]) => accept(ownMeaning(this.analysis, entity.scope, space, name)!));
    return [...this.names([space, accept]), ...this.names(["value", leadsOn])];
  }

  dimensions(): Completion[] {
    return this.namesAndModules("value", ({ entity }) => dimensionIn(entity) !== undefined);
  }

  /** From the tokens, since a function that is still being written has no scope. */
  parameters(): Completion[] {
    const [header = []] = blockHeaders(this.cursor);
    if (header[2]?.image !== "(") return [];
    const close = header.findIndex((_, at) => at > 2 && bracketsIn(header.slice(0, at + 1)).length === 0);
    const [{ starts }] = bracketsIn(close < 0 ? header : header.slice(0, close));
    return starts.filter((at) => isName(header[at])).map((at) => this.word(header[at].image, "parameter"));
  }

  callables(forms: readonly Callable[]): Completion[] {
    return forms
      .filter(({ name }, at) => forms.findIndex((form) => form.name === name) === at)
      .map((form) => this.word(form.name, "function", { detail: labelOf(form), documentation: form.documentation }));
  }

  labels(dimensions: readonly Dimension[]): Completion[] {
    return dimensions.flatMap((dimension) =>
      labelsOf(dimension).flatMap((label) => {
        const details = { detail: dimension.name };
        if (label.startsWith('"')) return this.text(JSON.parse(label), "label", details);
        return this.cursor.within === "code" ? this.word(label, "label", details) : [];
      }),
    );
  }

  /** Of the files of the table that the cursor stands in. */
  async headers(): Promise<Completion[]> {
    const { model } = this.analysis;
    const table = model?.tables.find(({ span }) => span === this.block?.name.span);
    if (!model || !table) return [];
    const constant = constantsOf(model.scenarios[0]);
    const lists = table.files.map(({ path, declaredIn }) => {
      const written = constant(path);
      return typeof written === "string" ? this.files.headers(resolvePath(declaredIn, written)) : [];
    });
    return [...new Set((await Promise.all(lists)).flat())].map((header) => this.text(header, "header"));
  }

  /** The project's programs, or else its other files; the nearest first. */
  async paths(programs: boolean): Promise<Completion[]> {
    const { path: from } = this.cursor.source;
    return (await this.files.list())
      .filter((path) => path !== from && path.endsWith(".dur") === programs && !path.endsWith(".md"))
      .map((path) => relativePath(from, path))
      .toSorted((a, b) => a.split("/").length - b.split("/").length)
      .map((path) => this.text(programs && !path.startsWith("../") ? `./${path}` : path, "file"));
  }

  libraries(): Completion[] {
    return [...STANDARD_LIBRARY].map(([name, text]) => {
      const documentation = markdownOf(documentFile(this.files.parse({ path: `${name}.dur`, text }).file));
      return this.text(name, "module", { documentation });
    });
  }
}
