// One file in the editor. Its text is never written over a version that it did not start from, and never replaced by
// the disk's while it has unsaved edits, unless the user says so.

import type { FileContent, Folder } from "../../server/protocol.js";
import type { Range as Offsets } from "../../service/protocol.js";
import { editor, Range, Uri } from "../monaco.js";
import { Signal } from "../signal.js";
import { decode, EMPTY_FILE, encode, type TextFile } from "./encoding.js";
import { isProgram } from "./kinds.js";
import type { Draft } from "./memory.js";

export const uriOf = (path: string): Uri => Uri.from({ scheme: "file", path: `/${path}` });
export const pathOf = (uri: Uri): string => uri.path.slice(1);

export const rangeIn = (model: editor.ITextModel, { start, end }: Offsets): Range =>
  Range.fromPositions(model.getPositionAt(start), model.getPositionAt(end));

export class TextDocument {
  readonly model: editor.ITextModel;
  /** It was saved or reloaded, or a conflict began or ended. */
  readonly settled = new Signal();
  /** Set while the disk holds a version other than the one being edited. No version means that the file is gone. */
  conflict?: { readonly version?: string };
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly path: string,
    private readonly folder: Folder,
    public file: TextFile,
    private base: string | undefined,
    readonly isReadOnly = false,
  ) {
    this.model = editor.createModel(file.text, isProgram(path) ? "duress" : "plaintext", uriOf(path));
    this.model.setEOL(editor.EndOfLineSequence.LF);
    this.model.updateOptions({
      tabSize: 2,
      indentSize: 2,
      bracketColorizationOptions: { enabled: false, independentColorPoolPerBracketType: false },
      insertSpaces: isProgram(path) || !file.text.includes("\t"),
    });
  }

  get isUnsaved(): boolean {
    return this.conflict !== undefined || this.model.getValue() !== this.file.text;
  }

  get isGone(): boolean {
    return this.base === undefined && !this.isReadOnly;
  }

  get draft(): Draft | undefined {
    return this.isUnsaved ? { text: this.model.getValue(), base: this.base } : undefined;
  }

  bytes(): Uint8Array<ArrayBuffer> {
    return encode(this.model.getValue(), this.file);
  }

  restore({ text, base }: Draft): void {
    if (text === this.file.text) return;
    if (base !== this.base) [this.conflict, this.base] = [{ version: this.base }, base];
    this.replaceText(text);
  }

  /** Changes only what differs, as one step that can be undone, so the cursor and the scrolling stay. */
  replaceText(text: string): void {
    const old = this.model.getValue();
    if (old === text) return;
    let [start, tail] = [0, 0];
    const shorter = Math.min(old.length, text.length);
    while (start < shorter && old[start] === text[start]) start++;
    while (tail < shorter - start && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    // Whole lines, so that no surrogate pair is cut.
    while (start > 0 && old[start - 1] !== "\n") start--;
    while (tail > 0 && old.at(-tail) !== "\n") tail--;
    const range = rangeIn(this.model, { start, end: old.length - tail });
    this.model.pushStackElement();
    this.model.pushEditOperations(null, [{ range, text: text.slice(start, text.length - tail) }], () => null);
    this.model.pushStackElement();
  }

  /** With `overwrite`, it replaces the version that the conflict is with, but still no later one. */
  save(overwrite = false): Promise<void> {
    return this.inTurn(async () => {
      if (!this.isUnsaved) return;
      const [text, bytes] = [this.model.getValue(), this.bytes()];
      const base = overwrite && this.conflict ? this.conflict.version : this.base;
      const { saved, version } = await this.folder.write(this.path, bytes, base);
      if (saved)
        [this.file, this.base, this.conflict] = [{ ...(decode(bytes) ?? this.file), text }, version, undefined];
      else this.conflict = { version };
    });
  }

  /** Looks at the disk again. */
  refresh(): Promise<void> {
    return this.inTurn(async () => {
      const content = await this.folder.read(this.path);
      if (content?.version === this.base) this.conflict = undefined;
      else if (!this.isUnsaved || (content && decode(content.bytes)?.text === this.model.getValue()))
        this.take(content);
      else this.conflict = { version: content?.version };
    });
  }

  /** Gives up the unsaved edits. */
  revert(): Promise<void> {
    return this.inTurn(async () => this.take(await this.folder.read(this.path)));
  }

  private take(content: FileContent | undefined): void {
    const file = content && decode(content.bytes);
    [this.file, this.base, this.conflict] = [file ?? EMPTY_FILE, file && content.version, undefined];
    this.replaceText(this.file.text);
  }

  /** One at a time, or the news of a save could be taken for another's change. */
  private inTurn(action: () => Promise<void>): Promise<void> {
    const done = this.turn.then(action).then(() => this.settled.emit());
    this.turn = done.catch(() => undefined);
    return done;
  }
}
