// The syntax tree: what a file says, with a span on every part and no name yet looked up.

import { textOf, type Source, type Span } from "../diagnostics/diagnostic.js";
import type { Period } from "./period.js";

export interface Identifier {
  readonly text: string;
  readonly span: Span;
}

export type Comparison = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "and" | "or" | Comparison;
/** These have a list on their right. */
export type Membership = "in" | "not in";

/** `b: 2` in a call, `to = rating` in a subscript, `sheet: "Data"` after `with`. */
export interface Argument {
  readonly name?: Identifier;
  /** In place of `name`, for a dimension of another file: `basel.exposure_class = ...`. */
  readonly path?: Expression;
  readonly value: Expression;
}

type Node<Kind extends string, Fields> = Readonly<{ kind: Kind; span: Span } & Fields>;

/** Units are written as expressions too; in them `%` is a name. */
export type Expression =
  | Node<"number", { digits: string; unit?: Expression }>
  | Node<"period", { period: Period }>
  | Node<"text", { value: string }>
  | Node<"boolean", { value: boolean }>
  | Node<"name", { name: string }>
  | Node<"member", { owner: Expression; member: Identifier }>
  | Node<"inScenario", { value: Expression; scenario: Expression }>
  | Node<"group", { inner: Expression }>
  | Node<"list", { items: readonly Expression[] }>
  | Node<"unary", { operator: "-" | "+" | "not"; operand: Expression }>
  | Node<"binary", { operator: BinaryOperator | Membership; left: Expression; right: Expression }>
  | Node<"if", { condition: Expression; ifTrue: Expression; ifFalse: Expression }>
  | Node<"subscript", { value: Expression; indices: readonly Argument[] }>
  | Node<"call", { callee: Expression; arguments: readonly Argument[] } & Clauses>;

/** What stands before the first dot of `a.b.c` or `m(x).y`. */
export function rootOf(path: Expression): Expression {
  while (path.kind === "member") path = path.owner;
  return path;
}

export interface Clauses {
  over?: readonly Expression[];
  by?: readonly Expression[];
  where?: Expression;
}

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

/** `a..b`, `a..`, `..b`, or one period, for which both ends are the same expression. */
export interface Window {
  readonly first?: Expression;
  readonly last?: Expression;
  readonly span: Span;
}

export interface Timing {
  during?: Window;
  where?: Expression;
  announced?: Expression;
}

/** `vol over firm in 0.001..5` */
export interface Unknown {
  readonly name: Identifier;
  readonly over?: readonly Expression[];
  readonly low?: Expression;
  readonly high?: Expression;
}

/** With a `value` it is fixed. Where `where` fails, it is zero. */
export interface Coefficient extends Unknown {
  readonly value?: Expression;
  readonly where?: Expression;
}

export interface Parameter {
  readonly name: Identifier;
  /** The dimension whose label it is. */
  readonly type?: Expression;
  readonly default?: Expression;
}

export const parameterText = ({ name, type, default: value }: Parameter): string =>
  name.text + (type ? `: ${textOf(type.span)}` : "") + (value ? ` = ${textOf(value.span)}` : "");

export interface DataFile {
  readonly path: Expression;
  readonly options: readonly Argument[];
}

/** `"Region" == "World"`, `"Year" in [2020, 2030]`, `"Code" not in sector`. */
export interface Filter {
  readonly header: Identifier;
  readonly test: Comparison | Membership;
  readonly value: Expression;
  readonly span: Span;
}

export interface ColumnClauses {
  header?: Expression;
  across?: boolean;
  recode?: readonly (readonly [string, string])[];
  filters?: readonly Filter[];
  default?: Expression;
}

/** The left side of an equation stays an expression here: `x`, `logit(x)`, `base_pd["G"]`. */
export type Statement =
  | Node<"import", { path: Identifier; alias?: Identifier }>
  | Node<"time", { first: Expression; last: Expression }>
  | Node<"simulate", { paths: Expression; seed?: Expression }>
  | Node<"unit", { name: Identifier; value?: Expression }>
  | Node<"dim", { name: Identifier; value?: Expression; last?: Expression }>
  | Node<"table", { rows: boolean; name: Identifier; files: readonly DataFile[]; body: readonly Statement[] }>
  | Node<"column", { key: boolean; name: Identifier; type?: Expression } & ColumnClauses>
  | Node<"options", { options: readonly Argument[] }>
  | Node<"filter", { filters: readonly Filter[] }>
  | Node<"param", Definition>
  | Node<"equation", Definition>
  | Node<"draw", Definition>
  | Node<"init", Definition>
  | Node<"terminal", Definition>
  | Node<"start", Definition>
  /** `init from table`, or `track table`. */
  | Node<"history", { table: Expression; tracks: boolean }>
  /** In `solve for`: `a == b`, `minimise cost` or `maximise likelihood`. */
  | Node<"condition", { value: Expression; goal?: "minimise" | "maximise" }>
  | Node<"estimate", { name: Identifier; method: Identifier; body: readonly Statement[] } & Timing>
  | Node<"coef", { coefficients: readonly Coefficient[] }>
  | Node<"reestimate", { fit: Expression } & Timing>
  /** `noise off` */
  | Node<"quiet", object>
  | Node<"output", Omit<Definition, "value"> & { value?: Expression } & Display>
  | Node<"check", { name: Identifier; condition: Expression; where?: Expression }>
  | Node<"return", { value: Expression }>
  | Node<"solve", { unknowns: readonly Unknown[]; iterates: boolean; body: readonly Statement[] }>
  | Node<"fn", Template>
  | Node<"model", Template>
  | Node<"shock", Template>
  | Node<"scenario", { name: Identifier; parents: readonly Expression[]; body: readonly Statement[] }>
  | Node<"change", { left: Expression; operator: Assignment; value: Expression; given?: true } & Timing>
  /** Each goal is held as `left == right`. */
  | Node<"target", { goals: readonly Expression[]; instruments: readonly Expression[] } & Timing>
  | Node<"bootstrap", { names: readonly Expression[]; first: Expression; last: Expression }>
  | Node<"apply", { shock: Expression; announced?: Expression }>
  | Node<"swap", { table: Expression; files: readonly DataFile[] }>
  /** A statement that did not parse. Its name is kept so that its uses raise no further errors. */
  | Node<"broken", { name?: Identifier }>;

export type Assignment = "=" | "+=" | "-=" | "*=";

export interface Definition {
  left: Expression;
  over?: readonly Expression[];
  value: Expression;
}

/** `in % where x > 0 with hurdle: 5%` */
export interface Display {
  unit?: Expression;
  where?: Expression;
  options?: readonly Argument[];
}

export interface Template {
  name: Identifier;
  parameters: readonly Parameter[];
  body: readonly Statement[];
}

export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

export interface SourceFile {
  readonly source: Source;
  readonly statements: readonly Statement[];
  readonly comments: readonly Span[];
}

/** The comment lines directly above a declaration, without their `#`. */
export function documentationOf({ source: { text }, start }: Span): string | undefined {
  const lines: string[] = [];
  for (let end = text.lastIndexOf("\n", start - 1); end > 0;) {
    const before = text.lastIndexOf("\n", end - 1);
    const line = text.slice(before + 1, end).trim();
    if (!line.startsWith("#")) break;
    lines.unshift(line.replace(/^# ?/, ""));
    end = before;
  }
  return lines.length > 0 ? lines.join("\n") : undefined;
}
