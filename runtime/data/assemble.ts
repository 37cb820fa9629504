// Puts the files of one declaration together: a portfolio's rows one after another, a `data` block's by their keys.

import { cellsIn, labelAt, sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Table as Cells } from "../../compiler/graph/node.js";
import { dimensionsOf, keysOf, type Column, type Table } from "../../compiler/model.js";
import { DuressError, type DataPlace } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/loading.js";
import { quoted } from "../../diagnostics/wording.js";
import { formatPeriod } from "../../grammar/period.js";
import { cellsOf, type Vocabulary } from "./cells.js";
import { newColumn } from "./columns.js";
import { Labels } from "./labels.js";
import type { Table as Reading } from "./table.js";

/** Some columns of a declaration, keys first, as read from each of its files. */
export interface Group {
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly readings: readonly Reading[];
  readonly files: readonly string[];
}

const MOST_CELLS = 2 ** 28;

/** The place of a row, counted through all the files. */
export function placeOfRow({ readings }: Group, row: number, column: number): DataPlace {
  let rest = row;
  const reading = readings.find(({ rows }) => rest < rows || ((rest -= rows), false))!;
  return reading.place(rest, column);
}

function concatenated(parts: readonly Float64Array[]): Float64Array {
  if (parts.length === 1) return parts[0];
  const whole = newColumn(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** The names of a portfolio's rows, or their number if it has no key. Several keys are joined with " / ". */
export function rowNames(group: Group): readonly string[] | number {
  const keys = keysOf(group.table);
  const { readings } = group;
  if (keys.length === 0) return readings.reduce((count, { rows }) => count + rows, 0);
  const [
    {
      columns: [only],
      rows,
    },
  ] = readings;
  if (readings.length === 1 && keys.length === 1 && keys[0].type.kind === "text" && only.labels?.length === rows)
    return only.labels;
  const names = new Labels();
  for (const reading of readings) {
    for (let row = 0; row < reading.rows; row++) {
      const parts = reading.columns
        .slice(0, keys.length)
        .map(({ values, labels, frequency }) =>
          frequency ? formatPeriod(values[row], frequency) : (labels?.[values[row]] ?? String(values[row])),
        );
      const count = names.list.length;
      const earlier = names.add(parts.join(" / "));
      if (earlier === count) continue;
      const named = keys.map(({ name }, at) => ({ name, label: parts[at] }));
      throw new DuressError(
        messages.duplicateKey(reading.place(row, 0), placeOfRow(group, earlier, 0), named, group.table.span),
      );
    }
  }
  return names.list;
}

/** `isOwn` tells the readings that nothing else uses. */
export function assembleRows(
  group: Group,
  vocabulary: Vocabulary,
  isOwn: (reading: Reading) => boolean,
): Map<Column, Cells> {
  const over = [vocabulary.axis(group.table.rows!)];
  return new Map(
    group.columns.map((column, at) => {
      const values = concatenated(
        group.readings.map((reading) => cellsOf(reading, at, column, vocabulary, isOwn(reading))),
      );
      const origin = {
        kind: "column",
        column,
        files: group.files,
        place: (row: number) => placeOfRow(group, row, at),
      } as const;
      return [column, { over, extents: over, values, origin }];
    }),
  );
}

function extentOf(axis: Axis, keys: readonly Float64Array[]): Range {
  if (axis.kind !== "periods") return axis;
  let [first, last] = [Infinity, -Infinity];
  for (const positions of keys)
    for (const position of positions) {
      first = Math.min(first, position);
      last = Math.max(last, position);
    }
  return { first, last };
}

function shown(column: Column, reading: Reading, at: number, row: number): string {
  const { values, labels, frequency } = reading.columns[at];
  if (labels) return quoted(labels[values[row]]);
  if (frequency) return formatPeriod(values[row], frequency);
  return String(column.type.kind === "bool" ? values[row] === 1 : values[row]);
}

function takeRows(cells: Float64Array, column: Float64Array, rows: Uint32Array): void {
  for (let offset = 0; offset < rows.length; offset++) if (rows[offset] > 0) cells[offset] = column[rows[offset] - 1];
}

/** The place of each row's cell, the last axis varying fastest. */
function offsetsOf(extents: readonly Range[], keys: readonly Float64Array[], rows: number): Int32Array {
  const offsets = new Int32Array(rows);
  extents.forEach(({ first, last }, at) => {
    const positions = keys[at];
    for (let row = 0; row < rows; row++) offsets[row] = offsets[row] * (last - first + 1) + positions[row] - first;
  });
  return offsets;
}

export function assembleByKeys(group: Group, vocabulary: Vocabulary): Map<Column, Cells> {
  const { table, columns, readings, files } = group;
  const axes = dimensionsOf(table).map((dimension) => vocabulary.axis(dimension));
  const over = axes.toSorted((a, b) => a.order - b.order);
  const converted = readings.map((reading) => columns.map((column, at) => cellsOf(reading, at, column, vocabulary)));
  const keys = converted.map((file) => over.map((axis) => file[axes.indexOf(axis)]));
  const extents = over.map((axis, at) =>
    extentOf(
      axis,
      keys.map((file) => file[at]),
    ),
  );
  const size = cellsIn(extents);
  if (size > MOST_CELLS) {
    throw new DuressError(
      messages.tooManyCells(
        table.name,
        over.map((axis, at) => ({ name: axis.name, size: sizeOf(extents[at]) })),
        MOST_CELLS,
        table.span,
      ),
    );
  }
  const values = columns.map((column) => new Float64Array(column.key ? 0 : size).fill(NaN));
  /** For each file, the row of each cell, counted from one. */
  const rowsOf = readings.map(() => new Uint32Array(size));
  for (const [file, reading] of readings.entries()) {
    const offsets = offsetsOf(extents, keys[file], reading.rows);
    const named = (row: number): messages.Key[] =>
      over.map((axis, at) => ({ name: axis.name, label: labelAt(axis, keys[file][at][row]) }));
    for (let row = 0; row < offsets.length; row++) {
      const offset = offsets[row];
      if (rowsOf[file][offset] > 0) {
        throw new DuressError(
          messages.duplicateKey(
            reading.place(row, 0),
            reading.place(rowsOf[file][offset] - 1, 0),
            named(row),
            table.span,
          ),
        );
      }
      rowsOf[file][offset] = row + 1;
      for (let at = axes.length; file > 0 && at < columns.length; at++) {
        const old = values[at][offset];
        const value = converted[file][at][row];
        if (Number.isNaN(old)) values[at][offset] = value;
        else if (!Number.isNaN(value) && value !== old) {
          const earlier = rowsOf.findIndex((rows, other) => converted[other][at][rows[offset] - 1] === old);
          const sides = [earlier, file].map((one) => {
            const line = rowsOf[one][offset] - 1;
            return {
              place: readings[one].place(line, at),
              value: shown(columns[at], readings[one], at, line),
            };
          });
          throw new DuressError(messages.filesDisagree(sides[0], sides[1], named(row), columns[at].span));
        }
      }
    }
    // The first file can disagree with none, so it is taken a column at a time.
    if (file > 0) continue;
    const isInOrder = offsets.every((offset, row) => offset === row);
    for (let at = axes.length; at < columns.length; at++) {
      if (isInOrder) values[at].set(converted[0][at]);
      else takeRows(values[at], converted[0][at], rowsOf[0]);
    }
  }
  const placeOf =
    (at: number) =>
    (offset: number): DataPlace | undefined => {
      const file = rowsOf.findLastIndex((rows) => rows[offset] > 0);
      return file < 0 ? undefined : readings[file].place(rowsOf[file][offset] - 1, at);
    };
  return new Map(
    columns.map((column, at) => [
      column,
      { over, extents, values: values[at], origin: { kind: "column", column, files, place: placeOf(at) } },
    ]),
  );
}
