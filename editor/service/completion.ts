// Completion: decides from the tokens before the cursor what can stand there.

import { METHODS } from "../../compiler/functions.js";
import type { Dimension } from "../../compiler/model.js";
import { dimensionIn } from "../../compiler/resolve/scope.js";
import { READ_OPTIONS } from "../../grammar/read-options.js";
import { CHART_KINDS, OUTPUT_OPTIONS } from "../../grammar/output-options.js";
import * as t from "../../grammar/tokens.js";
import { DISTRIBUTIONS, FUNCTIONS } from "./built-ins.js";
import { blockKind, isName, type Cursor } from "./cursor.js";
import { typeOf } from "./meanings.js";
import type { Offers } from "./offers.js";
import type { Completion } from "./protocol.js";
import { calledBy, parameterName } from "./signature.js";
import { SNIPPETS } from "./snippets.js";

/** A new name follows these, which nothing can complete. */
const DECLARING = ["dim", "unit", "fn", "model", "shock", "scenario", "data", "portfolio", "estimate", "coef"];
/** At the start of a statement a value follows these. */
const LEADING = [
  ..."init terminal start output return minimise maximise target given track".split(" "),
  "time",
  "simulate",
  "param",
  "reestimate",
  "bootstrap",
  "apply",
  "key",
];
const CHANGE_CLAUSES = ["during", "where", "announced", "from"];
const CLAUSES: Readonly<Record<string, readonly string[]>> = {
  import: ["as"],
  simulate: ["paths", "seed"],
  data: ["from", "with"],
  portfolio: ["from", "with"],
  scenario: ["extends"],
  estimate: ["by", "during", "where"],
  output: ["in", "where", "with", "over"],
  target: ["using", "during"],
};

/** The place as patterns see it: the words before the cursor, without the `a.b.` of a name that is being typed. */
interface Place {
  readonly words: readonly string[];
  readonly last?: string;
  readonly isMember: boolean;
  readonly block: keyof typeof SNIPPETS;
  /** In a line of a table that declares a column, filters rows or sets options. */
  readonly readsData: boolean;
}

function placeOf({ before, headers }: Cursor): Place {
  let end = before.length;
  while (before[end - 1]?.image === "." && isName(before[end - 2])) end -= 2;
  const words = before.slice(0, end).map(({ image }) => image);
  const header = headers.at(-1);
  const block = header?.[0]?.image === "solve" ? "solve" : (blockKind(header) ?? "file");
  const readsData = block === "table" && (words[1] === ":" || ["key", "where", "with"].includes(words[0]));
  return { words, last: words.at(-1), isMember: before.at(-1)?.image === ".", block, readsData };
}

/** The dimensions whose labels fit: in a subscript, after a comparison with a label, or in the list after `in`. */
function labelledBy(offers: Offers): readonly Dimension[] {
  const { before, brackets } = offers.cursor;
  const bracket = brackets.at(-1);
  const last = before.at(-1);
  const isSubscript = bracket && before[bracket.at].image === "[";
  const isListed = isSubscript && before[bracket.at - 1]?.tokenType === t.In;
  if (isListed || last?.tokenType === t.Comparison || (isSubscript && last?.image === "=")) {
    const end = isListed ? bracket.at - (before[bracket.at - 2]?.image === "not" ? 2 : 1) : before.length - 1;
    const [meaning] = offers.meaningsBefore(end, last!.image === "=" ? "dimension" : "value");
    const holds = meaning && typeOf(offers.analysis, meaning)?.holds;
    const dimension = holds?.kind === "label" ? holds.of : meaning && dimensionIn(meaning.entity);
    return dimension ? [dimension] : [];
  }
  if (!isSubscript || bracket.starts.at(-1) !== before.length) return [];
  const [meaning] = offers.meaningsBefore(bracket.at, "value");
  const declared = meaning?.entity.kind === "variable" ? meaning.entity.variable.over : [];
  return (meaning && typeOf(offers.analysis, meaning)?.dimensions) ?? declared;
}

/** Paths, headers, options and their values: what a file's surroundings supply. */
async function outside(
  offers: Offers,
  { words, last, block, readsData, isMember }: Place,
): Promise<Completion[] | undefined> {
  const [first] = words;
  const isCode = offers.cursor.within === "code";
  const values = (): Completion[] => (isCode ? offers.names(["value"]) : []);
  if (isMember) return undefined;
  if (first === "import" && words.length === 1) return [...(await offers.paths(true)), ...offers.libraries()];
  if (readsData && (last === "from" || last === "where" || last === "and")) return offers.headers();
  if (first === "output" && words.includes("with") && offers.cursor.brackets.length === 0) {
    if (last === ":" && words.at(-2) === "chart") return CHART_KINDS.map((kind) => offers.text(kind, "label"));
    if (isCode && (last === "with" || last === ","))
      return Object.entries(OUTPUT_OPTIONS).map(([name, text]) => offers.option(name, text));
  }
  const isChange = (block === "scenario" || block === "shock") && first !== "bootstrap";
  const namesFiles = (first === "data" || first === "portfolio" || isChange) && words.includes("from");
  const isBracketed = offers.cursor.brackets.length > 0;
  if (namesFiles && !isBracketed && (last === "from" || last === ","))
    return [...(await offers.paths(false)), ...values()];
  if (!words.includes("with") || !(namesFiles ? isBracketed : readsData)) return undefined;
  if (isCode && (last === "with" || last === "(" || last === ",")) {
    return Object.entries(READ_OPTIONS).map(([name, { documentation }]) => offers.option(name, documentation));
  }
  const option = last === ":" && Object.hasOwn(READ_OPTIONS, words.at(-2)!) ? READ_OPTIONS[words.at(-2)!] : undefined;
  return option && (option.choices?.map((choice) => offers.text(choice, "label")) ?? values());
}

function statementStart(offers: Offers, { block }: Place): Completion[] {
  const snippets = Object.entries(SNIPPETS[block]).map(([label, text]) =>
    offers.word(label, "snippet", {
      text,
      isSnippet: true,
      detail: text.replace(/\$\{\d:(.*?)\}|\$\d/g, "$1").replace(/\s+/g, " "),
    }),
  );
  if (block === "scenario" || block === "shock")
    return [...offers.names(["value", ({ entity }) => entity.kind !== "dimension"]), ...snippets];
  return block === "solve" ? [...snippets, ...offers.names(["value"])] : snippets;
}

/** Whether the token before the cursor completes a value, so that a clause or an operator comes next. */
function followsValue({ before }: Cursor, { words, last }: Place): boolean {
  const token = before[words.length - 1];
  if (words.length === 1 && LEADING.includes(last!)) return false;
  if (isName(token)) return !(t.CLAUSE_WORDS as readonly string[]).includes(last!);
  return [t.NumberLiteral, t.PeriodLiteral, t.TextLiteral, t.Percent, t.CloseRound, t.CloseSquare].includes(
    token.tokenType,
  );
}

function afterValue(offers: Offers, { words, block, readsData }: Place): Completion[] {
  const { before, brackets } = offers.cursor;
  const units = before[words.length - 1].tokenType === t.NumberLiteral ? offers.namesAndModules("unit") : [];
  const count = (word: string): number => words.filter((other) => other === word).length;
  const branch = count("if") > count("then") ? ["then"] : count("then") > count("else") ? ["else"] : [];
  let clauses = Object.hasOwn(CLAUSES, words[0]) ? CLAUSES[words[0]] : ["over"];
  if (brackets.length > 0) clauses = ["over", "by", "where"];
  else if (words[0] === "check") clauses = ["where"];
  else if (readsData) clauses = ["from", "across", "recode", "where", "default"];
  else if (block === "scenario" || (block === "shock" && words[0] !== "target"))
    clauses = words[0] === "target" ? clauses : CHANGE_CLAUSES;
  return [...units, ...offers.keywords(...branch, ...clauses, "and", "or")];
}

function value(offers: Offers, { isMember }: Place): Completion[] {
  const names = offers.names(["value"], ["function"]);
  if (isMember) return names;
  const { before, brackets } = offers.cursor;
  const bracket = brackets.at(-1);
  const called =
    bracket?.starts.at(-1) === before.length ? calledBy(offers.analysis, offers.cursor, bracket) : undefined;
  const named = (called?.parameters ?? [])
    .slice((bracket?.starts.length ?? 1) - 1)
    .map(parameterName)
    .filter(
      (name) => !before.some(({ image }, at) => at > bracket!.at && image === name && before[at + 1]?.image === ":"),
    )
    .map((name) => offers.word(`${name}:`, "parameter", { text: `${name}: ` }));
  const dimensions = labelledBy(offers);
  const labels = offers.labels(dimensions);
  const isAxis = ({ label }: Completion): boolean => dimensions.some(({ name }) => name === label);
  return [
    ...labels.filter(({ text }) => text.startsWith('"')),
    ...names.filter(isAxis),
    ...labels.filter(({ text }) => !text.startsWith('"')),
    ...offers.parameters().filter(({ label }) => !names.some((name) => name.label === label)),
    ...names.filter((name) => !isAxis(name)),
    ...named,
    ...offers
      .callables(FUNCTIONS)
      .filter(({ label }) => !names.some((name) => name.kind === "function" && name.label === label)),
    ...offers.keywords("if", "not", "true", "false", "pi"),
  ];
}

function inCode(offers: Offers, place: Place): Completion[] {
  const { words, last, isMember, readsData } = place;
  const { brackets } = offers.cursor;
  const [first] = words;
  const only = (word: string): boolean => words.length === 1 && first === word;
  const inList = (word: string): boolean =>
    last === word || ((last === "(" || last === ",") && words[(brackets.at(-1)?.at ?? 0) - 1] === word);
  const isUnit =
    (first === "output" && words.includes("in") && !words.includes("where") && !words.includes("with")) ||
    (first === "unit" && words[2] === "=");
  if (words.length === 0) return isMember ? offers.names(["value"]) : statementStart(offers, place);
  if (last === "." && words.at(-2) === ")") return offers.names(["value"]);
  if (last === "@") {
    const offered = [...offers.namesAndModules("scenario"), ...offers.namesAndModules("shock")];
    return offered.filter(({ label }, at) => offered.findIndex((other) => other.label === label) === at);
  }
  if (first === "scenario" && (last === "extends" || last === ",")) {
    return offers.namesAndModules("scenario", ({ name }) => isMember || name !== words[1]);
  }
  if (only("apply")) return offers.namesAndModules("shock");
  if (only("key") || inList("over")) return offers.dimensions();
  if (readsData && last === ":" && first !== "with") {
    const plain = isMember ? [] : offers.keywords("number", "text", "bool", "period");
    return [...plain, ...offers.namesAndModules("unit"), ...offers.dimensions()];
  }
  if (first === "estimate" && words.length === 3 && last === "by") return offers.keywords(...METHODS);
  if (last === "~") return offers.callables(DISTRIBUTIONS);
  if (isUnit && ["in", "=", "*", "/", "("].includes(last!)) return offers.namesAndModules("unit");
  const inSignature = ["fn", "model", "shock"].includes(first) && brackets.at(-1)?.at === 2;
  if (inSignature && last === ":") return offers.dimensions();
  const isParameter = inSignature && (last === "(" || last === ",");
  if (DECLARING.some(only) || (only("param") && !isMember) || last === "as" || isParameter) return [];
  if (["init", "terminal", "start", "output", "track", "reestimate"].some(only)) return offers.names(["value"]);
  if (!followsValue(offers.cursor, place)) return value(offers, place);
  return isMember ? offers.names(["unit"]) : afterValue(offers, place);
}

export async function completions(offers: Offers): Promise<Completion[]> {
  const { within } = offers.cursor;
  if (within === "comment" || within === "number") return [];
  const place = placeOf(offers.cursor);
  return (
    (await outside(offers, place)) ?? (within === "code" ? inCode(offers, place) : offers.labels(labelledBy(offers)))
  );
}
