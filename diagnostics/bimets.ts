// Messages about a bimets model that cannot be translated: D6xx.

import { describePlace, error, textOf, type Diagnostic, type Span } from "./diagnostic.js";
import { code, didYouMean, listed } from "./wording.js";

export const noOpening = (span: Span): Diagnostic =>
  error("D601", "a bimets model must open with a line `MODEL`", span, {
    help: "if the model is a string in an R script, save the lines from `MODEL` to `END` as a file",
  });

export const noEnd = (span: Span): Diagnostic =>
  error("D602", "the model stops here, with no line `END`", span, { help: "check that the file is complete" });

export const afterEnd = (span: Span): Diagnostic => error("D603", "only comments may follow `END`", span);

export const unknownKeyword = (span: Span, word: string, keywords: readonly string[]): Diagnostic =>
  error("D604", `no statement of a bimets model starts with ${code(word.slice(0, 40))}`, span, {
    help: didYouMean(word, keywords) ?? "a comment line starts with `$` or `COMMENT>`",
  });

export const autocorrelated = (keyword: Span): Diagnostic =>
  error("D605", "autocorrelated errors cannot be translated: Duress has no Cochrane-Orcutt estimator", keyword, {
    help: "write the equation as an `IDENTITY>` with bimets' estimates, or drop this line and add lags of its variables",
  });

export const misplaced = (keyword: Span, owner: "IDENTITY>" | "BEHAVIORAL>"): Diagnostic =>
  error("D606", `${code(textOf(keyword))} belongs under a line ${code(`${owner} name`)}`, keyword);

export const noEquation = (name: Span): Diagnostic => error("D607", `${code(textOf(name))} has no \`EQ>\``, name);

export const repeatedKeyword = (second: Span, first: Span): Diagnostic =>
  error(
    "D608",
    `an equation takes only one ${code(textOf(second))}`,
    [{ span: second }, { span: first, text: "the first" }],
    { help: "give each equation, or each branch of an identity, a line of its own that names its variable" },
  );

export function unexpected(found: Span, expected: string): Diagnostic {
  const text = textOf(found);
  const help = text === "$" || text === "#" ? "a comment needs a line of its own, which starts with `$`" : undefined;
  const instead = text === "" ? "the statement ends" : `found ${code(text.slice(0, 40))}`;
  return error("D609", `expected ${expected}, but ${instead}`, found, { help });
}

export const unknownFunction = (name: Span, functions: readonly string[]): Diagnostic =>
  error("D610", `bimets has no function ${code(textOf(name))}`, name, {
    help: didYouMean(textOf(name).toUpperCase(), functions) ?? `its functions are ${listed(functions)}`,
  });

export const tooManyArguments = (span: Span, name: string, takesPeriods: boolean): Diagnostic =>
  error("D611", `${code(name)} takes ${takesPeriods ? "a series and a number of periods" : "one argument"}`, span);

export const badPeriods = (span: Span, name: string, least: number): Diagnostic =>
  error("D612", `the periods of ${code(name)} must be a whole number from ${least} up`, span);

export const badLeftSide = (span: Span, name: string): Diagnostic =>
  error("D613", `the left side must be ${code(name)}, alone or inside one function`, span, {
    help: "the functions allowed there are LOG, EXP, TSDELTA, TSDELTAP and TSDELTALOG",
  });

export const overridden = (later: Span, earlier: Span): Diagnostic =>
  error(
    "D614",
    `${code(textOf(later))} is defined again with no \`IF>\`, so an earlier equation would never count`,
    [{ span: later }, { span: earlier, text: "the earlier one" }],
    { help: "remove one of them, or give this one an `IF>`" },
  );

export const noEquations = (span: Span): Diagnostic => error("D615", "this model has no equations", span);

const NEEDS = {
  exogenous: "no equation defines it",
  shifted: "it is read in other periods, which reach beyond the horizon",
  kept: "it keeps the database's value where none of its conditions holds",
  estimated: "a behavioural equation is estimated on its data",
  tracked: "tracking needs the data of every variable",
} as const;

export type Need = keyof typeof NEEDS;

export const noColumn = (name: Span, file: string, need: Need, candidates: Iterable<string>): Diagnostic =>
  error("D616", `${file} has no column for ${code(textOf(name))}`, name, {
    notes: [NEEDS[need]],
    help: didYouMean(textOf(name), candidates),
  });

export const ambiguousPi = (span: Span, file: string): Diagnostic =>
  error("D617", `\`pi\` is 3.14159... in a bimets model, but ${file} has a column of that name`, span, {
    help: "rename the column, and the variable too if the column is meant",
  });

/** `remarks` are what the reader found wrong with the file, which may be why it saw no periods. */
export const notADatabase = (file: string, remarks: readonly Diagnostic[]): Diagnostic =>
  error("D618", "a model's database needs a column of periods, with one row for each", undefined, {
    place: { file },
    notes: remarks.slice(0, 3).map(({ place, message }) => (place ? `${describePlace(place)}: ${message}` : message)),
    help: `\`duress import ${file}\` shows how the file is read`,
  });

export const otherFrequency = (file: string, data: string, horizon: string): Diagnostic =>
  error("D619", `the database is ${data}, but the horizon is ${horizon}`, undefined, { place: { file } });

export const noCoefficients = (name: Span): Diagnostic =>
  error("D620", `the behavioural equation of ${code(textOf(name))} has no \`COEFF>\``, name);

const COEFFICIENT_FAULTS = {
  repeated: "is listed twice",
  unused: "is not on the right side of the equation",
  nonlinear: "must multiply a term that has no coefficient in it",
  unknown: "is not a coefficient of this equation",
  distributed: "already has a `PDL>`",
  constant: "multiplies no series, so it has no lags",
} as const;

export const badCoefficient = (name: Span, fault: keyof typeof COEFFICIENT_FAULTS): Diagnostic =>
  error("D621", `${code(textOf(name))} ${COEFFICIENT_FAULTS[fault]}`, name);

export const badSample = (span: Span, periods: number): Diagnostic =>
  error("D622", "`TSRANGE` must give a year and period, and then a later year and period", span, {
    notes: [`a year has four digits, and ${periods === 1 ? "only the period 1" : `the periods 1 to ${periods}`}`],
  });

export const badRestriction = (span: Span): Diagnostic =>
  error("D623", "a restriction must be linear in the coefficients", span, {
    help: "write it as `b1 + 2*b2 = 1`; `LAG(b, 2)` is a lag within the `PDL>` of `b`",
  });

export const contradiction = (span: Span): Diagnostic =>
  error("D624", "this restriction contradicts those before it, or a `PDL>`", span);

export const badLagLength = (span: Span, most: number): Diagnostic =>
  error("D625", `the length of a \`PDL>\` must be above its degree, and at most ${most}`, span);

export const noConstantInstrument = (keyword: Span): Diagnostic =>
  error("D626", "these instruments lack a constant, which Duress always includes", keyword, {
    help: "add a line `IV> 1`",
  });

export const notAlone = (later: Span, earlier: Span): Diagnostic =>
  error("D627", `${code(textOf(later))} has a behavioural equation, so it can have no other`, [
    { span: later },
    { span: earlier, text: "the earlier one" },
  ]);
