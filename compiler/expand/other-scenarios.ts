// A value in another scenario: `x@name`, `x@shock(size)` and `x@scenario(severity)`.

import * as messages from "../../diagnostics/structure.js";
import { Builder, type Reading } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Scenario, Term, TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { translate, translation } from "./labels.js";
import { expandTerm } from "./terms.js";

/** Where the other scenario's data have other labels, its values are matched to ours by label. */
function valueIn(frame: Frame, scenario: Scenario, term: Term, b: Builder): Node {
  const { expansion } = frame;
  const other = expansion.frame(scenario, frame.past);
  const { holds, dimensions } = expansion.typing.types.get(term)!;
  const value = expandTerm(other, term);
  const readings = dimensions.flatMap((dimension): Reading[] => {
    const [ours, axis] = [frame.data.axis(dimension), other.data.axis(dimension)];
    if (ours === axis) return [];
    if (!axis.labels) expansion.diagnostics.push(messages.rowsDiffer(axis.name, b.span!));
    return axis.labels ? [{ kind: "computed", axis, position: translation(other, ours, axis, b) }] : [];
  });
  const matched = readings.length > 0 ? b.gather(value, ...readings) : value;
  if (holds.kind !== "label" || frame.data.axis(holds.of) === other.data.axis(holds.of)) return matched;
  return translate(frame, matched, other.data.axis(holds.of), frame.data.axis(holds.of), b);
}

export function expandInScenario(frame: Frame, term: TermOf<"inScenario">): Node {
  const { expansion, scenario: own } = frame;
  const scenario = expansion.refitted(term.scenario, own.dataOf ?? own);
  return valueIn(frame, own.batched ? expansion.batched(scenario) : scenario, term.value, new Builder(term.span));
}

export function expandSupposing(frame: Frame, term: TermOf<"supposing">): Node {
  const { expansion, scenario } = frame;
  const b = new Builder(term.span);
  if (!scenario.supposed?.some((outer) => outer.term === term))
    return valueIn(frame, expansion.supposed(term, scenario), term.value, b);
  expansion.diagnostics.push(messages.supposesItself(term.span));
  return b.node(0);
}

/** In a scaled scenario, numbers from the data lie between the baseline's and the scenario's own. */
export function scaledColumn(frame: Frame, term: TermOf<"column">, own: Node): Node {
  const { expansion, scenario } = frame;
  if (!scenario.severity || expansion.kindOf(term).kind !== "number") return own;
  const b = new Builder(term.span);
  const base = valueIn(frame, expansion.model.scenarios[0], term, b);
  if (base.kind === "input" && own.kind === "input" && base.values === own.values) return own;
  return b.map("add", base, b.map("multiply", expandTerm(frame, scenario.severity), b.map("subtract", own, base)));
}
