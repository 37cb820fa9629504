// Finds the lines of a scenario that change no result, so that two scenarios do not come out alike by accident.

import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/structure.js";
import { termsOf } from "../check/tables.js";
import { windowOf } from "../check/windows.js";
import type { Node } from "../graph/node.js";
import { findRanges, surelyNeeded, type Ranges } from "../graph/ranges.js";
import type { Change, Scenario, Swap } from "../model.js";
import type { Expansion } from "./frame.js";

/** A window outside the horizon has a warning of its own. */
function isOutside(expansion: Expansion, scenario: Scenario, change: Change): boolean {
  const window =
    change.during && windowOf(change, expansion.typing, expansion.model.time, expansion.frame(scenario).constant);
  return window?.outside ?? false;
}

const isUnchanged = (node: Node): boolean =>
  node.kind === "variable" && node.scenario.changes.length + node.scenario.swaps.length === 0;

/** A parent's change that a child replaces is still of use to the parent, so a step is idle only if it is so everywhere. */
export function findIdleSteps(expansion: Expansion, roots: readonly Node[]): Diagnostic[] {
  const { scenarios, tables, outputs } = expansion.model;
  const idle = new Map<Change | Swap, Scenario>();
  for (const scenario of scenarios.toReversed()) {
    for (const step of [...scenario.swaps, ...scenario.changes]) idle.set(step, scenario);
    const { constant } = expansion.frame(scenario);
    for (const table of tables) for (const term of termsOf(table, scenario.swaps)) if (term) constant(term);
    for (const { options } of outputs) for (const term of Object.values(options ?? {})) constant(term);
  }
  if (idle.size === 0 || roots.length === 0) return [];
  const dropUsed = (needed: Ranges): void => {
    for (const [step, nodes] of expansion.effects) if (nodes.some((node) => needed.has(node))) idle.delete(step);
  };
  for (const change of expansion.consulted) idle.delete(change);
  dropUsed(surelyNeeded(roots, isUnchanged));
  if (idle.size > 0) dropUsed(findRanges(roots.map((node) => ({ node }))));
  return [...idle]
    .filter(([step, scenario]) => "table" in step || !isOutside(expansion, scenario, step))
    .map(([step, { name }]) =>
      messages.changeUnused("table" in step ? step.table.name : step.variable.name, step.span, name),
    );
}
