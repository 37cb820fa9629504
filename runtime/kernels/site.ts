// The place in a kernel where one task is computed: the position of each loop around it, and the addresses that follow.

import { covers, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import type { Loop } from "../../compiler/plan/steps.js";
import { CELL_BYTES, displacement } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { threadBase, type FunctionBuilder, type ModuleBuilder } from "../wasm/builder.js";
import { f64, f64x2, i32, select, v128, type I32, type Type, type V128, type Value } from "../wasm/instructions.js";
import { SHARED, temporary, THREAD_BUFFERS } from "./memory.js";

/** A position on an axis: `base + offset`, and on a tiled axis that of the tile's first lane. */
export interface Position {
  readonly base?: I32;
  readonly offset: number;
  readonly tiled?: boolean;
  /** Set if `base` itself is read too, and `offset` is not negative. */
  readonly isInBlock?: boolean;
}

export type Positions = ReadonlyMap<Axis, Position>;

export const only = (positions: Positions, keeps: (axis: Axis) => boolean): Positions =>
  new Map([...positions].filter(([axis]) => keeps(axis)));

export interface Tile {
  readonly axis: Axis;
  /** The real lanes; those after them up to `bytes` are padding, whose values are never used. */
  readonly count: I32;
  readonly bytes: I32;
  /** The address of the chunk's partial results. */
  readonly partials: I32;
  /** Set where few lanes are often left. `bytes` is then a multiple of sixteen only. */
  readonly isThin: boolean;
  /** Set in code for a thin tile that has only one pair of lanes, and so needs no loop over them. */
  readonly isPair: boolean;
}

export type Thinness = Partial<Pick<Tile, "isThin" | "isPair">>;

/** Two lanes of a loop over a tile: `counter + offset` bytes into it. */
export interface Lanes {
  readonly counter: I32;
  readonly offset: number;
}

export const NO_LANES: Lanes = { counter: i32.const(0), offset: 0 };

const AREAS = { shared: SHARED, thread: THREAD_BUFFERS, chunk: 0 };

export const plus = (value: I32, constant: number): I32 =>
  constant === 0 ? value : i32.add(value, i32.const(constant));
export const valueOf = ({ base, offset }: Position): I32 => (base ? plus(base, offset) : i32.const(offset));

export const eachIn = (code: FunctionBuilder, { first, last }: Range, body: (position: I32) => void): void =>
  code.loop(i32.const(first), i32.const(last + 1), 1, body);

/** Gives the first position of each block. The last block steps back so as to be whole, and so repeats a few positions. */
export function eachBlock(
  code: FunctionBuilder,
  { first, last }: Range,
  width: number,
  body: (first: I32) => void,
): void {
  const latest = i32.const(last + 1 - width);
  code.loop(i32.const(first), i32.const(last + 1), width, (start) =>
    body(code.let(select(i32.lt(start, latest), start, latest))),
  );
}

export class Site {
  private readonly constants = new Map<number, V128>();
  /** The keys of `constants`, in the order of their loading. */
  private readonly loaded: number[] = [];

  /** Without a `tile` the task computes one cell, in both lanes of its vectors. */
  constructor(
    readonly code: FunctionBuilder,
    readonly positions: Positions,
    readonly tile?: Tile,
  ) {}

  /** Computes a value here, ahead of the loop over a tile. A single cell has no loop, and its value is computed where used. */
  ahead<T extends Type>(value: Value<T>): Value<T> {
    return this.tile ? this.code.let(value) : value;
  }

  /** Loads a constant here, which must be before the loop that uses it. */
  constant(value: number): V128 {
    if (!this.tile) return f64x2.splat(f64.const(value));
    if (Object.is(value, -0)) return this.code.let(f64x2.const(value));
    if (!this.constants.has(value)) {
      this.constants.set(value, this.code.let(f64x2.const(value)));
      this.loaded.push(value);
    }
    return this.constants.get(value)!;
  }

  /** What one branch loads, the other does not have. */
  if(condition: I32, then: () => void, otherwise?: () => void): void {
    const before = this.loaded.length;
    const scoped = (branch: () => void) => (): void => {
      branch();
      while (this.loaded.length > before) this.constants.delete(this.loaded.pop()!);
    };
    this.code.if(condition, scoped(then), otherwise && scoped(otherwise));
  }

  /** A position lies between `first` and `last`. */
  isWithin(axis: Axis, first: number, last: number): I32 {
    const from = Math.max(first, -(2 ** 30));
    return i32.leUnsigned(
      plus(valueOf(this.positions.get(axis)!), -from),
      i32.const(Math.min(last - from, 2 ** 31 - 1)),
    );
  }

  /** A loop spans the ranges of all its tasks, and each sits out the positions that it is not needed at. */
  whereNeeded({ rangeOf }: Task, nest: readonly Loop[], then: () => void, otherwise?: () => void): void {
    let test: I32 | undefined;
    for (let depth = 0; depth < nest.length; depth++) {
      const { axis, range } = nest[depth];
      const own = rangeOf(axis);
      const within = covers(own, range) ? undefined : this.isWithin(axis, own.first, own.last);
      test = test && within ? i32.and(test, within) : (test ?? within);
    }
    if (test) this.if(test, then, otherwise);
    else then();
  }

  temporary(number: number): I32 {
    return this.code.let(plus(threadBase, temporary(number)));
  }

  /**
   * The address of a cell, or of a tile's first, as a part that moves and one that is fixed. Neither is negative. An extent
   * without a position is left at its start.
   */
  locate(buffer: Buffer, positions = this.positions): { moving?: I32; fixed: number } {
    let fixed = buffer.offset + AREAS[buffer.area];
    let moving = buffer.area === "shared" ? undefined : buffer.area === "thread" ? threadBase : this.tile!.partials;
    for (let at = 0; at < buffer.extents.length; at++) {
      const extent = buffer.extents[at];
      const { first, length, keeps, stride } = extent;
      const position = positions.get(extent.axis);
      if (!position || keeps === "tile" || length === 1) continue;
      if (!position.base) {
        fixed += displacement(extent, position.offset);
        continue;
      }
      const index = plus(position.base, position.offset - first);
      const part = i32.mul(keeps === "ring" ? i32.remUnsigned(index, i32.const(length)) : index, i32.const(stride));
      moving = moving ? i32.add(moving, part) : part;
    }
    return { moving, fixed };
  }

  address(buffer: Buffer, positions = this.positions): I32 {
    const { moving, fixed } = this.locate(buffer, positions);
    return moving ? this.code.let(plus(moving, fixed)) : i32.const(fixed);
  }

  /** Runs `body` for every so many pairs of lanes, or in a thin tile for each. */
  eachGroup(most: number, body: (pairs: readonly Lanes[]) => void): void {
    const pair = 2 * CELL_BYTES;
    if (!this.tile || this.tile.isPair) return body([NO_LANES]);
    const pairs = this.tile.isThin ? 1 : most;
    this.code.loop(i32.const(0), this.tile.bytes, pairs * pair, (counter) =>
      body(Array.from({ length: pairs }, (_, at) => ({ counter, offset: at * pair }))),
    );
  }

  /** Stores a pair of lanes, or the one cell. */
  put(target: I32, { counter, offset }: Lanes, vector: V128): void {
    this.code.emit(
      this.tile ? v128.store(i32.add(target, counter), vector, offset) : f64.store(target, f64x2.lane(vector, 0)),
    );
  }
}

/** Calls a new function that carries on at the site. It is handed `extra` too. */
export function callAtSite(
  module: ModuleBuilder,
  { code, positions, tile }: Site,
  nest: readonly Loop[],
  { label, extra = [] }: { label: string; extra?: readonly I32[] },
  write: (site: Site, ...extra: I32[]) => void,
): void {
  const given = [
    ...extra,
    ...[...positions.values()].map(valueOf),
    ...(tile ? [tile.count, tile.bytes, tile.partials] : []),
  ];
  const routine = module.define(
    given.map(() => "i32" as const),
    (inner, ...own) => write(siteIn(inner, nest, own.slice(extra.length)), ...own.slice(0, extra.length)),
    { label },
  );
  code.emit(routine.call(...given));
}

/** `given` has a position for each loop of the nest, and then, inside a tile, its count, bytes and partials. */
export function siteIn(
  code: FunctionBuilder,
  nest: readonly Loop[],
  given: readonly I32[],
  { isThin = false, isPair = false }: Thinness = {},
): Site {
  const positions = new Map(nest.map(({ axis, tiled }, depth) => [axis, { base: given[depth], offset: 0, tiled }]));
  const [count, bytes, partials] = given.slice(nest.length);
  const axis = nest.find((loop) => loop.tiled)?.axis;
  return new Site(code, positions, axis && { axis, count, bytes, partials, isThin, isPair });
}
