// The resolved program: one flat list of variables in which every name points at what it means, with functions,
// models and shocks written out for each use.

import type { Marked } from "./components.js";
import { merged } from "./ordered.js";
import type { Span } from "../diagnostics/diagnostic.js";
import type { OutputOption } from "../grammar/output-options.js";
import type { Frequency, Period } from "../grammar/period.js";
import type { Assignment, BinaryOperator, Filter } from "../grammar/syntax.js";
import type {
  Along,
  Distribution,
  Family,
  FunctionName,
  MatrixRoutine,
  Method,
  QUADRATURES,
  Reducer,
  Resampler,
  Transform,
} from "./functions.js";
import type { Unit } from "./units.js";

/** What a dimension's labels are. */
export type Domain =
  /** Without `labels`, the data supply them. */
  | { readonly kind: "labels"; readonly labels?: readonly string[] }
  | { readonly kind: "rows"; readonly table: Table }
  | { readonly kind: "range"; readonly first: number; readonly last: number }
  | { readonly kind: "numbers"; readonly numbers: readonly number[]; readonly weights?: readonly number[] }
  | { readonly kind: "periods"; readonly frequency: Frequency; readonly first: number; readonly last: number }
  /** Its declaration has an error. */
  | { readonly kind: "unknown" };

export interface Dimension {
  readonly name: string;
  /** Sorts the dimensions of an output: as declared, then time, then paths. */
  order: number;
  readonly declarations: { readonly value?: Term; readonly last?: Term; readonly span: Span }[];
  domain: Domain;
  /** The dimension of which this one is a second role. */
  roleOf?: Dimension;
}

export const NO_DIMENSIONS: readonly Dimension[] = [];

export const familyOf = (dimension: Dimension): Dimension => dimension.roleOf ?? dimension;

export interface Index {
  readonly dimension?: Dimension;
  readonly value: Term;
}

export type Operation = BinaryOperator | "negate" | "not" | "if" | FunctionName;

/** Scratch for the checker's `Types`. Where many are made, they start with the field, which keeps their shape. */
export interface Typed {
  inferred?: unknown;
}

type Node<Kind extends string, Fields> = Readonly<{ kind: Kind; span: Span } & Fields> & Typed;

export type Term =
  /** In base units. */
  | Node<"number", { value: number; unit: Unit }>
  | Node<"period", { period: Period }>
  | Node<"text", { value: string }>
  | Node<"boolean", { value: boolean }>
  | Node<"variable", { variable: Variable }>
  | Node<"dimension", { dimension: Dimension }>
  /** `previous(d)` or `next(d)`. */
  | Node<"neighbour", { dimension: Dimension; offset: -1 | 1 }>
  | Node<"column", { column: Column }>
  | Node<"list", { items: readonly Term[]; dimension?: Dimension }>
  | Node<"apply", { operation: Operation; operands: readonly Term[] }>
  | Node<"subscript", { value: Term; indices: readonly Index[] }>
  | Node<"reduce", { reducer: Reducer; value: Term; level?: Term; weights?: Term; where?: Term } & Grouping>
  | Node<"resample", { resampler: Resampler; value: Term; target: Dimension }>
  | Node<
      "draw",
      {
        distribution: Distribution;
        operands: readonly Term[];
        over: readonly Dimension[];
        name: string;
        among?: readonly Dimension[];
      }
    >
  | Node<"distribution", { family: Family; part: "cdf" | "quantile"; operands: readonly Term[] }>
  | Node<"along", { name: Along; operands: readonly Term[]; dimension: Dimension }>
  | Node<"nodes", { rule: keyof typeof QUADRATURES; count: Term }>
  | Node<"estimated", { estimation: Estimation; quantity: Quantity; coefficient?: Variable }>
  | Node<"inScenario", { value: Term; scenario: Scenario }>
  /** `x@shock(size)` with the shock's `changes`, or `x@scenario(severity)` with the scenario `scaled`. */
  | Node<
      "supposing",
      {
        value: Term;
        given: { kind: "variable"; variable: Variable; span: Span }[];
        changes: Change[];
        noise: { off: boolean };
        scaled?: Scenario;
      }
    >
  | Node<"matrix", { routine: MatrixRoutine; operands: readonly Term[]; over: readonly Dimension[] }>
  | Node<"unknown", Unknown>
  /** Stands for something already reported. */
  | Node<"error", object>;

/** A value that is defined by a condition on it. */
export interface Unknown {
  /** `a == b`, or what is to be minimised. */
  condition: Term;
  minimise: boolean;
  low?: Term;
  high?: Term;
  /** Those that are solved for together with it. */
  siblings: readonly Variable[];
}

export interface SolveBlock {
  readonly span: Span;
  readonly iterates: boolean;
}

/** Per equation, in the order in which an estimator's results hold them. */
export const STATISTICS = [
  "observations",
  "r2",
  "adjusted_r2",
  "sigma",
  "durbin_watson",
  "log_likelihood",
  "dropped",
  "first",
  "last",
] as const;

/** Per coefficient. */
export const MEASURES = ["estimate", "se", "p"] as const;

/** `table` and `summary` are what `output fit` shows. */
export type Quantity = (typeof STATISTICS)[number] | (typeof MEASURES)[number] | "covariance" | "table" | "summary";

export interface Sample {
  readonly during?: Change["during"];
  readonly where?: Term;
}

export interface Estimation {
  readonly name: string;
  readonly span: Span;
  readonly method: Method;
  /** Those that are not fixed. */
  readonly coefficients: { readonly variable: Variable; readonly label: string; where?: Term }[];
  /** The variables whose equations are fitted, with their observed values. */
  readonly equations: { readonly variable: Variable; observed?: Term }[];
  /** With several equations: a dimension over them, and a second role of it. */
  readonly roles: readonly Dimension[];
  sample: Sample;
  readonly options: Map<string, Term>;
  /** For `ml`. */
  likelihood?: Term;
}

/** A line of a scenario or a shock. */
export interface Applied {
  /** The `apply` statements that brought it into its scenario, outermost first. */
  readonly applied?: readonly Span[];
}

export interface Refit extends Sample, Applied {
  readonly estimation: Estimation;
  readonly span: Span;
}

export interface Grouping {
  over: readonly Dimension[];
  by: readonly Term[];
}

export type TermOf<Kind extends Term["kind"]> = Extract<Term, { kind: Kind }>;

export interface Variable extends Marked, Typed {
  /** With its owners: `loans.pd`, `corp.rate`. */
  readonly name: string;
  readonly span: Span;
  /** An `argument` or an `inner` value has no name that a user could write. */
  readonly role: "param" | "equation" | "column" | "argument" | "inner";
  definition: Term;
  init?: Term;
  terminal?: Term;
  /** Where a solver begins. */
  start?: Term;
  /** The left side as written, and the right side before that is inverted. */
  sides?: { readonly transform?: Transform; readonly right: Term };
  /** What `init from` and `track` find between the two sides on the data. */
  residual?: Variable;
  /** Dimensions that it has by declaration, whatever its equation. */
  over: readonly Dimension[];
  /** Set where the dimension of the `init` is fixed beforehand, as in `cumsum`. */
  along?: Dimension;
  /** For a parameter that `--set` replaced: what the file says. */
  replaced?: Term;
  /** The outermost call of the function or model that it belongs to. */
  readonly calledAt?: Span;
  readonly solve?: SolveBlock;
}

export type Options = readonly { readonly name: string; readonly value: Term }[];

export interface DataFile {
  readonly path: Term;
  readonly options: Options;
  /** The source file that the path is relative to. */
  readonly declaredIn: string;
}

export interface RowFilter extends Pick<Filter, "test" | "span"> {
  readonly header: string;
  readonly value: Term;
}

export type ColumnType =
  | { readonly kind: "number"; readonly unit: Unit }
  | { readonly kind: "dimension"; readonly dimension: Dimension }
  | { readonly kind: "text" | "bool" | "period" | "unknown" };

export interface Column {
  readonly table: Table;
  readonly name: string;
  readonly span: Span;
  readonly key: boolean;
  readonly type: ColumnType;
  /** Absent for a column that runs across a wide file. */
  readonly header?: Term;
  readonly recode: readonly (readonly [string, string])[];
  readonly filters: readonly RowFilter[];
}

export interface Table {
  readonly name: string;
  readonly span: Span;
  /** A portfolio's rows. */
  rows?: Dimension;
  files: readonly DataFile[];
  options: Options;
  readonly filters: RowFilter[];
  readonly columns: Column[];
}

export interface Change extends Applied {
  readonly variable: Variable;
  /** The variable, or a subscript of it. */
  readonly target: Term;
  readonly transform?: Transform;
  readonly operator: Assignment;
  readonly value: Term;
  /** What the variables of the calls in it are named after. */
  readonly owner?: string;
  readonly during?: { readonly first?: Term; readonly last?: Term; readonly span: Span };
  readonly where?: Term;
  readonly announced?: Term;
  /** Set where it conditions a random vector on these components, so that the others move too. */
  readonly given?: true;
  /** The share of it that applies, if it changes a number. */
  readonly severity?: Term;
  readonly span: Span;
}

export interface Swap extends Applied {
  readonly table: Table;
  readonly files: readonly DataFile[];
  readonly span: Span;
}

export interface Scenario {
  readonly name: string;
  /** In the order in which they apply, those of its parents first. */
  readonly changes: Change[];
  readonly swaps: Swap[];
  /** For a scenario that the compiler makes: the one whose data it has. */
  readonly dataOf?: Scenario;
  /** The fits that it makes afresh, on its own data. */
  readonly refits: Refit[];
  /** Whether every draw is at its median. */
  quiet?: boolean;
  /** Variables that are their data in every period. Residuals are measured, and equations fitted, in such a scenario. */
  readonly observed?: ReadonlyMap<Variable, Term>;
  /** Whether that also holds for every variable whose `init` runs over time. */
  readonly historical?: boolean;
  /** Whether statistics over paths are taken for each of several batches. */
  readonly batched?: boolean;
  /** The `x@name(...)` that made it, outermost first, each with the scenario in which its arguments are worked out. */
  readonly supposed?: readonly { readonly term: TermOf<"supposing">; readonly from: Scenario }[];
  /** How far its data are taken from the baseline's toward its own. */
  readonly severity?: Term;
}

export interface Output {
  readonly name: string;
  readonly span: Span;
  readonly value: Term;
  readonly unit?: { readonly unit: Unit; readonly span: Span };
  readonly where?: Term;
  readonly options?: Readonly<Partial<Record<OutputOption, Term>>>;
}

export interface Check {
  readonly name: string;
  readonly span: Span;
  readonly condition: Term;
  /** The cells in which it must hold. */
  readonly where?: Term;
  /** The one scenario in which it must hold. */
  readonly scenario?: Scenario;
}

export interface Model {
  readonly time: Dimension;
  readonly path: Dimension;
  seed?: Term;
  readonly dimensions: Dimension[];
  readonly variables: Variable[];
  readonly tables: Table[];
  readonly estimations: Estimation[];
  /** The baseline comes first. */
  readonly scenarios: Scenario[];
  readonly outputs: Output[];
  readonly checks: Check[];
  readonly suppositions: TermOf<"supposing">[];
  /** Every text literal. */
  readonly texts: Set<string>;
}

const NO_TERMS: readonly Term[] = [];

export function subterms(term: Term): readonly Term[] {
  switch (term.kind) {
    case "apply":
    case "draw":
    case "matrix":
    case "distribution":
    case "along":
      return term.operands;
    case "unknown":
      return [term.condition, term.low, term.high].filter((part) => part !== undefined);
    case "list":
      return term.items;
    case "subscript":
      if (term.indices.length === 1) return [term.value, term.indices[0].value];
      return [term.value, ...term.indices.map((index) => index.value)];
    case "reduce":
      return [term.value, ...term.by, term.level, term.weights, term.where].filter((part) => part !== undefined);
    case "resample":
    case "inScenario":
      return [term.value];
    case "supposing": {
      const parts = term.changes.flatMap(({ target, value, where }) =>
        where ? [target, value, where] : [target, value],
      );
      return [term.value, ...term.given, ...parts];
    }
    default:
      return NO_TERMS;
  }
}

export function visit(term: Term, action: (term: Term) => void): void {
  action(term);
  const parts = subterms(term);
  for (let at = 0; at < parts.length; at++) visit(parts[at], action);
}

/** Whether the term, or any equation that it rests on, has a part that passes the test. */
export function restsOn(root: Term, test: (term: Term) => boolean, given: readonly Variable[] = []): boolean {
  const terms = new Set([root]);
  for (const term of terms) {
    if (test(term)) return true;
    if (term.kind === "variable" && given.includes(term.variable)) continue;
    const parts = term.kind === "variable" ? [term.variable.definition, term.variable.init] : subterms(term);
    for (const part of parts) if (part) terms.add(part);
  }
  return false;
}

export function mentions(term: Term, dimension: Dimension): boolean {
  if (term.kind === "column") return dimensionsOf(term.column.table).includes(dimension);
  if (term.kind === "variable") return term.variable.over.includes(dimension);
  return term.kind === "draw"
    ? term.over.includes(dimension)
    : term.kind === "dimension" && term.dimension === dimension;
}

export function sortedDimensions(...lists: (readonly Dimension[])[]): readonly Dimension[] {
  return lists.reduce(merged, NO_DIMENSIONS);
}

export const keysOf = (table: Table): Column[] => table.columns.filter((column) => column.key);

/** The dimensions that index a table's columns. */
export function dimensionsOf(table: Table): Dimension[] {
  if (table.rows) return [table.rows];
  return keysOf(table).flatMap(({ type }) => (type.kind === "dimension" ? [type.dimension] : []));
}

/** An imported scenario may be named without its prefix; it is then clear only if there is one match. */
export function scenariosNamed({ scenarios }: Model, name: string): Scenario[] {
  const exact = scenarios.filter((scenario) => scenario.name === name);
  return exact.length > 0 ? exact : scenarios.filter((scenario) => scenario.name.endsWith(`.${name}`));
}
