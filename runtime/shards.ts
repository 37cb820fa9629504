// A run in shards: each computes a share of the paths or rows, and a merge finishes the run from what they kept.

import type { Program } from "../compiler/compile.js";
import { printGraph } from "../compiler/graph/print.js";
import type { Plan } from "../compiler/plan/plan.js";
import { printPlan } from "../compiler/plan/print.js";
import { obstacleTo, splitPlan, type Split } from "../compiler/plan/split.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { littleShared } from "../diagnostics/shards.js";
import { planFor } from "./engine/evaluate.js";
import { evaluateMerged, evaluateShard, type Shard, type Supply } from "./engine/shares.js";
import { fileOf } from "./files.js";
import { manifestOf } from "./manifest.js";
import type { Manifest, RunResult } from "./result.js";
import { finish, prepare, requestsOf, selectScenarios, type RunOptions } from "./run.js";

/** Shards can be merged only if they agree in all of this. */
export interface RunIdentity {
  readonly manifest: Manifest;
  readonly scenarios: readonly string[];
  /** A hash of the graph, the plan and its split, which together say what each value of a shard stands for. */
  readonly plan: string;
}

/** A run that is loaded, planned and known to be divisible. */
export interface DividedRun {
  readonly identity: RunIdentity;
  readonly warnings: readonly Diagnostic[];
  /** More shards than this leave some with nothing to do. */
  readonly mostShards: number;
  compute(shard: Shard): Promise<Float64Array[]>;
  /** `supplies` has one entry a shard, in order. */
  merge(supplies: readonly Supply[]): Promise<RunResult>;
}

/** A merge that has more than this to do, and more than a quarter of the whole, is worth a warning. */
const NOTABLE_NANOSECONDS = 1e9;

function warningsOf(plan: Plan, split: Split): Diagnostic[] {
  const { shared, left } = split.nanoseconds;
  const share = left / (shared + left);
  return left > NOTABLE_NANOSECONDS && share > 0.25 ? [littleShared(share, obstacleTo(plan, split))] : [];
}

function describe(plan: Plan, split: Split): string {
  const roots = plan.roots.map(({ node }) => node);
  const shared = [...split.passes].map(([loop, stored]) => [
    plan.steps.indexOf(loop),
    plan.passes.get(loop)!.chunkWidth,
    plan.passes.get(loop)!.chunkBytes,
    stored.length,
  ]);
  const graph = printGraph(roots.map((node, at) => ({ label: String(at), node })));
  return graph + printPlan(plan, roots) + JSON.stringify(shared);
}

/** Throws a `DuressError` for bad data, or that says why the run cannot be split. */
export async function divide(program: Program, options: RunOptions): Promise<DividedRun> {
  const { host } = options;
  const prepared = await prepare(program, options);
  const requests = requestsOf(prepared);
  const plan = planFor(requests, options.largeCells);
  const split = splitPlan(plan);
  return {
    identity: {
      manifest: await manifestOf(program, prepared.library.hashes, host),
      scenarios: selectScenarios(program.model, options.scenarios).map(({ name }) => name),
      plan: await host.hash(fileOf("plan", new TextEncoder().encode(describe(plan, split)))),
    },
    warnings: [...prepared.library.warnings, ...warningsOf(plan, split)],
    mostShards: Math.max(...[...split.passes.keys()].map((loop) => plan.passes.get(loop)!.chunks)),
    compute: (shard) => evaluateShard(plan, split, shard, options),
    merge: async (supplies) => finish(prepared, await evaluateMerged(plan, split, requests, supplies, options), host),
  };
}
