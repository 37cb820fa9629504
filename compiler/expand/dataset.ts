// What expansion needs to know about the data. A program is expanded once without any, to check it, and once for a run.

import type { Axis, Range } from "../graph/axis.js";
import type { Table as Cells } from "../graph/node.js";
import { dimensionsOf, sortedDimensions, type Column, type Dimension, type Model, type Scenario } from "../model.js";

export interface ScenarioData {
  /** The same object in every scenario that has the same labels. */
  axis(dimension: Dimension): Axis;
  /** The position of a label, or -1. */
  position(axis: Axis, label: string): number;
  column(column: Column): Cells;
  /** A dimension's own periods and those that its data have. */
  reach(dimension: Dimension): Range;
}

export interface Dataset {
  /** A text value is an index into these. The program's literals come first, in order. */
  readonly texts: readonly string[];
  of(scenario: Scenario): ScenarioData;
}

/** The axis of a dimension whose labels the program lists, or else one with the `found` labels or count of rows. */
export function axisFor(model: Model, dimension: Dimension, found: readonly string[] | number): Axis {
  const { name, order, domain } = dimension;
  const identity = { name, order, dimension };
  const listing = (labels: readonly string[]): Range & Pick<Axis, "labels"> => ({
    first: 0,
    last: labels.length - 1,
    labels,
  });
  if (domain.kind === "periods") return { ...identity, ...domain };
  if (domain.kind === "range") return { ...identity, ...domain, kind: dimension === model.path ? "paths" : "numbers" };
  if (domain.kind === "numbers") return { ...identity, kind: "numbers", ...listing(domain.numbers.map(String)) };
  const labels = (domain.kind === "labels" && domain.labels) || found;
  const kind = domain.kind === "rows" ? "rows" : "labels";
  return { ...identity, kind, ...(typeof labels === "number" ? { first: 0, last: labels - 1 } : listing(labels)) };
}

/** Every dimension that the data would fill has one label, which any name matches. */
export function withoutData(model: Model): Dataset {
  const axes = new Map(model.dimensions.map((dimension) => [dimension, axisFor(model, dimension, [""])]));
  const axis = (dimension: Dimension): Axis => axes.get(dimension)!;
  const data: ScenarioData = {
    axis,
    reach: axis,
    position: ({ labels }, label) => Math.max(0, labels?.indexOf(label) ?? 0),
    column(column) {
      const over = sortedDimensions(dimensionsOf(column.table)).map(axis);
      const origin = { kind: "column", column, files: [], place: () => undefined } as const;
      return { over, extents: over, values: new Float64Array(0), origin };
    },
  };
  return { texts: [...model.texts], of: () => data };
}
