// Bernoulli draws, as docs/numerics.md defines them. One byte of the generator settles all but one draw in 256, so a call
// of Philox serves sixteen paths, and the comparisons are of sixteen bytes at a time.

import type { FunctionBuilder, ModuleBuilder, Routine } from "../wasm/builder.js";
import { f64, f64x2, i16x8, i32, i32x4, i64, i8x16, v128 } from "../wasm/instructions.js";
import type { Code, I32, I64, V128 } from "../wasm/instructions.js";
import { Arithmetic } from "./arithmetic.js";
import { uniformOf } from "./draws.js";
import { loadVectors, storeVectors, UNARY_PARAMETERS, VECTOR_BYTES, type UnaryKernel } from "./elementwise.js";
import { halves, philox, philoxOnce, pickWords, STREAMS } from "./philox.js";
import { CARRIED, scratch } from "./scratch.js";

/** The addresses of the target, the probabilities and their bounds; the bytes of the first two; first path, key and cell. */
const PARAMETERS = ["i32", "i32", "i32", "i32", "i32", "i64", "i64"] as const;

type Draw = readonly [firstPath: I32, key: I64, cell: I64];

/** The doubles of sixteen paths. */
const GROUP_BYTES = 16 * 8;
/** The upper word of the double 1. */
const ONE = 0x3ff00000;

/** Bounds are a word that says whether all of the probabilities surely are such, and then a byte for each. */
const FIRST_BOUND = 16;

const shifted = (value: I32, bits: number): I32 => i32.shrUnsigned(value, i32.const(bits));

/** Takes units of `bytes` from `a` and `b` in turn: first from their lower halves, then from their upper. */
function interleaved(a: V128, b: V128, bytes: number): V128[] {
  const source = (at: number): number =>
    (at % bytes) + Math.floor(at / bytes / 2) * bytes + (Math.floor(at / bytes) % 2) * 16;
  return [0, 8].map((half) =>
    v128.shuffle(
      a,
      b,
      Array.from({ length: 16 }, (_, at) => half + source(at)),
    ),
  );
}

/** A bound is 256 p, rounded down. Where that is whole it may be one less, which only makes a tie of a sure 1. */
function boundsKernel(module: ModuleBuilder): UnaryKernel {
  return module.routine("maths.bernoulli.bounds", UNARY_PARAMETERS, (code, target, source, bytes) => {
    const { add, subtract } = new Arithmetic(code);
    code.emit(v128.store(target, f64x2.const(0)));
    code.loop(i32.const(0), bytes, GROUP_BYTES, (offset) => {
      const chances = loadVectors(code, i32.add(source, offset), 8);
      code.emit(
        v128.store(
          target,
          chances.reduce((a, b) => i32x4.maxUnsigned(a, b), v128.load(target)),
        ),
      );
      // Beside 2^44 the lowest bit of a double counts 1/256.
      const counts = chances.map((p) => add(subtract(p, 2 ** -9), 1.5 * 2 ** 44));
      const [a, b, c, d] = [0, 2, 4, 6].map((at) => pickWords(counts[at], counts[at + 1], [0, 2, 4, 6]));
      const bounds = i8x16.narrowUnsigned(i16x8.narrow(a, b), i16x8.narrow(c, d));
      code.emit(v128.store(i32.add(target, shifted(offset, 3)), bounds, FIRST_BOUND));
    });
    // As an unsigned number, the upper word of a NaN or of anything negative exceeds that of 1.
    const [even, odd] = [4, 12].map((upper) => i32.ltUnsigned(i32.load(target, upper), i32.const(ONE)));
    code.emit(i32.store(target, i32.and(even, odd)));
  });
}

/** One byte for each path. The last step may make too many, which the scratch area absorbs. */
function writeBytes(code: FunctionBuilder, into: I32, paths: I32, [firstPath, key, cell]: Draw): void {
  const generate = philox(code, key);
  const rest = [i32.const(STREAMS.bytes), ...halves(cell)].map((word) => code.let(i32x4.splat(word)));
  const next = code.let(i32x4.add(i32x4.splat(shifted(firstPath, 4)), v128.const(Uint32Array.of(0, 1, 2, 3))));
  const four = code.let(i32x4.splat(i32.const(4)));
  // Two calls a step hide each other's waits.
  code.loop(i32.const(0), paths, 128, (path) => {
    const blocks = [0, 1].flatMap(() => {
      const [a, b, c, d] = generate([next, rest[0], rest[1], rest[2]]);
      const [front, back] = [interleaved(a, b, 4), interleaved(c, d, 4)].map((pair) =>
        pair.map((half) => code.let(half)),
      );
      code.set(next, i32x4.add(next, four));
      return [0, 1].flatMap((half) => interleaved(front[half], back[half], 8));
    });
    storeVectors(code, i32.add(into, path), blocks);
  });
}

/** Writes 1 where the byte is below its bound, and sets a bit of `ties` for each path where the two are equal. */
function compare(code: FunctionBuilder, [target, bounds, drawn, ties]: readonly I32[], paths: I32): void {
  const zero = code.let(f64x2.const(0));
  const ones = code.let(i32x4.splat(i32.const(ONE + (ONE >>> 16))));
  const widened = (vectors: readonly V128[], width: number, low?: V128): V128[] =>
    vectors.map((vector) => code.let(vector)).flatMap((vector) => interleaved(low ?? vector, vector, width));
  code.loop(i32.const(0), paths, 16, (path) => {
    const [bound, own] = [v128.load(i32.add(bounds, path), FIRST_BOUND), v128.load(i32.add(drawn, path))].map((bytes) =>
      code.let(bytes),
    );
    code.emit(i32.store(i32.add(ties, shifted(path, 3)), i8x16.bitmask(i8x16.eq(own, bound))));
    const fails = i8x16.eq(i8x16.subtractToZero(bound, own), zero);
    const tops = widened([fails], 1).map((mask) => v128.andNot(ones, mask));
    storeVectors(code, i32.add(target, i32.shl(path, i32.const(3))), widened(widened(tops, 2, zero), 4, zero));
  });
  code.emit(i64.store(i32.add(ties, shifted(paths, 3)), i64.const(0n)));
}

function breakTies(
  code: FunctionBuilder,
  [target, source, drawn, ties]: readonly I32[],
  paths: I32,
  [firstPath, key, cell]: Draw,
): void {
  const arithmetic = new Arithmetic(code);
  code.loop(i32.const(0), paths, 64, (start) => {
    code.eachBit(i64.load(i32.add(ties, shifted(start, 3))), (bit) => {
      const path = code.let(i32.add(start, bit));
      const offset = code.let(i32.shl(path, i32.const(3)));
      const [high, low] = philoxOnce(code, key, [i32.add(firstPath, path), i32.const(STREAMS.ties), ...halves(cell)]);
      const bits = pickWords(i32x4.splat(low), i32x4.splat(high), [0, 4, 1, 5]);
      const scaled = f64.mul(f64.load(i32.add(source, offset)), f64.const(256));
      const rest = f64.sub(scaled, f64.fromI32(i32.loadByte(i32.add(drawn, path))));
      code.emit(
        f64.store(i32.add(target, offset), f64.fromI32(f64.gt(rest, f64x2.lane(uniformOf(arithmetic, bits), 0)))),
      );
    });
  });
}

/** Writes NaN where p is not a probability. */
function refuse(code: FunctionBuilder, target: I32, source: I32, bytes: I32): void {
  const { lessOrEqual, and, or } = new Arithmetic(code);
  code.loop(i32.const(0), bytes, VECTOR_BYTES, (offset) => {
    const [[draw], [p]] = [target, source].map((address) => loadVectors(code, i32.add(address, offset), 1));
    storeVectors(code, i32.add(target, offset), [or(draw, v128.not(and(lessOrEqual(0, p), lessOrEqual(p, 1))))]);
  });
}

function bernoulliKernel(module: ModuleBuilder): Routine<typeof PARAMETERS> {
  return module.routine("maths.bernoulli", PARAMETERS, (code, target, source, bounds, bytes, ...draw) => {
    const [drawn, ties] = CARRIED.map((offset) => code.let(scratch(offset)));
    const paths = code.let(shifted(bytes, 3));
    writeBytes(code, drawn, paths, draw);
    compare(code, [target, bounds, drawn, ties], paths);
    breakTies(code, [target, source, drawn, ties], paths, draw);
    code.if(i32.eqz(i32.load(bounds)), () => refuse(code, target, source, bytes));
  });
}

/** Digests probabilities for `callBernoulli`, into an eighth of their bytes and sixteen more. */
export function callBounds(module: ModuleBuilder, target: I32, probabilities: I32, bytes: I32): Code {
  return boundsKernel(module).call(target, probabilities, bytes);
}

/** As `callUniform`, but writes 1 with each of the `probabilities`, 0 otherwise, and NaN for what is no probability. */
export function callBernoulli(
  module: ModuleBuilder,
  target: I32,
  probabilities: I32,
  bounds: I32,
  bytes: I32,
  ...draw: Draw
): Code {
  return bernoulliKernel(module).call(target, probabilities, bounds, bytes, ...draw);
}
