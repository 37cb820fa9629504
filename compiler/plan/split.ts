// Chooses what the shards of a run share out. They cannot talk to each other, so a pass is shared only if it needs
// nothing from another shard's chunks. What comes before such a pass every shard computes; the merge does the rest.

import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/shards.js";
import { isLong } from "../graph/axis.js";
import { nanosecondsOf, type Plan } from "./plan.js";
import { isLoop, isTask, reducedAxis, tasksIn, type Loop, type Step } from "./steps.js";
import { accessAlong, type Read, type Task } from "./tasks.js";

export interface Split {
  /** The shared passes in order, each with the tasks whose cells the merge needs beside the partial results. */
  readonly passes: ReadonlyMap<Loop, readonly Task[]>;
  /** The steps that a shard runs. */
  readonly steps: readonly Step[];
  /** Estimates: for all shards together in the shared passes, for each in the other steps, and for the merge. */
  readonly nanoseconds: { readonly shared: number; readonly repeated: number; readonly left: number };
}

/** Later passes are left to the merge, unless the shards would do less than this share of their work. */
const LEAST_SHARED = 0.1;

const isPass = (step: Step): step is Loop => isLoop(step) && step.tiled;

/** For each outermost step, its reads of the others. */
type Needs = ReadonlyMap<Step, readonly { readonly read: Read; readonly from: Step }[]>;

function needsOf(steps: readonly Step[]): Needs {
  const homes = new Map(steps.flatMap((step) => tasksIn([step]).map((task) => [task, step] as const)));
  const outside = (step: Step) => (read: Read) => {
    const from = homes.get(read.source);
    return from && from !== step ? [{ read, from }] : [];
  };
  return new Map(steps.map((step) => [step, tasksIn([step]).flatMap(({ reads }) => reads.flatMap(outside(step)))]));
}

function staysInChunk(read: Read, from: Step, { axis }: Loop): boolean {
  return isPass(from) && from.axis === axis && reducedAxis(read.source) !== axis && accessAlong(read, axis) === 0;
}

function canShare(needs: Needs, shared: ReadonlySet<Step>): boolean {
  const late = new Set<Step>();
  for (const [step, reads] of needs) {
    const isLate = reads.some(
      ({ read, from }) =>
        late.has(from) || (shared.has(from) && !(shared.has(step) && staysInChunk(read, from, step as Loop))),
    );
    if (isLate && shared.has(step)) return false;
    if (isLate) late.add(step);
  }
  return true;
}

/** Shares each pass in turn that can be. A second round takes those that only a pass between them kept apart. */
function shareInOrder(needs: Needs, candidates: readonly Loop[]): Set<Step> {
  const shared = new Set<Step>();
  for (const pass of [...candidates, ...candidates]) if (!canShare(needs, shared.add(pass))) shared.delete(pass);
  return shared;
}

function splitOf(plan: Plan, needs: Needs, shared: ReadonlySet<Step>): Split {
  const needed = new Set(shared);
  for (const step of needed) for (const { from } of needs.get(step)!) needed.add(from);
  const left = plan.steps.filter((step) => !shared.has(step));
  const readLater = new Set(left.flatMap((step) => needs.get(step)!.map(({ read }) => read.source)));
  const passes = plan.steps.filter((step): step is Loop => shared.has(step));
  const stored = ({ body, axis }: Loop): Task[] =>
    tasksIn(body).filter((task) => reducedAxis(task) !== axis && (task.kept || readLater.has(task)));
  return {
    passes: new Map(passes.map((pass) => [pass, stored(pass)])),
    steps: plan.steps.filter((step) => needed.has(step)),
    nanoseconds: {
      shared: nanosecondsOf(passes),
      repeated: nanosecondsOf(left.filter((step) => needed.has(step))),
      left: nanosecondsOf(left),
    },
  };
}

/** Why the most costly step that is not shared cannot be. */
export function obstacleTo(plan: Plan, split: Split): messages.Obstacle {
  const left = plan.steps.filter((step) => !split.passes.has(step as Loop));
  const [step] = left.toSorted((a, b) => nanosecondsOf([b]) - nanosecondsOf([a]));
  const tasks = step ? tasksIn([step]) : [];
  if (!tasks.some(({ loops }) => loops.some(isLong))) return { kind: "short" };
  const isTotal = ({ node }: Task): boolean =>
    node.kind === "reduce" ? isLong(node.axis) : node.kind === "quantile" || node.kind === "whole";
  const sources = new Set(tasks.flatMap(({ reads }) => reads.map(({ source }) => source)));
  for (const source of sources) if (!isTotal(source)) for (const read of source.reads) sources.add(read.source);
  const totals = [...sources].filter(isTotal);
  const total = isPass(step) ? totals[0] : totals.find((task) => tasks.includes(task));
  const axis = (total?.loops.find(isLong) ?? tasks.flatMap(({ loops }) => loops).find(isLong))!.name;
  if (!total || isTask(step)) return { kind: "chained", axis, span: tasks.find(({ node }) => node.span)?.node.span };
  return { kind: isPass(step) ? "total" : "feedback", axis, span: total.node.span };
}

/** Throws a `DuressError` that says why, if shards would have little or nothing to do. */
export function splitPlan(plan: Plan): Split {
  const needs = needsOf(plan.steps);
  const passes = plan.steps.filter(isPass);
  const largestFirst = passes.toSorted((a, b) => nanosecondsOf([b]) - nanosecondsOf([a]));
  const [split] = [passes, largestFirst]
    .map((order) => splitOf(plan, needs, shareInOrder(needs, order)))
    .toSorted(({ nanoseconds: a }, { nanoseconds: b }) => a.repeated + a.left - (b.repeated + b.left));
  const { shared, left } = split.nanoseconds;
  const obstacle = obstacleTo(plan, split);
  const isPointless = shared < (obstacle.kind === "total" ? LEAST_SHARED : 1) * left;
  if (split.passes.size === 0 || (isPointless && obstacle.kind !== "short"))
    throw new DuressError(messages.cannotSplit(obstacle));
  return split;
}
