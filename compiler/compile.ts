// The front of the compiler: from a source file to a checked program, without reading any data.

import { DuressError, type Diagnostic, type Source } from "../diagnostics/diagnostic.js";
import { tooDeep } from "../diagnostics/syntax.js";
import { MOST_NESTING } from "../grammar/limits.js";
import { check } from "./check/check.js";
import type { Typing } from "./check/types.js";
import { rehearse, type Graph, type Occasion } from "./expand/expand.js";
import type { Dimension, Model, Output } from "./model.js";
import { loadModules, type ReadSource } from "./modules.js";
import { resolve } from "./resolve/resolve.js";
import type { Settings } from "./resolve/settings.js";

export interface Program {
  /** The main file first, then all that it imports. */
  readonly sources: readonly Source[];
  readonly model: Model;
  readonly typing: Typing;
  readonly outputDimensions: ReadonlyMap<Output, readonly Dimension[]>;
  readonly warnings: readonly Diagnostic[];
  readonly compileSeconds: number;
}

/** Once each, in the order of their files and lines. A function's mistake is found again at each of its calls. */
export function inReadingOrder(diagnostics: readonly Diagnostic[], sources: readonly Source[]): Diagnostic[] {
  const keyOf = ({ code, message, labels: [label] }: Diagnostic): string =>
    `${code} ${message} ${label?.span.source.path} ${label?.span.start}`;
  const file = ({ labels: [label] }: Diagnostic): number => (label ? sources.indexOf(label.span.source) : -1);
  const start = ({ labels: [label] }: Diagnostic): number => label?.span.start ?? 0;
  const unique = new Map(diagnostics.toReversed().map((diagnostic) => [keyOf(diagnostic), diagnostic]));
  return [...unique.values()].toReversed().toSorted((a, b) => file(a) - file(b) || start(a) - start(b));
}

export const isError = (diagnostic: Diagnostic): boolean => diagnostic.severity === "error";

/** A program whose names and types are sound, but whose graph has not been looked at. */
export type Draft = Omit<Program, "outputDimensions">;

/** Runs a pass that reports to `diagnostics`, and throws a `DuressError` with all of them if any is an error. */
function attempt<Result>(sources: readonly Source[], diagnostics: Diagnostic[], pass: () => Result): Result {
  try {
    const result = pass();
    if (!diagnostics.some(isError)) return result;
  } catch (failure) {
    // Each limit on depth is met by itself, but long sums inside deep brackets can still exhaust the stack together.
    if (failure instanceof RangeError) diagnostics.push(tooDeep(undefined, MOST_NESTING));
    else if (failure instanceof DuressError) diagnostics.push(...failure.diagnostics);
    else throw failure;
  }
  throw new DuressError(...inReadingOrder(diagnostics, sources));
}

export const secondsSince = (start: number): number => (performance.now() - start) / 1000;

export async function draftOf(main: Source, read: ReadSource, settings: Settings = {}): Promise<Draft> {
  const started = performance.now();
  const diagnostics: Diagnostic[] = [];
  const modules = await loadModules(main, read, diagnostics);
  const sources = modules.map((module) => module.file.source);
  return attempt(sources, diagnostics, () => {
    const model = resolve(modules, settings, diagnostics);
    const typing = check(model, diagnostics);
    return { sources, model, typing, warnings: diagnostics, compileSeconds: secondsSince(started) };
  });
}

/** For an occasion, the graph is ready to run, and making it counts as part of the run. */
export function rehearsed(draft: Draft, occasion?: Occasion): { program: Program; graph: Graph } {
  const started = performance.now();
  const { sources, model, typing } = draft;
  const diagnostics = [...draft.warnings];
  const { outputDimensions, graph } = attempt(sources, diagnostics, () =>
    rehearse(model, typing, diagnostics, occasion),
  );
  const compileSeconds = draft.compileSeconds + (occasion ? 0 : secondsSince(started));
  const warnings = inReadingOrder(diagnostics, sources);
  return { program: { ...draft, outputDimensions, warnings, compileSeconds }, graph };
}

/** Throws a `DuressError` with all the program's errors and warnings if it has any error. */
export async function compileSource(main: Source, read: ReadSource, settings: Settings = {}): Promise<Program> {
  return rehearsed(await draftOf(main, read, settings)).program;
}
