// Describes, in the program's own names, the place that a trail has come to.

import { labelAt, type Axis } from "../../compiler/graph/axis.js";
import type { NodeOf } from "../../compiler/graph/node.js";
import type { Scenario } from "../../compiler/model.js";
import { describePlace, type Span } from "../../diagnostics/diagnostic.js";
import type { Scene } from "../../diagnostics/run.js";
import type { LoadedData } from "../data/dataset.js";
import type { Cell } from "../reference/meanings.js";
import type { Trail } from "./follow.js";

/** The output or check that has a bad value. */
export interface Victim {
  readonly kind: "output" | "check";
  readonly name: string;
  readonly span: Span;
  readonly scenario: Scenario;
}

export function describeCell(axes: readonly Axis[], cell: Cell, scenario: Scenario, data: LoadedData): string[] {
  return axes.map((axis) => {
    const position = cell.get(axis)!;
    const label = labelAt(axis, position);
    const place = axis.kind === "rows" ? data.placeOfRow(scenario, axis, position) : undefined;
    return place ? `row ${label} of ${axis.name} (${describePlace(place)})` : `${axis.name} = ${label}`;
  });
}

export function variablesOn(trail: Trail): NodeOf<"variable">[] {
  return trail.map(({ node }) => node).filter((node) => node.kind === "variable");
}

/** A column's own declaration says little, so for missing data the scene is the equation that reads it. */
export function sceneOf(trail: Trail, victim: Victim, data: LoadedData, aboutData = false): Scene {
  const { node, cell } = trail.at(-1)!;
  const variables = variablesOn(trail);
  const scenario = variables.at(-1)?.scenario ?? victim.scenario;
  const equations = variables.filter(
    ({ variable }) => variable?.role !== "argument" && !(aboutData && variable?.role === "column"),
  );
  const owner = equations.findLast(({ variable }) => !variable?.calledAt) ?? equations.at(-1);
  const reader = aboutData
    ? trail.findLast((visit) => visit.node.kind !== "input" && visit.node.span && !isColumn(visit.node))?.node
    : node;
  const innermost = variables.findLast(({ variable }) => !aboutData || variable?.role !== "column")?.variable;
  const span = reader?.span ?? victim.span;
  const call = innermost?.calledAt;
  const isInCall = call && call.source === span.source && call.start <= span.start && call.end >= span.end;
  const axes = [...cell.keys()].filter(
    (axis) =>
      axis.dimension &&
      (node.axes.includes(axis) || owner?.axes.includes(axis) || ["rows", "periods", "paths"].includes(axis.kind)),
  );
  return {
    span,
    variable:
      (equations.findLast(({ variable }) => variable?.role !== "inner" && !variable?.name.includes(":")) ?? owner)
        ?.name ?? victim.name,
    calledAt: isInCall ? undefined : call,
    scenario: scenario.name,
    cell: describeCell(
      axes.toSorted((a, b) => a.order - b.order),
      cell,
      scenario,
      data,
    ),
    victim: victim.kind === "output" ? `the output \`${victim.name}\`` : `the check ${JSON.stringify(victim.name)}`,
  };
}

function isColumn(node: Trail[number]["node"]): boolean {
  return node.kind === "variable" && node.variable?.role === "column";
}
