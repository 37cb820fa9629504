// The steps of a plan: tasks, inside loops over axes and inside the loops of solvers.

import type { Axis, Range } from "../graph/axis.js";
import { isUnrolled } from "./stored.js";
import type { Task } from "./tasks.js";

export interface Loop {
  readonly axis: Axis;
  readonly range: Range;
  /** A tiled loop is cut into tiles, which threads share out and kernels vectorise. */
  readonly tiled: boolean;
  readonly backward: boolean;
  readonly body: readonly Step[];
}

/** Its body is run for each value of the unknowns that the solver tries, and last for the solution. */
export interface Solving {
  readonly system: Task;
  readonly body: readonly Step[];
}

export type Step = Task | Loop | Solving;

export const isTask = (step: Step): step is Task => "node" in step;
export const isLoop = (step: Step): step is Loop => "axis" in step;

export const reducedAxis = ({ node, product }: Task): Axis | undefined =>
  node.kind === "reduce" && !product && !isUnrolled(node) ? node.axis : undefined;

export function tasksIn(steps: readonly Step[], tasks: Task[] = []): Task[] {
  for (const step of steps) {
    if (isTask(step)) tasks.push(step);
    else tasksIn(step.body, tasks);
  }
  return tasks;
}

/** The loops over axes around each task, outermost first. */
export function nestsOf(
  steps: readonly Step[],
  outer: readonly Loop[] = [],
  nests = new Map<Task, readonly Loop[]>(),
): Map<Task, readonly Loop[]> {
  for (const step of steps) {
    if (isTask(step)) nests.set(step, outer);
    else nestsOf(step.body, isLoop(step) ? [...outer, step] : outer, nests);
  }
  return nests;
}
