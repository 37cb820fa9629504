// Checks the zip archive of a workbook before it is parsed: that it is whole, and how far it expands. The sizes it
// declares are tested first, and then the true ones, since a small file can expand a thousandfold.

import { Inflate } from "fflate";

interface Entry {
  readonly name: string;
  readonly deflated: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly data: Uint8Array;
}

const END_OF_DIRECTORY = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
/** In a 32-bit field, this means that the true value stands in a Zip64 record. */
const ELSEWHERE = 0xffffffff;
const PIECE_BYTES = 8192;

const CHECKSUM_TABLE = new Int32Array(256).map((_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});

function continueChecksum(checksum: number, bytes: Uint8Array): number {
  let state = ~checksum;
  for (let at = 0; at < bytes.length; at++) state = CHECKSUM_TABLE[(state ^ bytes[at]) & 0xff] ^ (state >>> 8);
  return ~state;
}

/** Reads the central directory, as laid out in PKWARE's APPNOTE. Throws if the archive is damaged. */
export function entriesOf(bytes: Uint8Array): Entry[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  const word = (at: number): number => view.getUint32(at, true);
  const long = (at: number): number => Number(view.getBigUint64(at, true));
  let end = bytes.length - 22;
  while (end >= 0 && word(end) !== END_OF_DIRECTORY) end--;
  if (end < 0) throw new Error("the end of the archive is missing");

  const entries: Entry[] = [];
  let at = word(end + 16) === ELSEWHERE ? long(long(end - 12) + 48) : word(end + 16);
  while (word(at) === DIRECTORY_ENTRY) {
    const nameEnd = at + 46 + short(at + 28);
    const extraEnd = nameEnd + short(at + 30);
    let extra = nameEnd;
    while (extra < extraEnd && short(extra) !== 1) extra += 4 + short(extra + 2);
    let field = extra - 4;
    const [size, stored, offset] = [24, 20, 42].map((place) =>
      word(at + place) === ELSEWHERE ? long((field += 8)) : word(at + place),
    );
    const start = offset + 30 + short(offset + 26) + short(offset + 28);
    entries.push({
      name: new TextDecoder().decode(bytes.subarray(at + 46, nameEnd)),
      deflated: short(at + 10) !== 0,
      checksum: word(at + 16) | 0,
      size,
      data: bytes.subarray(start, start + stored),
    });
    at = extraEnd + short(at + 32);
  }
  return entries;
}

/** Throws unless an entry expands to just the size and checksum that it declares. Nothing is kept. */
export function verify({ name, deflated, checksum, size, data }: Entry): void {
  let found = 0;
  let length = 0;
  function take(piece: Uint8Array): void {
    length += piece.length;
    if (length > size) throw new Error(`${name} expands beyond its declared size`);
    found = continueChecksum(found, piece);
  }
  if (deflated) {
    const inflate = new Inflate(take);
    for (let at = 0; at < data.length; at += PIECE_BYTES)
      inflate.push(data.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= data.length);
  } else take(data);
  if (length !== size || found !== checksum) throw new Error(`${name} does not match its checksum`);
}
