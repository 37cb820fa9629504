// The layout of the memory at `threadBase` that belongs to the kernels. It must start as zeros, and only the
// tables outlive a call.

import { threadBase } from "../wasm/builder.js";
import { i32, type I32 } from "../wasm/instructions.js";

/** The address of one of the places below. */
export const scratch = (offset: number): I32 => i32.add(threadBase, i32.const(offset));

/** The most that one call may cover. */
const TILE_ELEMENTS = 512;

/** Room for a list to be padded to a whole step of its loop. */
const PADDING = 64;

const ARRAY_BYTES = TILE_ELEMENTS * 8 + PADDING;

/** What one loop of a routine hands to the next, beyond what can wait in the target. */
export const CARRIED = [0, ARRAY_BYTES] as const;

/** The operands that a table does not serve, their results, and their byte offsets in the tile. */
export const LISTED = { operands: 2 * ARRAY_BYTES, results: 3 * ARRAY_BYTES, offsets: 4 * ARRAY_BYTES } as const;

const TERMS = 8;

/** A row is one cache line, and one call computes the points of all. A word after them says that they are filled. */
export const TABLE = { rows: TILE_ELEMENTS, terms: TERMS, isFilled: TILE_ELEMENTS * TERMS * 8 } as const;

const TABLE_BYTES = TABLE.isFilled + PADDING;

export const TABLES = { cdf: 5 * ARRAY_BYTES, quantile: 5 * ARRAY_BYTES + TABLE_BYTES } as const;

export const SCRATCH_BYTES = TABLES.quantile + TABLE_BYTES;
