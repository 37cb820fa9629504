// Generates a plan's WebAssembly module, and the list of calls that runs it.
// A task with much to do is a function of its own: V8 optimises a function only between calls, so short calls reach full
// speed soonest. The others share functions, which are quicker to write and to compile.

import type { NodeOf } from "../../compiler/graph/node.js";
import type { Plan } from "../../compiler/plan/plan.js";
import { isLoop, isTask, tasksIn, type Loop, type Solving, type Step } from "../../compiler/plan/steps.js";
import { CELL_BYTES, LANE_GROUP } from "../../compiler/plan/storage.js";
import { isHosted } from "../../compiler/plan/stored.js";
import type { Task } from "../../compiler/plan/tasks.js";
import { isLarge } from "../../compiler/plan/workspace.js";
import { ModuleBuilder, type FunctionBuilder } from "../wasm/builder.js";
import { i32, select, type I32 } from "../wasm/instructions.js";
import { writeList } from "./lists.js";
import { POSITIONS, slotsOf, type MemoryMap } from "./memory.js";
import { eachIn, plus, Site, siteIn, type Thinness } from "./site.js";
import { SolverCalls } from "./solvers.js";
import { importFetch, importSpecial, isHot, ROUTINE_LANES, TaskWriter, worksInPairs } from "./tasks.js";

/** What JavaScript does. A kernel is an exported function; that of a pass takes the number of a chunk. */
export type Action =
  | { readonly kind: "call"; readonly kernel: number }
  | { readonly kind: "pass"; readonly kernel: number; readonly loop: Loop }
  | { readonly kind: "repeat"; readonly loop: Loop; readonly body: readonly Action[] }
  /** The kernel consults the solver, and takes 1 the first time. */
  | { readonly kind: "solve"; readonly kernel: number; readonly system: Task; readonly body: readonly Action[] }
  | { readonly kind: "host"; readonly task: Task };

export const kernelName = (kernel: number): string => `kernel${kernel}`;

const MOST_STEPS_A_KERNEL = 2000;

const MOST_TASKS_A_FUNCTION = 24;

/** A solver writes these itself. */
const hasCode = (step: Step): boolean => !isTask(step) || (step.node.kind !== "system" && step.node.kind !== "unknown");

/**
 * Threads, quantiles and matrix routines are run from JavaScript, and so is any loop around them. So is a large system's
 * solver, which could not be stopped otherwise.
 */
function needsHost(step: Step): boolean {
  if (isTask(step)) return isHosted(step.node);
  const isSlow = (node: NodeOf<"system">): boolean => node.method !== "iteration" && isLarge(node);
  return (isLoop(step) ? step.tiled : isSlow(step.system.node as NodeOf<"system">)) || step.body.some(needsHost);
}

/** A place in a kernel: the position of each loop around it, and in a tile its count, bytes and partials. */
interface Place extends Thinness {
  readonly code: FunctionBuilder;
  readonly positions: readonly I32[];
  readonly tile: readonly I32[];
}

function tileOf(code: FunctionBuilder, count: I32, partials: I32, group = LANE_GROUP): I32[] {
  const padded = i32.and(plus(count, group - 1), i32.const(-group));
  return [count, code.let(i32.mul(padded, i32.const(CELL_BYTES))), partials];
}

function eachPosition(code: FunctionBuilder, { range, backward }: Loop, body: (position: I32) => void): void {
  eachIn(code, range, (turn) => body(backward ? code.let(i32.sub(i32.const(range.first + range.last), turn)) : turn));
}

/** What a profile calls the function of some tasks. */
function labelOf(tasks: readonly Task[]): string {
  const [{ node, product }] = tasks;
  if (tasks.length > 1 || node.kind === "splice" || node.kind === "gather") return "other arithmetic";
  if (node.kind === "reduce") return product ? "matrix product" : "totals";
  return node.kind === "map" ? node.operator : node.kind;
}

class KernelWriter {
  readonly module = new ModuleBuilder();
  readonly solvers: SolverCalls;
  private kernels = 0;

  constructor(
    private readonly plan: Plan,
    private readonly memory: MemoryMap,
  ) {
    importSpecial(this.module);
    importFetch(this.module);
    this.solvers = new SolverCalls(this.module, plan, memory);
  }

  /**
   * Calls one function that does the tasks, which stand in the same loops and on the same condition. It also runs the
   * innermost of those loops, if that is given.
   */
  private tasks({ code, positions, tile, isThin, isPair }: Place, tasks: readonly Task[], loop?: Loop): void {
    const given = [...positions, ...tile];
    const routine = this.module.define(
      given.map(() => "i32" as const),
      (inner, ...parameters) => {
        const write = (all: readonly I32[]): void => {
          const site = siteIn(inner, this.plan.nests.get(tasks[0])!, all, { isThin, isPair });
          for (const task of tasks) new TaskWriter(this.module, this.plan, this.memory, task, site).write();
        };
        if (loop)
          eachPosition(inner, loop, (position) =>
            write((parameters as I32[]).toSpliced(positions.length, 0, position)),
          );
        else write(parameters);
      },
      { label: labelOf(tasks) },
    );
    this.solvers.whenWanted(code, tasks[0], () => code.emit(routine.call(...given)));
  }

  /** In a thin tile, a call for each task at each position would cost more than the work. */
  private fitsOneFunction({ isThin }: Place, { body }: Loop): boolean {
    const isPlain = (step: Step): boolean => isTask(step) && hasCode(step) && !this.solvers.conditionOf(step);
    return isThin === true && body.length <= MOST_TASKS_A_FUNCTION && body.every(isPlain);
  }

  /** How many of the steps from `start` on are tasks that go into one function. */
  private batchAt(steps: readonly Step[], start: number, isTiled: boolean): number {
    const fits = (step?: Step): boolean =>
      step !== undefined &&
      isTask(step) &&
      !(isTiled && isHot(step)) &&
      this.solvers.conditionOf(step) === this.solvers.conditionOf(steps[start] as Task);
    let count = 1;
    if (fits(steps[start])) while (count < MOST_TASKS_A_FUNCTION && fits(steps[start + count])) count++;
    return count;
  }

  private consult({ code, positions, tile }: Place, solving: Solving, first: I32): I32 {
    return this.solvers.consult(
      siteIn(code, this.plan.nests.get(solving.system)!, [...positions, ...tile]),
      solving,
      first,
    );
  }

  /** An iteration brings the lanes that have not settled to the front of the tile. */
  private stillGoing(place: Place, { system, body }: Solving): Place {
    const { code, tile } = place;
    if (tile.length === 0 || (system.node as NodeOf<"system">).method !== "iteration") return place;
    const isThin = tasksIn(body).every((task) => task === system || worksInPairs(task));
    const lanes = this.solvers.lanesWanted(code, system);
    return { ...place, isThin, tile: tileOf(code, lanes, tile[2], isThin ? 2 : ROUTINE_LANES) };
  }

  private steps(place: Place, all: readonly Step[]): void {
    const { code, positions } = place;
    const steps = all.filter(hasCode);
    for (let at = 0; at < steps.length; at++) {
      const step = steps[at];
      if (isTask(step)) {
        const count = this.batchAt(steps, at, place.tile.length > 0);
        this.tasks(place, steps.slice(at, at + count) as Task[]);
        at += count - 1;
      } else if (isLoop(step) && this.fitsOneFunction(place, step)) {
        const write = (isPair: boolean) => (): void => this.tasks({ ...place, isPair }, step.body as Task[], step);
        code.if(i32.le(place.tile[0], i32.const(2)), write(true), write(false));
      } else if (isLoop(step)) {
        eachPosition(code, step, (position) =>
          this.steps({ ...place, positions: [...positions, position] }, step.body),
        );
      } else {
        const first = code.let(i32.const(1));
        code.repeat(() => {
          const wanted = this.consult(place, step, first);
          code.if(wanted, () => this.steps(this.stillGoing(place, step), this.solvers.bodyOf(step)));
          code.set(first, i32.const(0));
          return wanted;
        });
      }
    }
  }

  private chunk({ code, positions }: Place, loop: Loop, chunk: I32): void {
    const pass = this.plan.passes.get(loop)!;
    const least = (a: I32, b: I32): I32 => code.let(select(i32.lt(a, b), a, b));
    const slot = i32.remUnsigned(chunk, i32.const(slotsOf(pass, this.memory)));
    const partials = code.let(plus(i32.mul(slot, i32.const(pass.chunkBytes)), this.memory.partials));
    const start = code.let(plus(i32.mul(chunk, i32.const(pass.chunkWidth)), loop.axis.first));
    const end = least(plus(start, pass.chunkWidth), i32.const(loop.axis.last + 1));
    for (const task of tasksIn(loop.body).filter((one) => this.plan.lists.has(one))) {
      const list = this.module.define([], (inner) =>
        writeList(new TaskWriter(this.module, this.plan, this.memory, task, new Site(inner, new Map()))),
      );
      code.emit(list.call());
    }
    code.loop(start, end, pass.tileWidth, (first) => {
      const count = least(i32.sub(end, first), i32.const(pass.tileWidth));
      this.steps({ code, positions: [...positions, first], tile: tileOf(code, count, partials) }, loop.body);
    });
  }

  /** `depth` counts the loops around it, which JavaScript runs. */
  private kernel(depth: number, write: (place: Place, argument: I32) => void): number {
    this.module.routine(kernelName(this.kernels), ["i32"], (code, argument) => {
      const positions = Array.from({ length: depth }, (_, level) =>
        code.let(i32.load(i32.const(POSITIONS), 4 * level)),
      );
      write({ code, positions, tile: [] }, argument);
    });
    return this.kernels++;
  }

  private hostAction(step: Step, depth: number): Action {
    if (isTask(step)) return { kind: "host", task: step };
    if (!isLoop(step)) {
      const kernel = this.kernel(depth, (place, first) => this.consult(place, step, first));
      return { kind: "solve", kernel, system: step.system, body: this.actions(step.body, depth) };
    }
    if (step.tiled)
      return { kind: "pass", kernel: this.kernel(depth, (place, chunk) => this.chunk(place, step, chunk)), loop: step };
    return { kind: "repeat", loop: step, body: this.actions(step.body, depth + 1) };
  }

  actions(steps: readonly Step[], depth: number): Action[] {
    const actions: Action[] = [];
    let run: Step[] = [];
    const flush = (): void => {
      if (run.length > 0) actions.push({ kind: "call", kernel: this.kernel(depth, (place) => this.steps(place, run)) });
      run = [];
    };
    for (const step of steps) {
      if (needsHost(step) || run.length === MOST_STEPS_A_KERNEL) flush();
      if (needsHost(step)) actions.push(this.hostAction(step, depth));
      else run.push(step);
    }
    flush();
    return actions;
  }
}

export function writeKernels(
  plan: Plan,
  steps: readonly Step[],
  memory: MemoryMap,
): { module: ModuleBuilder; actions: Action[]; solvers: SolverCalls } {
  const writer = new KernelWriter(plan, memory);
  return { actions: writer.actions(steps, 0), module: writer.module, solvers: writer.solvers };
}
