// Says why a result is NaN or infinite: which operation made it, or which data it lacks.

import { covers, isPosition, labelAt, labelsOf, offsetOf, sizeOf, type Axis } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { activePicks } from "../../compiler/graph/primitives.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/run.js";
import { closest, quoted } from "../../diagnostics/wording.js";
import type { LoadedData } from "../data/dataset.js";
import type { Evaluate } from "../engine/evaluate.js";
import type { Interpreter } from "../reference/interpreter.js";
import type { Cell } from "../reference/meanings.js";
import { follow, rangesAt, type Trail, type Visit } from "./follow.js";
import { sceneOf, variablesOn, type Victim } from "./scene.js";
import { explainUnsolved, explainWhole } from "./solvers.js";

/** How many rows look up one of the `lacking` labels, and which of those labels they use. */
async function rowsUsing(
  trail: Trail,
  axis: Axis,
  lacking: ReadonlySet<number>,
  evaluate: Evaluate,
): Promise<{ used: Set<number>; rows: messages.Unmatched["rows"] } | undefined> {
  for (const { node, cell } of trail.toReversed()) {
    const pick = node.kind === "gather" ? activePicks(node).find((candidate) => candidate.axis === axis) : undefined;
    if (!pick) continue;
    const key = pick.kind === "computed" ? node.operands[pick.operand] : undefined;
    const rows = key?.axes.find((candidate) => candidate.kind === "rows");
    if (!key || !rows) return undefined;
    const ranges = rangesAt(key.axes, cell).with(key.axes.indexOf(rows), rows);
    const [keys] = await evaluate([{ node: key, axes: key.axes, ranges }]);
    const strays = keys.filter((position) => lacking.has(position));
    return { used: new Set(strays), rows: { portfolio: rows.name, count: strays.length, total: sizeOf(rows) } };
  }
  return undefined;
}

async function explainInput(
  trail: Trail,
  node: NodeOf<"input">,
  cell: Cell,
  scene: messages.Scene,
  evaluate: Evaluate,
): Promise<Diagnostic> {
  const { origin, over, extents, values } = node;
  const positions = over.map((axis) => cell.get(axis)!);
  const offset = offsetOf(extents, positions);
  const outside = over.find((_, at) => !covers(extents[at], { first: positions[at], last: positions[at] }));
  if (origin.kind === "list" || (outside && outside.kind !== "periods"))
    return noSuchPosition(scene, outside!, cell.get(outside!)!);
  const target = origin.kind === "column" ? `${origin.column.table.name}.${origin.column.name}` : origin.to.name;
  const files = origin.kind === "column" ? origin.files : [];
  const place = origin.kind === "column" && offset >= 0 ? origin.place(offset) : undefined;
  if (place) return messages.emptyCell(scene, target, place);
  const isAbsent = (at: number): boolean => (origin.kind === "column" ? !origin.place(at) : Number.isNaN(values[at]));
  for (const [at, axis] of outside
    ? []
    : [...over.entries()].filter(([, one]) => one.kind === "labels" || one.kind === "rows")) {
    const labels = labelsOf(axis);
    const lacking = new Set(
      [...labels.keys()].filter((label) => isAbsent(offsetOf(extents, positions.with(at, label)))),
    );
    const lookup = await rowsUsing(trail, axis, lacking, evaluate);
    if (!lookup && over.length > 1) continue;
    const names = [...(lookup?.used ?? (axis.dimension ? lacking : [positions[at]]))].map((label) => labels[label]);
    const near = closest(
      names[0],
      origin.kind === "column" ? labels.filter((_, label) => !lacking.has(label)) : labelsOf(origin.to),
    );
    const suggestion =
      near &&
      `is ${quoted(names[0])} meant to be ${quoted(near)}? Then \`recode\` it; otherwise add its row or a \`default\``;
    return messages.unmatchedKeys(scene, {
      dimension: origin.kind === "column" ? axis.name : "label",
      labels: names,
      target,
      files,
      rows: lookup?.rows,
      suggestion,
    });
  }
  const keys = over.map((axis, at) => `${axis.name} = ${labelAt(axis, positions[at])}`);
  const extent = outside && extents[over.indexOf(outside)];
  const covered = extent && `${labelAt(outside, extent.first)}..${labelAt(outside, extent.last)}`;
  const calendar = over.find((axis) => axis.kind === "periods");
  const early = calendar && trail.filter((visit) => visit.cell.get(calendar)! < calendar.first);
  const history =
    early &&
    variablesOn(early).find(({ variable }) => variable && variable.role !== "inner" && !variable.calledAt)?.name;
  return messages.noRow(scene, { column: target, files, keys, covered, history });
}

function noSuchPosition(scene: messages.Scene, axis: Axis, position: number): Diagnostic {
  const ends = [axis.first, axis.last].map((end) => labelAt(axis, end));
  const detail = !Number.isInteger(position)
    ? `at ${messages.figure(position)}, which is not a whole number`
    : position < axis.first
      ? `before its first label, ${ends[0]}`
      : `after its last label, ${ends[1]}`;
  return messages.noSuchPosition(scene, axis.name, detail);
}

function explainOperation(node: Node, cell: Cell, scene: messages.Scene, interpreter: Interpreter): Diagnostic {
  const valueOf = (operand: Node): number => interpreter.value(operand, cell);
  if (node.kind === "constant" && node.reason) return messages.noValue(scene, node.reason);
  if (node.kind === "draw")
    return messages.outOfRange(scene, valueOf(node.operands[0]), "a probability between 0 and 1");
  if (node.kind === "map" && node.reason) return messages.outOfRange(scene, valueOf(node.operands[0]), node.reason);
  if (node.kind === "map")
    return messages.badOperation(scene, node.operator, node.operands.map(valueOf), valueOf(node));
  for (const pick of node.kind === "gather" ? activePicks(node) : []) {
    const position = pick.kind === "computed" ? valueOf(node.operands[pick.operand]) : pick.axis.first;
    if (!isPosition(pick.axis, position)) return noSuchPosition(scene, pick.axis, position);
  }
  return messages.overflow(scene);
}

export async function explainBadValue(
  start: Visit,
  victim: Victim,
  data: LoadedData,
  evaluate: Evaluate,
): Promise<Diagnostic> {
  const { trail, interpreter } = await follow(start, evaluate);
  const { node, cell } = trail.at(-1)!;
  if (node.kind === "input") return explainInput(trail, node, cell, sceneOf(trail, victim, data, true), evaluate);
  if (node.kind === "unknown") return explainUnsolved(trail, victim, data, interpreter);
  if (node.kind === "whole") return explainWhole(trail, victim, data, interpreter, evaluate);
  return explainOperation(node, cell, sceneOf(trail, victim, data), interpreter);
}
