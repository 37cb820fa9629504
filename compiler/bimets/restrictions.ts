// Reads `PDL>` and `RESTRICT>`. Both are linear restrictions, and substituting them into the equation gives the same
// estimates as the Lagrange multipliers that bimets uses.

import * as messages from "../../diagnostics/bimets.js";
import { DuressError, joinSpans, textOf, type Diagnostic, type Span } from "../../diagnostics/diagnostic.js";
import { added, CONSTANT, eliminate, expressionOf, regressorOf, type Combination } from "./linear.js";
import { attempt, type Parser } from "./parser.js";
import type { Statement } from "./statements.js";
import { binary, constantOf, namesIn, replaceNames, shifted, type Expression, type Fit, type Name } from "./syntax.js";

const MOST_LAGS = 100;
const NOTHING: Combination = new Map();

/** For each coefficient as listed, its name at each lag from 0. */
type Lags = Map<string, readonly string[]>;

/** Weights on a polynomial of this degree have differences of the next order that are zero. */
function differences(names: readonly string[], degree: number): Combination[] {
  let rows: Combination[] = names.map((name) => new Map([[name, 1]]));
  for (let order = 0; order <= degree; order++) rows = rows.slice(1).map((row, at) => added(row, -1, rows[at]));
  return rows;
}

function readDistributedLag(
  parser: Parser,
  right: Expression,
  lags: Lags,
): { terms: [string, Expression][]; zeros: Combination[] } {
  const { name, span } = parser.name();
  const [degree, length] = ["the polynomial's degree", "the number of lags"].map((what) => parser.wholeNumber(what));
  const farFirst = parser.skipWord("F");
  const [near, far] = [parser.skipWord("N"), farFirst || parser.skipWord("F")];
  parser.end("`N`, `F` or a new line");
  if (!lags.has(name)) throw new DuressError(messages.badCoefficient(span, "unknown"));
  if (lags.get(name)!.length > 1) throw new DuressError(messages.badCoefficient(span, "distributed"));
  if (length.value <= degree.value || length.value > MOST_LAGS)
    throw new DuressError(messages.badLagLength(length.span, MOST_LAGS));
  const regressor = regressorOf(right, name)!;
  if (namesIn(regressor).length === 0) throw new DuressError(messages.badCoefficient(span, "constant"));
  const names = Array.from({ length: length.value }, (_, lag) => {
    let wanted = lag === 0 ? name : `${name}_lag${lag}`;
    if (lag > 0) while (lags.has(wanted)) wanted += "_";
    return wanted;
  });
  lags.set(name, names);
  const ends = [...(near ? [name] : []), ...(far ? [names.at(-1)!] : [])];
  return {
    terms: names.slice(1).map((lagged, at) => [lagged, shifted(regressor, -1 - at)]),
    zeros: [...differences(names, degree.value), ...ends.map((end) => new Map([[end, 1]]))],
  };
}

function combinationOf(expression: Expression, lags: Lags, span: Span): Combination {
  const of = (part: Expression): Combination => combinationOf(part, lags, span);
  const constant = constantOf(expression);
  if (Number.isFinite(constant)) return added(NOTHING, constant, new Map([[CONSTANT, 1]]));
  const [named, lag] = expression.kind === "shift" ? [expression.operands[0], -expression.periods] : [expression, 0];
  if (named.kind === "name") {
    if (!lags.has(named.name)) throw new DuressError(messages.badCoefficient(named.span, "unknown"));
    const name = lags.get(named.name)![lag];
    if (name) return new Map([[name, 1]]);
  } else if (expression.kind === "unary" && expression.operator === "-") {
    return added(NOTHING, -1, of(expression.operands[0]));
  } else if (expression.kind === "binary") {
    const { operator, operands } = expression;
    const [left, right] = operands.map(constantOf);
    if (operator === "+" || operator === "-") return added(of(operands[0]), operator === "+" ? 1 : -1, of(operands[1]));
    if (operator === "*" && Number.isFinite(left)) return added(NOTHING, left, of(operands[1]));
    const factor = operator === "*" ? right : operator === "/" ? 1 / right : NaN;
    if (Number.isFinite(factor)) return added(NOTHING, factor, of(operands[0]));
  }
  throw new DuressError(messages.badRestriction(span));
}

/** The lines of each restriction. One runs on until it has its `=`, and does not end in an operator. */
function restrictionsIn({ lines }: Statement): Span[][] {
  const groups: Span[][] = [];
  for (const line of lines) {
    if (groups.length === 0 || /=.*[^-+*/(=]$/.test(groups.at(-1)!.map(textOf).join(""))) groups.push([]);
    groups.at(-1)!.push(line);
  }
  return groups;
}

/** The right side with its distributed lags written out, and with only the free coefficients left in it. */
export function restrict(
  right: Expression,
  listed: readonly Name[],
  body: readonly Statement[],
  diagnostics: Diagnostic[],
): { right: Expression } & Pick<Fit, "coefficients" | "restricted"> {
  const lags: Lags = new Map(listed.map(({ name }) => [name, [name]]));
  const coefficient = (name: string): Name => ({ ...listed[0], name, isCoefficient: true });
  const distributed = body
    .filter(({ keyword }) => keyword === "PDL>")
    .flatMap((line) => attempt(line, diagnostics, (parser) => readDistributedLag(parser, right, lags)) ?? []);
  const order = [...lags.values()].flat();
  const solved = new Map<string, Combination>();
  for (const zero of distributed.flatMap(({ zeros }) => zeros)) eliminate(solved, zero, order);
  for (const lines of body.filter(({ keyword }) => keyword === "RESTRICT>").flatMap(restrictionsIn))
    attempt({ lines }, diagnostics, (parser) => {
      const sides = parser.equation();
      const span = joinSpans(sides.leftSpan, lines.at(-1)!);
      const zero = combinationOf(binary(sides.left, "-", sides.right), lags, span);
      if (!eliminate(solved, zero, order)) diagnostics.push(messages.contradiction(span));
    });
  const restricted = new Map(
    order.filter((name) => solved.has(name)).map((name) => [name, expressionOf(solved.get(name)!, coefficient)]),
  );
  const whole = distributed
    .flatMap(({ terms }) => terms)
    .reduce((sum, [name, regressor]) => binary(sum, "+", binary(coefficient(name), "*", regressor)), right);
  return {
    right: replaceNames(whole, (name) => (name.isCoefficient && restricted.get(name.name)) || name),
    coefficients: order.filter((name) => !solved.has(name)),
    restricted,
  };
}
