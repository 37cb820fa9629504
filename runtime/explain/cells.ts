// From the labels in a question to a cell, and from a cell of one scenario's data to the same cell of another's.

import type { ScenarioData } from "../../compiler/expand/dataset.js";
import { isPosition, labelAt, labelsOf, sizeOf, type Axis } from "../../compiler/graph/axis.js";
import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/explain.js";
import { parsePeriod } from "../../grammar/period.js";
import type { Cell } from "../reference/meanings.js";

export interface Subscript {
  readonly dimension?: string;
  readonly label: string;
}

/** Takes `loss[2027Q1, bank = "A"]` apart. A label needs its quotes only if it holds a comma or `=`. */
export function splitName(text: string): { name: string; subscripts: Subscript[] } {
  const [, name = text, inside = ""] = /^([^[]*)\[(.*)\]\s*$/s.exec(text) ?? [];
  const parts = (inside.match(/(?:"[^"]*"|[^,])+/g) ?? []).filter((part) => part.trim() !== "");
  const subscripts = parts.map((part) => {
    const [, dimension, label] = /^(?:([^="]*)=)?(.*)$/s.exec(part)!;
    return { dimension: dimension?.trim(), label: label.trim() };
  });
  return { name: name.trim(), subscripts };
}

const unquoted = (label: string): string => label.replace(/^"(.*)"$/s, "$1");

/** A period may lie outside the horizon, where a variable has its history. */
function positionOf(axis: Axis, label: string, data: ScenarioData): number | undefined {
  if (axis.frequency) {
    const period = parsePeriod(label.toUpperCase());
    return period?.frequency === axis.frequency ? period.ordinal : undefined;
  }
  const position = axis.labels || axis.kind === "rows" ? data.position(axis, label) : Number(label || NaN);
  return isPosition(axis, position) ? position : undefined;
}

export interface Shape {
  readonly axes: readonly Axis[];
  /** These, and any more that a question may name. */
  readonly optional: readonly Axis[];
  readonly data: ScenarioData;
}

const namesOf = (axes: readonly Axis[]): string[] => axes.map(({ name }) => name);

export function chooseCell(name: string, subscripts: readonly Subscript[], { axes, optional, data }: Shape): Cell {
  const cell = new Map<Axis, number>();
  for (const subscript of subscripts.toSorted((a, b) => Number(!a.dimension) - Number(!b.dimension))) {
    const { dimension } = subscript;
    const label = unquoted(String(subscript.label));
    const open = optional.filter((axis) => (dimension ? axis.name === dimension : !cell.has(axis)));
    if (dimension && open.length === 0)
      throw new DuressError(messages.noSuchDimension(name, dimension, namesOf(optional)));
    const fitting = open.filter((axis) => positionOf(axis, label, data) !== undefined);
    if (fitting.length === 0)
      throw new DuressError(messages.noSuchLabel(label, name, namesOf(open), open.flatMap(labelsOf)));
    if (fitting.length > 1) throw new DuressError(messages.unclearLabel(label, namesOf(fitting)));
    cell.set(fitting[0], positionOf(fitting[0], label, data)!);
  }
  for (const axis of axes) if (!cell.has(axis) && (axis.frequency || sizeOf(axis) === 1)) cell.set(axis, axis.last);
  const open = axes.filter((axis) => !cell.has(axis)).map((axis) => ({ name: axis.name, labels: [...labelsOf(axis)] }));
  if (open.length > 0) throw new DuressError(messages.cellNeeded(name, open));
  return cell;
}

/** The cell with the same labels in other data. An axis on which there is none is left out. */
export function matchedCell(cell: Cell, data: ScenarioData): Cell {
  const matched = new Map<Axis, number>();
  for (const [axis, position] of cell) {
    const other = data.axis(axis.dimension!);
    const found = other.labels && other !== axis ? data.position(other, labelAt(axis, position)) : position;
    if (other === axis || isPosition(other, found)) matched.set(other, found);
  }
  return matched;
}
