// Runs a checked program: loads its data, expands it into one graph, evaluates that, and collects the results.

import { inReadingOrder, rehearsed, secondsSince, type Draft, type Program } from "../compiler/compile.js";
import { expand, type Graph } from "../compiler/expand/expand.js";
import { printGraph } from "../compiler/graph/print.js";
import { scenariosNamed, visit, type Model, type Scenario, type Term } from "../compiler/model.js";
import { printPlan } from "../compiler/plan/print.js";
import { DuressError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { unknownScenario } from "../diagnostics/names.js";
import { checkRequest, judgeAll } from "./checks.js";
import { loadData, type LoadedData } from "./data/dataset.js";
import { Library } from "./data/library.js";
import type { Shelf } from "./data/shelf.js";
import { evaluatorFor, planFor, type EngineOptions, type Evaluate, type Request } from "./engine/evaluate.js";
import { droppedIn } from "./estimators/block-warnings.js";
import type { Host } from "./host.js";
import { manifestOf } from "./manifest.js";
import { describeOutput, outputRequests, seriesOf, type Session } from "./outputs.js";
import type { OutputSeries, RunResult } from "./result.js";

export interface RunOptions extends EngineOptions {
  /** By default all. An imported scenario may be named without its prefix if that is clear. */
  readonly scenarios?: readonly string[];
  /** Kept from run to run, it spares each the reading of tables that have not changed. */
  readonly shelf?: Shelf;
  /** Stands in for the kernels; the tests pass the reference interpreter. */
  readonly evaluate?: Evaluate;
}

export function selectScenarios(model: Model, names?: readonly string[]): readonly Scenario[] {
  const { scenarios } = model;
  const chosen = names?.map((name) => {
    const matches = scenariosNamed(model, name);
    if (matches.length !== 1)
      throw new DuressError(
        unknownScenario(
          name,
          scenarios.map((scenario) => scenario.name),
        ),
      );
    return matches[0];
  });
  return chosen?.length ? scenarios.filter((scenario) => chosen.includes(scenario)) : scenarios;
}

/** The scenarios that an `@` names, whose data are needed whichever are selected. */
export function referredTo({ variables, outputs, checks, scenarios, suppositions }: Model): Scenario[] {
  const found = new Set<Scenario>();
  const terms: (Term | undefined)[] = [
    ...variables.flatMap(({ definition, init, terminal }) => [definition, init, terminal]),
    ...outputs.flatMap(({ value, where }) => [value, where]),
    ...checks.flatMap(({ condition, where }) => [condition, where]),
    ...scenarios.flatMap(({ changes }) => changes.flatMap(({ target, value, where }) => [target, value, where])),
  ];
  for (const term of terms) if (term) visit(term, (part) => part.kind === "inScenario" && found.add(part.scenario));
  for (const { scaled } of suppositions) if (scaled) found.add(scaled).add(scenarios[0]);
  return [...found];
}

/** A run whose data are loaded and whose graph is built. */
export interface Prepared {
  readonly session: Session;
  readonly graph: Graph;
  readonly library: Library;
  /** Readings of `performance.now()`. */
  readonly started: number;
  readonly loaded: number;
}

async function load(
  draft: Draft,
  options: RunOptions,
): Promise<Omit<Prepared, "session" | "graph"> & { data: LoadedData }> {
  const started = performance.now();
  const { model, sources } = draft;
  const { host, threads = host.cores, shelf } = options;
  const library = new Library(host, threads, shelf);
  const needed = new Set([...selectScenarios(model, options.scenarios), ...referredTo(model)]);
  const scenarios = model.scenarios.filter((scenario) => needed.has(scenario));
  const data = await loadData(draft, scenarios, library, !shelf)
    .finally(() => shelf?.tidy())
    .catch((failure: unknown) => {
      throw failure instanceof DuressError ? new DuressError(...inReadingOrder(failure.diagnostics, sources)) : failure;
    });
  return { data, library, started, loaded: performance.now() };
}

function sessionOf(program: Program, data: LoadedData, options: RunOptions): Session {
  return { program, data, evaluate: options.evaluate ?? evaluatorFor(options) };
}

export async function prepare(program: Program, options: RunOptions): Promise<Prepared> {
  const { model, typing, sources } = program;
  const { data, ...rest } = await load(program, options);
  const errors: Diagnostic[] = [];
  const graph = expand(model, typing, data, selectScenarios(model, options.scenarios), errors);
  if (errors.length > 0) throw new DuressError(...inReadingOrder(errors, sources));
  return { session: sessionOf(program, data, options), graph, ...rest };
}

/**
 * Rehearses with the data, which spares a large model one of its two expansions. Undefined if anything is wrong: the
 * usual two steps then say what, and put the program's mistakes before the data's.
 */
export async function prepareAtOnce(draft: Draft, options: RunOptions): Promise<Prepared | undefined> {
  try {
    const { data, ...rest } = await load(draft, options);
    const [baseline] = draft.model.scenarios;
    // A scenario that is only rehearsed has not had its files read, and any will do for it.
    const dataset = { texts: data.texts, of: (scenario: Scenario) => data.of(scenario) ?? data.of(baseline) };
    const { program, graph } = rehearsed(draft, {
      dataset,
      scenarios: selectScenarios(draft.model, options.scenarios),
    });
    return { session: sessionOf(program, data, options), graph, ...rest };
  } catch (failure) {
    if (failure instanceof DuressError) return undefined;
    throw failure;
  }
}

/** All that a run evaluates: the fits, the outputs and the checks, in this order. */
export function requestsOf({ session, graph }: Prepared): Request[] {
  return [
    ...graph.fits.map(({ results }) => ({ node: results, axes: results.axes, ranges: results.axes })),
    ...graph.outputs.flatMap((nodes) => outputRequests(session, nodes)),
    ...graph.checks.map(checkRequest),
  ];
}

/** Makes the result from the values of `requestsOf`, which it uses up. */
export async function finish(prepared: Prepared, values: Float64Array[], host: Host): Promise<RunResult> {
  const { session, graph, library, started, loaded } = prepared;
  const { program } = session;
  const dropped = values.splice(0, graph.fits.length).flatMap((results, at) => droppedIn(graph.fits[at], results));
  const series = new Map(program.model.outputs.map((output) => [output, [] as OutputSeries[]]));
  for (const nodes of graph.outputs) {
    series.get(nodes.output)!.push(await seriesOf(session, nodes, values.splice(0, nodes.shown ? 2 : 1)));
  }
  const { checks, warnings: untested } = await judgeAll(session, graph.checks, values);
  const outputs = [...series].map(([output, all]) =>
    describeOutput(program, output, all, graph.outputs.find((nodes) => nodes.output === output)?.table),
  );
  const timings = { compile: program.compileSeconds, load: (loaded - started) / 1000, run: secondsSince(loaded) };
  const warnings = inReadingOrder([...program.warnings, ...library.warnings, ...dropped, ...untested], program.sources);
  return { outputs, checks, warnings, timings, manifest: await manifestOf(program, library.hashes, host) };
}

/** Throws a `DuressError` for bad data, or for a result that is not a finite number. A failed check is no error. */
export async function runProgram(program: Program, options: RunOptions): Promise<RunResult> {
  return runPrepared(await prepare(program, options), options.host);
}

export async function runPrepared(prepared: Prepared, host: Host): Promise<RunResult> {
  return finish(prepared, await prepared.session.evaluate(requestsOf(prepared)), host);
}

export type Stage = "graph" | "plan";

/** A stage of the compiler as text. It needs the data, whose labels and sizes shape the plan. */
export async function emitStage(program: Program, stage: Stage, options: RunOptions): Promise<string> {
  const { session, graph } = await prepare(program, options);
  const labelled = [
    ...graph.outputs.flatMap((nodes) =>
      outputRequests(session, nodes).map((request, at) => ({
        request,
        label: `${at > 0 ? "cells of " : ""}output ${nodes.output.name}@${nodes.scenario.name}`,
      })),
    ),
    ...graph.checks.map((nodes) => ({
      request: checkRequest(nodes),
      label: `failures of ${JSON.stringify(nodes.check.name)}@${nodes.scenario.name}`,
    })),
  ];
  const plan = planFor(
    labelled.map(({ request }) => request),
    options.largeCells,
  );
  const nodes = plan.roots.map(({ node }) => node);
  return stage === "plan"
    ? printPlan(plan, nodes)
    : printGraph(labelled.map(({ label }, at) => ({ label, node: nodes[at] })));
}
