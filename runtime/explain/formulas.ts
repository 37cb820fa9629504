// Says which lines of a program hold for a variable in one cell: its `init`, its equation, or a scenario's changes.

import { EDGES } from "../../compiler/check/uses.js";
import { reachOf } from "../../compiler/expand/changes.js";
import type { Frame } from "../../compiler/expand/frame.js";
import type { Axis } from "../../compiler/graph/axis.js";
import type { Change, Term, Variable } from "../../compiler/model.js";
import type { Span } from "../../diagnostics/diagnostic.js";
import type { Cell } from "../reference/meanings.js";
import type { Formula } from "./answers.js";
import type { Probe } from "./probe.js";
import { oneLine, quote } from "./quote.js";

export interface Line {
  readonly formula: Formula;
  /** Its right side, unless that is read only in other cells. */
  readonly term?: Term;
  /** For a change: where its right side is worked out. */
  readonly frame?: Frame;
}

function asWritten(variable: Variable): Line {
  const { name, role, span, definition: term, replaced } = variable;
  const line = (kind: Formula["kind"], place: Span, text?: string): Line => ({
    formula: { kind, ...quote(place, text) },
    term,
  });
  if (replaced) return line("parameter", term.span, `param ${name} = ${oneLine(term.span)}`);
  if (role === "param") return line("parameter", span);
  if (role === "column") return line("data", span);
  if (term.kind === "draw") return line("draw", span);
  if (term.kind === "estimated") return line("estimate", term.estimation.span, `estimate ${term.estimation.name}`);
  return line("equation", role === "inner" ? term.span : span);
}

function edgeAt({ expansion, data }: Frame, variable: Variable, cell: Cell): Line | undefined {
  const edge = EDGES.find((side) =>
    (expansion.typing.along[side].get(variable) ?? [])
      .map((dimension) => data.axis(dimension))
      .some((axis) => (side === "init" ? cell.get(axis)! < axis.first : cell.get(axis)! > axis.last)),
  );
  if (!edge) return undefined;
  const term = variable[edge]!;
  if (variable.along) return { formula: { kind: edge, ...quote(term.span, "the start of a running total") }, term };
  // Only the right side has a place of its own, and under `init log(x)` that is one level down.
  const { span } = term.kind === "apply" && term.span === variable.span ? term.operands[0] : term;
  const start = span.source.text.lastIndexOf("\n", span.start) + 1;
  return { formula: { kind: edge, ...quote({ ...span, start }) }, term };
}

const isInGrowth = ({ transform }: Change): boolean => transform === "diff" || transform === "dlog";

/** A change in the growth of data stays in their level after its window. A recursion carries it through its own lag. */
async function reaches(probe: Probe, frame: Frame, change: Change, cell: Cell): Promise<boolean> {
  const { typing, model } = frame.expansion;
  const stays = isInGrowth(change) && !typing.recursions.init.get(change.variable)?.includes(model.time);
  const time = stays ? frame.data.axis(model.time) : undefined;
  const now = time && cell.get(time);
  const along = new Map(time && now! > time.first ? [[time, { first: time.first, last: now! }]] : []);
  return (await probe.values(reachOf(frame, change), cell, along)).includes(1);
}

/** Before an announcement, a scenario is the one in which the announced changes never come. */
export function frameAt(frame: Frame, cell: Cell): Frame {
  const { unaware, expansion, data } = frame;
  const isEarly = unaware && cell.get(data.axis(expansion.model.time))! < unaware.until;
  return isEarly ? frameAt(expansion.frame(unaware.scenario), cell) : frame;
}

/** Whether the cell is read from before an announcement that has been made by its own period. */
export function isExpectation({ scenario, expansion }: Frame, axes: readonly Axis[], cell: Cell): boolean {
  const isDated = axes.some(({ dimension }) => dimension === expansion.model.time);
  return (
    isDated && scenario.dataOf !== undefined && frameAt(expansion.frame(scenario.dataOf), cell).scenario !== scenario
  );
}

/** With `until`, the lines that come before that change. */
export async function linesOf(
  probe: Probe,
  frame: Frame,
  variable: Variable,
  cell: Cell,
  until?: Change,
): Promise<Line[]> {
  const edge = edgeAt(frame, variable, cell);
  if (edge) return [edge];
  const own = frame.scenario.changes.filter((change) => change.variable === variable);
  const all = until ? own.slice(0, own.indexOf(until)) : own;
  const inside = (change: Change): Frame =>
    frame.expansion.unchanged.get(change)?.find(({ overlay }) => overlay!.outer === frame) ?? frame;
  const reached = await Promise.all(all.map((change) => reaches(probe, inside(change), change, cell)));
  // A condition on some components of a random vector moves all of them.
  const changes = all.filter((change, at) => reached[at] || change.given);
  const replacing = changes.findLastIndex((change) => change.operator === "=" && !change.given && !isInGrowth(change));
  const lines = changes.slice(Math.max(0, replacing)).map((change): Line => ({
    formula: { kind: "change", ...quote(change.span) },
    term: reached[all.indexOf(change)] ? change.value : undefined,
    frame: inside(change),
  }));
  return replacing < 0 ? [asWritten(variable), ...lines] : lines;
}
