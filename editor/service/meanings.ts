// What a mention means, looked up in the scopes that the resolver built.

import type { Type } from "../../compiler/check/types.js";
import { BROKEN, dimensionIn, type Entity, type Scope, type Space } from "../../compiler/resolve/scope.js";
import type { Span } from "../../diagnostics/diagnostic.js";
import type { SourceFile } from "../../grammar/syntax.js";
import type { Analysis } from "./analysis.js";
import { remembered } from "./files.js";
import { namesOf, roleOf, type Block, type Declaration, type Mention, type Role } from "./names.js";

export interface Meaning {
  readonly name: string;
  readonly entity: Entity;
  /** Absent for what the language supplies, such as `t` or a fit's `r2`. */
  readonly declaration?: Declaration;
}

type Search = readonly [Space, ((entity: Entity) => boolean)?];

const isDimension = (entity: Entity): boolean => entity.kind === "broken" || dimensionIn(entity) !== undefined;
const hasMembers = ({ kind }: Entity): boolean => kind === "group" || kind === "broken";

/** In the order in which the resolver tries them. */
const SEARCHES: Readonly<Record<Role, readonly Search[]>> = {
  value: [["value"], ["unit"]],
  argument: [["value"], ["function"], ["unit"]],
  owner: [["value", hasMembers]],
  dimension: [["value", isDimension]],
  type: [["value", isDimension], ["unit"]],
  unit: [["unit"], ["value"]],
  function: [["function"]],
  distribution: [],
  shock: [["shock"]],
  scenario: [["scenario"], ["value"]],
  supposed: [["shock"], ["scenario"]],
};

export const fileOf = (analysis: Analysis, path: string): SourceFile => analysis.modules.get(path)!.file;

export function declarationAt(analysis: Analysis, span: Span): Declaration | undefined {
  const file = analysis.modules.get(span.source.path)?.file;
  return file && namesOf(file).declarations.get(span.start);
}

/** A body that the resolver never entered, because every call of it is wrong, gets a scope with only its names. */
export function scopesOf(analysis: Analysis, file: SourceFile, block?: Block): readonly Scope[] {
  const outer = analysis.scopes.get(file) ?? [];
  if (!block || block.kind === "scenario" || outer.length === 0) return outer;
  return remembered(analysis.scopes, block, () => {
    const scope = outer[0].child({ trial: true });
    for (const { kind, name, span, block: home } of namesOf(file).declarations.values()) {
      if (home === block) scope.set(SEARCHES[roleOf(kind)][0][0], name, BROKEN, span);
    }
    return [scope];
  });
}

export function ownMeaning(analysis: Analysis, scope: Scope, space: Space, name: string): Meaning | undefined {
  const entity = scope.own(space, name);
  if (!entity) return undefined;
  // An unused function's parameter is declared only as a value, and `fit.se.a` only through its coefficient.
  const span =
    scope.declaredAt(space, name) ??
    (entity.kind === "variable"
      ? entity.variable.span
      : entity.kind === "broken"
        ? scope.declaredAt("value", name)
        : undefined);
  const declaration = span && declarationAt(analysis, span);
  return { name, entity, declaration: declaration?.name === name ? declaration : undefined };
}

function search(analysis: Analysis, from: Scope, { name, role }: Mention, outward: boolean): Meaning | undefined {
  for (const [space, accept] of SEARCHES[role]) {
    for (let scope: Scope | undefined = from; scope; scope = outward ? scope.parent : undefined) {
      const meaning = ownMeaning(analysis, scope, space, name);
      if (meaning && (!accept || accept(meaning.entity))) return meaning;
    }
  }
  return undefined;
}

/** Where the names after its dot are found. A model has a scope for each use. */
export function membersOf(analysis: Analysis, { entity }: Meaning): readonly Scope[] {
  if (entity.kind === "group") return [entity.scope];
  if (entity.kind !== "template" || entity.statement.kind !== "model") return [];
  return scopesOf(analysis, fileOf(analysis, entity.statement.span.source.path), entity.statement);
}

function parameterOf(analysis: Analysis, { entity }: Meaning, name: string): Meaning[] {
  const parameter = entity.kind === "template" && entity.statement.parameters.find((one) => one.name.text === name);
  return parameter ? [{ name, entity: BROKEN, declaration: declarationAt(analysis, parameter.name.span) }] : [];
}

/** One for each use of the function or model that the mention stands in; none if it is unknown or built in. */
export function meaningsOf(analysis: Analysis, file: SourceFile, mention: Mention): Meaning[] {
  const { name, callee, declares } = mention;
  if (callee) return meaningsOf(analysis, file, callee).flatMap((called) => parameterOf(analysis, called, name));
  const path = [mention];
  while (path.at(-1)!.owner) path.push(path.at(-1)!.owner!);
  const [first, ...members] = path.toReversed();
  const meanings = scopesOf(analysis, file, first.block).flatMap((scope) => {
    let meaning = search(analysis, scope, first, true);
    for (const member of members) {
      const [inner] = meaning ? membersOf(analysis, meaning) : [];
      meaning = inner && search(analysis, inner, member, false);
    }
    return meaning ?? [];
  });
  if (!declares) return meanings;
  const own = meanings.filter(({ declaration }) => declaration === declares);
  return own.length > 0 ? own : [{ name, entity: BROKEN, declaration: declares }];
}

export function typeOf({ typing }: Analysis, { entity }: Meaning): Type | undefined {
  return entity.kind === "variable" ? typing?.types.get(entity.variable) : undefined;
}

/** The mention that `a.b.c` would be, for text that has no syntax tree. */
export function mentionOf(
  words: readonly Pick<Mention, "name" | "span">[],
  role: Role,
  block?: Block,
): Mention | undefined {
  return words.reduce<Mention | undefined>(
    (owner, word, at) => ({ ...word, role: at === words.length - 1 ? role : "owner", block, owner }),
    undefined,
  );
}
