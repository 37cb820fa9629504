// The grammar inside `data` and `portfolio`: files, options, columns and filters.

import { DuressError } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/syntax.js";
import { BlockParser, type Body } from "./block-parser.js";
import type * as syntax from "./syntax.js";
import type { Argument, DataFile, Filter } from "./syntax.js";
import * as t from "./tokens.js";

const k = t.keywords;

export class TableParser extends BlockParser {
  protected files = this.RULE("files", (): DataFile[] => {
    const options = (): Argument[] => {
      this.CONSUME(t.OpenRound);
      const list = this.SUBRULE(this.options);
      this.CONSUME(t.CloseRound);
      return list;
    };
    this.CONSUME(k.from);
    return this.separated(1, () => ({ path: this.value(1), options: this.after(1, k.with, options) ?? [] }));
  });

  protected options = this.RULE("options", (): Argument[] =>
    this.separated(1, () => {
      const name = this.SUBRULE(this.identifier);
      this.CONSUME(t.Colon);
      return { name, value: this.value(1) };
    }),
  );

  protected column = this.RULE("column", (key: boolean): Body => {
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

  protected filters = this.RULE("filters", (): Filter[] => {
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
}
