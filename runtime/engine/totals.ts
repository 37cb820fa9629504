// The results of a pass's reductions. Each chunk has a block of partial results, and the blocks are folded in order.

import type { NodeOf } from "../../compiler/graph/node.js";
import { IDENTITIES, type Fold } from "../../compiler/graph/operators.js";
import type { Pass } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";

interface Stretch {
  readonly fold: Fold;
  readonly start: number;
  readonly end: number;
}

function stretchesOf({ partials }: Pass): Stretch[] {
  return [...partials].map(([{ node }, { offset, bytes }]) => ({
    fold: (node as NodeOf<"reduce">).fold,
    start: offset / CELL_BYTES,
    end: (offset + bytes) / CELL_BYTES,
  }));
}

/** A block to which nothing has been added. */
export function emptyBlock(pass: Pass): Float64Array {
  const block = new Float64Array(pass.chunkBytes / CELL_BYTES);
  for (const { fold, start, end } of stretchesOf(pass)) block.fill(IDENTITIES[fold], start, end);
  return block;
}

export class Totals {
  readonly block: Float64Array;
  private readonly stretches: readonly Stretch[];

  constructor(pass: Pass) {
    this.block = emptyBlock(pass);
    this.stretches = stretchesOf(pass);
  }

  /** Takes the blocks of some chunks, one after another. */
  add(blocks: Float64Array): void {
    const { block } = this;
    for (let base = 0; base < blocks.length; base += block.length) {
      for (const { fold, start, end } of this.stretches) {
        if (fold === "add") for (let at = start; at < end; at++) block[at] += blocks[base + at];
        else if (fold === "multiply") for (let at = start; at < end; at++) block[at] *= blocks[base + at];
        else for (let at = start; at < end; at++) block[at] = Math[fold](block[at], blocks[base + at]);
      }
    }
  }
}
