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

/** In place of the number of failures, for a check whose `where` picks no cell. */
const NO_CELLS = -1;

/** Asks for the number of cells in which the check fails; it is NaN if any cell has no verdict. */
export function checkRequest({ holds, selected }: CheckNodes): Request {
  const b = new Builder(holds.span);
  const failures = b.reduce("add", b.map("not", holds), holds.axes);
  if (!selected) return scalar(failures);
  return scalar(b.map("if", b.map("equal", b.reduce("add", selected, selected.axes), 0), NO_CELLS, failures));
}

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

async function judge(session: Session, nodes: CheckNodes, failures: number): Promise<CheckResult> {
  const { check, scenario, holds } = nodes;
  const verdict = { name: check.name, scenario: scenario.name, passed: failures <= 0 };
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

/**
 * Takes the value of each `checkRequest`. A check that picks no cell in any of its scenarios has tested nothing, and
 * fails; if the run leaves some of them out, that is only a warning.
 */
export async function judgeAll(
  session: Session,
  all: readonly CheckNodes[],
  values: readonly Float64Array[],
): Promise<{ checks: CheckResult[]; warnings: Diagnostic[] }> {
  const tested = new Set(all.filter((_, at) => values[at][0] !== NO_CELLS).map(({ check }) => check));
  const checks: CheckResult[] = [];
  const warnings: Diagnostic[] = [];
  for (const [at, nodes] of all.entries()) {
    const { check } = nodes;
    checks.push(await judge(session, nodes, values[at][0]));
    if (tested.has(check)) continue;
    tested.add(check);
    const runs = all.filter((other) => other.check === check).length;
    const isWhole = check.scenario !== undefined || runs === session.program.model.scenarios.length;
    const failure = messages.checksNothing(check.name, check.where!.span, isWhole);
    if (isWhole) checks[at] = { ...checks[at], passed: false, failure };
    else warnings.push(failure);
  }
  return { checks, warnings };
}
