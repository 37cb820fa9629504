// Evaluates in shards. A shard runs some chunks of the shared passes and keeps just what one machine would have kept of
// them, so the merge folds the same partial results in the same order and gives the same bits.

import { cellsIn, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Plan } from "../../compiler/plan/plan.js";
import type { Split } from "../../compiler/plan/split.js";
import type { Loop } from "../../compiler/plan/steps.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { overlap } from "./arrays.js";
import { resultsOf, withMachine, type EngineOptions, type Request } from "./evaluate.js";
import { Totals } from "./totals.js";

/** Shard `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

/** Gives the next so many values that a shard kept. */
export type Supply = (cells: number) => Float64Array;

function chunksOf(plan: Plan, loop: Loop, { index, count }: Shard): Range {
  const { chunks } = plan.passes.get(loop)!;
  return { first: Math.floor(((index - 1) * chunks) / count), last: Math.floor((index * chunks) / count) - 1 };
}

/** The cells of a task that lie in some chunks, with the axis of the pass varying fastest. */
function cellsOf(plan: Plan, loop: Loop, chunks: Range, { node, rangeOf }: Task): [Axis[], Range[]] {
  const { axis } = loop;
  const start = (chunk: number): number => axis.first + chunk * plan.passes.get(loop)!.chunkWidth;
  const others = node.axes.filter((other) => other !== axis);
  const own = overlap(axis, { first: start(chunks.first), last: start(chunks.last + 1) - 1 });
  return [
    [...others, axis],
    [...others.map(rangeOf), own],
  ];
}

/** For each shared pass in turn: the blocks of partial results, then the cells of each stored task. */
export function evaluateShard(plan: Plan, split: Split, shard: Shard, options: EngineOptions): Promise<Float64Array[]> {
  const { shared, repeated } = split.nanoseconds;
  const job = { plan, steps: split.steps, requests: [], nanoseconds: shared / shard.count + repeated };
  return withMachine(job, options, async (machine, actions) => {
    const kept: Float64Array[] = [];
    for (const action of actions) {
      if (action.kind !== "pass" || !split.passes.has(action.loop)) {
        await machine.perform([action]);
        continue;
      }
      const chunks = chunksOf(plan, action.loop, shard);
      if (chunks.first > chunks.last) continue;
      await machine.runChunks(action, chunks, (blocks) => kept.push(blocks.slice()));
      for (const task of split.passes.get(action.loop)!)
        kept.push(machine.read(task, ...cellsOf(plan, action.loop, chunks, task)));
    }
    return kept;
  });
}

/** Like `evaluate`, but takes the shared passes from what each shard kept. */
export function evaluateMerged(
  plan: Plan,
  split: Split,
  requests: readonly Request[],
  supplies: readonly Supply[],
  options: EngineOptions,
): Promise<Float64Array[]> {
  const job = { plan, steps: plan.steps, requests, nanoseconds: split.nanoseconds.left };
  return withMachine(job, options, async (machine, actions) => {
    for (const action of actions) {
      if (action.kind !== "pass" || !split.passes.has(action.loop)) {
        await machine.perform([action]);
        continue;
      }
      const { loop } = action;
      const pass = plan.passes.get(loop)!;
      const totals = new Totals(pass);
      for (const [at, supply] of supplies.entries()) {
        const chunks = chunksOf(plan, loop, { index: at + 1, count: supplies.length });
        if (chunks.first > chunks.last) continue;
        for (let chunk = chunks.first; chunk <= chunks.last; chunk++) totals.add(supply(pass.chunkBytes / CELL_BYTES));
        for (const task of split.passes.get(loop)!) {
          const [axes, ranges] = cellsOf(plan, loop, chunks, task);
          machine.write(task, axes, ranges, supply(cellsIn(ranges)));
        }
      }
      machine.keepTotals(pass, totals);
    }
    return resultsOf(machine, plan, requests);
  });
}
