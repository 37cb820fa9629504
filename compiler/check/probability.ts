// Types draws, distribution functions, and the functions that search along a dimension.

import * as messages from "../../diagnostics/types.js";
import { code } from "../../diagnostics/wording.js";
import { FAMILIES, isKey, type Family } from "../functions.js";
import { sortedDimensions, type Dimension, type TermOf } from "../model.js";
import { PLAIN, raise } from "../units.js";
import { broadcast, demandAlike, demandNumber, demandPlain, labelOf, operandOf, type Operand } from "./demands.js";
import { numbers } from "./operations.js";
import { subjectOf } from "./reductions.js";
import { squareOf } from "./solves.js";
import { BOOLEAN, labelKind, NUMBER, UNKNOWN, type Checker, type Kind, type Type } from "./types.js";

/** The kind of a family's values. Only the normal and the uniform may have a unit, which `measured` must share. */
function familyKind(checker: Checker, family: Family, parameters: readonly Operand[], ...measured: Operand[]): Kind {
  const name = code(family);
  if (family !== "normal" && family !== "uniform") {
    for (const operand of [...measured, ...parameters]) demandPlain(checker, operand, name);
    return family === "bernoulli" ? BOOLEAN : NUMBER;
  }
  const holds = numbers(checker, [...measured, ...parameters], name, "draw from");
  return holds.kind === "number" ? { kind: "number", unit: holds.unit ?? PLAIN } : holds;
}

export function inferDistribution(checker: Checker, { family, part, operands: terms }: TermOf<"distribution">): Type {
  const operands = terms.map((term) => operandOf(checker, term));
  const [first, ...parameters] = operands;
  if (part === "quantile") demandPlain(checker, first, "a level");
  const holds = familyKind(checker, family, parameters, ...(part === "cdf" ? [first] : []));
  return { holds: part === "cdf" ? NUMBER : holds, dimensions: broadcast(checker, operands) };
}

/** The other dimensions of an operand that must have this one. */
function without(checker: Checker, name: string, operand: Operand, dimension: Dimension): Dimension[] {
  if (operand.holds.kind !== "unknown" && !operand.dimensions.includes(dimension)) {
    checker.report(messages.nothingToReduce(name, subjectOf(operand), dimension.name));
  }
  return operand.dimensions.filter((other) => other !== dimension);
}

export function inferAlong(checker: Checker, { name, operands: terms, dimension }: TermOf<"along">): Type {
  const operands = terms.map((term) => operandOf(checker, term));
  const [first, last] = [operands[0], operands.at(-1)!];
  const dimensions = sortedDimensions(first.dimensions, without(checker, name, last, dimension));
  if (name === "band") numbers(checker, operands, code(name), "compare");
  else demandNumber(checker, last, code(name));
  if (name === "categorical_quantile") demandPlain(checker, first, "a level");
  if (name === "categorical_cdf") demandAlike(checker, [{ ...last, holds: labelKind(dimension) }, first], "compare");
  return { holds: name === "rank" || name === "categorical_cdf" ? NUMBER : labelKind(dimension), dimensions };
}

function inferVector(checker: Checker, term: TermOf<"draw">, [matrix, second]: readonly Operand[]): Type {
  const { distribution, among = [], span } = term;
  const over = squareOf(among, matrix);
  if (!over && matrix.holds.kind !== "unknown")
    checker.report(messages.notSquare(distribution, span, subjectOf(matrix)));
  if (!over) return { holds: UNKNOWN, dimensions: [] };
  checker.typing.regroupings.set(term, { over, groups: [] });
  if (second?.dimensions.includes(over[1]))
    checker.report(messages.badRightSide(subjectOf(second), over[0].name, over[1].name));
  const dimensions = broadcast(checker, second ? [matrix, second] : [matrix]).filter(
    (dimension) => dimension !== over[1],
  );
  if (distribution !== "multivariate_normal") {
    for (const operand of second ? [matrix, second] : [matrix]) demandPlain(checker, operand, code(distribution));
    return { holds: NUMBER, dimensions };
  }
  const variance = demandNumber(checker, matrix, code(distribution));
  const spread: Kind =
    variance.kind === "number" ? { kind: "number", unit: variance.unit && raise(variance.unit, 0.5) } : variance;
  return {
    holds: numbers(checker, [{ ...matrix, holds: spread }, second], code(distribution), "draw from"),
    dimensions,
  };
}

export function inferDraw(checker: Checker, term: TermOf<"draw">): Type {
  const { distribution, among = [] } = term;
  const operands = term.operands.map((operand) => operandOf(checker, operand));
  const [first] = operands;
  if (isKey(FAMILIES, distribution))
    return { holds: familyKind(checker, distribution, operands), dimensions: broadcast(checker, operands) };
  if (distribution === "categorical") {
    demandNumber(checker, first, code(distribution));
    return { holds: labelKind(among[0]), dimensions: without(checker, distribution, first, among[0]) };
  }
  if (distribution !== "choice") return inferVector(checker, term, operands);
  const isSound = first.term.kind === "dimension" || first.holds.kind === "unknown";
  return { holds: isSound ? first.holds : checker.report(messages.needsDimension(labelOf(first))), dimensions: [] };
}
