// Iterates all the lanes of a tile from their stated start, which is what chooses among several fixed points. After each
// run of the body, this code gives the lanes their next values, and judges the change.

import { cellsIn, type Axis } from "../../compiler/graph/axis.js";
import { partOf, type NodeOf, type PARTS } from "../../compiler/graph/node.js";
import type { Movable } from "../../compiler/plan/movable.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { isTangled, ITERATION_FIELDS, iterationBytes, unknownsOf } from "../../compiler/plan/workspace.js";
import { ALL_BITS, Arithmetic, type Operand } from "../maths/arithmetic.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { WORDS } from "../solvers/plain-steps.js";
import type { Local, ModuleBuilder } from "../wasm/builder.js";
import { f64x2, i32, i32x4, select, v128, type I32, type V128 } from "../wasm/instructions.js";
import { Packing } from "./packing.js";
import { read } from "./reads.js";
import { eachIn, plus, type Lanes, type Positions, type Site } from "./site.js";

export const ITERATION = {
  tolerance: 1e-12,
  /** Smaller changes are too noisy to show by what factor they shrink. */
  noise: 1e-10,
  rounding: 4e-16,
  mostTurns: 100_000,
  /** Most iterations end sooner. One that does not is watched for a cycle, and judged less often. A power of two. */
  slowFrom: 64,
  /** Then one turn in 2 ** this is judged, and so many square roots give the factor of one turn. */
  roots: 3,
} as const;

type Field = keyof typeof ITERATION_FIELDS;

/** One cell of one unknown, for a pair of lanes. `kept` is the address of its place in the pair's workspace. */
interface Cell {
  get(part: (typeof PARTS)[number]): V128;
  set(value: V128): void;
  readonly kept: I32;
}

/** A pair of lanes, and the address of its workspace. */
interface Pair {
  readonly lanes: Lanes;
  readonly block: I32;
}

/** Masks over a pair of lanes. */
type Fates = Readonly<Record<"isGoing" | "hasFailed", Local<"v128">>>;

const maskOf = (condition: I32): V128 => i32x4.splat(i32.sub(i32.const(0), condition));

export class IterationWriter {
  private readonly a: Arithmetic;
  private readonly packing: Packing;

  /** `buffers` are those of the system's operands, and `header` is the address of its own. */
  constructor(
    module: ModuleBuilder,
    private readonly site: Site,
    private readonly node: NodeOf<"system">,
    private readonly buffers: readonly Buffer[],
    private readonly header: I32,
    movable: Movable | undefined,
  ) {
    this.a = new Arithmetic(site.code);
    this.packing = new Packing(module, site, header, iterationBytes(node), movable);
  }

  private get({ block }: Pair, field: Field): Local<"v128"> {
    return this.site.code.let(v128.load(block, ITERATION_FIELDS[field]));
  }

  private set({ block }: Pair, field: Field, value: Operand): void {
    this.site.code.emit(v128.store(block, this.a.vector(value), ITERATION_FIELDS[field]));
  }

  private eachPair(count: I32, body: (pair: Pair, lane: I32) => void): void {
    const { code } = this.site;
    code.loop(i32.const(0), count, 2, (lane) => {
      const counter = code.let(i32.mul(lane, i32.const(VECTOR_BYTES / 2)));
      body({ lanes: { counter, offset: 0 }, block: code.let(this.packing.recordOf(lane)) }, lane);
    });
  }

  private eachCell({ lanes, block }: Pair, body: (cell: Cell) => void): void {
    const { site, buffers } = this;
    const { code } = site;
    const kept = code.let(plus(block, ITERATION_FIELDS.kept));
    function within(unknown: number, [axis, ...rest]: readonly Axis[], positions: Positions): void {
      if (axis)
        return eachIn(code, axis, (base) => within(unknown, rest, new Map(positions).set(axis, { base, offset: 0 })));
      body({
        get: (part) => read(site, buffers[partOf(unknown, part)], positions).at(lanes),
        set: (value) => site.put(site.address(buffers[partOf(unknown, "value")], positions), lanes, value),
        kept,
      });
      code.set(kept, plus(kept, VECTOR_BYTES));
    }
    this.node.unknowns.forEach(({ inner }, unknown) => cellsIn(inner) > 0 && within(unknown, inner, site.positions));
  }

  /** Gives each cell a new value, which may depend on the present ones. */
  private assign(pair: Pair, valueOf: (cell: Cell) => V128): void {
    if (!isTangled(this.node)) return this.eachCell(pair, (cell) => cell.set(valueOf(cell)));
    const held = unknownsOf(this.node) * VECTOR_BYTES;
    this.eachCell(pair, (cell) => this.site.code.emit(v128.store(cell.kept, valueOf(cell), held)));
    this.eachCell(pair, (cell) => cell.set(v128.load(cell.kept, held)));
  }

  private begin(): void {
    const { site, packing } = this;
    const { count } = packing;
    this.eachPair(count, (pair, lane) => {
      const first = v128.const(BigUint64Array.of(ALL_BITS, 0n));
      this.set(pair, "isGoing", v128.or(first, maskOf(i32.lt(plus(lane, 1), count))));
      const opening = { before: Infinity, shrink: 1, keptChange: NaN, partner: ALL_BITS };
      for (const [field, value] of Object.entries(opening)) this.set(pair, field as Field, value);
      this.eachCell(pair, (cell) => cell.set(cell.get("start")));
    });
    site.code.emit(i32.store(this.header, i32.const(0), WORDS.turn));
    packing.begin();
  }

  /** Brent's (1980) test: the values at each power of two are kept. Returns the lanes that have come back to those. */
  private watch(pair: Pair, turn: I32, change: V128, isGoing: V128): V128 {
    const { site, a } = this;
    const isBack = site.code.let(a.and(isGoing, a.equal(change, this.get(pair, "keptChange"))));
    site.if(v128.anyTrue(isBack), () =>
      this.eachCell(pair, (cell) =>
        site.code.set(isBack, a.and(isBack, a.equal(cell.get("value"), v128.load(cell.kept)))),
      ),
    );
    site.if(i32.eqz(i32.and(turn, plus(turn, -1))), () => {
      this.set(pair, "keptChange", change);
      this.eachCell(pair, (cell) => site.code.emit(v128.store(cell.kept, cell.get("value"))));
    });
    return isBack;
  }

  /** Gives the lanes that are going their next values, and shows each to `see` first. */
  private step(pair: Pair, isGoing: V128, see: (next: V128, value: V128, cell: Cell) => void): void {
    const { a } = this;
    this.assign(pair, (cell) => {
      const [next, value] = [a.keep(cell.get("residual")), a.keep(cell.get("value"))];
      see(next, value, cell);
      return a.choose(isGoing, next, value);
    });
  }

  /** Returns the largest relative change, or NaN if a next value is not finite. */
  private measuredStep(pair: Pair, isGoing: V128): V128 {
    const { site, a } = this;
    const [most, sum] = [0, 0].map((zero) => site.code.let(a.vector(zero)));
    this.step(pair, isGoing, (next, value, cell) => {
      const magnitude = a.atLeast(a.absolute(next), cell.get("derivative"));
      const change = a.keep(a.divide(a.absolute(a.subtract(next, value)), magnitude));
      site.code.set(most, a.atLeast(most, change));
      site.code.set(sum, a.add(sum, change));
    });
    return a.keep(a.or(most, f64x2.ne(sum, sum)));
  }

  /** In a turn that is not judged, a lane ends only by a value that is not finite. */
  private blindStep(pair: Pair, { isGoing, hasFailed }: Fates): void {
    const { site, a } = this;
    const spoilt = site.code.let(a.vector(0));
    this.step(pair, isGoing, (next) => site.code.set(spoilt, a.or(spoilt, a.subtract(next, next))));
    site.code.set(hasFailed, a.and(isGoing, f64x2.ne(spoilt, spoilt)));
    site.code.set(isGoing, v128.andNot(isGoing, hasFailed));
    this.packing.spoilIf(v128.anyTrue(hasFailed));
  }

  /** Makes a step, and takes the lanes that are solved or have failed out of `isGoing`. */
  private judgedStep(pair: Pair, turn: I32, { isGoing, hasFailed }: Fates): void {
    const { site, a } = this;
    const { code } = site;
    const { tolerance, noise, rounding, mostTurns, slowFrom, roots } = ITERATION;
    const [change, before] = [this.measuredStep(pair, isGoing), this.get(pair, "before")];
    const hasMoved = a.keep(a.and(isGoing, f64x2.ne(change, a.vector(0))));
    // Steps that shrink by a steady factor have change / (1 - factor) to go in all.
    const isTelling = a.or(
      a.or(a.less(noise, change), a.less(change, a.multiply(before, 0.5))),
      maskOf(i32.eq(turn, i32.const(2))),
    );
    const factor = code.let(a.divide(change, before));
    site.if(i32.lt(i32.const(slowFrom), turn), () => {
      for (let root = 0; root < roots; root++) code.set(factor, f64x2.sqrt(factor));
    });
    const shrink = a.keep(a.choose(isTelling, factor, this.get(pair, "shrink")));
    const isSmall = a.lessOrEqual(change, a.atLeast(a.multiply(tolerance, a.subtract(1, shrink)), rounding));
    const isSolved = a.or(a.equal(change, 0), a.and(isSmall, maskOf(i32.lt(i32.const(1), turn))));
    code.set(hasFailed, v128.andNot(isGoing, a.equal(change, change)));
    code.set(isGoing, v128.andNot(isGoing, a.or(isSolved, hasFailed)));
    site.if(i32.le(i32.const(slowFrom), turn), () => {
      const isBack = this.watch(pair, turn, change, isGoing);
      const isLate = a.and(v128.andNot(isGoing, isBack), maskOf(i32.le(i32.const(mostTurns), turn)));
      code.set(hasFailed, a.or(hasFailed, a.or(isLate, a.and(isBack, a.less(tolerance, change)))));
      code.set(isGoing, v128.andNot(isGoing, a.or(isBack, hasFailed)));
    });
    this.packing.spoilIf(v128.anyTrue(v128.andNot(hasMoved, isGoing)));
    this.set(pair, "shrink", shrink);
    this.set(pair, "before", change);
  }

  private advance(step: (pair: Pair, fates: Fates) => void): void {
    const { site, a } = this;
    this.eachPair(this.packing.going, (pair) => {
      const fates = { isGoing: this.get(pair, "isGoing"), hasFailed: site.code.let(a.vector(0)) };
      site.if(v128.anyTrue(fates.isGoing), () => step(pair, fates));
      this.set(pair, "isGoing", fates.isGoing);
      site.if(v128.anyTrue(fates.hasFailed), () =>
        this.eachCell(pair, (cell) => cell.set(a.choose(fates.hasFailed, NaN, cell.get("value")))),
      );
    });
  }

  /** Leaves in the header how many lanes the body must compute next; none when all is done. */
  writeTurn(first: I32): void {
    const { site, header, packing } = this;
    const nextTurn = (): void => {
      const turn = site.code.let(plus(i32.load(header, WORDS.turn), 1));
      site.code.emit(i32.store(header, turn, WORDS.turn));
      const isSlow = site.code.let(i32.le(i32.const(ITERATION.slowFrom), turn));
      site.if(
        i32.and(isSlow, i32.ne(i32.and(turn, i32.const(2 ** ITERATION.roots - 1)), i32.const(0))),
        () => this.advance((pair, fates) => this.blindStep(pair, fates)),
        () => this.advance((pair, fates) => this.judgedStep(pair, turn, fates)),
      );
      packing.pack(select(isSlow, i32.const(unknownsOf(this.node)), i32.const(0)));
    };
    site.if(
      first,
      () => this.begin(),
      () => site.if(packing.going, nextTurn, () => packing.ask(i32.const(0))),
    );
  }
}
