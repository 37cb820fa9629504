// The code for a matrix product whose table is mostly zeros, as those of debts and transitions are. Each chunk lists the
// other entries. A zero times a finite value adds nothing, so the totals are the same; a tile with any other value is left
// to the full product, which passes its NaN on.

import { sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { ENTRY_BYTES, listLayout, ROW_BYTES } from "../../compiler/plan/products.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { threadBase } from "../wasm/builder.js";
import { f64, f64x2, i32, select, v128, type I32 } from "../wasm/instructions.js";
import { THREAD_BUFFERS } from "./memory.js";
import { eachIn, NO_LANES, plus, type Lanes, type Positions } from "./site.js";
import type { TaskWriter } from "./tasks.js";
import type { Values } from "./values.js";

/** With a larger share of entries, the full product is as quick. */
const MOST_FILLED = 0.6;
/** The vectors of totals that are held in registers: as many as the lanes left will fill. */
const BLOCKS = [ROW_BYTES / VECTOR_BYTES, 3, 2, 1];
/** Where an entry has the address of its row. */
const ROW = 8;

/** A product, and where its list lies. */
interface Parts {
  readonly table: Node;
  readonly axis: Axis;
  readonly labels: Range;
  readonly entries: I32;
  /** The address of the word that holds the end of a label's entries. */
  endOf(label: I32): I32;
  rowOf(position: I32): I32;
  at(label: I32, position?: I32): Positions;
  tileAt(position: I32): Values;
}

function partsOf({ plan, task, site, expressions }: TaskWriter): Parts {
  const { across, factors } = task.product!;
  const { axis } = task.node as NodeOf<"reduce">;
  const labels = task.rangeOf(across);
  const { panel, entries } = listLayout(labels, axis);
  const ends = site.code.let(plus(threadBase, THREAD_BUFFERS + plan.lists.get(task)!));
  const at: Parts["at"] = (label, position = i32.const(axis.first)) =>
    new Map(site.positions).set(across, { base: label, offset: 0 }).set(axis, { base: position, offset: 0 });
  return {
    table: factors!.table,
    axis,
    labels,
    entries: plus(ends, entries),
    endOf: (label) => i32.add(ends, i32.mul(plus(label, -labels.first), i32.const(ENTRY_BYTES))),
    rowOf: (position) => i32.add(plus(ends, panel), i32.mul(plus(position, -axis.first), i32.const(ROW_BYTES))),
    at,
    tileAt: (position) => expressions.of(factors!.tile, at(i32.const(labels.first), position)),
  };
}

/** The writer's site is outside all loops. */
export function writeList(writer: TaskWriter): void {
  const { code } = writer.site;
  const { table, axis, labels, entries, endOf, rowOf, at } = partsOf(writer);
  const next = code.let(entries);
  eachIn(code, labels, (label) => {
    eachIn(code, axis, (position) => {
      const weight = code.let(f64x2.lane(writer.expressions.of(table, at(label, position)).at(NO_LANES), 0));
      code.emit([f64.store(next, weight), i32.store(next, rowOf(position), ROW)]);
      code.set(next, i32.add(next, i32.mul(i32.eqz(f64.eq(weight, f64.const(0))), i32.const(ENTRY_BYTES))));
    });
    code.emit(i32.store(endOf(label), next));
  });
}

export function writeSparse(writer: TaskWriter, otherwise: () => void): void {
  const { site, buffer } = writer;
  const { code } = site;
  const { axis, labels, entries, endOf, rowOf, at, tileAt } = partsOf(writer);
  const { bytes } = site.tile!;
  /** Has a bit set once a value was not finite. */
  const spoilt = code.let(f64x2.const(0));

  function fillPanel(pairs: readonly Lanes[]): void {
    eachIn(code, axis, (position) => {
      const [values, row] = [tileAt(position), code.let(rowOf(position))];
      for (const lanes of pairs) {
        const value = code.let(values.at(lanes));
        code.emit(v128.store(row, value, lanes.offset));
        code.set(spoilt, v128.or(spoilt, f64x2.sub(value, value)));
      }
    });
  }

  function writeBlock(counter: I32, vectors: number): void {
    const pairs = Array.from({ length: vectors }, (_, pair): Lanes => ({ counter, offset: pair * VECTOR_BYTES }));
    fillPanel(pairs);
    const entry = code.let(entries);
    eachIn(code, labels, (label) => {
      const totals = pairs.map(() => code.let(f64x2.const(0)));
      const end = code.let(i32.load(endOf(label)));
      site.if(i32.ne(entry, end), () =>
        code.repeat(() => {
          const [weight, row] = [code.let(v128.loadSplat(entry)), code.let(i32.load(entry, ROW))];
          totals.forEach((total, pair) =>
            code.set(total, f64x2.add(total, f64x2.mul(weight, v128.load(row, pairs[pair].offset)))),
          );
          code.set(entry, plus(entry, ENTRY_BYTES));
          return i32.ne(entry, end);
        }),
      );
      const target = site.address(buffer, at(label));
      totals.forEach((total, pair) => site.put(target, pairs[pair], total));
    });
  }

  function writeBlocks(end: I32): void {
    const done = code.let(i32.const(0));
    for (const vectors of BLOCKS) {
      const fits = i32.le(plus(done, vectors * VECTOR_BYTES), end);
      site.if(fits, () =>
        code.repeat(() => {
          writeBlock(done, vectors);
          code.set(done, plus(done, vectors * VECTOR_BYTES));
          return fits;
        }),
      );
    }
  }

  /** Whether a wide tile has the same bits in every pair of lanes, as it often has at the start of an iteration. */
  function repeatsItself(): I32 {
    const isSame = code.let(i32.lt(i32.const(ROW_BYTES), bytes));
    const position = code.let(i32.const(axis.first));
    site.if(isSame, () =>
      code.repeat(() => {
        const values = tileAt(position);
        const [first, differences] = [values.at(NO_LANES), f64x2.const(0)].map((vector) => code.let(vector));
        site.eachGroup(1, ([lanes]) => code.set(differences, v128.or(differences, v128.xor(first, values.at(lanes)))));
        code.set(isSame, i32.eqz(v128.anyTrue(differences)));
        code.set(position, plus(position, 1));
        return i32.and(isSame, i32.le(position, i32.const(axis.last)));
      }),
    );
    return isSame;
  }

  function writeTile(): void {
    const isRepeated = repeatsItself();
    writeBlocks(code.let(select(isRepeated, i32.const(VECTOR_BYTES), bytes)));
    site.if(isRepeated, () =>
      eachIn(code, labels, (label) => {
        const target = site.address(buffer, at(label));
        const first = code.let(v128.load(target));
        site.eachGroup(1, ([lanes]) => site.put(target, lanes, first));
      }),
    );
  }

  const most = Math.floor(MOST_FILLED * sizeOf(labels) * sizeOf(axis)) * ENTRY_BYTES;
  const suits = code.let(i32.leUnsigned(i32.sub(i32.load(endOf(i32.const(labels.last))), entries), i32.const(most)));
  site.if(suits, writeTile);
  site.if(i32.or(i32.eqz(suits), v128.anyTrue(spoilt)), otherwise);
}
