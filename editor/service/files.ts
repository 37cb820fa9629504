// The texts that the service sees: open documents, files and the library. Each is read and parsed once until it changes.

import type { Source } from "../../diagnostics/diagnostic.js";
import { importedPath } from "../../compiler/modules.js";
import { STANDARD_LIBRARY } from "../../stdlib/index.js";
import type { Workspace } from "./protocol.js";
import { reparse, type Parsed } from "./reparse.js";

const libraryText = (path: string): string | undefined =>
  path.endsWith(".dur") ? STANDARD_LIBRARY.get(path.slice(0, -".dur".length)) : undefined;

export const isLibrary = (path: string): boolean => libraryText(path) !== undefined;

interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

export function remembered<Key, Value>(store: Store<Key, Value>, key: Key, make: () => Value): Value {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = make()));
  return value;
}

export class Files {
  readonly open = new Map<string, string>();
  private readonly saved = new Map<string, Promise<string | undefined>>();
  private readonly headerLists = new Map<string, Promise<readonly string[]>>();
  private readonly parses = new Map<string, Parsed>();
  private listing?: Promise<readonly string[]>;

  constructor(private readonly workspace: Workspace) {}

  refresh(path: string): void {
    this.saved.delete(path);
    this.headerLists.delete(path);
    this.listing = undefined;
  }

  async text(path: string): Promise<string | undefined> {
    return libraryText(path) ?? this.open.get(path) ?? remembered(this.saved, path, () => this.workspace.read(path));
  }

  async list(): Promise<string[]> {
    const listed = await (this.listing ??= this.workspace.list());
    return [...new Set([...listed, ...this.open.keys()])].filter((path) => !isLibrary(path));
  }

  headers(path: string): Promise<readonly string[]> {
    return remembered(this.headerLists, path, () => this.workspace.headers(path));
  }

  readonly parse = (source: Source): Parsed => {
    const older = this.parses.get(source.path);
    if (older?.file.source.text !== source.text) this.parses.set(source.path, reparse(older, source));
    return this.parses.get(source.path)!;
  };

  /** A file that does not exist counts as empty. */
  async parsed(path: string): Promise<Parsed> {
    return this.parse({ path, text: (await this.text(path)) ?? "" });
  }

  /** The same files with some texts replaced, to try an edit out. */
  with(texts: ReadonlyMap<string, string>): Files {
    return new Files({
      read: async (path) => texts.get(path) ?? this.text(path),
      list: () => this.list(),
      headers: (path) => this.headers(path),
    });
  }

  /** The files that reach `path` through imports and that nothing imports in turn, any `main.dur` first. */
  async programsWith(path: string): Promise<string[]> {
    const importers = new Map<string, string[]>();
    const others = (await this.list()).filter((other) => other.endsWith(".dur") && other !== path);
    const texts = await Promise.all(others.map((other) => this.text(other)));
    for (const [at, other] of others.entries()) {
      const text = texts[at];
      if (!text?.includes("import")) continue;
      for (const statement of this.parse({ path: other, text }).file.statements) {
        if (statement.kind === "import")
          remembered(importers, importedPath(other, statement.path.text), () => []).push(other);
      }
    }
    const reached = new Set(importers.get(path));
    for (const file of reached) for (const importer of importers.get(file) ?? []) reached.add(importer);
    const isMain = (file: string): number => Number(/(^|\/)main\.dur$/.test(file));
    return [...reached].filter((file) => !importers.has(file)).toSorted((a, b) => isMain(b) - isMain(a));
  }
}
