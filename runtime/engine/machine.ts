// A plan with its memory and its compiled kernels: loads the inputs, performs the actions, and hands back results.

import { cellsIn, covers, sizeOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { NodeOf } from "../../compiler/graph/node.js";
import type { Pass, Plan } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { kernelName, type Action } from "../kernels/kernels.js";
import { NOWHERE, POSITIONS, SHARED, slotsOf, type MemoryMap } from "../kernels/memory.js";
import type * as Whole from "../whole.js";
import { bufferGrid, copyCells, overlap, plainGrid, viewOf, type Grid } from "./arrays.js";
import { writeHashes } from "./label-hash.js";
import type { Pacer } from "./pacer.js";
import type { Pool } from "./pool.js";
import { quantiles } from "./quantile.js";
import { emptyBlock, Totals } from "./totals.js";

/** The positions of the loops that JavaScript runs, outermost first. */
type Bound = ReadonlyMap<Axis, number>;

type PassAction = Extract<Action, { kind: "pass" }>;

const MOST_COPIED_CELLS = 2 ** 20;

export class Machine {
  private readonly heap: Float64Array;
  private readonly words: Uint32Array;
  /** The estimators and the matrix library are a sixth of all the code, so they are loaded only for a plan that has a use for them. */
  private whole?: typeof Whole;

  constructor(
    private readonly plan: Plan,
    private readonly map: MemoryMap,
    memory: WebAssembly.Memory,
    private readonly kernels: Record<string, (chunk: number) => void>,
    private readonly pool: Pool,
    private readonly pacer: Pacer,
  ) {
    this.heap = new Float64Array(memory.buffer);
    this.words = new Uint32Array(memory.buffer);
  }

  private gridOf(task: Task): Grid {
    const buffer = this.plan.buffers.get(task)!;
    return bufferGrid(this.heap, SHARED + buffer.offset, buffer);
  }

  load(): void {
    this.heap.fill(NaN, NOWHERE / CELL_BYTES, SHARED / CELL_BYTES);
    for (const task of this.plan.inputs) {
      const { over, extents, values } = task.node as NodeOf<"input">;
      const grid = this.gridOf(task);
      const needed = over.map(task.rangeOf);
      const { bytes } = this.plan.buffers.get(task)!;
      if (needed.some((range, at) => !covers(extents[at], range)))
        this.heap.fill(NaN, grid.start, grid.start + bytes / CELL_BYTES);
      copyCells(
        grid,
        plainGrid(values, over, extents),
        over,
        needed.map((range, at) => overlap(range, extents[at])),
      );
    }
    for (const [task, tables] of this.map.hashes) {
      for (const [axis, address] of tables) writeHashes(axis, task.rangeOf(axis), this.words.subarray(address / 4));
    }
  }

  /** A task's values over `ranges`, the last axis varying fastest. */
  read(task: Task, axes: readonly Axis[], ranges: readonly Range[]): Float64Array {
    const values = new Float64Array(cellsIn(ranges));
    copyCells(plainGrid(values, axes, ranges), this.gridOf(task), axes, ranges);
    return values;
  }

  write(task: Task, axes: readonly Axis[], ranges: readonly Range[], values: Float64Array): void {
    copyCells(this.gridOf(task), plainGrid(values, axes, ranges), axes, ranges);
  }

  async perform(actions: readonly Action[], bound: Bound = new Map(), turns = 1): Promise<void> {
    for (const action of actions) {
      if (action.kind === "host" && action.task.node.kind === "whole") this.whole ??= await import("../whole.js");
      if (action.kind === "call") this.kernels[kernelName(action.kernel)](0);
      else if (action.kind === "host") this.host(action.task, this.current(action.task, action.task.loops, bound));
      else if (action.kind === "pass") await this.pass(action, bound, turns);
      else if (action.kind === "solve") {
        const flags = (SHARED + this.plan.buffers.get(action.system)!.offset) / 4;
        const ask = (first: number): number => (this.kernels[kernelName(action.kernel)](first), this.words[flags]);
        for (let first = 1; ask(first) !== 0; first = 0) await this.perform(action.body, bound, turns * 20);
      } else {
        const { axis, range, backward } = action.loop;
        for (let turn = 0; turn < sizeOf(range); turn++) {
          const position = backward ? range.last - turn : range.first + turn;
          this.words[POSITIONS / 4 + bound.size] = position;
          await this.perform(action.body, new Map(bound).set(axis, position), turns * sizeOf(range));
        }
      }
      await this.pacer.breathe(0);
    }
  }

  /** The task's ranges, narrowed to the current turn of the outer loops; empty if it sits this turn out. */
  private current(task: Task, axes: readonly Axis[], bound: Bound): Range[] {
    return axes.map((axis) => {
      const position = bound.get(axis);
      return position === undefined
        ? task.rangeOf(axis)
        : overlap(task.rangeOf(axis), { first: position, last: position });
    });
  }

  /** Runs some chunks of a pass, and hands over their blocks of partial results in order, while later ones run. */
  async runChunks(
    { kernel, loop }: PassAction,
    chunks: Range,
    take: (blocks: Float64Array) => void,
    turns = 1,
  ): Promise<void> {
    const pass = this.plan.passes.get(loop)!;
    const slots = slotsOf(pass, this.map);
    const chunkWork = pass.nanoseconds / turns / pass.chunks;
    const empty = emptyBlock(pass);
    for (let first = chunks.first; first <= chunks.last;) {
      const slot = first % slots;
      const count = Math.min(slots - slot, chunks.last + 1 - first);
      const start = this.map.partials / CELL_BYTES + slot * empty.length;
      const blocks = this.heap.subarray(start, start + count * empty.length);
      for (let at = 0; at < blocks.length; at += empty.length) blocks.set(empty, at);
      let taken = 0;
      await this.pool.run(kernel, this.kernels[kernelName(kernel)], first, count, (done) => {
        if (done > taken) take(blocks.subarray(taken * empty.length, done * empty.length));
        taken = done;
        return this.pacer.breathe(done * chunkWork);
      });
      this.pacer.advance(count * chunkWork);
      first += count;
    }
  }

  keepTotals(pass: Pass, { block }: Totals, bound: Bound = new Map()): void {
    for (const [task, partial] of pass.partials) {
      const { axes } = task.node;
      copyCells(this.gridOf(task), bufferGrid(block, partial.offset, partial), axes, this.current(task, axes, bound));
    }
  }

  private async pass(action: PassAction, bound: Bound, turns: number): Promise<void> {
    const pass = this.plan.passes.get(action.loop)!;
    const totals = new Totals(pass);
    await this.runChunks(action, { first: 0, last: pass.chunks - 1 }, (blocks) => totals.add(blocks), turns);
    this.keepTotals(pass, totals, bound);
  }

  /** Works through the cells in `box`, a part at a time if copies of all their values would be large. */
  private host(task: Task, box: readonly Range[]): void {
    const node = task.node as NodeOf<"quantile"> | NodeOf<"whole">;
    const { operands } = node;
    const over = node.kind === "whole" ? node.reads[0] : node.over;
    const axes = task.loops;
    if (box.some((range) => sizeOf(range) <= 0)) return;
    const wide = cellsIn([...box, ...over]) > MOST_COPIED_CELLS ? box.findIndex((range) => sizeOf(range) > 1) : -1;
    if (wide >= 0) {
      const { first, last } = box[wide];
      const middle = Math.floor((first + last) / 2);
      for (const half of [
        { first, last: middle },
        { first: middle + 1, last },
      ])
        this.host(task, box.with(wide, half));
      return;
    }
    const read = (at: number, along: readonly Axis[]): Float64Array => {
      const { source } = task.reads.find((candidate) => candidate.source.node === operands[at])!;
      const all = [...axes, ...along];
      const ranges = [...box, ...along];
      // These only read their operands, which may be large.
      const isInPlace = node.kind === "quantile" || node.routine.name === "regression";
      return (isInPlace && viewOf(this.gridOf(source), all, ranges)) || this.read(source, all, ranges);
    };
    const own = node.kind === "whole" ? node.own : [];
    const results =
      node.kind === "whole"
        ? this.whole!.computeEach(
            node,
            cellsIn(box),
            node.reads.map((along, at) => read(at, along)),
          )
        : quantiles(
            read(0, over),
            read(1, []),
            read(2, operands[2].axes.some((axis) => over.includes(axis)) ? over : []),
          );
    const wanted = [...box, ...own.map((axis) => overlap(axis, task.rangeOf(axis)))];
    copyCells(this.gridOf(task), plainGrid(results, [...axes, ...own], [...box, ...own]), [...axes, ...own], wanted);
  }
}
