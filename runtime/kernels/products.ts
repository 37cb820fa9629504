// The code for a matrix product. For a few lanes, the running totals of several labels stay in registers, and each
// value of the tile is loaded once for all of them. The terms are folded in the same order as in any other reduction.

import { sizeOf, type Axis } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { IDENTITIES } from "../../compiler/graph/operators.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { i32, type I32 } from "../wasm/instructions.js";
import { FOLD_CODE } from "./arithmetic.js";
import { listOf } from "./lists.js";
import { writeLoneLane } from "./lone-lane.js";
import { callAtSite, eachBlock, plus, type Lanes, type Positions } from "./site.js";
import { writeSparse } from "./sparse.js";
import type { TaskWriter } from "./tasks.js";

/**
 * The labels in a block, for one pair of lanes and for two. V8 makes all of a step's loads before its arithmetic, so
 * they must fit beside the totals in the fifteen vector registers that it has on x86-64.
 */
const MOST_LABELS = { 1: 6, 2: 4 };
const PAIR_BYTES = 2 * CELL_BYTES;
/** Up to this share of entries, passing over the zeros is quicker even for a lone lane. */
const NEARLY_EMPTY = 0.2;

function writeFull(writer: TaskWriter, node: NodeOf<"reduce">, across: Axis): void {
  const { site, task, expressions } = writer;
  const { code, tile } = site;
  const labels = task.rangeOf(across);
  const stored = new Set(task.reads.map(({ source }) => source.node));
  const partsOf = (part: Node): Node[] =>
    !part.axes.includes(across)
      ? [part]
      : part.kind === "map" && !stored.has(part)
        ? part.operands.flatMap(partsOf)
        : [];
  const common = partsOf(node.operands[0]);
  const identity = site.constant(IDENTITIES[node.fold]);

  function writeBlock(pairs: readonly Lanes[], block: readonly Positions[]): void {
    const totals = block.map(() => pairs.map(() => code.let(identity)));
    code.loop(i32.const(node.axis.first), i32.const(node.axis.last + 1), 1, (base) => {
      const places = block.map((positions) => new Map(positions).set(node.axis, { base, offset: 0 }));
      const terms = expressions.given(common, places[0], pairs);
      for (const [label, place] of places.entries()) {
        const term = terms.of(node.operands[0], place);
        for (const [at, total] of totals[label].entries())
          code.set(total, FOLD_CODE[node.fold].vector(total, term.at(pairs[at])));
      }
    });
    for (const [label, positions] of block.entries()) {
      const target = site.address(writer.buffer, positions);
      for (const [at, total] of totals[label].entries()) site.put(target, pairs[at], total);
    }
  }

  function writePairs(counter: I32, count: keyof typeof MOST_LABELS): void {
    const pairs = Array.from({ length: count }, (_, at) => ({ counter, offset: at * PAIR_BYTES }));
    const width = Math.ceil(sizeOf(labels) / Math.ceil(sizeOf(labels) / MOST_LABELS[count]));
    eachBlock(code, labels, width, (base) => {
      const at = (offset: number): Positions => new Map(site.positions).set(across, { base, offset, isInBlock: true });
      writeBlock(
        pairs,
        Array.from({ length: width }, (_, offset) => at(offset)),
      );
    });
  }

  if (!tile) return writePairs(i32.const(0), 1);
  const bytes = code.let(i32.mul(tile.count, i32.const(CELL_BYTES)));
  const doubled = code.let(i32.and(plus(bytes, CELL_BYTES), i32.const(-2 * PAIR_BYTES)));
  site.if(doubled, () => code.loop(i32.const(0), doubled, 2 * PAIR_BYTES, (counter) => writePairs(counter, 2)));
  site.if(i32.lt(doubled, bytes), () => writePairs(doubled, 1));
}

/** Calls code as a function of its own, which V8 compiles only if it is run. */
function apart(writer: TaskWriter, write: (writer: TaskWriter) => void): void {
  const { module, plan, task, site } = writer;
  callAtSite(module, site, plan.nests.get(task)!, { label: "matrix product" }, (own) => write(writer.movedTo(own)));
}

export function writeProduct(writer: TaskWriter, node: NodeOf<"reduce">, across: Axis): void {
  const { plan, site, task } = writer;
  if (!plan.lists.has(task)) return writeFull(writer, node, across);
  const sparse = (): void => writeSparse(writer, () => apart(writer, (own) => writeFull(own, node, across)));
  const { weightOf, isFilledUpTo } = listOf(writer);
  if (!weightOf) return sparse();
  const isLone = i32.and(i32.eq(site.tile!.count, i32.const(1)), i32.eqz(isFilledUpTo(NEARLY_EMPTY)));
  site.if(isLone, () => apart(writer, writeLoneLane), sparse);
}
