// Judges the checks. A check's cells are never kept: the kernels count the failures and find the first.

import type { CheckNodes } from "../compiler/expand/expand.js";
import { Builder } from "../compiler/graph/build.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/run.js";
import { scalar, type Request } from "./engine/evaluate.js";
import type { Session } from "./outputs.js";
import type { CheckResult } from "./result.js";

/** In place of the number of failures, for a check whose `where` picks no cell. */
const NO_CELLS = -1;

/** Asks for the number of cells in which the check fails; it is NaN if any cell has no verdict. */
export function checkRequest({ holds, selected }: CheckNodes): Request {
  const b = new Builder(holds.span);
  const failures = b.reduce("add", b.map("not", holds), holds.axes);
  if (!selected) return scalar(failures);
  return scalar(b.map("if", b.map("equal", b.reduce("add", selected, selected.axes), 0), NO_CELLS, failures));
}

async function judge(session: Session, nodes: CheckNodes, failures: number): Promise<CheckResult> {
  const verdict = { name: nodes.check.name, scenario: nodes.scenario.name, passed: failures <= 0 };
  if (verdict.passed) return verdict;
  const { explainFailure } = await import("./trace/failed-check.js");
  return { ...verdict, failure: await explainFailure(session, nodes, failures) };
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
