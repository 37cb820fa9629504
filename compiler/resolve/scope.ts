// Scopes: what each name means at a place. Values, functions, units, shocks and scenarios each have their own space
// of names, so `count` can be a variable and `scenario jobs` can apply `jobs`.

import type { Span } from "../../diagnostics/diagnostic.js";
import type { SourceFile, Statement, StatementOf } from "../../grammar/syntax.js";
import type { Dimension, Estimation, Scenario, SolveBlock, Table, Variable } from "../model.js";
import type { NamedUnit } from "../units.js";

export type Space = "value" | "function" | "unit" | "shock" | "scenario";

export interface Template {
  readonly kind: "template";
  readonly statement: StatementOf<"fn" | "model" | "shock">;
  readonly scope: Scope;
  used: boolean;
}

export interface ScenarioEntity {
  readonly kind: "scenario";
  readonly scenario: Scenario;
  readonly statement?: StatementOf<"scenario">;
  readonly scope: Scope;
}

export type Entity =
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "dimension"; readonly dimension: Dimension }
  /** A module, a table, a fit or an instance of a model: anything with members. */
  | { readonly kind: "group"; readonly scope: Scope; readonly table?: Table; readonly estimation?: Estimation }
  /** Resolved on first use, because units may be declared in any order. */
  | { readonly kind: "unit"; readonly resolve: () => NamedUnit | undefined }
  | Template
  | ScenarioEntity
  /** Something whose declaration has been reported, and which now passes for anything. */
  | { readonly kind: "broken" };

export const BROKEN: Entity = { kind: "broken" };

export type Block = "file" | "data" | "portfolio" | "fn" | "model" | "shock" | "scenario";

/** What a scope hands down to the scopes inside it. */
export interface Setting {
  readonly block: Block;
  /** Goes before the names declared here: `loans.` */
  readonly prefix: string;
  /** The rows of the portfolio that this stands in, or is called from. */
  readonly rows: readonly Dimension[];
  /** The calls that led here, outermost first. */
  readonly calls: readonly { readonly template: Template; readonly span: Span }[];
  readonly solve?: SolveBlock;
  /** Set for the shock of `x@shock(size)`, whose arguments it must not change. */
  readonly supposing?: boolean;
  /** Whether this stands in the main file, or is called from it. */
  readonly main: boolean;
  /** Set while a body that nothing uses is resolved only to find its mistakes. */
  readonly trial: boolean;
}

/** For an editor: the scope inside each file and block. A function, a model or a shock has one for each use. */
export type Scopes = Map<SourceFile | Statement, Scope[]>;

type Names = Map<string, { entity: Entity; span?: Span }>;

export class Scope {
  /** Every call has a scope, and most have only values, so a space is made when it is first needed. */
  private values: Names | undefined;
  private others: Partial<Record<Space, Names>> | undefined;

  constructor(
    readonly parent: Scope | undefined,
    readonly setting: Setting,
  ) {}

  child(setting: Partial<Setting>): Scope {
    return new Scope(this, { ...this.setting, ...setting });
  }

  set(space: Space, name: string, entity: Entity, span?: Span): void {
    const names = space === "value" ? (this.values ??= new Map()) : ((this.others ??= {})[space] ??= new Map());
    names.set(name, { entity, span });
  }

  private namesIn(space: Space): Names | undefined {
    return space === "value" ? this.values : this.others?.[space];
  }

  declaredAt(space: Space, name: string): Span | undefined {
    return this.namesIn(space)?.get(name)?.span;
  }

  own(space: Space, name: string): Entity | undefined {
    return this.namesIn(space)?.get(name)?.entity;
  }

  /** The innermost meaning of `name` that `accept` lets through. */
  find(space: Space, name: string, accept?: (entity: Entity) => boolean): Entity | undefined {
    const entity = this.own(space, name);
    return entity && (!accept || accept(entity)) ? entity : this.parent?.find(space, name, accept);
  }

  ownEntries(space: Space): [string, Entity][] {
    return Array.from(this.namesIn(space) ?? [], ([name, { entity }]) => [name, entity]);
  }

  visibleEntries(space: Space): [string, Entity][] {
    return [...this.ownEntries(space), ...(this.parent?.visibleEntries(space) ?? [])];
  }
}

/** The dimension that an entity stands for; a portfolio stands for its rows. */
export function dimensionIn(entity: Entity): Dimension | undefined {
  return entity.kind === "dimension" ? entity.dimension : entity.kind === "group" ? entity.table?.rows : undefined;
}
