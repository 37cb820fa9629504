// Iterates all the lanes of a tile from their stated start, which is what chooses among several fixed points. The body
// measures each turn's change; this code judges it, and gives the lanes that go on their next values.

import { cellsIn, type Axis } from "../../compiler/graph/axis.js";
import { partOf, type NodeOf, type PARTS } from "../../compiler/graph/node.js";
import type { Movable } from "../../compiler/plan/movable.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { isTangled, ITERATION_FIELDS, iterationBytes, unknownsOf } from "../../compiler/plan/workspace.js";
import { ALL_BITS, Arithmetic, type Operand } from "../maths/arithmetic.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { WORDS } from "../solvers/plain-steps.js";
import type { ModuleBuilder } from "../wasm/builder.js";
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
  /** Most iterations end sooner, and are spared the test for a cycle. A power of two. */
  watchedFrom: 64,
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

  private get({ block }: Pair, field: Field): V128 {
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
        site.code.set(isBack, a.and(isBack, a.equal(cell.get("residual"), v128.load(cell.kept)))),
      ),
    );
    site.if(i32.eqz(i32.and(turn, plus(turn, -1))), () => {
      this.set(pair, "keptChange", change);
      this.eachCell(pair, (cell) => site.code.emit(v128.store(cell.kept, cell.get("residual"))));
    });
    return isBack;
  }

  private judge(pair: Pair, turn: I32): void {
    const { site, a } = this;
    const { code } = site;
    const { tolerance, noise, rounding, mostTurns, watchedFrom } = ITERATION;
    const changes = this.node.unknowns.map((_, unknown) =>
      read(site, this.buffers[partOf(unknown, "derivative")], site.positions).at(pair.lanes),
    );
    const change = a.keep(changes.reduce((most, other) => f64x2.max(most, other)));
    const [wasGoing, before] = [this.get(pair, "isGoing"), this.get(pair, "before")];
    // Steps that shrink by a steady factor have change / (1 - factor) to go in all.
    const isTelling = a.or(
      a.or(a.less(noise, change), a.less(change, a.multiply(before, 0.5))),
      maskOf(i32.eq(turn, i32.const(2))),
    );
    const shrink = a.keep(a.choose(isTelling, a.divide(change, before), this.get(pair, "shrink")));
    const isSmall = a.lessOrEqual(change, a.atLeast(a.multiply(tolerance, a.subtract(1, shrink)), rounding));
    const isSolved = a.or(a.equal(change, 0), a.and(isSmall, maskOf(i32.lt(i32.const(1), turn))));
    const hasFailed = code.let(v128.andNot(wasGoing, a.equal(change, change)));
    const isGoing = code.let(v128.andNot(wasGoing, a.or(isSolved, hasFailed)));
    site.if(i32.le(i32.const(watchedFrom), turn), () => {
      const isBack = this.watch(pair, turn, change, isGoing);
      const isLate = a.and(v128.andNot(isGoing, isBack), maskOf(i32.le(i32.const(mostTurns), turn)));
      code.set(hasFailed, a.or(hasFailed, a.or(isLate, a.and(isBack, a.less(tolerance, change)))));
      code.set(isGoing, v128.andNot(isGoing, a.or(isBack, hasFailed)));
    });
    this.set(pair, "shrink", shrink);
    this.set(pair, "before", change);
    this.set(pair, "isGoing", isGoing);
    site.if(v128.anyTrue(isGoing), () =>
      this.assign(pair, (cell) => a.choose(isGoing, cell.get("residual"), cell.get("value"))),
    );
    // One more run of the body spreads the NaN to all that depends on the solution.
    site.if(v128.anyTrue(hasFailed), () => {
      this.eachCell(pair, (cell) => cell.set(a.choose(hasFailed, NaN, cell.get("value"))));
      this.packing.spoil();
    });
  }

  /** Leaves in the header how many lanes the body must compute next; none when all is done. */
  writeTurn(first: I32): void {
    const { site, header, packing } = this;
    const advance = (): void => {
      const turn = site.code.let(plus(i32.load(header, WORDS.turn), 1));
      site.code.emit(i32.store(header, turn, WORDS.turn));
      this.eachPair(packing.going, (pair) => this.judge(pair, turn));
      const isWatched = i32.le(i32.const(ITERATION.watchedFrom), turn);
      packing.pack(select(isWatched, i32.const(unknownsOf(this.node)), i32.const(0)));
    };
    site.if(
      first,
      () => this.begin(),
      () => site.if(packing.going, advance, () => packing.ask(i32.const(0))),
    );
  }
}
