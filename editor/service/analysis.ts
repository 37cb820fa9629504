// Runs the compiler's front on a program and keeps all that it learns, also where there are errors. An analysis stands
// until one of the texts that it read changes.

import { check } from "../../compiler/check/check.js";
import type { Typing } from "../../compiler/check/types.js";
import { inReadingOrder, isError } from "../../compiler/compile.js";
import { rehearse } from "../../compiler/expand/expand.js";
import type { Model } from "../../compiler/model.js";
import { loadModules, type Module } from "../../compiler/modules.js";
import { resolve } from "../../compiler/resolve/resolve.js";
import type { Scopes } from "../../compiler/resolve/scope.js";
import { DuressError, type Diagnostic, type Source, type Span } from "../../diagnostics/diagnostic.js";
import { cannotOpen, tooDeep } from "../../diagnostics/syntax.js";
import { MOST_NESTING } from "../../grammar/limits.js";
import { isLibrary, type Files } from "./files.js";

const MOST_ANALYSES = 16;

export interface Analysis {
  /** By path, the main file first. */
  readonly modules: ReadonlyMap<string, Module>;
  /** Every file asked for, with undefined for one that was missing. */
  readonly texts: ReadonlyMap<string, string | undefined>;
  readonly scopes: Scopes;
  /** Absent only if the program passes one of the compiler's limits. */
  readonly model?: Model;
  readonly typing?: Typing;
  readonly diagnostics: readonly Diagnostic[];
  /** With those of the rehearsal, once they have been asked for. */
  rehearsed?: readonly Diagnostic[];
}

/** Reports the failures that are a program's own. Any other is a fault in Duress, and is passed on. */
function withinLimits<T>(diagnostics: Diagnostic[], pass: () => T): T | undefined {
  try {
    return pass();
  } catch (failure) {
    if (failure instanceof RangeError) diagnostics.push(tooDeep(undefined, MOST_NESTING));
    else if (failure instanceof DuressError) diagnostics.push(...failure.diagnostics);
    else throw failure;
    return undefined;
  }
}

export async function analyse(files: Files, main: string): Promise<Analysis> {
  const texts = new Map([[main, await files.text(main)]]);
  const read = async (path: string, span?: Span): Promise<Source> => {
    const text = await files.text(path);
    texts.set(path, text);
    if (text === undefined) throw new DuressError(cannotOpen(path, "there is no such file", span));
    return { path, text };
  };
  const diagnostics: Diagnostic[] = [];
  const scopes: Scopes = new Map();
  const loaded = await loadModules({ path: main, text: texts.get(main) ?? "" }, read, diagnostics, files.parse);
  const model = withinLimits(diagnostics, () => resolve(loaded, {}, diagnostics, scopes));
  const typing = model && withinLimits(diagnostics, () => check(model, diagnostics));
  const modules = new Map(loaded.map((module) => [module.file.source.path, module]));
  return { modules, texts, scopes, model, typing, diagnostics: inOrder(diagnostics, modules) };
}

function inOrder(diagnostics: readonly Diagnostic[], modules: Analysis["modules"]): Diagnostic[] {
  return inReadingOrder(
    diagnostics,
    [...modules.values()].map(({ file }) => file.source),
  );
}

export function diagnosticsOf(analysis: Analysis, thorough: boolean): readonly Diagnostic[] {
  const { model, typing, diagnostics, modules } = analysis;
  if (!thorough || !model || !typing || diagnostics.some(isError)) return diagnostics;
  if (!analysis.rehearsed) {
    const all = [...diagnostics];
    withinLimits(all, () => rehearse(model, typing, all));
    analysis.rehearsed = inOrder(all, modules);
  }
  return analysis.rehearsed;
}

/** How badly a file fares in a program. One error outweighs any warnings. */
function faultsIn(analysis: Analysis, path: string, thorough: boolean): number {
  const imported = new Set([analysis.modules.get(path)!]);
  for (const module of imported) for (const inner of module.imports.values()) imported.add(inner);
  const sources = new Set([...imported].map(({ file }) => file.source));
  return diagnosticsOf(analysis, thorough)
    .filter(({ labels }) => labels.some(({ span }) => sources.has(span.source)))
    .reduce((sum, diagnostic) => sum + (isError(diagnostic) ? 1e6 : 1), 0);
}

/** Whether two texts differ only between `start` and `end` of the newer one, blanks around that apart. */
function differsOnlyIn(older: string, newer: string, start: number, end: number): boolean {
  const [before, after] = [newer.slice(0, start).trimEnd(), newer.slice(end).trimStart()];
  return older.length >= before.length + after.length && older.startsWith(before) && older.endsWith(after);
}

export class Analyses {
  private readonly programs = new Map<string, Promise<Analysis>>();
  /** For each file, the main file through which it was last seen. */
  private readonly homes = new Map<string, string>();

  constructor(readonly files: Files) {}

  private async isCurrent({ texts }: Analysis, except?: string): Promise<boolean> {
    for (const [path, text] of texts) if (path !== except && text !== (await this.files.text(path))) return false;
    return true;
  }

  /** The program whose main file this is. Requests that come together share one analysis. */
  program(main: string): Promise<Analysis> {
    const afresh = (): Promise<Analysis> => analyse(this.files, main);
    const analysis =
      this.programs.get(main)?.then(async (last) => ((await this.isCurrent(last)) ? last : afresh()), afresh) ??
      afresh();
    this.programs.delete(main);
    this.programs.set(main, analysis);
    if (this.programs.size > MOST_ANALYSES) this.programs.delete(this.programs.keys().next().value!);
    return analysis;
  }

  /** The program in which a file makes most sense: its own, or one that imports it and supplies what it lacks. */
  async around(path: string, thorough = false): Promise<Analysis> {
    let [home, best] = [path, await this.program(path)];
    let least = isLibrary(path) ? 0 : faultsIn(best, path, thorough);
    for (const main of least > 0 ? await this.files.programsWith(path) : []) {
      const analysis = await this.program(main);
      const faults = analysis.modules.has(path) ? faultsIn(analysis, path, thorough) : Infinity;
      if (faults < least) [home, best, least] = [main, analysis, faults];
      if (least === 0) break;
    }
    this.homes.set(path, home);
    return best;
  }

  /** Like `around`, but the last analysis will do if only the statement being typed, `start..end`, has changed since. */
  async whileTyping(path: string, text: string, start: number, end: number): Promise<Analysis> {
    const home = this.homes.get(path);
    // An analysis that failed has rejected the request that began it; here it is only of no use.
    const last = home === undefined ? undefined : await this.programs.get(home)?.catch(() => undefined);
    const older = last?.modules.get(path)?.file.source.text;
    if (!last || older === undefined || !differsOnlyIn(older, text, start, end)) return this.around(path);
    return (await this.isCurrent(last, path)) ? last : this.around(path);
  }
}
