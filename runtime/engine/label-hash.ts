// Names a cell for the random generator. A cell's number is the sum of one hash for each of its dimensions, so it
// depends on its labels and not on their order or their neighbours. Changing this hash changes every draw.

import { labelAt, type Axis } from "../../compiler/graph/axis.js";

/** 64 bits, as the low and the high word: 32 would collide among a million loans. */
export function labelHash(axis: Axis, position: number): [low: number, high: number] {
  const text = `${axis.name}\0${labelAt(axis, position)}\0\0\0`;
  let low = 0x243f6a88;
  let high = 0x13198a2e;
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0x85ebca77);
    high ^= high >>> 13;
    low = (low + high) | 0;
  }
  return [low >>> 0, high >>> 0];
}
