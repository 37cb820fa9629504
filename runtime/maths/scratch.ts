// The layout of the memory at `threadBase` that belongs to the kernels. Nothing in it outlives a call.

/** The most that one call may cover. */
const TILE_ELEMENTS = 512;

/** Room for a list to be padded to a whole step of its loop. */
const PADDING = 64;

const ARRAY_BYTES = TILE_ELEMENTS * 8 + PADDING;

/** What one loop of a routine hands to the next, beyond what can wait in the target. */
export const CARRIED = [0, ARRAY_BYTES] as const;

/** One bit for each element: whether its normal quantile lies in a tail. */
export const TAIL_FLAGS = 2 * ARRAY_BYTES;
/** For each such element, its byte offset in the tile, as an i32 in a slot of eight bytes. */
export const TAIL_OFFSETS = TAIL_FLAGS + TILE_ELEMENTS / 8 + PADDING;
export const TAIL_PROBABILITIES = TAIL_OFFSETS + ARRAY_BYTES;
export const TAIL_RESULTS = TAIL_PROBABILITIES + ARRAY_BYTES;

export const SCRATCH_BYTES = TAIL_RESULTS + ARRAY_BYTES;
