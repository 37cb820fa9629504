// Every name that a file declares or mentions, from its syntax alone: how each is to be looked up, and in which block.

import { definedName } from "../../compiler/resolve/equations.js";
import type { Span } from "../../diagnostics/diagnostic.js";
import type { Argument, DataFile, Expression, Identifier, SourceFile } from "../../grammar/syntax.js";
import type { Statement, StatementOf, Timing, Unknown } from "../../grammar/syntax.js";
import { remembered } from "./files.js";
import type { SymbolKind } from "./protocol.js";

/** A statement with a scope of its own. */
export type Block = StatementOf<"table" | "fn" | "model" | "shock" | "scenario" | "estimate">;

export interface Declaration {
  readonly kind: SymbolKind;
  readonly name: string;
  /** Of the name; for an import without `as`, of the path. */
  readonly span: Span;
  readonly statement: Statement;
  /** The block that it stands in, or whose parameter it is. */
  readonly block?: Block;
}

/** Where a name stands decides among which things it is looked for. */
export type Role =
  | "value"
  | "argument"
  | "owner"
  | "dimension"
  | "type"
  | "unit"
  | "function"
  | "distribution"
  | "shock"
  | "scenario"
  /** In `x@name(...)`. */
  | "supposed";

export interface Mention {
  readonly name: string;
  readonly span: Span;
  readonly role: Role;
  readonly block?: Block;
  /** What stands before its dot; in `m(x).y`, the model. */
  readonly owner?: Mention;
  /** For the name of an argument: what is called. */
  readonly callee?: Mention;
  readonly declares?: Declaration;
  /** For a key without a type, whose name is also its dimension's. */
  readonly key?: StatementOf<"column">;
}

export interface Names {
  /** By where their names start, in the order of the file. */
  readonly declarations: Map<number, Declaration>;
  readonly mentions: Mention[];
  /** The tables of `init from` and `track`, which pair columns with variables by name. */
  readonly histories: Mention[];
}

const ROLES: Partial<Record<SymbolKind, Role>> = {
  function: "function",
  model: "function",
  unit: "unit",
  shock: "shock",
  scenario: "scenario",
};

export const roleOf = (kind: SymbolKind): Role => ROLES[kind] ?? "value";

export const moduleName = (path: string): string => /([^\\/]*?)(\.dur)?$/.exec(path)![1];

type Part = Expression | undefined;

class Collector implements Names {
  readonly declarations = new Map<number, Declaration>();
  readonly mentions: Mention[] = [];
  readonly histories: Mention[] = [];

  private declare(kind: SymbolKind, { text: name, span }: Identifier, statement: Statement, block?: Block): void {
    const declares = { kind, name, span, statement, block };
    this.declarations.set(span.start, declares);
    this.mentions.push({ name, span, role: block === statement ? "argument" : roleOf(kind), block, declares });
  }

  /** `a` or `a.b.c` */
  private path(path: Expression, role: Role, block?: Block): Mention | undefined {
    const words: Identifier[] = [];
    for (; path.kind === "member"; path = path.owner) words.push(path.member);
    let owner: Mention | undefined;
    if (path.kind === "name") words.push({ text: path.name, span: path.span });
    else {
      const known = this.mentions.length;
      this.read(block, words.length > 0 ? "value" : role, path);
      // In `m(x).y` the owner is what is called.
      const end = path.kind === "call" && words.length > 0 ? path.callee.span.end : undefined;
      owner = this.mentions.slice(known).find(({ span }) => span.end === end);
      if (!owner) return undefined;
    }
    for (const [at, { text: name, span }] of words.toReversed().entries()) {
      owner = { name, span, role: at === words.length - 1 ? role : "owner", block, owner };
      this.mentions.push(owner);
    }
    return owner;
  }

  /** With a list of work, since long sums inside deep brackets can be deeper than the stack. */
  private read(block: Block | undefined, outermost: Role, ...roots: readonly Part[]): void {
    const work = roots.map((root): [Part, Role] => [root, outermost]);
    const add = (role: Role, parts: readonly Part[] = []): void => parts.forEach((part) => work.push([part, role]));
    for (const [node, role] of work) {
      const inner = role === "unit" || role === "type" ? "unit" : "value";
      if (node?.kind === "name" || node?.kind === "member") this.path(node, role, block);
      else if (node?.kind === "number") add("unit", [node.unit]);
      else if (node?.kind === "group") add(inner, [node.inner]);
      else if (node?.kind === "list") add(inner, node.items);
      else if (node?.kind === "unary") add(inner, [node.operand]);
      else if (node?.kind === "binary") add(inner, [node.left, node.right]);
      else if (node?.kind === "if") add(inner, [node.condition, node.ifTrue, node.ifFalse]);
      else if (node?.kind === "inScenario") work.push([node.value, inner], [node.scenario, "scenario"]);
      else if (node?.kind === "subscript") {
        add(inner, [node.value, ...valuesOf(node.indices)]);
        add(
          "dimension",
          node.indices.map(({ name, path }) => (name ? { kind: "name", name: name.text, span: name.span } : path)),
        );
      } else if (node?.kind === "call") {
        const supposed = node.callee.kind === "inScenario" ? node.callee : undefined;
        const called = role === "shock" || role === "distribution" ? role : "function";
        const callee = this.path(supposed?.scenario ?? node.callee, supposed ? "supposed" : called, block);
        add("value", [supposed?.value]);
        for (const { name } of node.arguments) {
          if (name && callee) this.mentions.push({ name: name.text, span: name.span, role: "argument", block, callee });
        }
        add(
          callee?.name === "previous" || callee?.name === "next" ? "dimension" : "argument",
          valuesOf(node.arguments),
        );
        add("dimension", node.over);
        add("value", [...(node.by ?? []), node.where]);
      }
    }
  }

  private definition(statement: StatementOf<"param" | "equation" | "draw" | "output">, block?: Block): void {
    const { kind, left, over = [], value } = statement;
    const name = value && definedName(left);
    if (name)
      this.declare(kind === "param" ? "parameter" : kind === "output" ? kind : "variable", name, statement, block);
    this.read(block, name ? "function" : "value", !name ? left : left.kind === "call" ? left.callee : undefined);
    this.read(block, "dimension", ...over);
    this.read(block, kind === "draw" ? "distribution" : "value", value);
    if (statement.kind !== "output") return;
    this.read(block, "unit", statement.unit);
    this.read(block, "value", statement.where, ...valuesOf(statement.options ?? []));
  }

  private unknown({ name, over = [], low, high }: Unknown, statement: Statement, block?: Block): void {
    this.declare("variable", name, statement, block);
    this.read(block, "dimension", ...over);
    this.read(block, "value", low, high);
  }

  /** A default sees the parameters before it, and otherwise the file. */
  private template(statement: StatementOf<"fn" | "model" | "shock">, block?: Block): void {
    this.declare(statement.kind === "fn" ? "function" : statement.kind, statement.name, statement, block);
    for (const [at, parameter] of statement.parameters.entries()) {
      this.declare("parameter", parameter.name, statement, statement);
      const earlier = statement.parameters.slice(0, at).map(({ name }) => name.text);
      const first = this.mentions.length;
      this.read(block, "dimension", parameter.type);
      this.read(block, "argument", parameter.default);
      for (const mention of this.mentions.slice(first)) {
        if (!mention.owner && earlier.includes(mention.name)) Object.assign(mention, { block: statement });
      }
    }
    this.statements(statement.body, statement);
  }

  /** Only a column's default sees the other columns. */
  private column(statement: StatementOf<"column">, block?: Block): void {
    const { name, key, type, header, filters = [] } = statement;
    if (!key || (block?.kind === "table" && block.rows)) this.declare("column", name, statement, block);
    if (!type) this.mentions.push({ name: name.text, span: name.span, role: "dimension", key: statement });
    this.read(undefined, "type", type);
    this.read(undefined, "value", header, ...valuesOf(filters));
    this.read(block, "value", statement.default);
  }

  /** In a regression only the equations and the `coef` lines see the coefficients. */
  private estimate(statement: StatementOf<"estimate">, block?: Block): void {
    this.declare("fit", statement.name, statement, block);
    this.read(block, "value", ...timingOf(statement));
    for (const line of statement.body) {
      if (line.kind === "options") this.read(block, "value", ...valuesOf(line.options));
      else if (statement.method.text === "ml") this.statement(line, statement);
      else this.statement(line, ["coef", "equation", "draw", "output"].includes(line.kind) ? statement : block);
    }
  }

  statements(body: readonly Statement[], block?: Block): void {
    for (const statement of body) this.statement(statement, block);
  }

  private statement(line: Statement, block?: Block): void {
    const values = (...parts: readonly Part[]): void => this.read(block, "value", ...parts);
    switch (line.kind) {
      case "import":
        return this.declare("module", line.alias ?? { ...line.path, text: moduleName(line.path.text) }, line, block);
      case "time":
        return values(line.first, line.last);
      case "simulate":
        return values(line.paths, line.seed);
      case "unit":
        this.declare("unit", line.name, line, block);
        return this.read(block, "unit", line.value);
      case "dim":
        this.declare("dimension", line.name, line, block);
        return values(line.value, line.last);
      case "table":
        this.declare("table", line.name, line, block);
        values(...partsOf(line.files));
        return this.statements(line.body, line);
      case "column":
        return this.column(line, block);
      case "options":
        return this.read(undefined, "value", ...valuesOf(line.options));
      case "filter":
        return this.read(undefined, "value", ...valuesOf(line.filters));
      case "param":
      case "equation":
      case "draw":
      case "output":
        return this.definition(line, block);
      case "init":
      case "terminal":
      case "start":
        values(line.left, line.value);
        return this.read(block, "dimension", ...(line.over ?? []));
      case "history":
        return void this.histories.push(this.path(line.table, "value", block)!);
      case "condition":
      case "return":
        return values(line.value);
      case "estimate":
        return this.estimate(line, block);
      case "coef":
        for (const coefficient of line.coefficients) {
          this.unknown(coefficient, line, block);
          values(coefficient.value, coefficient.where);
        }
        return;
      case "reestimate":
        return values(line.fit, ...timingOf(line));
      case "check":
        return values(line.condition, line.where);
      case "solve":
        for (const unknown of line.unknowns) this.unknown(unknown, line, block);
        return this.statements(line.body, block);
      case "fn":
      case "model":
      case "shock":
        return this.template(line, block);
      case "scenario":
        if (line.name.text !== "baseline") this.declare("scenario", line.name, line, block);
        this.read(block, "scenario", ...line.parents);
        return this.statements(line.body, line);
      case "change":
        return values(line.left, line.value, ...timingOf(line));
      case "target":
        return values(...line.goals, ...line.instruments, ...timingOf(line));
      case "bootstrap":
        return values(...line.names, line.first, line.last);
      case "apply":
        this.read(block, "shock", line.shock);
        return values(line.announced);
      case "swap":
        return values(line.table, ...partsOf(line.files));
      default:
        line.kind satisfies "quiet" | "broken";
    }
  }
}

const valuesOf = (items: readonly Pick<Argument, "value">[]): Expression[] => items.map(({ value }) => value);
const partsOf = (files: readonly DataFile[]): Expression[] =>
  files.flatMap(({ path, options }) => [path, ...valuesOf(options)]);
const timingOf = ({ during, where, announced }: Timing): Part[] => [
  ...new Set([during?.first, during?.last, where, announced]),
];

const collected = new WeakMap<SourceFile, Names>();

export function namesOf(file: SourceFile): Names {
  return remembered(collected, file, () => {
    const collector = new Collector();
    collector.statements(file.statements);
    return collector;
  });
}

/** The name under the cursor, or just before it. */
export function mentionAt(file: SourceFile, offset: number): Mention | undefined {
  const touching = namesOf(file).mentions.filter(({ span }) => span.start <= offset && offset <= span.end);
  return touching.find(({ span }) => offset < span.end) ?? touching[0];
}
