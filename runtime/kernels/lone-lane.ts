// The code for a matrix product on a tile with one lane, which is what most turns of a slow iteration have left. Its
// vectors hold two labels instead of two lanes. The terms are added in the usual order, zeros included.

import { sizeOf } from "../../compiler/graph/axis.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { f64, f64x2, v128 } from "../wasm/instructions.js";
import { listOf } from "./lists.js";
import { eachBlock, eachIn, NO_LANES, plus } from "./site.js";
import type { TaskWriter } from "./tasks.js";

/** The vectors of totals that fit in registers beside their weights. */
const MOST_VECTORS = 6;

/** The list must have a copy of the table. */
export function writeLoneLane(writer: TaskWriter): void {
  const { site, buffer } = writer;
  const { code } = site;
  const { axis, labels, at, tileAt, weightOf } = listOf(writer);
  const pairs = sizeOf(labels) / 2;
  const vectors = Math.min(Math.ceil(pairs / Math.ceil(pairs / MOST_VECTORS)), Math.floor(pairs));
  eachBlock(code, labels, 2 * vectors, (first) => {
    const totals = Array.from({ length: vectors }, () => code.let(f64x2.const(0)));
    eachIn(code, axis, (position) => {
      const values = tileAt(position);
      const value = code.let(
        values.address ? v128.loadSplat(values.address) : f64x2.splat(f64x2.lane(values.at(NO_LANES), 0)),
      );
      const weights = code.let(weightOf!(first, position));
      totals.forEach((total, pair) =>
        code.set(total, f64x2.add(total, f64x2.mul(value, v128.load(weights, pair * VECTOR_BYTES)))),
      );
    });
    for (let label = 0; label < 2 * vectors; label++)
      code.emit(f64.store(site.address(buffer, at(plus(first, label))), f64x2.lane(totals[label >> 1], label & 1)));
  });
}
