// The type of a term: what kind of value it holds, in which unit, over which dimensions.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { FREQUENCY_NAMES, type Frequency } from "../../grammar/period.js";
import { familyOf, type Dimension, type Index, type Term, type TermOf, type Variable } from "../model.js";
import { compatible, formatUnit, PLAIN, type Unit } from "../units.js";
import type { Edge } from "./uses.js";

export type Kind =
  /** Zero has no `unit`, and fits any. `of` is the dimension whose labels the number counts in; a year is a number. */
  | { readonly kind: "number"; readonly unit?: Unit; readonly of?: Dimension }
  | { readonly kind: "period"; readonly frequency: Frequency; readonly of?: Dimension }
  | { readonly kind: "label"; readonly of: Dimension }
  /** `literals` are those that it can hold, to be checked where it is used as a label. */
  | { readonly kind: "text"; readonly literals: readonly TermOf<"text">[] }
  | { readonly kind: "boolean" }
  /** Not known yet, or wrong and reported. */
  | { readonly kind: "unknown" };

export interface Type {
  readonly holds: Kind;
  /** In output order. */
  readonly dimensions: readonly Dimension[];
}

export const NUMBER: Kind = { kind: "number", unit: PLAIN, of: undefined };
export const BOOLEAN: Kind = { kind: "boolean" };
export const UNKNOWN: Kind = { kind: "unknown" };

/** How a reduction or a resampling treats dimensions. */
export interface Regrouping {
  readonly over: readonly Dimension[];
  readonly groups: readonly Dimension[];
  /** Set where `over` and `groups` are each one dimension of periods, of two frequencies. */
  readonly calendar?: true;
}

/** The type of each term and variable. It is kept on the item, which is several times quicker than a map. */
export class Types {
  get(item: Term | Variable): Type | undefined {
    return item.inferred as Type | undefined;
  }

  set(item: Term | Variable, type: Type): void {
    item.inferred = type;
  }
}

/** What the checker found out, for the passes after it. */
export interface Typing {
  readonly types: Types;
  /** The dimension that each subscript reads along. */
  readonly targets: Map<Index, Dimension>;
  readonly regroupings: Map<Term, Regrouping>;
  /** The dimensions before whose start a variable is its `init`, and after whose end its `terminal`. */
  readonly along: Record<Edge, Map<Variable, readonly Dimension[]>>;
  /** For a variable in a recursion: the dimensions along which that has lags, and those along which it has leads. */
  readonly recursions: Record<Edge, Map<Variable, readonly Dimension[]>>;
  /** For a variable whose `terminal` uses its own recursion, which has no leads: the members of that. */
  readonly settling: Map<Variable, ReadonlySet<Variable>>;
}

/** What the typing rules need from the pass that runs them. */
export interface Checker {
  readonly typing: Typing;
  readonly time: Dimension;
  readonly path: Dimension;
  readonly dimensions: readonly Dimension[];
  /** Set while a recursion is typed by trial, when an unknown kind may yet become known. Otherwise it is an error's. */
  readonly provisional: boolean;
  infer(term: Term): Type;
  constant(term: Term): unknown;
  /** Whether some scenario gives the term time or paths, which it lacks in the baseline. */
  mayGain(term: Term, dimension: Dimension): boolean;
  /** Whether the program has an error so far. */
  hasFailed(): boolean;
  /** Returns `UNKNOWN`, for the rule to pass on. */
  report(diagnostic: Diagnostic): Kind;
}

/** A number that counts in no dimension. */
export const numberIn = (unit: Unit | undefined): Kind =>
  unit === PLAIN ? NUMBER : { kind: "number", unit, of: undefined };

export function periodKind(frequency: Frequency, of?: Dimension): Kind {
  return frequency === 1 ? { kind: "number", unit: PLAIN, of } : { kind: "period", frequency, of };
}

/** What a dimension holds when it is used as a value. */
export function labelKind(of: Dimension): Kind {
  const { domain } = of;
  if (domain.kind === "periods") return periodKind(domain.frequency, of);
  if (domain.kind === "range" || domain.kind === "numbers") return { kind: "number", unit: PLAIN, of };
  return domain.kind === "unknown" ? UNKNOWN : { kind: "label", of };
}

export function frequencyOf(dimension: Dimension): Frequency | undefined {
  return dimension.domain.kind === "periods" ? dimension.domain.frequency : undefined;
}

/** A boolean counts as 0 or 1. */
export const asNumber = (holds: Kind): Kind => (holds.kind === "boolean" ? NUMBER : holds);

/** The kind that holds both, if there is one. Text becomes a label beside a label. */
export function unify(a: Kind, b: Kind): Kind | undefined {
  if (a.kind === "unknown" || b.kind === "unknown") return a.kind === "unknown" ? b : a;
  if (a.kind === "boolean" && b.kind === "boolean") return a;
  a = asNumber(a);
  b = asNumber(b);
  if (a.kind === "number" && b.kind === "number") {
    if (a.unit && b.unit && !compatible(a.unit, b.unit)) return undefined;
    if ((a.unit || !b.unit) && (a.of || !b.of)) return a;
    return { kind: "number", unit: a.unit ?? b.unit, of: a.of ?? b.of };
  }
  if (a.kind === "period" && b.kind === "period") return a.frequency === b.frequency ? (a.of ? a : b) : undefined;
  if (a.kind === "text" && b.kind === "text") return { ...a, literals: [...new Set([...a.literals, ...b.literals])] };
  if (a.kind === "label" && b.kind === "label") return familyOf(a.of) === familyOf(b.of) ? a : undefined;
  if (a.kind === "label" && b.kind === "text") return a;
  return a.kind === "text" && b.kind === "label" ? b : undefined;
}

/** For a sentence such as "cannot add mEUR and %". */
export function nameOf(holds: Kind): string {
  switch (holds.kind) {
    case "number":
      return (holds.unit && formatUnit(holds.unit)) || "a plain number";
    case "period":
      return `a ${FREQUENCY_NAMES[holds.frequency]} period`;
    case "label":
      return `a label of \`${holds.of.name}\``;
    case "boolean":
      return "a boolean";
    default:
      return holds.kind;
  }
}

/** For a label such as "this is in mEUR". */
export function describe(holds: Kind): string {
  return `this is ${holds.kind === "number" && holds.unit?.length ? "in " : ""}${nameOf(holds)}`;
}
