// The place in a kernel where one task is computed: the position of each loop around it, and the addresses that follow.

import { covers, type Axis } from "../../compiler/graph/axis.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import type { Loop } from "../../compiler/plan/steps.js";
import { CELL_BYTES, displacement, type Extent } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { threadBase, type FunctionBuilder } from "../wasm/builder.js";
import { f64x2, i32, type I32, type V128 } from "../wasm/instructions.js";
import { SHARED, temporary, THREAD_BUFFERS } from "./memory.js";

/** A position on an axis: `base + offset`, and on a tiled axis that of the tile's first lane. */
export interface Position {
  readonly base?: I32;
  readonly offset: number;
  readonly tiled?: boolean;
}

export type Positions = ReadonlyMap<Axis, Position>;

export interface Tile {
  readonly axis: Axis;
  /** The real lanes; those after them up to `bytes` are padding, whose values are never used. */
  readonly count: I32;
  readonly bytes: I32;
  /** The address of the chunk's partial results. */
  readonly partials: I32;
}

/** Two lanes of a loop over a tile: `counter + offset` bytes into it. */
export interface Lanes {
  readonly counter: I32;
  readonly offset: number;
}

const AREAS = { shared: SHARED, thread: THREAD_BUFFERS, chunk: 0 };

export const plus = (value: I32, constant: number): I32 =>
  constant === 0 ? value : i32.add(value, i32.const(constant));
export const valueOf = ({ base, offset }: Position): I32 => (base ? plus(base, offset) : i32.const(offset));

export class Site {
  private constants = new Map<number, V128>();

  /** Without a `tile` the task computes one cell, in both lanes of its vectors. */
  constructor(
    readonly code: FunctionBuilder,
    readonly positions: Positions,
    readonly tile?: Tile,
  ) {}

  /** Loads a constant here, which must be before the loop that uses it. */
  constant(value: number): V128 {
    if (Object.is(value, -0)) return this.code.let(f64x2.const(value));
    if (!this.constants.has(value)) this.constants.set(value, this.code.let(f64x2.const(value)));
    return this.constants.get(value)!;
  }

  /** What one branch loads, the other does not have. */
  if(condition: I32, then: () => void, otherwise?: () => void): void {
    const scoped = (branch: () => void) => (): void => {
      const outer = this.constants;
      this.constants = new Map(outer);
      branch();
      this.constants = outer;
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
    const wider = nest.filter(({ axis, range }) => !covers(rangeOf(axis), range));
    const tests = wider.map(({ axis }) => this.isWithin(axis, rangeOf(axis).first, rangeOf(axis).last));
    if (tests.length === 0) then();
    else
      this.if(
        tests.reduce((a, b) => i32.and(a, b)),
        then,
        otherwise,
      );
  }

  temporary(number: number): I32 {
    return this.code.let(plus(threadBase, temporary(number)));
  }

  /** The address of a cell, or of a tile's first. An extent that `at` gives no position for is left at its start. */
  address(buffer: Buffer, at: (axis: Axis) => Position | undefined = (axis) => this.positions.get(axis)): I32 {
    let fixed = buffer.offset + AREAS[buffer.area];
    const parts = buffer.area === "shared" ? [] : [buffer.area === "thread" ? threadBase : this.tile!.partials];
    for (const extent of buffer.extents) {
      const position = at(extent.axis);
      if (!position || extent.keeps === "tile" || extent.length === 1) continue;
      if (position.base) parts.push(this.displacement(extent, position));
      else fixed += displacement(extent, position.offset);
    }
    return parts.length === 0
      ? i32.const(fixed)
      : this.code.let(parts.reduce((sum, part) => i32.add(sum, part), i32.const(fixed)));
  }

  private displacement({ first, length, keeps, stride }: Extent, position: Position): I32 {
    const index = valueOf({ base: position.base, offset: position.offset - first });
    return i32.mul(keeps === "ring" ? i32.remUnsigned(index, i32.const(length)) : index, i32.const(stride));
  }

  /** Runs `body` for every pair of lanes, `interleaved` pairs a turn. */
  eachPair(interleaved: number, body: (lanes: Lanes) => void): void {
    const pair = 2 * CELL_BYTES;
    if (!this.tile) return body({ counter: i32.const(0), offset: 0 });
    this.code.loop(i32.const(0), this.tile.bytes, interleaved * pair, (counter) => {
      for (let copy = 0; copy < interleaved; copy++) body({ counter, offset: copy * pair });
    });
  }
}

/** `given` has a position for each loop of the nest, and then, inside a tile, its count, bytes and partials. */
export function siteIn(code: FunctionBuilder, nest: readonly Loop[], given: readonly I32[]): Site {
  const positions = new Map(nest.map(({ axis, tiled }, depth) => [axis, { base: given[depth], offset: 0, tiled }]));
  const [count, bytes, partials] = given.slice(nest.length);
  const axis = nest.find((loop) => loop.tiled)?.axis;
  return new Site(code, positions, axis && { axis, count, bytes, partials });
}
