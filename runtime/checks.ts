// Judges the checks. A check's cells are never kept: the kernels count the failures and find the first.

import type { CheckNodes } from "../compiler/expand/expand.js";
import { cellsIn, positionsAt } from "../compiler/graph/axis.js";
import { Builder } from "../compiler/graph/build.js";
import type { Node } from "../compiler/graph/node.js";
import { formatUnit } from "../compiler/units.js";
import { DuressError, type Diagnostic } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/run.js";
import type { Request } from "./engine/evaluate.js";
import { cellAt, type Cell } from "./reference/meanings.js";
import { decoder, naturalUnit, type Session } from "./outputs.js";
import type { CheckResult } from "./result.js";
import { explainBadValue } from "./trace/explain.js";
import { firstWhere, rangesAt } from "./trace/follow.js";
import { describeCell } from "./trace/scene.js";

const scalar = (node: Node): Request => ({ node, axes: [], ranges: [] });

/** Asks for the number of cells in which the check fails; it is NaN if any cell has no verdict. */
export function checkRequest({ holds }: CheckNodes): Request {
  const b = new Builder(holds.span);
  return scalar(b.reduce("add", b.map("not", holds), holds.axes));
}

async function describeFailure(
  { program, data, evaluate }: Session,
  nodes: CheckNodes,
  failures: number,
  cell: Cell,
): Promise<Diagnostic> {
  const { check, scenario, holds } = nodes;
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
  return messages.checkFailed({
    name: check.name,
    span: check.condition.span,
    scenario: scenario.name,
    failures,
    cells: cellsIn(holds.axes),
    firstCell,
    sides,
  });
}

export async function judge(session: Session, nodes: CheckNodes, failures: number): Promise<CheckResult> {
  const { check, scenario, holds } = nodes;
  const verdict = { name: check.name, scenario: scenario.name, passed: failures === 0 };
  if (verdict.passed) return verdict;
  const { data, evaluate } = session;
  const spoilt = Number.isNaN(failures);
  const [[offset]] = await evaluate([
    scalar(firstWhere(new Builder().map(spoilt ? "isNaN" : "not", holds), holds.axes)),
  ]);
  const cell = cellAt(holds.axes, positionsAt(holds.axes, offset));
  if (!spoilt) return { ...verdict, failure: await describeFailure(session, nodes, failures, cell) };
  const victim = { kind: "check", name: check.name, span: check.span, scenario } as const;
  throw new DuressError(await explainBadValue({ node: holds, cell }, victim, data, evaluate));
}
