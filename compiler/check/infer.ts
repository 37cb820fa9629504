// The type of any term, given the types of the variables.

import * as messages from "../../diagnostics/types.js";
import {
  dimensionsOf,
  NO_DIMENSIONS,
  sortedDimensions,
  type Column,
  type Domain,
  type Term,
  type TermOf,
} from "../model.js";
import { broadcast, demandAlike, operandOf } from "./demands.js";
import { inferMatrix, inferUnknown } from "./solves.js";
import { inferEstimated } from "./estimates.js";
import { inferOperation } from "./operations.js";
import { inferAlong, inferDistribution, inferDraw } from "./probability.js";
import { inferReduction, inferResampling } from "./reductions.js";
import { inferSubscript } from "./subscripts.js";
import { inferSupposing } from "./suppositions.js";
import {
  BOOLEAN,
  labelKind,
  NUMBER,
  numberIn,
  periodKind,
  UNKNOWN,
  type Checker,
  type Kind,
  type Type,
} from "./types.js";

const scalar = (holds: Kind): Type => ({ holds, dimensions: NO_DIMENSIONS });
const PLAIN_NUMBER = scalar(NUMBER);
const ZERO = scalar(numberIn(undefined));

function columnKind(checker: Checker, { type }: Column): Kind {
  if (type.kind === "number") return numberIn(type.unit);
  if (type.kind === "dimension") return labelKind(type.dimension);
  if (type.kind === "period") return labelKind(checker.time);
  if (type.kind === "text") return { kind: "text", literals: [] };
  return type.kind === "bool" ? BOOLEAN : UNKNOWN;
}

/** Undefined where the data decide. */
export function sizeOf(domain: Domain): number | undefined {
  if (domain.kind === "range" || domain.kind === "periods") return domain.last - domain.first + 1;
  return domain.kind === "numbers"
    ? domain.numbers.length
    : domain.kind === "labels"
      ? domain.labels?.length
      : undefined;
}

function inferList(checker: Checker, { items, dimension, span }: TermOf<"list">): Type {
  if (!dimension) return scalar(checker.report(messages.listWithoutDimension(span)));
  const operands = items.map((item) => operandOf(checker, item));
  const size = sizeOf(dimension.domain);
  if (size !== items.length && dimension.domain.kind !== "unknown") {
    checker.report(messages.listLength(span, items.length, dimension.name, size));
  }
  const dimensions = sortedDimensions([dimension], broadcast(checker, operands));
  return { holds: demandAlike(checker, operands, "list"), dimensions };
}

export function inferTerm(checker: Checker, term: Term): Type {
  switch (term.kind) {
    case "number":
      if (term.unit.length > 0) return scalar(numberIn(term.unit));
      return term.value === 0 ? ZERO : PLAIN_NUMBER;
    case "period":
      return scalar(periodKind(term.period.frequency));
    case "text":
      return scalar({ kind: "text", literals: [term] });
    case "boolean":
      return scalar(BOOLEAN);
    case "error":
      return scalar(UNKNOWN);
    case "variable":
      return checker.typing.types.get(term.variable) ?? scalar(UNKNOWN);
    case "dimension":
    case "neighbour":
      return { holds: labelKind(term.dimension), dimensions: [term.dimension] };
    case "column": {
      const { table } = term.column;
      const sound = table.columns.every(({ key, type }) => !key || type.kind !== "unknown");
      const holds = sound ? columnKind(checker, term.column) : UNKNOWN;
      return { holds, dimensions: sortedDimensions(dimensionsOf(table)) };
    }
    case "list":
      return inferList(checker, term);
    case "apply":
      return inferOperation(checker, term);
    case "draw": {
      const { holds, dimensions } = inferDraw(checker, term);
      return { holds, dimensions: sortedDimensions(dimensions, term.over) };
    }
    case "subscript":
      return inferSubscript(checker, term);
    case "reduce":
      return inferReduction(checker, term);
    case "resample":
      return inferResampling(checker, term);
    case "distribution":
      return inferDistribution(checker, term);
    case "along":
      return inferAlong(checker, term);
    case "nodes":
      return scalar(checker.report(messages.nodesOutsideDim(term.span)));
    case "estimated":
      return inferEstimated(checker, term);
    case "matrix":
      return inferMatrix(checker, term);
    case "unknown":
      return inferUnknown(checker, term);
    case "inScenario":
      return checker.infer(term.value);
    case "supposing":
      return inferSupposing(checker, term);
  }
}
