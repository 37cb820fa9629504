// The code for one task, at one position of each loop around it.

import { cellsIn } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { isArithmetic, isSpecial, SPECIALS, type Routine, type Special } from "../../compiler/graph/operators.js";
import { sideOf } from "../../compiler/graph/ranges.js";
import type { Buffer, Plan } from "../../compiler/plan/plan.js";
import { reducedAxis } from "../../compiler/plan/steps.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { callMaths } from "../maths/library.js";
import type { ModuleBuilder, Routine as Imported } from "../wasm/builder.js";
import { f64, i32, v128, type I32 } from "../wasm/instructions.js";
import { writeBounds, writeDraw } from "./draws.js";
import { Expressions } from "./expressions.js";
import { writeFold } from "./folds.js";
import type { MemoryMap } from "./memory.js";
import { writeProduct } from "./products.js";
import { NO_LANES, plus, valueOf, type Site } from "./site.js";
import type { Values } from "./values.js";

/** Routines take eight doubles at least. */
export const ROUTINE_LANES = 8;

const HOT_FROM_CELLS = 2 ** 18;

/** Whether a task has enough to do for its code to be worth more bytes. */
export const isHot = ({ loops, rangeOf }: Task): boolean => cellsIn(loops.map(rangeOf)) >= HOT_FROM_CELLS;

/** Whether a task calls no routine, and so can do as little as one pair of lanes. */
export function worksInPairs({ node, isDrawnFrom }: Task): boolean {
  if (isDrawnFrom || node.kind === "draw" || node.kind === "system") return false;
  return node.kind !== "map" || isArithmetic(node.operator) || isSpecial(node.operator);
}

/** Takes the function's number, the addresses of the result and three operands, and the count. */
export const importSpecial = (module: ModuleBuilder): Imported<["i32", "i32", "i32", "i32", "i32", "i32"]> =>
  module.import("special", ["i32", "i32", "i32", "i32", "i32", "i32"]);

/** Takes the column's number, its first cell and the count, and the address to copy them to. */
export const importFetch = (module: ModuleBuilder): Imported<["i32", "i32", "i32", "i32"]> =>
  module.import("fetch", ["i32", "i32", "i32", "i32"]);

export class TaskWriter {
  readonly expressions: Expressions;
  readonly buffer: Buffer;

  constructor(
    readonly module: ModuleBuilder,
    readonly plan: Plan,
    readonly memory: MemoryMap,
    readonly task: Task,
    readonly site: Site,
  ) {
    this.expressions = new Expressions(site, (node) => {
      const { reads } = task;
      for (let at = 0; at < reads.length; at++)
        if (reads[at].source.node === node) return plan.buffers.get(reads[at].source);
      return undefined;
    });
    this.buffer = plan.buffers.get(task)!;
  }

  store(target: I32, values: Values): void {
    const { site } = this;
    if (!site.tile) return site.put(target, NO_LANES, values.at(NO_LANES));
    site.eachGroup(!isHot(this.task) || values.size > 40 ? 1 : values.size > 12 ? 2 : 4, (pairs) => {
      for (const lanes of pairs) site.put(target, lanes, values.at(lanes));
    });
  }

  /** The address of an array that holds `values`, copied to a temporary if need be. One cell is repeated `lanes` times. */
  asArray(values: Values, temporary: number, lanes = ROUTINE_LANES): I32 {
    if (values.address) return values.address;
    const { site } = this;
    const target = site.temporary(temporary);
    if (site.tile) this.store(target, values);
    else {
      const vector = site.code.let(values.at(NO_LANES));
      for (let lane = 0; lane < lanes; lane += 2) site.code.emit(v128.store(target, vector, lane * CELL_BYTES));
    }
    return target;
  }

  movedTo(site: Site): TaskWriter {
    return new TaskWriter(this.module, this.plan, this.memory, this.task, site);
  }

  copyCell(from: I32): void {
    this.site.code.emit(f64.store(this.site.address(this.buffer), f64.load(from)));
  }

  private routine(name: Routine, operands: readonly Node[]): void {
    const { site } = this;
    const arrays = operands.map((operand, at) => this.asArray(this.expressions.of(operand), at));
    const target = site.tile ? site.address(this.buffer) : site.temporary(operands.length);
    site.code.emit(
      callMaths(this.module, name, target, arrays, site.tile?.bytes ?? i32.const(ROUTINE_LANES * CELL_BYTES)),
    );
    if (!site.tile) this.copyCell(target);
  }

  private special(name: Special, operands: readonly Node[]): void {
    const { site } = this;
    const [a, b = a, c = a] = operands.map((operand, at) => this.asArray(this.expressions.of(operand), at, 1));
    const count = site.tile?.count ?? i32.const(1);
    site.code.emit(
      importSpecial(this.module).call(i32.const(SPECIALS.indexOf(name)), site.address(this.buffer), a, b, c, count),
    );
  }

  private fetch(node: NodeOf<"input">): void {
    const { site } = this;
    const [axis] = node.over;
    const column = i32.const(this.memory.columns.indexOf(node.values));
    const first = plus(valueOf(site.positions.get(axis)!), -axis.first);
    site.code.emit(
      importFetch(this.module).call(column, first, site.tile?.count ?? i32.const(1), site.address(this.buffer)),
    );
  }

  private splice(node: NodeOf<"splice">): void {
    const { site, task } = this;
    const ranges = node.axes.map(task.rangeOf);
    const [inside, outside] = [sideOf(node, ranges, true), sideOf(node, ranges, false)];
    const target = site.address(this.buffer);
    const side = (at: number) => (): void => this.store(target, this.expressions.of(node.operands[at]));
    if (!inside || !outside) return side(inside ? 0 : 1)();
    const tests = node.bounds.map(({ axis, first, last }) => site.isWithin(axis, first, last));
    site.if(
      tests.reduce((a, b) => i32.and(a, b)),
      side(0),
      side(1),
    );
  }

  private body(): void {
    const { node, product } = this.task;
    if (node.kind === "draw") writeDraw(this, node);
    else if (node.kind === "input") this.fetch(node);
    else if (node.kind === "splice") this.splice(node);
    else if (node.kind === "map" && isSpecial(node.operator)) this.special(node.operator, node.operands);
    else if (node.kind === "map" && !isArithmetic(node.operator)) this.routine(node.operator as Routine, node.operands);
    else if (node.kind === "reduce" && product) writeProduct(this, node, product.across);
    else if (node.kind === "reduce" && reducedAxis(this.task)) writeFold(this, node);
    else if (isHot(this.task))
      this.expressions.eachCase(node, (values) => this.store(this.site.address(this.buffer), values));
    else this.store(this.site.address(this.buffer), this.expressions.compute(node));
    writeBounds(this);
  }

  write(): void {
    this.site.whereNeeded(this.task, this.plan.nests.get(this.task)!, () => this.body());
  }
}
