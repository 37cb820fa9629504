// The folder as the workbench sees it: its list of files, and the documents that stand in for some of them.

import type { FileEntry, Folder } from "../../server/protocol.js";
import { afterPause, Signal } from "../signal.js";
import { decode, EMPTY_FILE } from "./encoding.js";
import type { Memory } from "./memory.js";
import { TextDocument } from "./text-document.js";

export const MOST_TEXT_BYTES = 10e6;
const DRAFT_PAUSE_MILLISECONDS = 200;

export class Project {
  files: readonly FileEntry[] = [];
  readonly documents = new Map<string, TextDocument>();
  /** The text of a document changed. */
  readonly edited = new Signal<TextDocument>();
  /** A document may have become saved, unsaved or in conflict. */
  readonly stateChanged = new Signal<TextDocument>();
  readonly loaded = new Signal<TextDocument>();
  readonly dropped = new Signal<string>();
  /** These files changed, appeared or went; `files` is up to date. */
  readonly changedOnDisk = new Signal<readonly string[]>();
  readonly connection = new Signal<boolean>();
  private readonly loading = new Map<string, Promise<TextDocument | undefined>>();
  /** Only a draft that this page holds is removed by it, since another page may be on the same folder. */
  private readonly drafted = new Set<string>();
  private readonly toDraft = new Set<TextDocument>();
  private readonly keepDraftsSoon = afterPause(DRAFT_PAUSE_MILLISECONDS, () => this.keepDrafts());

  constructor(
    readonly folder: Folder,
    readonly memory: Memory,
    private readonly libraryText: (path: string) => Promise<string | undefined>,
  ) {}

  async start(): Promise<void> {
    let wasCut = false;
    this.folder.watch(
      (paths) => void this.notice(paths),
      (connected) => {
        this.connection.emit(connected);
        if (connected && wasCut) void this.notice(this.files.map(({ path }) => path));
        wasCut = !connected;
      },
    );
    addEventListener("pagehide", () => this.keepDrafts());
    addEventListener("beforeunload", (event) => this.keepDrafts() || event.preventDefault());
    this.files = await this.folder.list();
  }

  has(path: string): boolean {
    return this.files.some((file) => file.path === path);
  }

  /** Undefined if there is no such file, or it is not text. */
  load(path: string): Promise<TextDocument | undefined> {
    const known = this.documents.get(path);
    if (known) return Promise.resolve(known);
    if (!this.loading.has(path))
      this.loading.set(
        path,
        this.read(path).finally(() => this.loading.delete(path)),
      );
    return this.loading.get(path)!;
  }

  /** The bytes that saving would leave on the disk. */
  async bytesOf(path: string): Promise<Uint8Array | undefined> {
    return this.documents.get(path)?.bytes() ?? (await this.folder.read(path))?.bytes;
  }

  async create(path: string): Promise<void> {
    const { saved } = await this.folder.write(path, new Uint8Array(), undefined);
    if (!saved) throw new Error(`${path} exists already`);
    await this.notice([path]);
  }

  async notice(paths: readonly string[]): Promise<void> {
    const before = new Set(this.files.map(({ path }) => path));
    this.files = await this.folder.list();
    const appeared = this.files.flatMap(({ path }) => (before.delete(path) ? [] : path));
    const all = [...new Set([...paths, ...appeared, ...before])];
    const documents = all.flatMap((path) => this.documents.get(path) ?? []).filter(({ isReadOnly }) => !isReadOnly);
    await Promise.all(documents.map((document) => document.refresh()));
    this.changedOnDisk.emit(all);
  }

  private async read(path: string): Promise<TextDocument | undefined> {
    const library = path.startsWith("std/") && !this.has(path) ? await this.libraryText(path) : undefined;
    if (library !== undefined)
      return this.adopt(new TextDocument(path, this.folder, { ...EMPTY_FILE, text: library }, undefined, true));
    const isLarge = this.files.some((file) => file.path === path && file.size > MOST_TEXT_BYTES);
    const content = isLarge ? undefined : await this.folder.read(path);
    const file = content && decode(content.bytes);
    const draft = this.memory.draft(path);
    if (!file && !draft) return undefined;
    const document = new TextDocument(path, this.folder, file ?? EMPTY_FILE, content?.version);
    if (draft) {
      document.restore(draft);
      this.drafted.add(path);
      this.toDraft.add(document);
    }
    return this.adopt(document);
  }

  private adopt(document: TextDocument): TextDocument {
    this.documents.set(document.path, document);
    document.model.onDidChangeContent(() => {
      this.toDraft.add(document);
      this.keepDraftsSoon();
      this.edited.emit(document);
      this.stateChanged.emit(document);
    });
    document.settled.on(() => {
      this.toDraft.add(document);
      this.keepDrafts();
      if (document.isGone && !document.isUnsaved) this.drop(document);
      else this.stateChanged.emit(document);
    });
    this.loaded.emit(document);
    return document;
  }

  private drop(document: TextDocument): void {
    if (this.documents.get(document.path) !== document) return;
    this.documents.delete(document.path);
    this.dropped.emit(document.path);
    document.model.dispose();
  }

  /** False if the browser would not keep them all. */
  private keepDrafts(): boolean {
    for (const document of this.toDraft) {
      const { path, draft } = document;
      if ((draft || this.drafted.delete(path)) && !this.memory.setDraft(path, draft)) continue;
      if (draft) this.drafted.add(path);
      this.toDraft.delete(document);
    }
    return this.toDraft.size === 0;
  }
}
