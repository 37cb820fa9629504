// Makes the arrays that hold columns. Worker threads read a long one where it lies, and would otherwise get a copy each.

const SHARED_FROM = 2 ** 16;

export function newColumn(length: number): Float64Array {
  if (length < SHARED_FROM || typeof SharedArrayBuffer === "undefined") return new Float64Array(length);
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}
