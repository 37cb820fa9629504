// The code for a matrix product whose table is mostly zeros, as those of debts and transitions are. Each chunk lists the
// other entries. A zero times a finite value adds nothing, so the totals are the same; a tile with any other value is left
// to the full product, which passes its NaN on.

import { sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { ENTRY_BYTES } from "../../compiler/plan/products.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { threadBase } from "../wasm/builder.js";
import { f64, f64x2, i32, v128, type I32 } from "../wasm/instructions.js";
import { THREAD_BUFFERS } from "./memory.js";
import { eachIn, NO_LANES, plus, type Lanes, type Positions } from "./site.js";
import type { TaskWriter } from "./tasks.js";

/** With a larger share of entries, the full product is as quick. */
const MOST_FILLED = 0.6;
/** The vectors of totals that are held in registers: as many as the lanes left will fill. */
const BLOCKS = [6, 3, 2, 1];

/** A product, and where its list lies. */
interface Parts {
  readonly table: Node;
  readonly tile: Node;
  readonly axis: Axis;
  readonly labels: Range;
  readonly entries: I32;
  /** The address of the word that holds the end of a label's entries. */
  endOf(label: I32): I32;
  at(label: I32, position?: I32): Positions;
}

function partsOf({ plan, task, site }: TaskWriter): Parts {
  const { across, factors } = task.product!;
  const { axis } = task.node as NodeOf<"reduce">;
  const labels = task.rangeOf(across);
  const ends = site.code.let(plus(threadBase, THREAD_BUFFERS + plan.lists.get(task)!));
  return {
    ...factors!,
    axis,
    labels,
    entries: plus(ends, sizeOf(labels) * ENTRY_BYTES),
    endOf: (label) => i32.add(ends, i32.mul(plus(label, -labels.first), i32.const(ENTRY_BYTES))),
    at: (label, position = i32.const(axis.first)) =>
      new Map(site.positions).set(across, { base: label, offset: 0 }).set(axis, { base: position, offset: 0 }),
  };
}

/** The writer's site is outside all loops. */
export function writeList(writer: TaskWriter): void {
  const { code } = writer.site;
  const { table, axis, labels, entries, endOf, at } = partsOf(writer);
  const next = code.let(entries);
  eachIn(code, labels, (label) => {
    eachIn(code, axis, (position) => {
      const weight = code.let(f64x2.lane(writer.expressions.of(table, at(label, position)).at(NO_LANES), 0));
      code.emit([f64.store(next, weight), i32.store(next, position, 8)]);
      code.set(next, i32.add(next, i32.mul(i32.eqz(f64.eq(weight, f64.const(0))), i32.const(ENTRY_BYTES))));
    });
    code.emit(i32.store(endOf(label), next));
  });
}

export function writeSparse(writer: TaskWriter, otherwise: () => void): void {
  const { site, expressions, buffer } = writer;
  const { code } = site;
  const { tile, axis, labels, entries, endOf, at } = partsOf(writer);
  const { bytes } = site.tile!;

  function writeBlock(counter: I32, vectors: number): void {
    const pairs = Array.from({ length: vectors }, (_, pair): Lanes => ({ counter, offset: pair * VECTOR_BYTES }));
    const entry = code.let(entries);
    eachIn(code, labels, (label) => {
      const totals = pairs.map(() => code.let(f64x2.const(0)));
      const end = code.let(i32.load(endOf(label)));
      site.if(i32.ne(entry, end), () =>
        code.repeat(() => {
          const weight = code.let(v128.loadSplat(entry));
          const values = expressions.of(tile, at(label, code.let(i32.load(entry, 8))));
          totals.forEach((total, pair) => code.set(total, f64x2.add(total, f64x2.mul(weight, values.at(pairs[pair])))));
          code.set(entry, plus(entry, ENTRY_BYTES));
          return i32.ne(entry, end);
        }),
      );
      const target = site.address(buffer, at(label));
      totals.forEach((total, pair) => site.put(target, pairs[pair], total));
    });
  }

  function writeBlocks(): void {
    const done = code.let(i32.const(0));
    for (const vectors of BLOCKS) {
      const fits = i32.le(plus(done, vectors * VECTOR_BYTES), bytes);
      site.if(fits, () =>
        code.repeat(() => {
          writeBlock(done, vectors);
          code.set(done, plus(done, vectors * VECTOR_BYTES));
          return fits;
        }),
      );
    }
  }

  const most = Math.floor(MOST_FILLED * sizeOf(labels) * sizeOf(axis)) * ENTRY_BYTES;
  const suits = code.let(i32.leUnsigned(i32.sub(i32.load(endOf(i32.const(labels.last))), entries), i32.const(most)));
  site.if(suits, () => {
    const spoilt = code.let(f64x2.const(0));
    eachIn(code, axis, (position) => {
      const values = expressions.of(tile, at(i32.const(labels.first), position));
      site.eachGroup(4, (pairs) => {
        const gaps = pairs.map((lanes) => code.let(values.at(lanes))).map((value) => f64x2.sub(value, value));
        code.set(
          spoilt,
          gaps.reduce((a, b) => v128.or(a, b), spoilt),
        );
      });
    });
    code.set(suits, i32.eqz(v128.anyTrue(spoilt)));
  });
  site.if(suits, writeBlocks, otherwise);
}
