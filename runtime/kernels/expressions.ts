// The code for the arithmetic that is fused into a task. Whatever is the same for a whole tile is computed before the
// loop over it.

import { sizeOf, type Axis } from "../../compiler/graph/axis.js";
import type { Node, NodeOf, Pick } from "../../compiler/graph/node.js";
import type { Arithmetic } from "../../compiler/graph/operators.js";
import { activePicks, pickOn } from "../../compiler/graph/primitives.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { ROUNDER } from "../maths/arithmetic.js";
import { threadBase } from "../wasm/builder.js";
import { f64, f64x2, i32, i32x4, select, v128, type I32, type V128 } from "../wasm/instructions.js";
import { CAREFUL_CODE, COMPARISON_CODE, FOLD_CODE, PLAIN_CODE } from "./arithmetic.js";
import { NOWHERE } from "./memory.js";
import { NO_LANES, plus, valueOf, type Lanes, type Position, type Positions, type Site } from "./site.js";

/** A node's values over a tile. */
export interface Values {
  /** Emits what it needs at the current place in the code. */
  at(lanes: Lanes): V128;
  readonly uniform: boolean;
  /** Set if they already lie side by side in memory. */
  readonly address?: I32;
  /** Set if they cannot be NaN. */
  readonly sound?: boolean;
  /** For a condition, a quicker way to a mask of where it holds. */
  readonly holds?: (lanes: Lanes) => V128;
  /** Operations for each pair of lanes. */
  readonly size: number;
}

/**
 * V8 makes every load of an expression before any arithmetic, and runs out of registers. Storing a running total, though
 * nothing reads it, makes it finish so many operations first.
 */
const MOST_PENDING = 12;

class Uniform implements Values {
  readonly uniform = true;
  readonly size = 0;

  constructor(
    private readonly vector: V128,
    readonly sound: boolean,
  ) {}

  at(): V128 {
    return this.vector;
  }
}

const uniform = (vector: V128, sound = false): Values => new Uniform(vector, sound);
const isUniform = (values: Values): boolean => values.uniform;
const vectorOf = (values: Values): V128 => values.at(NO_LANES);

/** Whether a word of `Expressions.shift` leads anywhere. */
export const isPlace = (bytes: I32): I32 => i32.ne(bytes, i32.const(-1));

export function inMemory(address: I32): Values {
  return {
    at: ({ counter, offset }) => v128.load(i32.add(address, counter), offset),
    uniform: false,
    address,
    size: 1,
  };
}

export class Expressions {
  constructor(
    private readonly site: Site,
    /** Where a node that the task reads is stored. */
    private readonly bufferOf: (node: Node) => Buffer | undefined,
    private readonly known?: ReadonlyMap<Node, Values>,
  ) {}

  /** Computes some nodes here, once, for expressions that are then asked only for these lanes. */
  given(nodes: readonly Node[], positions: Positions, pairs: readonly Lanes[]): Expressions {
    const valuesOf = (node: Node): Values => {
      const values = this.of(node, positions);
      if (values.uniform) return uniform(this.hold(values.at(NO_LANES)), values.sound);
      const held = new Map(pairs.map((lanes) => [lanes, this.hold(values.at(lanes))]));
      return { at: (lanes) => held.get(lanes)!, uniform: false, size: 0 };
    };
    return new Expressions(this.site, this.bufferOf, new Map(nodes.map((node) => [node, valuesOf(node)])));
  }

  of(node: Node, positions = this.site.positions): Values {
    const known = this.known?.get(node);
    if (known) return known;
    const buffer = this.bufferOf(node);
    return buffer ? this.read(buffer, positions) : this.compute(node, positions);
  }

  private each(nodes: readonly Node[], positions: Positions): Values[] {
    const values: Values[] = [];
    for (let at = 0; at < nodes.length; at++) values[at] = this.of(nodes[at], positions);
    return values;
  }

  /** Computes the node itself, even if it is stored. */
  compute(node: Node, positions = this.site.positions): Values {
    switch (node.kind) {
      case "constant":
        return uniform(this.site.constant(node.value), !Number.isNaN(node.value));
      case "index":
        return this.index(positions.get(node.axis)!);
      case "map":
        return this.arithmetic(node.operator as Arithmetic, this.each(node.operands, positions));
      case "gather":
        return this.gather(node, positions);
      case "reduce":
        return this.unrolled(node, positions);
      default:
        throw new Error(`a ${node.kind} cannot be fused`);
    }
  }

  combine(operands: readonly Values[], emit: (...vectors: V128[]) => V128): Values {
    if (operands.every(isUniform)) return uniform(this.site.ahead(emit(...operands.map(vectorOf))));
    const at = (lanes: Lanes): V128 => emit(...operands.map((operand) => operand.at(lanes)));
    return { at, uniform: false, size: operands.reduce((sum, operand) => sum + operand.size, 1) };
  }

  private arithmetic(operator: Arithmetic, operands: readonly Values[]): Values {
    const plain = PLAIN_CODE[operator];
    return plain ? this.combine(operands, plain) : this.careful(operator, operands);
  }

  private careful(operator: Arithmetic, operands: readonly Values[]): Values {
    const { site } = this;
    const tools = {
      zero: site.constant(0),
      one: site.constant(1),
      hold: (value: V128): V128 => this.hold(value),
      sound: operands.map(({ sound }) => sound === true),
    };
    const emit = CAREFUL_CODE[operator as keyof typeof CAREFUL_CODE];
    const values = this.combine(operands, (...vectors) => emit(tools, ...vectors));
    if (values.uniform) return values;
    const [a, b] = operands;
    const holds = (condition: Values, lanes: Lanes): V128 =>
      condition.holds?.(lanes) ?? f64x2.eq(condition.at(lanes), tools.one);
    const compare = COMPARISON_CODE[operator];
    if (compare) return { ...values, holds: (lanes) => compare(a.at(lanes), b.at(lanes)) };
    if (operator === "and" || operator === "or")
      return { ...values, holds: (lanes) => v128[operator](holds(a, lanes), holds(b, lanes)) };
    if (operator === "require" && b.holds)
      return { ...values, at: (lanes) => v128.or(a.at(lanes), v128.not(holds(b, lanes))) };
    return operator === "if" && a.uniform ? { ...values, at: this.branch(operands) } : values;
  }

  private hold(value: V128): V128 {
    return "index" in value ? value : this.site.code.let(value);
  }

  /** A condition that is the same for the whole tile is a jump, which the processor foresees. */
  private branch([condition, a, b]: readonly Values[]): Values["at"] {
    const { code } = this.site;
    const value = code.let(f64x2.lane(f64x2.abs(condition.at(NO_LANES)), 0));
    const [holds, fails] = [f64.gt, f64.eq].map((compare) => code.let(compare(value, f64.const(0))));
    return (lanes) => {
      const result = code.local("v128");
      const take = (side: V128): void => code.set(result, side);
      const otherwise = (): void =>
        code.if(
          fails,
          () => take(b.at(lanes)),
          () => take(condition.at(lanes)),
        );
      code.if(holds, () => take(a.at(lanes)), otherwise);
      return result;
    };
  }

  private unrolled({ axis, fold, operands: [operand] }: NodeOf<"reduce">, positions: Positions): Values {
    const terms = Array.from({ length: sizeOf(axis) }, (_, at) =>
      this.of(operand, new Map(positions).set(axis, { offset: axis.first + at })),
    );
    const { vector } = FOLD_CODE[fold];
    const values = this.combine(terms, (...vectors) => vectors.reduce((total, next) => vector(total, next)));
    if (values.size <= MOST_PENDING) return values;
    const { code } = this.site;
    const at = (lanes: Lanes): V128 => {
      let pending = 0;
      return terms.reduce<V128 | undefined>((total, term) => {
        if (total && (pending += term.size) > MOST_PENDING) {
          code.emit(v128.store(threadBase, (total = code.let(total))));
          pending = term.size;
        }
        return total ? vector(total, term.at(lanes)) : term.at(lanes);
      }, undefined)!;
    };
    return { ...values, at };
  }

  private index(position: Position): Values {
    const { code } = this.site;
    const start = f64x2.splat(f64.fromI32(valueOf(position)));
    if (!position.tiled) return uniform(code.let(start), true);
    const first = code.let(f64x2.add(start, v128.const(Float64Array.of(0, 1))));
    const lane = ({ counter, offset }: Lanes): I32 =>
      i32.shrUnsigned(plus(counter, offset), i32.const(Math.log2(CELL_BYTES)));
    return {
      at: (lanes) => f64x2.add(first, f64x2.splat(f64.fromI32(lane(lanes)))),
      uniform: false,
      sound: true,
      size: 3,
    };
  }

  /** Bytes from the start of an extent to each position, and NaN for one that is not whole or lies outside `first..last`. */
  displacement(position: Values, extent: Buffer["extents"][number], first: number, last: number): Values {
    const [low, high, origin, stride] = [first, last, extent.first, extent.stride].map((value) =>
      this.site.constant(value),
    );
    return this.combine([position], (vector) => {
      const at = this.site.code.let(vector);
      const isOff = f64x2.ne(at, f64x2.floor(f64x2.pmin(f64x2.pmax(at, low), high)));
      return v128.or(f64x2.mul(extent.first === 0 ? at : f64x2.sub(at, origin), stride), isOff);
    });
  }

  /** The sum of some displacements. The lower word of each lane has it as an integer, or all ones if one was NaN. */
  shift(displacements: readonly Values[]): Values {
    const rounder = this.site.constant(ROUNDER);
    return this.combine(displacements, (...vectors) => {
      const sum = this.site.code.let(vectors.reduce((a, b) => f64x2.add(a, b)));
      return v128.or(f64x2.add(sum, rounder), f64x2.ne(sum, sum));
    });
  }

  /** Reads a buffer at the same positions. */
  private read(buffer: Buffer, positions: Positions): Values {
    const { site } = this;
    const { extents } = buffer;
    for (let at = 0; at < extents.length; at++) {
      const { tiled, isInBlock } = positions.get(extents[at].axis)!;
      if ((tiled && at > 0) || isInBlock) return this.pick(buffer, positions, [], []);
    }
    const address = site.address(buffer, positions);
    const isTile = extents.length > 0 && positions.get(extents[0].axis)!.tiled;
    return isTile ? inMemory(address) : uniform(site.ahead(v128.loadSplat(address)));
  }

  private gather(node: NodeOf<"gather">, positions: Positions): Values {
    return this.pick(this.bufferOf(node.operands[0])!, positions, activePicks(node), node.operands);
  }

  private pick(buffer: Buffer, positions: Positions, picks: readonly Pick[], operands: readonly Node[]): Values {
    const { site } = this;
    const known = new Map<Axis, Position>();
    const computed: Values[] = [];
    let sideBySide = false;
    /** The cells of a block share an address, to which each load adds its own offset for free. */
    let inBlock = 0;
    for (const extent of buffer.extents) {
      const { axis } = extent;
      const pick = pickOn(picks, axis) ?? { kind: "step", from: axis, offset: 0 };
      const last = extent.first + extent.length - 1;
      if (pick.kind === "computed") {
        const ends = axis.kind === "periods" ? { first: extent.first, last } : axis;
        computed.push(this.displacement(this.of(operands[pick.operand], positions), extent, ends.first, ends.last));
      } else if (pick.kind === "fixed") known.set(axis, { offset: pick.position });
      else {
        const { base, offset, tiled, isInBlock } = positions.get(pick.from)!;
        const kept = isInBlock && extent.keeps === "all" ? 0 : offset;
        const position = { base, offset: kept + pick.offset, tiled };
        inBlock += (offset - kept) * extent.stride;
        if (tiled && extent !== buffer.extents[0])
          computed.push(this.displacement(this.index(position), extent, extent.first, last));
        else known.set(axis, position);
        sideBySide ||= tiled === true && extent === buffer.extents[0];
      }
    }
    const shared = site.address(buffer, known);
    if (computed.length === 0 && !sideBySide) return uniform(site.ahead(v128.loadSplat(shared, inBlock)));
    const start = inBlock === 0 ? shared : site.code.let(plus(shared, inBlock));
    return computed.length === 0 ? inMemory(start) : this.lookUp(start, this.shift(computed), sideBySide);
  }

  private lookUp(start: I32, shift: Values, sideBySide: boolean): Values {
    const { site } = this;
    const locate = (vector: V128, lane: number, base: I32): I32 => {
      const bytes = site.code.let(i32x4.lane(vector, 2 * lane));
      return select(isPlace(bytes), i32.add(base, bytes), i32.const(NOWHERE));
    };
    if (shift.uniform) {
      const address = site.code.let(locate(shift.at(NO_LANES), 0, start));
      return sideBySide ? inMemory(address) : uniform(site.ahead(v128.loadSplat(address)));
    }
    const at = (lanes: Lanes): V128 => {
      const vector = site.code.let(shift.at(lanes));
      const [a, b] = [0, 1].map((lane) =>
        locate(
          vector,
          lane,
          sideBySide ? plus(i32.add(start, lanes.counter), lanes.offset + lane * CELL_BYTES) : start,
        ),
      );
      return f64x2.withLane(v128.loadSplat(a), 1, f64.load(b));
    };
    return { at, uniform: false, size: shift.size + 12 };
  }
}
