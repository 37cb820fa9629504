// Generates programs that parse, with comments and line ends scattered wherever they are allowed.

import seedrandom from "seedrandom";

/** Words are apart by spaces, and `;` ends a statement. A capital stands for a rule, and `~` joins what must touch. */
const RULES: Record<string, string[]> = {
  NAME: ["a", "pd", "t", "from", "größe", "unemployment_rate", "a_name_that_is_long_enough_to_fill_much_of_a_line"],
  PLAIN: ["x", "y", "loss_given_default", "another_name_that_takes_a_good_deal_of_room"],
  PATH: ["NAME", "NAME", "NAME . PLAIN"],
  TEXT: ['"a"', '"#_is_no_comment"', '"a\\"b"', '"text_that_is_long_and_cannot_be_broken_anywhere"'],
  NUMBER: ["1", "1_000", ".5", "1E-3", "0.30", "5 %", "2~pp", "100 EUR~/~tonne", "3 m~^~2", "0.1036498839384806"],
  SIGN: ["+", "+", "-", "*", "*", "/", "^"],
  ATOM: ["PATH", "NUMBER", "PATH", "TEXT", "2026Q1", "true", "( E )", "PATH ( ARGS )", "PATH [ INDICES ]", "LIST"],
  TERM: ["ATOM", "ATOM", "ATOM", "- ATOM", "PATH @ PATH", "( E ) [ t - 1 ]", "PLAIN ( )", "PLAIN ( E CLAUSES )"],
  SUM: ["TERM", "TERM", "TERM SIGN SUM", "TERM SIGN TERM SIGN SUM"],
  TEST: ["SUM", "SUM", "SUM", "SUM <= SUM", "not SUM == SUM"],
  E: ["TEST", "TEST", "TEST", "TEST and E", "TEST or E", "if E then E else E"],
  ARGS: ["E", "E ,", "E , ARGS", "NAME : E , ARGS"],
  INDICES: ["t - 1", "PLAIN~+~2", "E", "PATH = E", "E , INDICES"],
  LIST: ["[ NUMBERS ]", "[ ITEMS ]", "[ [ NUMBERS ] , [ NUMBERS ] ]"],
  NUMBERS: ["NUMBER", "NUMBER ,", "NUMBER , - NUMBER , NUMBERS", "NUMBER , NUMBER , NUMBER , NUMBER , NUMBERS"],
  ITEMS: ["E", "E , ITEMS"],
  OVER: ["over PLAIN", "over ( PLAIN , PATH )"],
  CLAUSES: ["OVER", "by PATH", "OVER where E", "OVER , ARGS"],
  LEFT: ["PLAIN", "PLAIN", "logit ( PLAIN )", "PLAIN [ TEXT ]"],
  UNIT: ["%", "mEUR", "EUR / ( tonne * m ^ - 2 )"],
  FILES: ["TEXT", "PLAIN + TEXT with ( sheet : TEXT , flags : true )", "TEXT , FILES"],
  FILTERS: ["TEXT == SUM", "PLAIN not in LIST and FILTERS"],
  SIGNATURE: ["PLAIN", "PLAIN ( )", "PLAIN ( PLAIN , NAME = E )", "PLAIN ( PLAIN , PLAIN , PLAIN , PLAIN , )"],
  COEFS: [
    "PLAIN",
    "PLAIN = NUMBER",
    "PLAIN OVER where E , COEFS",
    "PLAIN in 0 .. , COEFS",
    "PLAIN in - 1 .. 1 , COEFS",
    "PLAIN = 1 , COEFS",
  ],
  TIMING: ["", "during 2026 ..", "during .. 2027 where E", "during SUM .. SUM announced 2026"],
  // prettier-ignore
  STATEMENT: [
    "LEFT = E", "LEFT = E", "LEFT OVER = E", "PLAIN ∼ PLAIN ( ARGS ) OVER", "param PLAIN OVER = LIST", "init LEFT = E",
    "import TEXT as PLAIN", "time 2026Q1 .. 2027Q4", "simulate 1_000 paths seed 1", "unit PLAIN = NUMBER", "dim PLAIN",
    "dim PLAIN = 1 .. .5", "data PLAIN from FILES { STATEMENTS }", "key PLAIN from TEXT",
    "with sheet : TEXT , flags : E",
    "PLAIN : UNIT across recode [ TEXT : TEXT , TEXT : TEXT ] where FILTERS default E", "where FILTERS", "track PATH",
    "output PLAIN", "output PLAIN = E in UNIT where E", "check TEXT : E", "fn SIGNATURE = E", "coef COEFS",
    "fn SIGNATURE { STATEMENTS return PLAIN + SUM }", "fn PLAIN { return ( E ) }", "model SIGNATURE { STATEMENTS }",
    "solve by iteration { STATEMENTS }",
    "solve for PLAIN in 0 .. 1 , PLAIN OVER { PLAIN + SUM == SUM ; minimise PLAIN * SUM ; }",
    "estimate PLAIN by 2~sls TIMING { STATEMENTS }", "shock SIGNATURE { CHANGES }",
    "scenario PLAIN extends PATH , PATH { CHANGES }",
  ],
  STATEMENTS: ["", "STATEMENT ;", "STATEMENT ; STATEMENTS"],
  // prettier-ignore
  CHANGE: [
    "LEFT += E TIMING", "given LEFT = E TIMING", "apply PLAIN ( ARGS )", "noise off", "PLAIN from FILES",
    "check TEXT : E",
    "target PLAIN = SUM , PLAIN = SUM using PLAIN , PLAIN TIMING", "bootstrap PLAIN , PLAIN from 2000 .. 2020",
    "reestimate PLAIN TIMING",
  ],
  CHANGES: ["", "CHANGE", "CHANGE ; CHANGES"],
};
const DEEPEST = 14;

// The rules of continuation as the manual states them, written apart from the lexer's.
const OPENS = /^([-+*/^]|[<=]=|and|or|then|else)$/;
const HANGS = /^([-+*/^=~,:]|[<=+]=|and|or|then|else|if|not)$/;
const isName = (word = "") => /^\p{L}[\p{L}_]*$/u.test(word) && !/^(if|then|else|and|or|not|true)$/.test(word);

/** `mess` is the share of the allowed places that get a line end or a comment. */
export function generate(seed: number, mess: number): { text: string; comments: string[] } {
  const random = seedrandom(String(seed));
  const pick = <T>(choices: T[]): T => choices[Math.floor(random() * choices.length)];
  const expand = (word: string, depth: number): string[] => {
    if (word.includes("~"))
      return [
        word
          .split("~")
          .flatMap((part) => expand(part, depth))
          .join(""),
      ];
    if (!RULES[word]) return word ? [word.replace("∼", "~")] : [];
    const choice = random() * DEEPEST < depth - 4 ? RULES[word][0] : pick(RULES[word]);
    return choice.split(" ").flatMap((next) => expand(next, depth + 1));
  };
  const words = [1, 2, 3].flatMap(() => [...expand("STATEMENT", 0), ";"]);

  const comments: string[] = [];
  const lineEnd = (): string =>
    pick(["\n", "\n", "\n\n\n", " #\n", "\n#\n", " #\n  #\n", "\n\n#\n\n", "\n#\n\n#\n"]).replace(/#/g, () => {
      comments.push(`# note ${comments.length}`);
      return comments.at(-1)!;
    });
  let [text, depth] = [random() < 0.5 ? lineEnd() : "", 0];
  for (const [at, word] of words.entries()) {
    if (word === "(" || word === "[") depth++;
    if (word === ")" || word === "]") depth--;
    const [next = "", second, third] = words.slice(at + 1);
    const startsEquation = isName(next) && (second === "=" || (isName(second) && third === "="));
    const allowed =
      depth > 0 || word === "{" || next === "}" || OPENS.test(next) || (HANGS.test(word) && !startsEquation);
    text += word === ";" ? lineEnd() : word + (allowed && random() < mess ? lineEnd() : pick([" ", " ", "  ", "\t"]));
  }
  return { text, comments };
}
