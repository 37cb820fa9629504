// Finds the first cell in which a check fails, and says what is wrong there.

import type { CheckNodes } from "../../compiler/expand/expand.js";
import { cellsIn, positionsAt } from "../../compiler/graph/axis.js";
import { Builder } from "../../compiler/graph/build.js";
import { formatUnit } from "../../compiler/units.js";
import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/run.js";
import { scalar } from "../engine/evaluate.js";
import { decoder, naturalUnit, type Session } from "../outputs.js";
import { cellAt, type Cell } from "../reference/meanings.js";
import { explainBadValue } from "./explain.js";
import { firstWhere, rangesAt } from "./follow.js";
import { describeCell } from "./scene.js";

async function describeFailure(
  { program, data, evaluate }: Session,
  nodes: CheckNodes,
  failures: number,
  cell: Cell,
): Promise<Diagnostic> {
  const { check, scenario, holds, selected } = nodes;
  const compared = nodes.sides().filter(({ term }) => !["number", "text", "period", "boolean"].includes(term.kind));
  const values = await evaluate(
    compared.map(({ node }) => ({ node, axes: node.axes, ranges: rangesAt(node.axes, cell) })),
  );
  const sides = compared.map(({ term }, at) => {
    const kind = program.typing.types.get(term)!.holds;
    const unit = naturalUnit(kind);
    const value = decoder(kind, unit, scenario, data)(values[at][0]);
    return {
      span: term.span,
      value: `${typeof value === "number" ? messages.figure(value) : value} ${formatUnit(unit)}`.trim(),
    };
  });
  const firstCell = describeCell(holds.axes, cell, scenario, data);
  const [[cells]] = selected
    ? await evaluate([scalar(new Builder().reduce("add", selected, holds.axes))])
    : [[cellsIn(holds.axes)]];
  return messages.checkFailed({
    name: check.name,
    span: check.condition.span,
    scenario: scenario.name,
    failures,
    cells,
    isSelective: selected !== undefined,
    firstCell,
    sides,
  });
}

/** Throws if `failures` is NaN: a check without a verdict is an error, and not a failure. */
export async function explainFailure(session: Session, nodes: CheckNodes, failures: number): Promise<Diagnostic> {
  const { check, scenario, holds } = nodes;
  const { data, evaluate } = session;
  const spoilt = Number.isNaN(failures);
  const [[offset]] = await evaluate([
    scalar(firstWhere(new Builder().map(spoilt ? "isNaN" : "not", holds), holds.axes)),
  ]);
  const cell = cellAt(holds.axes, positionsAt(holds.axes, offset));
  if (!spoilt) return describeFailure(session, nodes, failures, cell);
  const victim = { kind: "check", name: check.name, span: check.span, scenario } as const;
  throw new DuressError(await explainBadValue({ node: holds, cell }, victim, data, evaluate));
}
