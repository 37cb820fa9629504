// The grammar of statements. A statement that does not parse is reported and skipped, so that one run finds every
// mistake in a file. Which statement may stand in which block is for the compiler to say.

import { EOF, isRecognitionException, type IRecognitionException, type IToken, type TokenType } from "chevrotain";
import { DuressError } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { ExpressionParser } from "./expression-parser.js";
import type * as syntax from "./syntax.js";
import type { Argument, DataFile, Expression, Filter, Parameter, Statement } from "./syntax.js";
import * as t from "./tokens.js";

const k = t.keywords;

/** After one of these, the first word of a line is a name being defined, whatever it is. */
const AFTER_A_NAME = [t.Assignment, t.Tilde, t.Colon, t.Dot, t.OpenSquare];

type Body<Kind extends Statement["kind"] = Statement["kind"]> = Kind extends unknown
  ? Omit<syntax.StatementOf<Kind>, "span">
  : never;

export class StatementParser extends ExpressionParser {
  /** Called for each statement that fails, with its first token. */
  onFailure: (failure: IRecognitionException | DuressError, first: IToken) => void = () => {};

  constructor() {
    super();
    this.performSelfAnalysis();
  }

  file = this.RULE("file", (): Statement[] => this.statements(this.statement, EOF));

  private statements(rule: () => Body, end: TokenType): Statement[] {
    if (this.RECORDING_PHASE) return [this.SUBRULE9(rule) as Statement];
    const statements: Statement[] = [];
    while (!this.at(end) && !this.at(EOF)) {
      if (this.at(t.Newline)) this.SKIP_TOKEN();
      else statements.push(this.statementOrSkip(rule, end));
    }
    return statements;
  }

  private statementOrSkip(rule: () => Body, end: TokenType): Statement {
    const [first, second] = [this.LA(1), this.LA(2)];
    const named = this.at(t.OpenRound, 2) ? 3 : this.at(t.Name, 2) && first.tokenType !== t.Word ? 2 : 1;
    const name = this.at(t.Name, named) ? { text: this.LA(named).image, span: this.spanOf(second) } : undefined;
    try {
      const statement = { ...this.SUBRULE9(rule), span: this.since(first) } as Statement;
      if (!this.at(end) && !this.at(EOF)) this.CONSUME9(t.Newline);
      return statement;
    } catch (failure) {
      if (!(failure instanceof DuressError) && !isRecognitionException(failure as Error)) throw failure;
      this.onFailure(failure as IRecognitionException | DuressError, first);
      for (let depth = 0; !this.at(EOF) && (depth > 0 || !(this.at(t.Newline) || this.at(end))); this.SKIP_TOKEN()) {
        if (this.at(t.OpenBrace)) depth++;
        else if (this.at(t.CloseBrace) && depth > 0) depth--;
      }
      return { kind: "broken", name, span: this.spanOf(first) };
    }
  }

  private block(rule: () => Body): Statement[] {
    const open = this.CONSUME(t.OpenBrace);
    const body = this.nested(() => this.statements(rule, t.CloseBrace));
    if (this.RECORDING_PHASE || this.at(t.CloseBrace)) this.CONSUME(t.CloseBrace);
    else this.onFailure(new DuressError(messages.unclosed(this.spanOf(open))), open);
    return body;
  }

  private equations = this.RULE("equations", (): Statement[] => this.block(this.statement));
  private changes = this.RULE("changes", (): Statement[] => this.block(this.change));

  /** An alternative that starts with a keyword, unless that word is being used as a name. */
  private keyword(word: t.Keyword, rest: () => Body): { GATE: () => boolean; ALT: () => Body } {
    return {
      GATE: () => !AFTER_A_NAME.some((type) => this.at(type, 2)) && !(this.at(k.over, 2) && !this.at(t.Equals, 3)),
      ALT: () => {
        this.CONSUME(k[word]);
        return rest();
      },
    };
  }

  private after<T>(index: number, type: TokenType, rest: () => T): T | undefined {
    return this.option(index, () => {
      this.consume(index, type);
      return rest();
    });
  }

  private value(index: number): Expression {
    return this.subrule(index, this.expression);
  }

  private alternatives?: { GATE?: () => boolean; ALT: () => Body }[];

  private statement: () => Body = this.RULE("statement", (): Body => {
    this.alternatives ??= [
      this.keyword("import", () => ({
        kind: "import",
        path: this.SUBRULE(this.quoted),
        alias: this.after(1, k.as, () => this.SUBRULE1(this.identifier)),
      })),
      this.keyword("time", () => {
        const first = this.value(1);
        this.CONSUME(t.Range);
        return { kind: "time", first, last: this.value(2) };
      }),
      this.keyword("simulate", () => {
        const paths = this.value(3);
        this.CONSUME(k.paths);
        return { kind: "simulate", paths, seed: this.after(2, k.seed, () => this.value(4)) };
      }),
      this.keyword("unit", () => ({
        kind: "unit",
        name: this.SUBRULE2(this.identifier),
        value: this.after(3, t.Equals, () => this.value(5)),
      })),
      this.keyword("dim", () => ({
        kind: "dim",
        name: this.SUBRULE3(this.identifier),
        ...this.after(4, t.Equals, () => ({ value: this.value(6), last: this.after(5, t.Range, () => this.value(7)) })),
      })),
      this.keyword("data", () => this.SUBRULE1(this.table, { ARGS: [false] })),
      this.keyword("portfolio", () => this.SUBRULE2(this.table, { ARGS: [true] })),
      this.keyword("key", () => this.SUBRULE1(this.column, { ARGS: [true] })),
      this.keyword("with", () => ({ kind: "options", options: this.SUBRULE(this.options) })),
      this.keyword("where", () => ({ kind: "filter", filters: this.SUBRULE(this.filters) })),
      this.keyword("param", () => ({ kind: "param", ...this.SUBRULE1(this.definition) })),
      this.keyword("init", () => ({ kind: "init", ...this.SUBRULE2(this.definition) })),
      this.keyword("output", () => this.SUBRULE(this.output)),
      this.keyword("check", () => this.SUBRULE(this.check)),
      this.keyword("return", () => ({ kind: "return", value: this.value(8) })),
      this.keyword("solve", () => ({ kind: "solve", body: this.SUBRULE1(this.equations) })),
      this.keyword("fn", () => this.SUBRULE(this.function)),
      this.keyword("model", () => ({
        kind: "model",
        ...this.SUBRULE1(this.signature),
        body: this.SUBRULE2(this.equations),
      })),
      this.keyword("shock", () => ({
        kind: "shock",
        ...this.SUBRULE2(this.signature),
        body: this.SUBRULE1(this.changes),
      })),
      this.keyword("scenario", () => ({
        kind: "scenario",
        name: this.SUBRULE4(this.identifier),
        parents: this.after(6, k.extends, () => this.separated(1, () => this.SUBRULE(this.path))) ?? [],
        body: this.SUBRULE2(this.changes),
      })),
      { GATE: () => this.at(t.Colon, 2), ALT: () => this.SUBRULE2(this.column, { ARGS: [false] }) },
      { ALT: () => this.SUBRULE(this.equation) },
    ];
    return this.OR({ ERR_MSG: "a statement", DEF: this.alternatives });
  });

  /** A name, alone or inside a transform such as `logit(...)`. */
  private left = this.RULE("left", (): Expression => {
    if (!this.RECORDING_PHASE && !this.at(t.Name)) this.CONSUME(t.Name);
    return this.SUBRULE(this.postfix);
  });

  private definition = this.RULE("definition", (): syntax.Definition => {
    const left = this.SUBRULE(this.left);
    const over = this.OPTION(() => this.SUBRULE(this.over));
    this.CONSUME(t.Equals);
    return { left, over, value: this.value(1) };
  });

  private equation = this.RULE("equation", (): Body => {
    const left = this.SUBRULE(this.left);
    const declared = this.OPTION(() => this.SUBRULE(this.over));
    const sign = this.OR([{ ALT: () => this.CONSUME(t.Equals) }, { ALT: () => this.CONSUME(t.Tilde) }]);
    const value = this.value(1);
    const draw = sign.tokenType === t.Tilde;
    const over = this.OPTION2({ GATE: () => draw && !declared, DEF: () => this.SUBRULE2(this.over) }) ?? declared;
    return { kind: draw ? "draw" : "equation", left, over, value };
  });

  private output = this.RULE("output", (): Body => {
    const left = this.SUBRULE(this.left);
    const over = this.OPTION(() => this.SUBRULE(this.over));
    const value = this.after(1, t.Equals, () => this.value(1));
    const unit = this.after(2, k.in, () => this.SUBRULE(this.unit));
    return { kind: "output", left, over, value, unit, where: this.OPTION3(() => this.SUBRULE(this.where)) };
  });

  private check = this.RULE("check", (): Body => {
    const name = this.SUBRULE(this.quoted);
    this.CONSUME(t.Colon);
    return { kind: "check", name, condition: this.value(1) };
  });

  private signature = this.RULE("signature", (): Omit<syntax.Template, "body"> => {
    const name = this.SUBRULE(this.identifier);
    const parameter = (): Parameter => ({
      name: this.SUBRULE2(this.identifier),
      default: this.after(2, t.Equals, () => this.value(1)),
    });
    const parameters = this.after(1, t.OpenRound, () => {
      const list = this.OPTION3(() => this.separated(1, parameter));
      this.CONSUME(t.CloseRound);
      return list;
    });
    return { name, parameters: parameters ?? [] };
  });

  private function = this.RULE("function", (): Body => {
    const signature = this.SUBRULE(this.signature);
    const body = this.OR<Statement[]>([
      { ALT: () => this.SUBRULE(this.equations) },
      {
        ALT: () => {
          this.CONSUME(t.Equals);
          const value = this.value(1);
          return [{ kind: "return", value, span: value.span }];
        },
      },
    ]);
    return { kind: "fn", ...signature, body };
  });

  private table = this.RULE("table", (rows: boolean): Body => {
    const name = this.SUBRULE(this.identifier);
    return { kind: "table", rows, name, files: this.SUBRULE(this.files), body: this.SUBRULE(this.equations) };
  });

  private files = this.RULE("files", (): DataFile[] => {
    const options = (): Argument[] => {
      this.CONSUME(t.OpenRound);
      const list = this.SUBRULE(this.options);
      this.CONSUME(t.CloseRound);
      return list;
    };
    this.CONSUME(k.from);
    return this.separated(1, () => ({ path: this.value(1), options: this.after(1, k.with, options) ?? [] }));
  });

  private options = this.RULE("options", (): Argument[] =>
    this.separated(1, () => {
      const name = this.SUBRULE(this.identifier);
      this.CONSUME(t.Colon);
      return { name, value: this.value(1) };
    }),
  );

  private column = this.RULE("column", (key: boolean): Body => {
    const name = this.SUBRULE(this.identifier);
    const type = this.after(1, t.Colon, () => this.SUBRULE(this.unit));
    const clauses: syntax.ColumnClauses = {};
    const clause = <Field extends keyof syntax.ColumnClauses>(
      word: t.Keyword,
      field: Field,
      rest: () => syntax.ColumnClauses[Field],
    ): { ALT: () => void } => ({
      ALT: () => {
        const token = this.CONSUME(k[word]);
        if (field in clauses) throw new DuressError(messages.repeatedClause(this.spanOf(token), word));
        clauses[field] = rest();
      },
    });
    this.MANY(() =>
      this.OR([
        clause("from", "header", () => this.value(1)),
        clause("across", "across", () => true),
        clause("recode", "recode", () => this.SUBRULE(this.recode)),
        clause("where", "filters", () => this.SUBRULE(this.filters)),
        clause("default", "default", () => this.value(2)),
      ]),
    );
    return { kind: "column", key, name, type, ...clauses };
  });

  private recode = this.RULE("recode", (): [string, string][] => {
    this.CONSUME(t.OpenSquare);
    const pairs = this.separated(1, (): [string, string] => {
      const old = this.SUBRULE(this.quoted);
      this.CONSUME(t.Colon);
      return [old.text, this.SUBRULE2(this.quoted).text];
    });
    this.CONSUME(t.CloseSquare);
    return pairs;
  });

  private filters = this.RULE("filters", (): Filter[] => {
    const filters: Filter[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: k.and, DEF: () => filters.push(this.SUBRULE(this.filter)) });
    return filters;
  });

  private filter = this.RULE("filter", (): Filter => {
    const first = this.LA(1);
    const header = this.OR([{ ALT: () => this.SUBRULE(this.quoted) }, { ALT: () => this.SUBRULE(this.identifier) }]);
    const test = this.OR2([
      { ALT: () => this.CONSUME(t.Comparison).image },
      { ALT: () => this.CONSUME(k.in).image },
      { ALT: () => `${this.CONSUME(k.not).image} ${this.CONSUME2(k.in).image}` },
    ]) as Filter["test"];
    const SUM = 5;
    return { header, test, value: this.SUBRULE(this.expression, { ARGS: [SUM] }), span: this.since(first) };
  });

  /** A statement in a shock or a scenario. */
  private change: () => Body = this.RULE("change", (): Body =>
    this.OR({
      ERR_MSG: "a change",
      DEF: [
        this.keyword("apply", () => ({ kind: "apply", shock: this.SUBRULE1(this.left) })),
        this.keyword("check", () => this.SUBRULE(this.check)),
        {
          ALT: () => {
            const left = this.SUBRULE2(this.left);
            return this.OR2<Body>([
              { ALT: () => ({ kind: "change", left, ...this.SUBRULE(this.assignment) }) },
              { ALT: () => ({ kind: "swap", table: left, files: this.SUBRULE(this.files) }) },
            ]);
          },
        },
      ],
    }),
  );

  private assignment = this.RULE("assignment", (): Omit<Body<"change">, "kind" | "left"> => {
    const operator = this.CONSUME(t.Assignment).image as syntax.Assignment;
    const value = this.value(1);
    const early = this.OPTION(() => this.SUBRULE(this.where));
    const during = this.after(1, k.during, () => this.SUBRULE(this.window));
    const where = this.OPTION2({ GATE: () => !early, DEF: () => this.SUBRULE2(this.where) }) ?? early;
    return { operator, value, during, where };
  });

  private window = this.RULE("window", (): syntax.Window => {
    const start = this.LA(1);
    const bound = (index: number): Expression | undefined =>
      this.option(index, { GATE: () => !this.at(k.where), DEF: () => this.value(index) });
    const first = this.RECORDING_PHASE || this.at(t.Range) ? bound(1) : this.value(1);
    const range = this.after(3, t.Range, () => ({ last: bound(2) }));
    return { first, last: range ? range.last : first, span: this.since(start) };
  });
}
