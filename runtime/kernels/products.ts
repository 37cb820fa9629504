// The code for a matrix product. For a pair of lanes, the running totals of several labels stay in registers, and each
// value of the tile is loaded once for all of them. The terms are folded in the same order as in any other reduction.

import { sizeOf, type Axis } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { IDENTITIES } from "../../compiler/graph/operators.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { i32, select } from "../wasm/instructions.js";
import { FOLD_CODE } from "./arithmetic.js";
import { NO_LANES, type Lanes, type Positions } from "./site.js";
import type { TaskWriter } from "./tasks.js";

/** Of the sixteen vector registers of x86-64. */
const MOST_TOTALS = 10;

export function writeProduct(writer: TaskWriter, node: NodeOf<"reduce">, across: Axis): void {
  const { site, task, expressions } = writer;
  const { code, tile } = site;
  const labels = task.rangeOf(across);
  const width = Math.ceil(sizeOf(labels) / Math.ceil(sizeOf(labels) / MOST_TOTALS));
  const stored = new Set(task.reads.map(({ source }) => source.node));
  const partsOf = (part: Node): Node[] =>
    !part.axes.includes(across)
      ? [part]
      : part.kind === "map" && !stored.has(part)
        ? part.operands.flatMap(partsOf)
        : [];
  const common = partsOf(node.operands[0]);
  // Adding to -0 changes nothing, not even the sign of a zero.
  const identity = site.constant(node.fold === "add" ? -0 : IDENTITIES[node.fold]);

  function writeBlock(lanes: Lanes, blocks: readonly Positions[]): void {
    const totals = blocks.map(() => code.let(identity));
    code.loop(i32.const(node.axis.first), i32.const(node.axis.last + 1), 1, (base) => {
      const places = blocks.map((positions) => new Map(positions).set(node.axis, { base, offset: 0 }));
      const terms = expressions.given(common, places[0], lanes);
      for (const [at, total] of totals.entries())
        code.set(total, FOLD_CODE[node.fold].vector(total, terms.of(node.operands[0], places[at]).at(lanes)));
    });
    for (const [at, total] of totals.entries()) site.put(site.address(writer.buffer, blocks[at]), lanes, total);
  }

  function writePair(lanes: Lanes): void {
    // The last block steps back so as to be whole, and computes a few labels again.
    const latest = i32.const(labels.last + 1 - width);
    code.loop(i32.const(labels.first), i32.const(labels.last + 1), width, (start) => {
      const base = code.let(select(i32.lt(start, latest), start, latest));
      writeBlock(
        lanes,
        Array.from({ length: width }, (_, offset) =>
          new Map(site.positions).set(across, { base, offset, isInBlock: true }),
        ),
      );
    });
  }

  if (!tile) return writePair(NO_LANES);
  const bytes = code.let(i32.mul(tile.count, i32.const(CELL_BYTES)));
  code.loop(i32.const(0), bytes, 2 * CELL_BYTES, (counter) => writePair({ counter, offset: 0 }));
}
