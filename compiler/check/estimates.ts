// Types what an `estimate` block gives, and checks its sample and options.

import * as messages from "../../diagnostics/types.js";
import { FREQUENCY_NAMES } from "../../grammar/period.js";
import {
  familyOf,
  restsOn,
  sortedDimensions,
  type Dimension,
  type Estimation,
  type Sample,
  type Term,
  type TermOf,
} from "../model.js";
import { asPeriod } from "./constants.js";
import { demandAlike, demandBoolean, demandNumber, operandOf } from "./demands.js";
import { hasError } from "./domains.js";
import { frequencyOf, NUMBER, type Checker, type Type } from "./types.js";

export const ERROR_KINDS = ["classical", "white", "newey_west"];
export const CROSS_SECTION = "cross-section";

/** An equation is fitted separately for each label of a dimension that its left side and all its coefficients have. */
export function separateDimensions(
  { coefficients, equations }: Estimation,
  at: number,
  observed: readonly Dimension[],
): Dimension[] {
  const used = new Set<unknown>();
  const { sides } = equations[at].variable;
  // A coefficient may be used inside a call. Behind a left side lie another equation's.
  const note = (part: Term): boolean => part.kind === "variable" && !used.add(part.variable);
  if (sides)
    restsOn(
      sides.right,
      note,
      equations.map(({ variable }) => variable),
    );
  const own = coefficients.filter(({ variable }) => used.has(variable));
  return observed.filter(
    (dimension) => !frequencyOf(dimension) && own.every(({ variable }) => variable.over.includes(dimension)),
  );
}

/** For the covariance of one equation that is repeated over a dimension: another role of that dimension. */
export function secondRole(
  dimensions: readonly Dimension[],
  { roles }: Estimation,
  separate: readonly Dimension[],
): Dimension | undefined {
  if (roles.length > 0 || separate.length !== 1) return undefined;
  return dimensions.find((other) => other !== separate[0] && familyOf(other) === familyOf(separate[0]));
}

export function inferEstimated(checker: Checker, { estimation, quantity, coefficient }: TermOf<"estimated">): Type {
  const { equations, roles } = estimation;
  // A coefficient, its error and a residual's spread take whatever unit their place needs.
  const holds = ["estimate", "se", "sigma", "covariance"].includes(quantity) ? ({ kind: "number" } as const) : NUMBER;
  if (coefficient || quantity === "table" || quantity === "summary")
    return { holds, dimensions: sortedDimensions(coefficient?.over ?? []) };
  const separate = separateDimensions(estimation, 0, checker.infer(equations[0].observed!).dimensions);
  const role =
    quantity === "covariance" ? (roles[1] ?? secondRole(checker.dimensions, estimation, separate)) : undefined;
  return { holds, dimensions: sortedDimensions(separate, roles.slice(0, 1), role ? [role] : []) };
}

export function checkSample(checker: Checker, { during, where }: Sample): void {
  if (where) demandBoolean(checker, operandOf(checker, where), "`where`");
  const frequency = frequencyOf(checker.time);
  const isSound = (end?: Term): boolean =>
    !end ||
    hasError(end) ||
    ((asPeriod(checker.constant(end) as never)?.frequency ?? Infinity) <= (frequency ?? Infinity) &&
      checker.constant(end) !== undefined);
  if (during && ![during.first, during.last].every(isSound))
    checker.report(messages.sampleNeedsTime(during.span, frequency && FREQUENCY_NAMES[frequency]));
}

export const instrumentsOf = ({ options }: Estimation): readonly Term[] => {
  const given = options.get("instruments");
  return !given ? [] : given.kind === "list" ? given.items : [given];
};

function checkOptions(checker: Checker, estimation: Estimation): void {
  const fixed: Record<string, readonly [string, (value: unknown) => boolean]> = {
    errors: ['"classical", "white" or "newey_west"', (value) => ERROR_KINDS.includes(value as string)],
    lags: [
      'a whole number from 0 up, with `errors: "newey_west"`',
      (value) =>
        Number.isInteger(value) &&
        Number(value) >= 0 &&
        checker.constant(estimation.options.get("errors") ?? estimation.options.get("lags")!) === "newey_west",
    ],
    level: ["a fixed number between 0 and 1", (value) => typeof value === "number" && value > 0 && value < 1],
    weights: [
      `a number, or with \`ols\` "${CROSS_SECTION}"`,
      (value) => typeof value !== "string" || (value === CROSS_SECTION && estimation.method === "ols"),
    ],
  };
  for (const [name, term] of estimation.options) {
    const value = checker.constant(term);
    if (name in fixed && !fixed[name][1](value) && !hasError(term))
      checker.report(messages.badEstimateOption(name, term.span, fixed[name][0]));
    if (name === "weights" && typeof value !== "string") demandNumber(checker, operandOf(checker, term), "a weight");
  }
  for (const instrument of instrumentsOf(estimation))
    demandNumber(checker, operandOf(checker, instrument), "an instrument");
}

export function checkEstimation(checker: Checker, estimation: Estimation): void {
  const { coefficients, equations, method } = estimation;
  checkSample(checker, estimation.sample);
  checkOptions(checker, estimation);
  for (const { where } of coefficients) if (where) demandBoolean(checker, operandOf(checker, where), "`where`");
  const shapes = equations.map(({ variable, observed }, at) => {
    const data = operandOf(checker, observed!);
    const holds = demandNumber(checker, data, "an observed value");
    if (!variable.init) demandAlike(checker, [{ ...data, holds }, operandOf(checker, variable.definition)], "init");
    if (method === "logit" && variable.sides && variable.sides.transform !== "logit")
      checker.report(messages.logitNeedsLogit(variable.name, variable.span));
    return separateDimensions(estimation, at, data.dimensions)
      .map(({ name }) => name)
      .join();
  });
  const odd = shapes.findIndex((shape) => shape !== shapes[0]);
  if (odd >= 0) checker.report(messages.equationsDiffer(equations[odd].variable.span, equations[0].variable.span));
}
