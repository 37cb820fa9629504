// The open documents and the service behind them, with the translation of places between the two.

import type * as lsp from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import { STANDARD_LIBRARY } from "../../stdlib/index.js";
import { createService, type Edit, type Location, type Range } from "../service/index.js";
import { canonical, pathOfUri, uriOfPath } from "./addresses.js";
import { DiskWorkspace } from "./workspace.js";

const LIBRARY = "std/";

export interface Open {
  readonly path: string;
  readonly document: TextDocument;
}

export const rangeIn = (document: TextDocument, { start, end }: Range): lsp.Range => ({
  start: document.positionAt(start),
  end: document.positionAt(end),
});

export class Session {
  readonly workspace = new DiskWorkspace();
  readonly service = createService(this.workspace);
  /** By URI, as the editor spells it. */
  readonly open = new Map<string, Open>();
  /** Rises at each change that could alter an answer. */
  revision = 0;
  /** Rises when the editor changes a text, which would put the places of an answer under way wrong. */
  edition = 0;
  private readonly library: string;

  /** `library` is a folder with the library's source, where an editor can open a definition. */
  constructor(library: string) {
    this.library = `${canonical(library)}/`;
  }

  /** A library file counts as that module only while it has the module's text. */
  private pathOf(document: TextDocument): string {
    const path = pathOfUri(document.uri);
    if (path === undefined) return `${encodeURIComponent(document.uri)}.dur`;
    const module = LIBRARY + path.slice(this.library.length, -".dur".length);
    return path.startsWith(this.library) && STANDARD_LIBRARY.get(module) === document.getText()
      ? `${module}.dur`
      : path;
  }

  set(document: TextDocument): void {
    const path = this.pathOf(document);
    if (this.open.has(document.uri)) this.edition++;
    if (this.open.get(document.uri)?.path !== path) {
      this.close(document.uri);
      this.workspace.include(path);
      this.service.refresh(path);
    }
    this.open.set(document.uri, { path, document });
    this.service.setText(path, document.getText());
    this.revision++;
  }

  close(uri: string): void {
    const path = this.open.get(uri)?.path;
    this.open.delete(uri);
    if (path !== undefined) this.service.close(path);
    this.revision++;
  }

  refresh(paths: readonly string[]): void {
    for (const path of paths) this.service.refresh(path);
    this.revision++;
  }

  /** Reads and indexes each file once, however many places are in it. */
  async locations(places: readonly Location[]): Promise<lsp.Location[]> {
    const documents = new Map([...this.open.values()].map(({ path, document }) => [path, document]));
    for (const { path } of places) {
      if (documents.has(path)) continue;
      const uri = uriOfPath(path.startsWith(LIBRARY) ? this.library + path.slice(LIBRARY.length) : path);
      documents.set(path, TextDocument.create(uri, "duress", 0, (await this.service.textOf(path)) ?? ""));
    }
    return places.map((place) => {
      const document = documents.get(place.path)!;
      return { uri: document.uri, range: rangeIn(document, place) };
    });
  }

  async workspaceEdit(edits: readonly Edit[]): Promise<lsp.WorkspaceEdit> {
    const changes: Record<string, lsp.TextEdit[]> = {};
    for (const [at, { uri, range }] of (await this.locations(edits)).entries())
      (changes[uri] ??= []).push({ range, newText: edits[at].text });
    return { changes };
  }
}
