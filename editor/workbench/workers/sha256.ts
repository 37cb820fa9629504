// SHA-256 (FIPS 180-4), for the manifest of a run on a page over plain HTTP, which has no `crypto.subtle`.

const BLOCK_BYTES = 64;
const ROUNDS = 64;

const rotated = (word: number, by: number): number => (word >>> by) | (word << (32 - by));
const fractionBits = (root: number): number => Math.floor((root % 1) * 2 ** 32);

export function sha256(bytes: Uint8Array): string {
  const primes: number[] = [];
  for (let next = 2; primes.length < ROUNDS; next++) if (primes.every((prime) => next % prime !== 0)) primes.push(next);
  const constants = Int32Array.from(primes, (prime) => fractionBits(Math.cbrt(prime)));
  const state = Int32Array.from(primes.slice(0, 8), (prime) => fractionBits(Math.sqrt(prime)));

  const padded = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  const view = new DataView(padded.buffer);
  padded.set(bytes);
  padded[bytes.length] = 0x80;
  view.setBigUint64(padded.length - 8, BigInt(bytes.length) * 8n);

  const words = new Int32Array(ROUNDS);
  for (let block = 0; block < padded.length; block += BLOCK_BYTES) {
    for (let at = 0; at < 16; at++) words[at] = view.getInt32(block + 4 * at);
    for (let at = 16; at < ROUNDS; at++) {
      const early = rotated(words[at - 15], 7) ^ rotated(words[at - 15], 18) ^ (words[at - 15] >>> 3);
      const late = rotated(words[at - 2], 17) ^ rotated(words[at - 2], 19) ^ (words[at - 2] >>> 10);
      words[at] = words[at - 16] + early + words[at - 7] + late;
    }
    let [a, b, c, d, e, f, g, h] = state;
    for (let at = 0; at < ROUNDS; at++) {
      const first =
        h + (rotated(e, 6) ^ rotated(e, 11) ^ rotated(e, 25)) + ((e & f) ^ (~e & g)) + constants[at] + words[at];
      const second = (rotated(a, 2) ^ rotated(a, 13) ^ rotated(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      [h, g, f, e, d, c, b, a] = [g, f, e, (d + first) | 0, c, b, a, (first + second) | 0];
    }
    [a, b, c, d, e, f, g, h].forEach((word, at) => (state[at] += word));
  }
  return Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
