// The layout of the memory at `threadBase` that belongs to the kernels. Nothing in it outlives a call.

/** The most that one call may cover. */
const TILE_ELEMENTS = 512;

/** Room for a list to be padded to a whole step of its loop. */
const PADDING = 64;

/** One bit for each element: whether its normal quantile lies in a tail. */
export const TAIL_FLAGS = 0;
/** For each such element, its byte offset in the tile, as an i32 in a slot of eight bytes. */
export const TAIL_OFFSETS = TAIL_FLAGS + TILE_ELEMENTS / 8 + PADDING;
export const TAIL_PROBABILITIES = TAIL_OFFSETS + TILE_ELEMENTS * 8;
export const TAIL_RESULTS = TAIL_PROBABILITIES + TILE_ELEMENTS * 8 + PADDING;

export const SCRATCH_BYTES = TAIL_RESULTS + TILE_ELEMENTS * 8;
