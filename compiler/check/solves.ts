// Types unknowns and the routines on matrices.

import * as messages from "../../diagnostics/types.js";
import { code } from "../../diagnostics/wording.js";
import { resultOf, type MatrixRoutine } from "../functions.js";
import { familyOf, sortedDimensions, type Dimension, type TermOf } from "../model.js";
import { PLAIN, product, raise, type Unit } from "../units.js";
import { broadcast, demandAlike, demandNumber, operandOf, type Operand } from "./demands.js";
import { UNKNOWN, type Checker, type Type } from "./types.js";

/** An unknown has the dimensions of its condition, so it is solved for in each of that condition's cells. */
export function inferUnknown(checker: Checker, { condition, minimise, low, high }: TermOf<"unknown">): Type {
  const whole = operandOf(checker, condition);
  const sides = !minimise && condition.kind === "apply" ? condition.operands : [condition];
  for (const term of sides) demandNumber(checker, { ...checker.typing.types.get(term)!, term }, "a solver");
  const bracket = [low, high].flatMap((term) => (term ? [operandOf(checker, term)] : []));
  const ends = bracket.map((end) => ({ ...end, holds: demandNumber(checker, end, "a bracket") }));
  return {
    holds: ends.length > 0 ? demandAlike(checker, ends, "bracket with") : { kind: "number" },
    dimensions: broadcast(checker, [whole, ...bracket]),
  };
}

const UNITS: Readonly<Record<MatrixRoutine, (matrix: Unit, b: Unit) => Unit>> = {
  linear_solve: (matrix, b) => product(b, raise(matrix, -1)),
  inverse: (matrix) => raise(matrix, -1),
  cholesky: (matrix) => raise(matrix, 0.5),
  eigenvalues: (matrix) => matrix,
  singular_values: (matrix) => matrix,
  eigenvectors: () => PLAIN,
  left_singular_vectors: () => PLAIN,
  right_singular_vectors: () => PLAIN,
};

/** Rows and columns: as named, or else the one pair of roles, in the order of their declarations. */
export function squareOf(named: readonly Dimension[], { dimensions }: Operand): readonly Dimension[] | undefined {
  const paired = dimensions.filter((one) =>
    dimensions.some((other) => other !== one && familyOf(other) === familyOf(one)),
  );
  const pair = named.length > 0 ? named : paired;
  return pair.length === 2 && familyOf(pair[0]) === familyOf(pair[1]) && pair.every((one) => dimensions.includes(one))
    ? pair
    : undefined;
}

export function inferMatrix(checker: Checker, term: TermOf<"matrix">): Type {
  const { routine, span } = term;
  const operands = term.operands.map((operand) => operandOf(checker, operand));
  const kinds = operands.map((operand) => demandNumber(checker, operand, code(routine)));
  const [matrix, b] = operands;
  const over = squareOf(term.over, matrix);
  const subjectOf = ({ term: part, dimensions }: Operand): messages.Subject => ({
    span: part.span,
    dimensions: dimensions.map(({ name }) => name),
  });
  if (!over && matrix.holds.kind !== "unknown") checker.report(messages.notSquare(routine, span, subjectOf(matrix)));
  if (!over) return { holds: UNKNOWN, dimensions: [] };
  if (b?.dimensions.includes(over[1])) checker.report(messages.badRightSide(subjectOf(b), over[0].name, over[1].name));
  checker.typing.regroupings.set(term, { over, groups: [] });
  const [first, second] = kinds.map((kind) => (kind.kind === "number" ? (kind.unit ?? PLAIN) : undefined));
  const known = kinds.every(({ kind }) => kind === "number");
  const rest = broadcast(checker, operands).filter((dimension) => !over.includes(dimension));
  return {
    holds: known ? { kind: "number", unit: UNITS[routine](first!, second ?? PLAIN) } : UNKNOWN,
    dimensions: sortedDimensions(rest, resultOf(routine, over)),
  };
}
