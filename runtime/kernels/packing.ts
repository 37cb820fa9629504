// Keeps the lanes that are still iterating at the front of their tile, so that the body computes only those. A lane that
// has settled changes places with the last that has not, and in the end all change back.

import type { Movable } from "../../compiler/plan/movable.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { HEADER_BYTES, ITERATION_FIELDS as FIELDS } from "../../compiler/plan/workspace.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { WORDS } from "../solvers/plain-steps.js";
import { threadBase, type ModuleBuilder, type Routine } from "../wasm/builder.js";
import { i32, i64, select, type I32 } from "../wasm/instructions.js";
import { THREAD_BUFFERS } from "./memory.js";
import { plus, type Site } from "./site.js";

const [ZERO, ONE] = [i32.const(0), i32.const(1)];

function defineSwap(module: ModuleBuilder, { buffers }: Movable): Routine<["i32", "i32"]> {
  return module.define(
    ["i32", "i32"],
    (code, ...lanes) => {
      const [a, b] = lanes.map((lane) => code.let(i32.add(threadBase, i32.mul(lane, i32.const(CELL_BYTES)))));
      for (const { offset, extents } of buffers) {
        const rows = extents.slice(1).reduce((count, { length }) => count * length, 1);
        const [start, stride] = [THREAD_BUFFERS + offset, extents[1]?.stride ?? 1];
        code.loop(ZERO, i32.const(rows * stride), stride, (row) => {
          const [one, other] = [a, b].map((base) => code.let(i32.add(base, row)));
          const held = code.let(i64.load(one, start));
          code.emit([i64.store(one, i64.load(other, start), start), i64.store(other, held, start)]);
        });
      }
    },
    { label: "solver" },
  );
}

export class Packing {
  /** One more than the last lane that is still going. */
  readonly going: I32;
  readonly count: I32;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly site: Site,
    private readonly header: I32,
    private readonly pairBytes: number,
    private readonly movable: Movable | undefined,
  ) {
    this.going = i32.load(header, WORDS.going);
    this.count = site.tile?.count ?? ONE;
  }

  /** Where a lane's fields are counted from. */
  recordOf(lane: I32): I32 {
    const pair = i32.mul(i32.shrUnsigned(lane, ONE), i32.const(this.pairBytes));
    return i32.add(plus(this.header, HEADER_BYTES), i32.add(pair, i32.mul(i32.and(lane, ONE), i32.const(CELL_BYTES))));
  }

  private setWord(word: keyof typeof WORDS, value: I32): void {
    this.site.code.emit(i32.store(this.header, value, WORDS[word]));
  }

  ask(lanes: I32): void {
    this.setWord("lanes", lanes);
    this.setWord("wishes", i32.ne(lanes, ZERO));
  }

  begin(): void {
    this.setWord("going", this.count);
    this.setWord("isStale", ZERO);
    this.ask(this.count);
  }

  /** The body must run once more on all lanes in the end, to bring what else it computes in line with the solution. */
  spoilIf(condition: I32): void {
    if (this.movable?.hasByproducts !== false) this.site.code.if(condition, () => this.setWord("isStale", ONE));
  }

  /** A lane's own fields go one way only. */
  private move(from: I32, to: I32, keptCells: I32): void {
    const { code } = this.site;
    const [source, target] = [from, to].map((lane) => code.let(this.recordOf(lane)));
    const end = code.let(plus(i32.mul(keptCells, i32.const(VECTOR_BYTES)), FIELDS.kept));
    code.loop(i32.const(FIELDS.isGoing), end, VECTOR_BYTES, (field) =>
      code.emit(i64.store(i32.add(target, field), i64.load(i32.add(source, field)))),
    );
    code.emit([i64.store(source, i64.const(0n), FIELDS.isGoing), i32.store(source, to, FIELDS.partner)]);
  }

  /** Follows each turn's judgement. `keptCells` counts the values that a lane has kept to find a cycle by. */
  pack(keptCells: I32): void {
    const { site, movable, count } = this;
    const { code } = site;
    const swap = movable && defineSwap(this.module, movable);
    const isGoing = (lane: I32): I32 => i32.load(this.recordOf(lane), FIELDS.isGoing);
    const going = code.let(this.going);
    const dropSettled = (): void =>
      code.repeat(() => {
        const isSettled = code.let(ZERO);
        code.if(going, () => code.set(isSettled, i32.eqz(isGoing(plus(going, -1)))));
        code.set(going, i32.sub(going, isSettled));
        return isSettled;
      });
    dropSettled();
    if (swap) {
      code.loop(ZERO, going, 1, (hole) =>
        code.if(i32.and(i32.lt(hole, going), i32.eqz(isGoing(hole))), () => {
          const last = code.let(plus(going, -1));
          code.emit(swap.call(hole, last));
          this.move(last, hole, keptCells);
          dropSettled();
        }),
      );
    }
    this.setWord("going", going);
    const goOn = (): void => {
      if (movable) this.spoilIf(i32.lt(going, count));
      this.ask(movable ? going : count);
    };
    code.if(going, goOn, () => {
      // Each swap took a lower lane than the one before.
      if (swap)
        code.loop(ZERO, count, 1, (lane) => {
          const partner = code.let(i32.load(this.recordOf(lane), FIELDS.partner));
          code.if(i32.le(ZERO, partner), () => code.emit(swap.call(partner, lane)));
        });
      this.ask(code.let(select(i32.load(this.header, WORDS.isStale), count, ZERO)));
    });
  }
}
