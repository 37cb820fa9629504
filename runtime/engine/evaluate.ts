// Evaluates nodes of the graph: optimises, plans, generates kernels and runs them.

import { cellsIn, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { optimise } from "../../compiler/graph/optimise.js";
import { LARGE_CELLS, makePlan, type Plan } from "../../compiler/plan/plan.js";
import type { Step } from "../../compiler/plan/steps.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { DuressError } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/run.js";
import type { Host } from "../host.js";
import { writeKernels, type Action } from "../kernels/kernels.js";
import { mapMemory, type MemoryMap } from "../kernels/memory.js";
import type { Setback } from "../solvers/problem.js";
import { MOST_PAGES, PAGE_BYTES } from "../wasm/builder.js";
import { makeImports } from "./imports.js";
import { Machine } from "./machine.js";
import { Pacer, type Watching } from "./pacer.js";
import { Pool } from "./pool.js";

/** A node's values, wanted over these axes, which include its own. */
export interface Request {
  readonly node: Node;
  readonly axes: readonly Axis[];
  readonly ranges: readonly Range[];
}

export const scalar = (node: Node): Request => ({ node, axes: [], ranges: [] });

export interface EngineOptions extends Watching {
  readonly host: Host;
  /** At most this many; by default the host's cores. */
  readonly threads?: number;
  /** Below this estimate, workers would start too late to help. Tests set it to zero. */
  readonly parallelFromNanoseconds?: number;
  /** See `LARGE_CELLS`. Tests set it to zero, so that small programs are planned as large ones are. */
  readonly largeCells?: number;
}

/** Hears where a solver in JavaScript gave up. The arrays are only lent. */
export type OnSetback = (system: NodeOf<"system">, setback: Setback) => void;

/** Returns one array a request, its last axis varying fastest. */
export type Evaluate = (requests: readonly Request[], onSetback?: OnSetback) => Promise<Float64Array[]>;

/** WebAssembly addresses 4 GiB; the last page is left for reads that run over the end of an array. */
const MOST_BYTES = (MOST_PAGES - 1) * PAGE_BYTES;

/** The kernels of so many take longer to write than a worker takes to start, and V8 needs a second core meanwhile. */
const MANY_TASKS = 1000;

export function planFor(requests: readonly Request[], largeCells = LARGE_CELLS): Plan {
  const nodes = optimise(
    requests.map((request) => request.node),
    largeCells,
  );
  const roots = requests.map(({ axes, ranges }, at) => ({
    node: nodes[at],
    ranges: nodes[at].axes.map((axis) => ranges[axes.indexOf(axis)]),
  }));
  return makePlan(roots, largeCells);
}

function refuseIfTooLarge(plan: Plan, map: MemoryMap, requests: readonly Request[], available: number): void {
  const results = requests.map(({ node, axes, ranges }) => ({
    node,
    axes,
    ranges,
    bytes: cellsIn(ranges) * CELL_BYTES,
  }));
  const resultBytes = results.reduce((sum, { bytes }) => sum + bytes, 0);
  const limit = Math.min(available, MOST_BYTES);
  if (Math.max(map.bytes, resultBytes) <= limit && map.bytes + resultBytes <= available) return;
  const stored = [...plan.buffers].map(([{ node, rangeOf }, { bytes }]) => ({
    node,
    axes: node.axes,
    ranges: node.axes.map(rangeOf),
    bytes,
  }));
  const { node, axes, ranges } = [...results, ...stored].reduce((a, b) => (b.bytes > a.bytes ? b : a));
  const shape = axes.map((axis, at) => ({ name: axis.name, size: cellsIn([ranges[at]]) }));
  throw new DuressError(messages.notEnoughMemory(map.bytes + resultBytes, limit, limit < MOST_BYTES, shape, node.span));
}

/** Some steps of a plan, with an estimate of their work and the results that will be read afterwards. */
export interface Job {
  readonly plan: Plan;
  readonly steps: readonly Step[];
  readonly requests: readonly Request[];
  readonly nanoseconds: number;
  /** Setting it keeps the work on the calling thread. */
  readonly onSetback?: OnSetback;
}

/** Starts the workers, generates the kernels and loads the inputs, for as long as `use` takes. */
export async function withMachine<Result>(
  { plan, steps, requests, nanoseconds: work, onSetback }: Job,
  options: EngineOptions,
  use: (machine: Machine, actions: readonly Action[]) => Promise<Result>,
): Promise<Result> {
  const { host, threads = host.cores, parallelFromNanoseconds = 1e8 } = options;
  options.signal?.throwIfAborted();
  const passes = [...plan.passes.values()];
  const useful = passes.reduce((most, pass) => Math.max(most, pass.chunks), 1);
  let count = host.startThread && !onSetback && work >= parallelFromNanoseconds ? Math.min(threads, useful) : 1;
  const available = host.availableMemory();
  let map = mapMemory(plan, count);
  while (count > 1 && map.bytes > Math.min(available, MOST_BYTES)) map = mapMemory(plan, --count);
  refuseIfTooLarge(plan, map, requests, available);
  const pool = new Pool(host, count - 1, plan);
  try {
    if (plan.nests.size < MANY_TASKS) pool.start();
    const shared = count > 1;
    const { module: builder, actions, solvers } = writeKernels(plan, steps, map);
    const bytes = builder.bytes(shared);
    const module = new WebAssembly.Module(bytes);
    const pages = Math.ceil(map.bytes / PAGE_BYTES) + 1;
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
    const [base, ...bases] = Array.from({ length: count }, (_, thread) => map.threads + thread * map.threadBytes);
    const imported = { systems: solvers.layouts, columns: map.columns };
    pool.serve(module, memory, bases, imported);
    const imports = makeImports(memory, imported, (system, setback) => onSetback?.(solvers.nodes[system], setback));
    const kernels = new WebAssembly.Instance(module, { env: { memory, base, ...imports } }).exports as Record<
      string,
      () => void
    >;
    const machine = new Machine(plan, map, memory, kernels, pool, new Pacer(work, options));
    machine.load();
    return await use(machine, actions);
  } finally {
    pool.stop();
  }
}

export function resultsOf(machine: Machine, plan: Plan, requests: readonly Request[]): Float64Array[] {
  return requests.map(({ axes, ranges }, at) => machine.read(plan.roots[at], axes, ranges));
}

export async function evaluate(
  requests: readonly Request[],
  options: EngineOptions,
  onSetback?: OnSetback,
): Promise<Float64Array[]> {
  const plan = planFor(requests, options.largeCells);
  const nanoseconds = [...plan.passes.values()].reduce((sum, pass) => sum + pass.nanoseconds, 0);
  return withMachine(
    { plan, steps: plan.steps, requests, nanoseconds, onSetback },
    options,
    async (machine, actions) => {
      await machine.perform(actions);
      return resultsOf(machine, plan, requests);
    },
  );
}

export const evaluatorFor =
  (options: EngineOptions): Evaluate =>
  (requests, onSetback) =>
    evaluate(requests, options, onSetback);
