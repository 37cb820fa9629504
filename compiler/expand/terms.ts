// Turns a checked term into graph nodes, in one scenario.

import type { Kind } from "../check/types.js";
import { resultOf } from "../functions.js";
import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Term, TermOf } from "../model.js";
import { expandAlong } from "./along.js";
import { expandDistribution } from "./distributions.js";
import { expandEstimated } from "./estimates.js";
import { expandDraw } from "./draws.js";
import type { Frame } from "./frame.js";
import { labelValues, positionOn } from "./labels.js";
import { expandOperation } from "./operations.js";
import { expandInScenario, expandSupposing, scaledColumn } from "./other-scenarios.js";
import { expandReduction } from "./reductions.js";
import { expandResampling } from "./resampling.js";
import { expandSubscript } from "./subscripts.js";
import { expandVariable } from "./variables.js";

function expandMatrix(frame: Frame, term: TermOf<"matrix">, b: Builder): Node {
  const over = frame.expansion.typing.regroupings.get(term)!.over.map((dimension) => frame.data.axis(dimension));
  const operands = term.operands.map((operand) => expandTerm(frame, operand));
  const reads = [over, [over[0]]].slice(0, operands.length);
  return b.whole({ name: term.routine }, operands, reads, resultOf(term.routine, over));
}

function expandColumn(frame: Frame, term: TermOf<"column">): Node {
  const node = makeNode("input", frame.data.column(term.column), [], term.span);
  const swap = frame.scenario.swaps.findLast(({ table }) => table === term.column.table);
  return scaledColumn(frame, term, swap ? frame.expansion.record(swap, node) : node);
}

export function expandTerm(frame: Frame, term: Term): Node {
  if (term.kind === "variable") return expandVariable(frame, term.variable);
  if (term.kind === "number") return frame.expansion.number(term);
  const b = new Builder(term.span);
  switch (term.kind) {
    case "boolean":
      return b.node(Number(term.value));
    case "period":
      return b.node(term.period.ordinal);
    case "text":
      return b.node(frame.expansion.textNumber(term.value));
    case "dimension":
      return labelValues(frame, term.dimension, term.span);
    case "column":
      return expandColumn(frame, term);
    case "list":
      return expandList(frame, term, b);
    case "apply":
      return expandOperation(frame, term, b);
    case "subscript":
      return expandSubscript(frame, term);
    case "reduce":
      return expandReduction(frame, term);
    case "resample":
      return expandResampling(frame, term);
    case "draw":
      return expandDraw(frame, term);
    case "matrix":
      return expandMatrix(frame, term, b);
    case "distribution":
      return expandDistribution(frame, term);
    case "along":
      return expandAlong(frame, term);
    case "estimated":
      return expandEstimated(frame, term);
    case "nodes":
    case "unknown":
      throw new Error(`${term.kind} is no value of its own`);
    case "inScenario":
      return expandInScenario(frame, term);
    case "supposing":
      return expandSupposing(frame, term);
    case "neighbour": {
      const axis = frame.data.axis(term.dimension);
      const position = b.map("add", b.index(axis), term.offset);
      return b.gather(labelValues(frame, term.dimension, term.span), { kind: "computed", axis, position });
    }
    case "error":
      throw new Error("a program with errors cannot be expanded");
  }
}

/** The term as a value of `kind`: text becomes a label where one is wanted. */
export function expandAs(frame: Frame, term: Term, kind: Kind): Node {
  const holds = kind.kind === "label" ? frame.expansion.kindOf(term) : undefined;
  if (kind.kind !== "label" || holds?.kind !== "text") return expandTerm(frame, term);
  if (term.kind === "list") return expandList(frame, term, new Builder(term.span), kind);
  return positionOn(frame, expandTerm(frame, term), holds, kind.of, new Builder(term.span));
}

function expandList(frame: Frame, term: TermOf<"list">, b: Builder, kind = frame.expansion.kindOf(term)): Node {
  const axis = frame.data.axis(term.dimension!);
  const items = term.items.map((item) => expandAs(frame, item, kind));
  if (items.every((item) => item.kind === "constant"))
    return b.table(
      axis,
      items.map((item) => item.value),
      { kind: "list" },
    );
  const position = b.table(
    axis,
    items.map((_, at) => at),
    { kind: "list" },
  );
  const between = (first: number, end: number): Node => {
    const middle = (first + end) >> 1;
    return middle === first
      ? items[first]
      : b.map("if", b.map("less", position, middle), between(first, middle), between(middle, end));
  };
  return between(0, items.length);
}
