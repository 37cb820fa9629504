// Lists a system's unknowns cell by cell, as a solver sees them.

import { cellsIn, positionsAt } from "../../compiler/graph/axis.js";
import type { System } from "../../compiler/graph/node.js";
import type { Shape } from "./problem.js";

/** Elimination goes period by period, and ends with the unknowns that belong to no period, since they touch all. */
export function shapeOf({ unknowns, derivatives }: System): Shape {
  const cells = unknowns.flatMap(({ inner, explicit }) => {
    const time = inner.findIndex(({ kind }) => kind === "periods");
    return Array.from({ length: cellsIn(inner) }, (_, cell) => ({
      explicit,
      period: time < 0 ? Number.MAX_SAFE_INTEGER : positionsAt(inner, cell)[time],
    }));
  });
  return {
    derivatives,
    explicit: Uint8Array.from(cells, ({ explicit }) => Number(explicit)),
    sequence: Int32Array.from(cells.keys()).toSorted((a, b) => cells[a].period - cells[b].period || a - b),
  };
}
