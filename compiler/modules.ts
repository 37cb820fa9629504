// Parses a file and all that it imports. A file imported twice is one module.

import { DuressError, type Diagnostic, type Source, type Span } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/names.js";
import { parse } from "../grammar/parse.js";
import type { SourceFile, StatementOf } from "../grammar/syntax.js";
import { STANDARD_LIBRARY } from "../stdlib/index.js";
import { resolvePath } from "./paths.js";

/** Throws a `DuressError` that points at `span` if the file cannot be read. */
export type ReadSource = (path: string, span?: Span) => Promise<Source>;

export interface Module {
  readonly file: SourceFile;
  readonly standard: boolean;
  /** An import that failed has no entry. */
  readonly imports: ReadonlyMap<StatementOf<"import">, Module>;
}

/** The path of the module that `import "text"` means in the file `from`. */
export function importedPath(from: string, text: string): string {
  return text.startsWith("std/") ? text.replace(/(\.dur)?$/, ".dur") : resolvePath(from, text);
}

/** Returns the modules with the main file first. */
export async function loadModules(
  main: Source,
  read: ReadSource,
  diagnostics: Diagnostic[],
  parseSource = parse,
): Promise<Module[]> {
  const modules = new Map<string, Module>();

  async function open({ text, span }: StatementOf<"import">["path"], chain: string[]): Promise<Module> {
    const standard = text.startsWith("std/");
    const path = importedPath(chain.at(-1)!, text);
    if (chain.includes(path)) throw new DuressError(messages.importCycle(span, chain.slice(chain.indexOf(path))));
    const known = modules.get(path);
    if (known) return known;
    if (!standard) return load(await read(path, span), false, chain);
    const library = STANDARD_LIBRARY.get(path.slice(0, -".dur".length));
    if (library === undefined) throw new DuressError(messages.noSuchLibrary(span, text, [...STANDARD_LIBRARY.keys()]));
    return load({ path, text: library }, true, chain);
  }

  async function load(source: Source, standard: boolean, chain: string[]): Promise<Module> {
    const parsed = parseSource(source);
    diagnostics.push(...parsed.diagnostics);
    const imports = new Map<StatementOf<"import">, Module>();
    const module = { file: parsed.file, standard, imports };
    modules.set(source.path, module);
    for (const statement of parsed.file.statements) {
      if (statement.kind !== "import") continue;
      try {
        imports.set(statement, await open(statement.path, [...chain, source.path]));
      } catch (failure) {
        if (!(failure instanceof DuressError)) throw failure;
        diagnostics.push(...failure.diagnostics);
      }
    }
    return module;
  }

  await load(main, false, []);
  return [...modules.values()];
}
