// WebAssembly instructions as typed expressions: `f64x2.add(a, b)` is the code for a, then b, then the opcode.
// An expression used twice is computed twice; name it with `FunctionBuilder.let` to compute it once.

export type Type = "i32" | "i64" | "f64" | "v128";

/** Bytes, nested so that building an expression never copies. */
export type Code = Uint8Array | readonly (number | Code)[];

export interface Value<T extends Type> {
  readonly type: T;
  readonly code: Code;
}

export type I32 = Value<"i32">;
export type I64 = Value<"i64">;
export type F64 = Value<"f64">;
export type V128 = Value<"v128">;

export function unsigned(value: number): number | Code {
  if (value <= 0x7f) return value;
  if (value <= 0x3fff) return [(value & 0x7f) | 0x80, value >>> 7];
  const bytes: number[] = [];
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

function signed(value: bigint): number[] {
  const bytes: number[] = [];
  for (; value < -64n || value > 63n; value >>= 7n) bytes.push(Number(value & 0x7fn) | 0x80);
  bytes.push(Number(value & 0x7fn));
  return bytes;
}

function signed32(value: number): number | number[] {
  if (value >= -64 && value <= 63) return value & 0x7f;
  if (value >= -8192 && value <= 8191) return [(value & 0x7f) | 0x80, (value >> 7) & 0x7f];
  const bytes: number[] = [];
  for (; value < -64 || value > 63; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
  return bytes;
}

const scratch = new DataView(new ArrayBuffer(8));
const parts = new Uint8Array(scratch.buffer);

function bytesOf(value: number): number[] {
  scratch.setFloat64(0, value, true);
  return [parts[0], parts[1], parts[2], parts[3], parts[4], parts[5], parts[6], parts[7]];
}

const simd = (opcode: number): Code => [0xfd, unsigned(opcode)];

/** Makes the constructor of an instruction that takes one or two operands, of the types `Operands`. */
function instruction<Operands extends Type[], Result extends Type>(type: Result, opcode: number | Code) {
  const make = (a: Value<Type>, b?: Value<Type>): Value<Result> => ({
    type,
    code: b ? [a.code, b.code, opcode] : [a.code, opcode],
  });
  return make as unknown as (...operands: { [K in keyof Operands]: Value<Operands[K]> }) => Value<Result>;
}

const unary = <T extends Type>(type: T, opcode: number | Code) => instruction<[T], T>(type, opcode);
const binary = <T extends Type>(type: T, opcode: number | Code) => instruction<[T, T], T>(type, opcode);
const vector1 = (opcode: number) => unary("v128", simd(opcode));
const vector2 = (opcode: number) => binary("v128", simd(opcode));
const shift = (opcode: number) => instruction<["v128", "i32"], "v128">("v128", simd(opcode));
const compare = (opcode: number) => instruction<["f64", "f64"], "i32">("i32", opcode);

function load<T extends Type>(type: T, opcode: number | Code) {
  return (address: I32, offset = 0): Value<T> => ({ type, code: [address.code, opcode, 0, unsigned(offset)] });
}

function store<T extends Type>(opcode: number | Code) {
  return (address: I32, value: Value<T>, offset = 0): Code => [address.code, value.code, opcode, 0, unsigned(offset)];
}

function extract<T extends Type>(type: T, opcode: number) {
  return (vector: V128, lane: number): Value<T> => ({ type, code: [vector.code, simd(opcode), lane] });
}

/** `condition ? a : b`, with both computed. */
export function select<T extends Type>(condition: I32, a: Value<T>, b: Value<T>): Value<T> {
  return { type: a.type, code: [a.code, b.code, condition.code, 0x1b] };
}

export const i32 = {
  const: (value: number): I32 => ({ type: "i32", code: [0x41, signed32(value | 0)] }),
  load: load("i32", 0x28),
  loadByte: load("i32", 0x2d),
  store: store<"i32">(0x36),
  eqz: unary("i32", 0x45),
  eq: binary("i32", 0x46),
  ne: binary("i32", 0x47),
  lt: binary("i32", 0x48),
  ltUnsigned: binary("i32", 0x49),
  le: binary("i32", 0x4c),
  leUnsigned: binary("i32", 0x4d),
  add: binary("i32", 0x6a),
  sub: binary("i32", 0x6b),
  mul: binary("i32", 0x6c),
  remUnsigned: binary("i32", 0x70),
  and: binary("i32", 0x71),
  or: binary("i32", 0x72),
  xor: binary("i32", 0x73),
  shl: binary("i32", 0x74),
  shrUnsigned: binary("i32", 0x76),
  fromI64: instruction<["i64"], "i32">("i32", 0xa7),
};

export const i64 = {
  const: (value: bigint): I64 => ({ type: "i64", code: [0x42, signed(BigInt.asIntN(64, value))] }),
  load: load("i64", 0x29),
  add: binary("i64", 0x7c),
  mul: binary("i64", 0x7e),
  store: store<"i64">(0x37),
  ne: instruction<["i64", "i64"], "i32">("i32", 0x52),
  trailingZeros: unary("i64", 0x7a),
  and: binary("i64", 0x83),
  shrUnsigned: binary("i64", 0x88),
  fromUnsignedI32: instruction<["i32"], "i64">("i64", 0xad),
};

export const f64 = {
  const: (value: number): F64 => ({ type: "f64", code: [0x44, bytesOf(value)] }),
  load: load("f64", 0x2b),
  store: store<"f64">(0x39),
  eq: compare(0x61),
  gt: compare(0x64),
  add: binary("f64", 0xa0),
  sub: binary("f64", 0xa1),
  mul: binary("f64", 0xa2),
  min: binary("f64", 0xa4),
  max: binary("f64", 0xa5),
  fromI32: instruction<["i32"], "f64">("f64", 0xb7),
};

export const v128 = {
  const: (array: ArrayBufferView): V128 => ({ type: "v128", code: [simd(0x0c), [...new Uint8Array(array.buffer)]] }),
  load: load("v128", simd(0x00)),
  /** One double in both lanes. */
  loadSplat: load("v128", simd(0x0a)),
  store: store<"v128">(simd(0x0b)),
  /** Picks sixteen of the 32 bytes of `a` and `b`. */
  shuffle: (a: V128, b: V128, bytes: readonly number[]): V128 => ({
    type: "v128",
    code: [a.code, b.code, simd(0x0d), bytes],
  }),
  not: vector1(0x4d),
  and: vector2(0x4e),
  /** `a & ~b` */
  andNot: vector2(0x4f),
  or: vector2(0x50),
  xor: vector2(0x51),
  /** Bits of `a` where `mask` is set, of `b` elsewhere. */
  select: (mask: V128, a: V128, b: V128): V128 => ({ type: "v128", code: [a.code, b.code, mask.code, simd(0x52)] }),
  anyTrue: instruction<["v128"], "i32">("i32", simd(0x53)),
};

export const f64x2 = {
  const(value: number): V128 {
    const lane = bytesOf(value);
    return { type: "v128", code: [0xfd, 0x0c, lane, lane] };
  },
  splat: instruction<["f64"], "v128">("v128", simd(0x14)),
  lane: extract("f64", 0x21),
  withLane: (vector: V128, lane: number, value: F64): V128 => ({
    type: "v128",
    code: [vector.code, value.code, simd(0x22), lane],
  }),
  eq: vector2(0x47),
  ne: vector2(0x48),
  lt: vector2(0x49),
  gt: vector2(0x4a),
  le: vector2(0x4b),
  ge: vector2(0x4c),
  ceil: vector1(0x74),
  floor: vector1(0x75),
  trunc: vector1(0x7a),
  abs: vector1(0xec),
  neg: vector1(0xed),
  sqrt: vector1(0xef),
  add: vector2(0xf0),
  sub: vector2(0xf1),
  mul: vector2(0xf2),
  div: vector2(0xf3),
  min: vector2(0xf4),
  max: vector2(0xf5),
  /** `b < a ? b : a`: one machine instruction, and NaN only if `a` is. */
  pmin: vector2(0xf6),
  /** `a < b ? b : a` */
  pmax: vector2(0xf7),
};

export const i8x16 = {
  eq: vector2(0x23),
  /** The top bit of each byte. */
  bitmask: instruction<["v128"], "i32">("i32", simd(0x64)),
  /** The 16-bit lanes of both, held to 0..255. */
  narrowUnsigned: vector2(0x66),
  /** Unsigned, and zero where that would be negative. */
  subtractToZero: vector2(0x73),
};

export const i16x8 = {
  /** The 32-bit lanes of both, held to what sixteen signed bits can take. */
  narrow: vector2(0x85),
};

export const i32x4 = {
  splat: instruction<["i32"], "v128">("v128", simd(0x11)),
  lane: extract("i32", 0x1b),
  add: vector2(0xae),
  maxUnsigned: vector2(0xb9),
};

export const i64x2 = {
  splat: instruction<["i64"], "v128">("v128", simd(0x12)),
  shl: shift(0xcb),
  shrUnsigned: shift(0xcd),
  add: vector2(0xce),
  sub: vector2(0xd1),
  mulLowUnsigned: vector2(0xde),
  mulHighUnsigned: vector2(0xdf),
};
