// Reads what a behavioural equation has beyond its `EQ>`: the sample, the coefficients and the instruments.

import * as messages from "../../diagnostics/bimets.js";
import { joinSpans, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Frequency } from "../../grammar/period.js";
import { nonlinearIn, regressorOf } from "./linear.js";
import { attempt, type Parser } from "./parser.js";
import { restrict } from "./restrictions.js";
import type { Statement } from "./statements.js";
import { constantOf, replaceNames } from "./syntax.js";
import type { Definition, Expression, Fit, Moment, Name } from "./syntax.js";

export const ordinalOf = ({ year, period }: Moment, frequency: Frequency): number => year * frequency + period - 1;

/** What follows `TSRANGE`. */
export function readSample(parser: Parser): Fit["sample"] {
  const parts = ["the first year", "its period", "the last year", "its period"].map((what) => parser.wholeNumber(what));
  const [first, last] = [0, 2].map((at) => ({ year: parts[at].value, period: parts[at + 1].value }));
  return { first, last, span: joinSpans(parts[0].span, parts[3].span) };
}

export function checkSamples(
  definitions: readonly Definition[],
  frequency: Frequency,
  diagnostics: Diagnostic[],
): void {
  const exists = ({ year, period }: Moment): boolean =>
    year >= 1000 && year <= 9999 && period >= 1 && period <= frequency;
  for (const { first, last, span } of definitions.flatMap(({ fit }) => fit?.sample ?? []))
    if (!exists(first) || !exists(last) || ordinalOf(first, frequency) > ordinalOf(last, frequency))
      diagnostics.push(messages.badSample(span, frequency));
}

function readNames(parser: Parser): Name[] {
  const names = [parser.name()];
  while (!parser.atEnd) names.push(parser.name());
  return names;
}

function readInstruments(lines: readonly Statement[], diagnostics: Diagnostic[]): Expression[] | undefined {
  if (lines.length === 0) return undefined;
  const all = lines.flatMap((line) => attempt(line, diagnostics, (parser) => parser.value()) ?? []);
  if (all.length === lines.length && !all.some((instrument) => constantOf(instrument)))
    diagnostics.push(messages.noConstantInstrument(lines[0].span));
  return all.filter((instrument) => Number.isNaN(constantOf(instrument)));
}

function coefficientFaults(listed: readonly Name[], right: Expression): Diagnostic[] {
  const nonlinear = nonlinearIn(right);
  if (nonlinear) return [messages.badCoefficient(nonlinear.span, "nonlinear")];
  return listed.flatMap(({ name, span }, at) => {
    if (listed.findIndex((other) => other.name === name) < at) return messages.badCoefficient(span, "repeated");
    return regressorOf(right, name) ? [] : messages.badCoefficient(span, "unused");
  });
}

/** `STORE>` has no bearing on the estimates, and is passed over. */
export function readBehavioural(
  variable: Name,
  written: Expression,
  body: readonly Statement[],
  diagnostics: Diagnostic[],
): { right: Expression; fit: Fit } | undefined {
  const all = (keyword: Statement["keyword"]): Statement[] => body.filter((line) => line.keyword === keyword);
  for (const { span } of all("ERROR>")) diagnostics.push(messages.autocorrelated(span));
  const instruments = readInstruments(all("IV>"), diagnostics);
  const [list, ...others] = all("COEFF>");
  for (const { span } of others) diagnostics.push(messages.repeatedKeyword(span, list.span));
  if (!list && body.every(({ keyword }) => keyword)) diagnostics.push(messages.noCoefficients(variable.span));
  const listed = list && attempt(list, diagnostics, readNames);
  if (!listed) return undefined;
  const marked = replaceNames(written, (name) =>
    listed.some((coefficient) => coefficient.name === name.name) ? { ...name, isCoefficient: true } : name,
  );
  const faults = coefficientFaults(listed, marked);
  diagnostics.push(...faults);
  if (faults.length > 0) return undefined;
  const { right, ...coefficients } = restrict(marked, listed, body, diagnostics);
  return { right, fit: { ...coefficients, instruments } };
}
