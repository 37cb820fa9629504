// The grammar inside `shock` and `scenario`.

import { DuressError } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import type { Body } from "./block-parser.js";
import type { Assignment, Expression, Statement, Timing, Window } from "./syntax.js";
import { TableParser } from "./table-parser.js";
import * as t from "./tokens.js";

const k = t.keywords;

export class ChangeParser extends TableParser {
  protected changes = this.RULE("changes", (): Statement[] => this.block(this.change));

  protected check = this.RULE("check", (): Body => {
    const name = this.SUBRULE(this.quoted);
    this.CONSUME(t.Colon);
    return { kind: "check", name, condition: this.value(1), where: this.OPTION(() => this.SUBRULE(this.where)) };
  });

  private change: () => Body = this.RULE("change", (): Body =>
    this.OR({
      ERR_MSG: "a change",
      DEF: [
        this.keyword("apply", () => ({
          kind: "apply",
          shock: this.SUBRULE1(this.left),
          announced: this.after(1, k.announced, () => this.value(1)),
        })),
        this.keyword("check", () => this.SUBRULE(this.check)),
        this.keyword("target", () => this.SUBRULE(this.target)),
        this.keyword("noise", () => this.CONSUME(k.off) && { kind: "quiet" }),
        this.keyword("reestimate", () => ({
          kind: "reestimate",
          fit: this.SUBRULE2(this.path),
          ...this.SUBRULE2(this.timing),
        })),
        this.keyword("given", () => {
          const left = this.SUBRULE3(this.left);
          this.CONSUME(t.Equals);
          return {
            kind: "change",
            given: true,
            left,
            operator: "=",
            value: this.value(5),
            ...this.SUBRULE3(this.timing),
          };
        }),
        this.keyword("bootstrap", () => {
          const names = this.OPTION2({
            GATE: () => !this.at(k.from),
            DEF: () => this.separated(1, () => this.SUBRULE(this.path)),
          });
          this.CONSUME(k.from);
          const first = this.value(2);
          this.CONSUME(t.Range);
          return { kind: "bootstrap", names: names ?? [], first, last: this.value(3) };
        }),
        {
          ALT: () => {
            const left = this.SUBRULE2(this.left);
            const assignment = (): Body => {
              const operator = this.CONSUME(t.Assignment).image as Assignment;
              return { kind: "change", left, operator, value: this.value(4), ...this.SUBRULE(this.timing) };
            };
            return this.OR2<Body>([
              { ALT: assignment },
              { ALT: () => ({ kind: "swap", table: left, files: this.SUBRULE(this.files) }) },
            ]);
          },
        },
      ],
    }),
  );

  private target = this.RULE("target", (): Body => {
    const goals = this.separated(1, (): Expression => {
      const first = this.LA(1);
      const left = this.value(1);
      this.CONSUME(t.Equals);
      return { kind: "binary", operator: "==", left, right: this.value(2), span: this.since(first) };
    });
    this.CONSUME(k.using);
    return {
      kind: "target",
      goals,
      instruments: this.separated(2, () => this.SUBRULE(this.left)),
      ...this.SUBRULE(this.timing),
    };
  });

  protected timing = this.RULE("timing", (): Timing => {
    const timing: Timing = {};
    this.MANY(() => {
      const word = this.LA(1);
      if (word.image in timing) throw new DuressError(messages.repeatedClause(this.spanOf(word), word.image));
      this.OR<unknown>([
        { ALT: () => (timing.where = this.SUBRULE(this.where)) },
        { ALT: () => this.CONSUME(k.during) && (timing.during = this.SUBRULE(this.window)) },
        { ALT: () => this.CONSUME(k.announced) && (timing.announced = this.value(1)) },
      ]);
    });
    return timing;
  });

  private window = this.RULE("window", (): Window => {
    const start = this.LA(1);
    const bound = (index: number): Expression | undefined =>
      this.option(index, { GATE: () => !this.at(k.where) && !this.at(k.announced), DEF: () => this.value(index) });
    const first = this.RECORDING_PHASE || this.at(t.Range) ? bound(1) : this.value(1);
    const range = this.after(3, t.Range, () => ({ last: bound(2) }));
    return { first, last: range ? range.last : first, span: this.since(start) };
  });
}
