// Names a cell for the random generator. A cell's number is the sum of one hash for each of its dimensions, so it
// depends on its labels and not on their order or their neighbours. Changing this hash changes every draw.

import { labelAt, type Axis, type Range } from "../../compiler/graph/axis.js";

const { imul } = Math;

/** Goes on from the hash `start` with a text and some zeros, and writes the result at `place`. */
function absorb(start: Int32Array, text: string, zeros: number, words: Int32Array | Uint32Array, place: number): void {
  const { length } = text;
  let low = start[0];
  let high = start[1];
  for (let at = 0; at < length + zeros; at++) {
    low = imul(at < length ? low ^ text.charCodeAt(at) : low, 0x9e3779b1);
    low ^= low >>> 15;
    high = imul(high ^ low, 0x85ebca77);
    high ^= high >>> 13;
    low = (low + high) | 0;
  }
  words[place] = low;
  words[place + 1] = high;
}

/** 64 bits for each position, as the low and the high word: 32 would collide among a million loans. */
export function writeHashes(axis: Axis, { first, last }: Range, words: Uint32Array): void {
  const start = Int32Array.of(0x243f6a88, 0x13198a2e);
  absorb(start, axis.name, 1, start, 0);
  for (let position = first; position <= last; position++)
    absorb(start, labelAt(axis, position), 3, words, 2 * (position - first));
}
