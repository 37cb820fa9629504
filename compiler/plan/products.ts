// Finds the folds that are matrix products, and among those the ones that can pass over the zeros of their table.

import { cellsIn, isLong, sizeOf, type Axis, type Range } from "../graph/axis.js";
import type { Node, NodeOf } from "../graph/node.js";
import { isMap } from "../graph/signs.js";
import { isFree, isUnrolled } from "./stored.js";

export interface Product {
  /** The task has its own loops over this axis, and over the one that it reduces. */
  readonly across: Axis;
  /** Set if it sums a table over just those two axes, times a value that lacks `across` and is only loaded. */
  readonly factors?: { readonly table: Node; readonly tile: Node };
}

/** An entry of a list is a weight, the address of its row in the panel, and padding. */
export const ENTRY_BYTES = 16;
/** The panel is a copy of a few lanes of the tile, with a row for each position along the fold. */
export const ROW_BYTES = 96;

/** A copy of a larger table would not stay in the processor's cache. */
const MOST_COPIED_CELLS = 2 ** 14;

/**
 * A list says where each label's entries end. Then come the panel, the table's entries that are not zero, and for a small
 * table a copy with its labels side by side.
 */
export function listLayout(
  across: Range,
  along: Range,
): { panel: number; entries: number; copy?: number; bytes: number } {
  const cells = cellsIn([across, along]);
  const panel = sizeOf(across) * ENTRY_BYTES;
  const entries = panel + sizeOf(along) * ROW_BYTES;
  const copy = entries + cells * ENTRY_BYTES;
  if (sizeOf(across) < 2 || cells > MOST_COPIED_CELLS) return { panel, entries, bytes: copy };
  return { panel, entries, copy, bytes: copy + cells * Float64Array.BYTES_PER_ELEMENT };
}

/** The stored values that are read in computing a node. */
function leavesOf(node: Node, stored: ReadonlySet<Node>): Node[] {
  const isLeaf = (operand: Node): boolean => stored.has(operand) || operand.kind !== "map";
  return node.operands.flatMap((operand) => (isLeaf(operand) ? operand : leavesOf(operand, stored)));
}

function factorsOf(
  { fold, axis, operands: [term] }: NodeOf<"reduce">,
  across: Axis,
  stored: ReadonlySet<Node>,
): Product["factors"] {
  if (fold !== "add" || stored.has(term) || !isMap(term, "multiply")) return undefined;
  const table = term.operands.find(({ axes }) => axes.length === 2 && axes.includes(axis) && axes.includes(across));
  const tile = term.operands.find(({ axes }) => !axes.includes(across));
  return table && tile && (stored.has(tile) || isFree(tile)) ? { table, tile } : undefined;
}

/**
 * A fold is a matrix product if its result has an axis along which only small tables vary. The tiles that it reads are
 * then used again for each label of that axis, and its running totals can stay in registers.
 */
export function productOf(
  node: NodeOf<"reduce">,
  stored: ReadonlySet<Node>,
  cycleOf: (node: Node) => unknown,
): Product | undefined {
  const isShort = (axis: Axis): boolean => !isLong(axis) && axis.kind !== "periods";
  if (node.groups.length > 0 || isUnrolled(node)) return undefined;
  if (!isShort(node.axis) || !node.axes.some(isLong)) return undefined;
  const leaves = leavesOf(node, stored);
  const isTable = (leaf: Node): boolean => !leaf.axes.some(isLong) && cycleOf(leaf) !== cycleOf(node);
  const across = node.axes.findLast(
    (axis) => isShort(axis) && leaves.every((leaf) => !leaf.axes.includes(axis) || isTable(leaf)),
  );
  return across && { across, factors: factorsOf(node, across, stored) };
}
