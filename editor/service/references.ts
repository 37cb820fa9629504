// Every mention of one thing, in all the programs that have it. Declarations that must keep one name count as one thing:
// a dimension or a unit in several files, a variable and its column of `init from`, and the like-named columns of
// tables that are passed to one function.

import type { SourceFile } from "../../grammar/syntax.js";
import type { Analyses, Analysis } from "./analysis.js";
import { isLibrary } from "./files.js";
import { fileOf, meaningsOf, ownMeaning, scopesOf } from "./meanings.js";
import { mentionAt, namesOf, type Declaration, type Mention } from "./names.js";

export interface References {
  readonly declarations: readonly Declaration[];
  /** Declarations among them, in the order of their files and lines. */
  readonly mentions: readonly Mention[];
  /** By their main files. */
  readonly programs: ReadonlyMap<string, Analysis>;
}

/** A mention, if there is one, and the declarations that it ties together. */
interface Link {
  readonly mention?: Mention;
  readonly declarations: readonly Declaration[];
}

const placeOf = ({ span }: Declaration | Mention): string => `${span.source.path} ${span.start}`;

function historyLinks(analysis: Analysis, file: SourceFile, name: string): Link[] {
  return namesOf(file).histories.flatMap((table) => {
    const [scope] = scopesOf(analysis, file, table.block);
    const own = scope && ownMeaning(analysis, scope, "value", name);
    if (!own?.declaration || own.entity.kind !== "variable" || own.entity.variable.role !== "equation") return [];
    const columns = meaningsOf(analysis, file, table).flatMap(({ entity }) =>
      entity.kind === "group" ? (ownMeaning(analysis, entity.scope, "value", name)?.declaration ?? []) : [],
    );
    return [{ declarations: [own.declaration, ...columns] }];
  });
}

function linksIn(analysis: Analysis, name: string): Link[] {
  const files = [...analysis.modules.values()].map(({ file }) => file);
  const mentions = files.flatMap((file) =>
    namesOf(file)
      .mentions.filter((mention) => mention.name === name)
      .map((mention) => ({
        mention,
        declarations: meaningsOf(analysis, file, mention).flatMap(({ declaration }) => declaration ?? []),
      })),
  );
  const atTop = mentions.flatMap(({ mention: { declares } }) => (declares && !declares.block ? [declares] : []));
  const shared = [
    atTop.filter(({ kind }) => kind === "unit"),
    atTop.filter(({ kind, span }) => kind === "dimension" && !isLibrary(span.source.path)),
  ];
  return [
    ...mentions,
    ...shared.map((declarations) => ({ declarations })),
    ...files.flatMap((file) => historyLinks(analysis, file, name)),
  ];
}

/** Undefined where there is no name that a program declares. */
export async function findReferences(
  analyses: Analyses,
  path: string,
  offset: number,
): Promise<References | undefined> {
  const home = await analyses.around(path);
  const start = mentionAt(fileOf(home, path), offset);
  if (!start) return undefined;
  const programs = new Map([[[...home.modules.keys()][0], home]]);
  const links = linksIn(home, start.name);
  const searched = new Set<string>();
  const search = async (file: string): Promise<void> => {
    if (searched.has(file)) return;
    searched.add(file);
    for (const main of await analyses.files.programsWith(file)) {
      if (programs.has(main)) continue;
      programs.set(main, await analyses.program(main));
      links.push(...linksIn(programs.get(main)!, start.name));
    }
  };
  await search(path);
  const found = new Map<string, Declaration>();
  const isStart = ({ mention }: Link): boolean =>
    mention !== undefined && placeOf(mention) === placeOf(start) && mention.role === start.role;
  const isLinked = (link: Link): boolean => link.declarations.some((declaration) => found.has(placeOf(declaration)));
  for (let size = -1; size < found.size + links.length;) {
    size = found.size + links.length;
    for (const link of links.filter((one) => isStart(one) || isLinked(one)))
      for (const declaration of link.declarations) found.set(placeOf(declaration), declaration);
    for (const { span } of found.values()) await search(span.source.path);
  }
  if (found.size === 0) return undefined;
  const mentions = links.filter(isLinked).flatMap(({ mention }) => mention ?? []);
  const unique = [...new Map(mentions.map((mention) => [placeOf(mention), mention])).values()];
  unique.sort(({ span: a }, { span: b }) => a.source.path.localeCompare(b.source.path) || a.start - b.start);
  return { declarations: [...found.values()], mentions: unique, programs };
}
