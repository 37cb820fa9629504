// Converts a column as a reader gives it to the graph's numbers: base units, positions on axes, indices of texts.

import { labelsOf, type Axis } from "../../compiler/graph/axis.js";
import type { Column, Dimension } from "../../compiler/model.js";
import { conversion, scaleOf } from "../../compiler/units.js";
import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/loading.js";
import { newColumn } from "./columns.js";
import type { Labels } from "./labels.js";
import { rescaler } from "./rescale.js";
import type { Table as Reading } from "./table.js";

export interface Vocabulary {
  readonly time: Dimension;
  readonly texts: Labels;
  axis(dimension: Dimension): Axis;
  position(axis: Axis, label: string): number;
}

function convertInto(target: Float64Array, values: Float64Array, convert: (value: number) => number): Float64Array {
  for (let row = 0; row < values.length; row++) target[row] = convert(values[row]);
  return target;
}

/**
 * The result may be the reader's own array, so it must not be changed. If nothing else will use the reading, it is
 * converted where it lies. A numbered key is given as its position.
 */
export function cellsOf(
  reading: Reading,
  at: number,
  column: Column,
  vocabulary: Vocabulary,
  isLastUse = false,
): Float64Array {
  const { values, labels = [], frequency } = reading.columns[at];
  const mapped = (convert: (value: number) => number): Float64Array =>
    convertInto(isLastUse ? values : newColumn(values.length), values, convert);
  const renumbered = (numbers: readonly number[]): Float64Array =>
    numbers.every((number, code) => number === code) ? values : mapped((code) => numbers[code] ?? NaN);
  const { type, span } = column;
  if (type.kind === "number") {
    const scale = scaleOf(type.unit);
    return scale === 1 ? values : mapped(rescaler(scale, conversion(type.unit).toBase));
  }
  if (type.kind === "text") return renumbered(labels.map((label) => vocabulary.texts.add(label)));
  if (type.kind !== "dimension" && type.kind !== "period") return values;
  const dimension = type.kind === "dimension" ? type.dimension : vocabulary.time;
  const { domain } = dimension;
  if (domain.kind === "periods") {
    if (!frequency || frequency === domain.frequency) return values;
    if (frequency < domain.frequency)
      throw new DuressError(messages.periodsTooLong(reading.place(0, at), frequency, domain.frequency, span));
    return mapped((ordinal) => Math.floor((ordinal * domain.frequency) / frequency));
  }
  const axis = vocabulary.axis(dimension);
  const positions = labels.map((label) => vocabulary.position(axis, label));
  const positionOf = (value: number): number => {
    if (domain.kind === "numbers") return domain.numbers.indexOf(value);
    if (domain.kind !== "range") return positions[value];
    return Number.isInteger(value) && value >= domain.first && value <= domain.last ? value - domain.first : -1;
  };
  const isStray = (value: number): boolean => !Number.isNaN(value) && positionOf(value) < 0;
  const first = labels.length > 0 && !positions.includes(-1) ? -1 : values.findIndex(isStray);
  if (first >= 0) {
    const strays = values.filter(isStray);
    const names = [...new Set(strays)].map((value) => labels[value] ?? String(value));
    const known = { name: dimension.name, labels: labelsOf(axis) };
    throw new DuressError(messages.strayLabels(reading.place(first, at), names, strays.length, known, span));
  }
  if (domain.kind === "numbers") return column.key && !column.table.rows ? mapped(positionOf) : values;
  return domain.kind === "range" ? values : renumbered(positions);
}
