// How the parser chooses its way: by the next token alone, from a table that Chevrotain's analysis fills when the choice
// is first met. A program uses a small part of the grammar, and only the gates of the alternatives that fit are asked.

import {
  getLookaheadPaths,
  LLkLookaheadStrategy,
  type BaseParser,
  type ILookaheadStrategy,
  type IOrAlt,
  type IToken,
} from "chevrotain";

type Choice = Parameters<typeof getLookaheadPaths>[0];

/** By the index of a token's type, the alternatives that can start with it. */
function alternativesByToken(choice: Choice): (number[] | undefined)[] {
  const table: number[][] = [];
  getLookaheadPaths(choice).forEach((paths, alternative) => {
    for (const type of paths.flat())
      for (const index of [type.tokenTypeIdx!, ...type.categoryMatches!]) (table[index] ??= []).push(alternative);
  });
  return table;
}

const nextType = (parser: BaseParser): number => (parser as unknown as { LA(ahead: 1): IToken }).LA(1).tokenTypeIdx;

/** No alternative of an `OR` may be empty. */
export const lookaheadStrategy: ILookaheadStrategy = {
  validate: (grammar) => new LLkLookaheadStrategy({ maxLookahead: 1 }).validate(grammar),

  buildLookaheadForAlternation({ prodOccurrence: occurrence, rule }) {
    let table: (number[] | undefined)[];
    return function (this: BaseParser, alternatives?: IOrAlt<unknown>[]) {
      table ??= alternativesByToken({ occurrence, rule, prodType: "Alternation", maxLookahead: 1 });
      const fitting = table[nextType(this)];
      if (!fitting) return undefined;
      for (let at = 0; at < fitting.length; at++)
        if (alternatives![fitting[at]].GATE?.call(this) !== false) return fitting[at];
      return undefined;
    };
  },

  buildLookaheadForOptional({ prodOccurrence: occurrence, rule, prodType }) {
    let table: (number[] | undefined)[];
    return function (this: BaseParser) {
      table ??= alternativesByToken({ occurrence, rule, prodType, maxLookahead: 1 });
      // The first alternative is the optional part, and the second what follows it.
      return table[nextType(this)]?.[0] === 0;
    };
  },
};
