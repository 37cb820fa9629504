// The list that each chunk makes of a product's table, and the routines that sum by it. All products share those, so
// V8 optimises them once.

import { sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { ENTRY_BYTES, listLayout, ROW_BYTES } from "../../compiler/plan/products.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { VECTOR_BYTES } from "../maths/elementwise.js";
import { threadBase, type ModuleBuilder, type Routine } from "../wasm/builder.js";
import { f64, f64x2, i32, v128, type I32 } from "../wasm/instructions.js";
import { THREAD_BUFFERS } from "./memory.js";
import { eachIn, NO_LANES, plus, type Positions } from "./site.js";
import type { TaskWriter } from "./tasks.js";
import type { Values } from "./values.js";

/** Where an entry has the address of its row. */
const ROW = 8;

/** A product, and where its list lies. */
export interface List {
  readonly table: Node;
  readonly axis: Axis;
  readonly labels: Range;
  readonly entries: I32;
  /** The address of the word that holds the end of a label's entries. */
  endOf(label: I32): I32;
  rowOf(position: I32): I32;
  /** The address of a weight in the copy of the whole table, if there is one. */
  readonly weightOf?: (label: I32, position: I32) => I32;
  /** Whether no more than this share of the table's cells are entries. */
  isFilledUpTo(share: number): I32;
  at(label: I32, position?: I32): Positions;
  tileAt(position: I32): Values;
}

export function listOf({ plan, task, site, expressions }: TaskWriter): List {
  const { across, factors } = task.product!;
  const { axis } = task.node as NodeOf<"reduce">;
  const labels = task.rangeOf(across);
  const { panel, entries, copy } = listLayout(labels, axis);
  const ends = site.code.let(plus(threadBase, THREAD_BUFFERS + plan.lists.get(task)!));
  const along = (start: I32, position: I32, { first }: Range, stride: number): I32 =>
    i32.add(start, i32.mul(plus(position, -first), i32.const(stride)));
  const endOf: List["endOf"] = (label) => along(ends, label, labels, ENTRY_BYTES);
  const weightOf: List["weightOf"] = (label, position) =>
    along(along(plus(ends, copy!), label, labels, CELL_BYTES), position, axis, sizeOf(labels) * CELL_BYTES);
  const at: List["at"] = (label, position = i32.const(axis.first)) =>
    new Map(site.positions).set(across, { base: label, offset: 0 }).set(axis, { base: position, offset: 0 });
  return {
    table: factors!.table,
    axis,
    labels,
    entries: plus(ends, entries),
    endOf,
    rowOf: (position) => along(plus(ends, panel), position, axis, ROW_BYTES),
    weightOf: copy === undefined ? undefined : weightOf,
    isFilledUpTo(share) {
      const most = entries + Math.floor(share * sizeOf(labels) * sizeOf(axis)) * ENTRY_BYTES;
      return i32.leUnsigned(i32.load(endOf(i32.const(labels.last))), plus(ends, most));
    },
    at,
    tileAt: (position) => expressions.of(factors!.tile, at(i32.const(labels.first), position)),
  };
}

/** The writer's site is outside all loops. */
export function writeList(writer: TaskWriter): void {
  const { code } = writer.site;
  const { table, axis, labels, entries, endOf, rowOf, weightOf, at } = listOf(writer);
  const next = code.let(entries);
  eachIn(code, labels, (label) => {
    eachIn(code, axis, (position) => {
      const weight = code.let(f64x2.lane(writer.expressions.of(table, at(label, position)).at(NO_LANES), 0));
      if (weightOf) code.emit(f64.store(weightOf(label, position), weight));
      code.emit([f64.store(next, weight), i32.store(next, rowOf(position), ROW)]);
      code.set(next, i32.add(next, i32.mul(i32.eqz(f64.eq(weight, f64.const(0))), i32.const(ENTRY_BYTES))));
    });
    code.emit(i32.store(endOf(label), next));
  });
}

/** `endOf` the first label and of one past the last, the first entry, the first label's target and the bytes to the next. */
const PARAMETERS = ["i32", "i32", "i32", "i32", "i32"] as const;

/** For each label, sums so many vectors of the panel's rows with the label's weights. */
export function sumsByList(module: ModuleBuilder, vectors: number): Routine<typeof PARAMETERS> {
  return module.routine(`matrix product.${vectors}`, PARAMETERS, (code, first, last, entry, target, stride) => {
    code.loop(first, last, ENTRY_BYTES, (label) => {
      const totals = Array.from({ length: vectors }, () => code.let(f64x2.const(0)));
      const end = code.let(i32.load(label));
      code.if(i32.ne(entry, end), () =>
        code.repeat(() => {
          const [weight, row] = [code.let(v128.loadSplat(entry)), code.let(i32.load(entry, ROW))];
          totals.forEach((total, pair) =>
            code.set(total, f64x2.add(total, f64x2.mul(weight, v128.load(row, pair * VECTOR_BYTES)))),
          );
          code.set(entry, plus(entry, ENTRY_BYTES));
          return i32.ne(entry, end);
        }),
      );
      totals.forEach((total, pair) => code.emit(v128.store(target, total, pair * VECTOR_BYTES)));
      code.set(target, i32.add(target, stride));
    });
  });
}
