// Generates a plan's WebAssembly module, and the list of calls that runs it.
// Each task is a function of its own: V8 optimises a function only between calls, so short calls reach full speed soonest.

import type { Axis } from "../../compiler/graph/axis.js";
import type { Plan } from "../../compiler/plan/plan.js";
import { isLoop, type Loop, type Step } from "../../compiler/plan/schedule.js";
import { CELL_BYTES, LANE_GROUP } from "../../compiler/plan/storage.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { ModuleBuilder, type FunctionBuilder } from "../wasm/builder.js";
import { i32, select, type I32 } from "../wasm/instructions.js";
import { POSITIONS, slotsOf, type MemoryMap } from "./memory.js";
import { plus, Site, type Position, type Tile } from "./site.js";
import { TaskWriter } from "./tasks.js";

/** What JavaScript does. A kernel is an exported function; that of a pass takes the number of a chunk. */
export type Action =
  | { readonly kind: "call"; readonly kernel: number }
  | { readonly kind: "pass"; readonly kernel: number; readonly loop: Loop }
  | { readonly kind: "repeat"; readonly loop: Loop; readonly body: readonly Action[] }
  | { readonly kind: "quantile"; readonly task: Task };

export const kernelName = (kernel: number): string => `kernel${kernel}`;

const MOST_STEPS_A_KERNEL = 2000;

/** Threads and quantiles are run from JavaScript, and so is any loop around them. */
function needsHost(step: Step): boolean {
  return isLoop(step) ? step.tiled || step.body.some(needsHost) : step.node.kind === "quantile";
}

export function writeKernels(plan: Plan, memory: MemoryMap): { module: ModuleBuilder; actions: Action[] } {
  const module = new ModuleBuilder();
  let kernels = 0;

  /** `positions` has one entry for each loop around the task, and in a tile three more: its count, bytes and partials. */
  function callTask(code: FunctionBuilder, task: Task, positions: readonly I32[], tile: readonly I32[]): void {
    const nest = plan.nests.get(task)!;
    const types = [...positions, ...tile].map(() => "i32" as const);
    const routine = module.define(types, (inner, ...parameters) => {
      const at = new Map<Axis, Position>(
        nest.map(({ axis, tiled }, depth) => [axis, { base: parameters[depth], offset: 0, tiled }]),
      );
      const [count, bytes, partials] = parameters.slice(nest.length);
      const axis = nest.find((loop) => loop.tiled)?.axis;
      const own: Tile | undefined = axis && { axis, count, bytes, partials };
      new TaskWriter(module, plan, memory, task, new Site(inner, at, own)).write();
    });
    code.emit(routine.call(...positions, ...tile));
  }

  function writeSteps(
    code: FunctionBuilder,
    steps: readonly Step[],
    positions: readonly I32[],
    tile: readonly I32[],
  ): void {
    for (const step of steps) {
      if (!isLoop(step)) callTask(code, step, positions, tile);
      else
        code.loop(i32.const(step.range.first), i32.const(step.range.last + 1), 1, (at) =>
          writeSteps(code, step.body, [...positions, at], tile),
        );
    }
  }

  function writeKernel(depth: number, write: (code: FunctionBuilder, outer: I32[], chunk: I32) => void): number {
    module.routine(kernelName(kernels), ["i32"], (code, chunk) => {
      write(
        code,
        Array.from({ length: depth }, (_, level) => code.let(i32.load(i32.const(POSITIONS), 4 * level))),
        chunk,
      );
    });
    return kernels++;
  }

  function writeChunk(code: FunctionBuilder, loop: Loop, outer: readonly I32[], chunk: I32): void {
    const pass = plan.passes.get(loop)!;
    const least = (a: I32, b: I32): I32 => code.let(select(i32.lt(a, b), a, b));
    const slot = i32.remUnsigned(chunk, i32.const(slotsOf(pass, memory)));
    const partials = code.let(plus(i32.mul(slot, i32.const(pass.chunkBytes)), memory.partials));
    const start = code.let(plus(i32.mul(chunk, i32.const(pass.chunkWidth)), loop.axis.first));
    const end = least(plus(start, pass.chunkWidth), i32.const(loop.axis.last + 1));
    code.loop(start, end, pass.tileWidth, (first) => {
      const count = least(i32.sub(end, first), i32.const(pass.tileWidth));
      const padded = i32.and(plus(count, LANE_GROUP - 1), i32.const(-LANE_GROUP));
      writeSteps(
        code,
        loop.body,
        [...outer, first],
        [count, code.let(i32.mul(padded, i32.const(CELL_BYTES))), partials],
      );
    });
  }

  function actionsOf(steps: readonly Step[], depth: number): Action[] {
    const actions: Action[] = [];
    let run: Step[] = [];
    const flush = (): void => {
      if (run.length > 0)
        actions.push({ kind: "call", kernel: writeKernel(depth, (code, outer) => writeSteps(code, run, outer, [])) });
      run = [];
    };
    for (const step of steps) {
      if (needsHost(step) || run.length === MOST_STEPS_A_KERNEL) flush();
      if (!needsHost(step)) run.push(step);
      else if (!isLoop(step)) actions.push({ kind: "quantile", task: step });
      else if (step.tiled)
        actions.push({
          kind: "pass",
          kernel: writeKernel(depth, (code, outer, chunk) => writeChunk(code, step, outer, chunk)),
          loop: step,
        });
      else actions.push({ kind: "repeat", loop: step, body: actionsOf(step.body, depth + 1) });
    }
    flush();
    return actions;
  }

  return { module, actions: actionsOf(plan.steps, 0) };
}
