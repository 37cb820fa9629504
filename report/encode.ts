// Turns the small pieces of text that the writers make into bytes, without ever holding the whole.

const BLOCK_CHARACTERS = 1 << 16;

/** Joins small pieces of text into blocks of UTF-8 that are worth a write. */
export function* encoded(pieces: Iterable<string>): Generator<Uint8Array> {
  const encoder = new TextEncoder();
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < BLOCK_CHARACTERS) continue;
    yield encoder.encode(block);
    block = "";
  }
  if (block !== "") yield encoder.encode(block);
}
