// The code for a matrix product whose table is mostly zeros, as those of debts and transitions are. Each chunk lists the
// other entries. A zero times a finite value adds nothing, so the totals are the same; a tile with any other value is left
// to the full product, which passes its NaN on.

import { ROW_BYTES } from "../../compiler/plan/products.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { f64x2, i32, select, v128, type I32 } from "../wasm/instructions.js";
import { listOf, sumsByList } from "./lists.js";
import { eachIn, NO_LANES, plus, type Lanes } from "./site.js";
import type { TaskWriter } from "./tasks.js";

/** With a larger share of entries, the full product is as quick. */
const MOST_FILLED = 0.6;
/** The vectors of totals that are held in registers: as many as the lanes left will fill. */
const BLOCKS = [ROW_BYTES / VECTOR_BYTES, 3, 2, 1];

export function writeSparse(writer: TaskWriter, otherwise: () => void): void {
  const { module, task, site, buffer } = writer;
  const { code } = site;
  const { axis, labels, entries, endOf, rowOf, at, tileAt, isFilledUpTo } = listOf(writer);
  const { stride } = buffer.extents.find((extent) => extent.axis === task.product!.across)!;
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
    const [first, last] = [labels.first, labels.last + 1].map((label) => endOf(i32.const(label)));
    const target = i32.add(site.address(buffer, at(i32.const(labels.first))), counter);
    code.emit(sumsByList(module, vectors).call(first, last, entries, target, i32.const(stride)));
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

  const suits = code.let(isFilledUpTo(MOST_FILLED));
  site.if(suits, writeTile);
  site.if(i32.or(i32.eqz(suits), v128.anyTrue(spoilt)), otherwise);
}
