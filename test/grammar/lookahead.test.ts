// The parser skips Chevrotain's validation to start sooner, so what its lookahead relies on is checked here.

import { Alternation, GAstVisitor, getLookaheadPaths } from "chevrotain";
import { expect, test } from "vitest";
import { lookaheadStrategy } from "../../grammar/lookahead.js";
import { StatementParser } from "../../grammar/statement-parser.js";
import { allTokens } from "../../grammar/tokens.js";

const rules = Object.values(new StatementParser().getGAstProductions());

test("no rule is left-recursive, and no repetition can be empty", () => {
  const faults = lookaheadStrategy.validate({ rules, tokenTypes: allTokens, grammarName: "Duress" });
  // Gates tell apart the alternatives that start alike.
  expect(faults.map(({ message }) => message).filter((message) => !message.startsWith("Ambiguous"))).toEqual([]);
});

test("every alternative starts with a token", () => {
  const lengths = new Set<number>();
  for (const rule of rules) {
    class Choices extends GAstVisitor {
      override visitAlternation({ idx: occurrence }: Alternation) {
        for (const path of getLookaheadPaths({ occurrence, rule, prodType: "Alternation", maxLookahead: 1 }).flat())
          lengths.add(path.length);
      }
    }
    rule.accept(new Choices());
  }
  expect([...lengths]).toEqual([1]);
});
