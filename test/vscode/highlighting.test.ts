// Both grammars in their real engines: Monaco's Monarch, and VS Code's TextMate on Oniguruma.

import { readdirSync, readFileSync } from "node:fs";
import { compile } from "monaco-editor/editor/standalone/common/monarch/monarchCompile.js";
import { MonarchTokenizer } from "monaco-editor/editor/standalone/common/monarch/monarchLexer.js";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { monarchLanguage, textMateGrammar } from "../../editor/highlighting.js";
import { tokenize } from "../../grammar/lexer.js";
import * as t from "../../grammar/tokens.js";
import { ROOT } from "../support.js";

await oniguruma.loadWASM(readFileSync(`${ROOT}node_modules/vscode-oniguruma/release/onig.wasm`));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => structuredClone(textMateGrammar),
}).loadGrammar("source.duress");
const settings = { getValue: () => 20_000, onDidChangeConfiguration: () => ({ dispose() {} }) };
const monarch = new MonarchTokenizer({}, {}, "duress", compile("duress", monarchLanguage), settings);

const KINDS = { "keyword.operator": "", keyword: "k", comment: "c", string: "s", number: "n", constant: "n" };
const kindOf = (name) => Object.entries(KINDS).find(([start]) => name.startsWith(start))?.[1] || ".";
const painted = (line, tokens) =>
  line.replace(/[^]/g, (sign, at) => (sign === " " ? " " : kindOf(tokens.findLast(([start]) => start <= at)[1])));

/** Each gives a letter for each character's kind. */
const ENGINES = {
  Monarch: (line) =>
    painted(
      line,
      monarch.tokenize(line, true, monarch.getInitialState()).tokens.map(({ offset, type }) => [offset, type]),
    ),
  TextMate: (line) =>
    painted(
      line,
      grammar.tokenizeLine(line, null).tokens.map(({ startIndex, scopes }) => [startIndex, scopes.at(-1)]),
    ),
};

test.each([
  "«time» 2026Q1..2027Q4",
  "time = from + to * data",
  "data[t-1] = ramp(time, from, to)",
  "start «over» grade = 1",
  "«output» data «in» mEUR «where» from > 0",
  '«data» data «from» "from.csv" «with» (sheet: "in") {',
  '  «key» t «across» «recode» ["a": "b"]',
  "  key: number «default» 0",
  "x = sum(from «over» from «by» by «where» «not» in)",
  "«simulate» 1_000 «paths» «seed» 1",
  "«scenario» b «extends» a { «apply» jobs(5 EUR) }",
  "  rate += 5% «during» 2026.. «announced» 2025",
  "«solve» «for» x «in» 0..1 {",
  "«solve» «by» «iteration» {",
  "«init» «from» history",
  "«init» from = 1",
  "  «noise» «off»",
  '«import» "./a.dur" «as» model',
  "«output» a = model.unit / x@stress.time «in» %",
  "  time «and» iffy «or» «true»",
  "  «return» -x",
  "été = inñ # if then",
])("keywords: %s", (marked) => {
  const line = marked.replace(/[«»]/g, "");
  for (const [name, paint] of Object.entries(ENGINES)) {
    const kinds = paint(line);
    const found = line.replace(/[^\s(]+|\(/g, (word, at) =>
      /^k+$/.test(kinds.slice(at, at + word.length)) ? `«${word}»` : word,
    );
    expect(found, name).toBe(marked);
  }
});

test("on the library and the examples the engines agree, and literals and comments are the lexer's", () => {
  const paths = ["stdlib", "examples"].flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true }).flatMap((name) =>
      name.endsWith(".dur") ? `${ROOT}${folder}/${name}` : [],
    ),
  );
  const lines = new Set(paths.flatMap((path) => readFileSync(path, "utf8").split("\n")));
  expect(lines.size).toBeGreaterThan(1000);
  const literals = new Map([
    [t.Comment, "c"],
    [t.TextLiteral, "s"],
    [t.NumberLiteral, "n"],
    [t.PeriodLiteral, "n"],
    [t.Word, "."],
  ]);
  for (const line of lines) {
    const kinds = ENGINES.Monarch(line);
    expect(ENGINES.TextMate(line), line).toBe(kinds);
    const { tokens, comments } = tokenize(line);
    for (const { tokenType, startOffset, image } of [...tokens, ...comments].filter((one) =>
      literals.has(one.tokenType),
    ))
      expect(kinds.slice(startOffset, startOffset + image.length), line).toBe(
        image.replace(/[^ ]/g, literals.get(tokenType)),
      );
  }
});
