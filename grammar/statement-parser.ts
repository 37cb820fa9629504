// The grammar of a file's statements. Which of them may stand in which block is for the compiler to say.

import { EOF } from "chevrotain";
import type { Body } from "./block-parser.js";
import { ChangeParser } from "./change-parser.js";
import type * as syntax from "./syntax.js";
import type { Parameter, Statement } from "./syntax.js";
import * as t from "./tokens.js";

const k = t.keywords;

export class StatementParser extends ChangeParser {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  file = this.RULE("file", (): Statement[] => this.statements(this.statement, EOF));

  private equations = this.RULE("equations", (): Statement[] => this.block(this.statement));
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
      this.keyword("init", () =>
        this.OR1<Body>([
          {
            GATE: () => this.at(t.Name, 2) && !this.at(k.over, 2),
            ALT: () => this.CONSUME(k.from) && { kind: "history", table: this.SUBRULE1(this.path), tracks: false },
          },
          { ALT: () => ({ kind: "init", ...this.SUBRULE2(this.definition) }) },
        ]),
      ),
      this.keyword("track", () => ({ kind: "history", table: this.SUBRULE2(this.path), tracks: true })),
      this.keyword("terminal", () => ({ kind: "terminal", ...this.SUBRULE3(this.definition) })),
      this.keyword("start", () => ({ kind: "start", ...this.SUBRULE4(this.definition) })),
      this.keyword("minimise", () => ({ kind: "condition", goal: "minimise", value: this.value(9) })),
      this.keyword("maximise", () => ({ kind: "condition", goal: "maximise", value: this.value(10) })),
      this.keyword("estimate", () => this.SUBRULE(this.estimate)),
      this.keyword("coef", () => ({
        kind: "coef",
        coefficients: this.separated(2, () => this.SUBRULE(this.coefficient)),
      })),
      this.keyword("output", () => this.SUBRULE(this.output)),
      this.keyword("check", () => this.SUBRULE(this.check)),
      this.keyword("return", () => ({ kind: "return", value: this.value(8) })),
      this.keyword("solve", () => this.SUBRULE(this.solve)),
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

  private unknown = this.RULE("unknown", (): syntax.Unknown => ({
    name: this.SUBRULE(this.identifier),
    over: this.OPTION3(() => this.SUBRULE(this.over)),
    ...this.after(4, k.in, () => {
      const low = this.value(1);
      this.CONSUME(t.Range);
      return { low, high: this.OPTION5({ GATE: () => !this.at(k.where), DEF: () => this.value(2) }) };
    }),
  }));

  private coefficient = this.RULE("coefficient", (): syntax.Coefficient => ({
    ...this.SUBRULE(this.unknown),
    value: this.after(1, t.Equals, () => this.value(1)),
    where: this.OPTION2(() => this.SUBRULE(this.where)),
  }));

  private estimate = this.RULE("estimate", (): Body => {
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(k.by);
    const first = this.LA(1);
    // `2sls` is a number and a name.
    const digits = this.OPTION(() => this.CONSUME(t.NumberLiteral).image) ?? "";
    const method = { text: digits + this.SUBRULE2(this.identifier).text, span: this.since(first) };
    return { kind: "estimate", name, method, ...this.SUBRULE(this.timing), body: this.SUBRULE(this.equations) };
  });

  private solve = this.RULE("solve", (): Body => {
    const unknowns = this.after(1, k.for, () => this.separated(6, () => this.SUBRULE(this.unknown)));
    const iterates =
      !unknowns || this.RECORDING_PHASE ? this.after(2, k.by, () => this.CONSUME(k.iteration)) : undefined;
    const body = this.subrule(1, unknowns ? this.conditions : this.equations);
    return { kind: "solve", unknowns: unknowns ?? [], iterates: iterates !== undefined, body };
  });

  private conditions = this.RULE("conditions", (): Statement[] => this.block(this.conditionOrStatement));

  /** In `solve for`, a line that has `==` before any `=` is an equation for the unknowns. */
  private conditionOrStatement = this.RULE("conditionOrStatement", (): Body => {
    let [ahead, depth] = [1, 0];
    const ends = [t.Assignment, t.Tilde, t.Colon, t.Newline, t.OpenBrace, t.CloseBrace];
    for (; !this.RECORDING_PHASE && !this.at(EOF, ahead); ahead++) {
      if (depth === 0 && (this.LA(ahead).image === "==" || ends.some((type) => this.at(type, ahead)))) break;
      depth += Number("([".includes(this.LA(ahead).image)) - Number(")]".includes(this.LA(ahead).image));
    }
    const isCondition = this.LA(ahead).image === "==" && !this.at(k.minimise) && !this.at(k.maximise);
    return isCondition ? { kind: "condition", value: this.value(1) } : this.SUBRULE(this.statement);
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
    const where = this.OPTION3(() => this.SUBRULE(this.where));
    const options = this.after(4, k.with, () => this.SUBRULE(this.options));
    return { kind: "output", left, over, value, unit, where, options };
  });

  private signature = this.RULE("signature", (): Omit<syntax.Template, "body"> => {
    const name = this.SUBRULE(this.identifier);
    const parameter = (): Parameter => ({
      name: this.SUBRULE2(this.identifier),
      type: this.after(4, t.Colon, () => this.SUBRULE(this.path)),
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
}
