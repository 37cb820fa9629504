// The files that the workbench edits, as the page sees them. Paths are relative to the folder, with `/` between names.

export interface FileEntry {
  readonly path: string;
  readonly size: number;
}

export interface FileContent {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** A hash of the bytes. */
  readonly version: string;
}

/** After a conflict nothing was written, and `version` is that of the file as it is; undefined if it is gone. */
export type Saved =
  { readonly saved: true; readonly version: string } | { readonly saved: false; readonly version?: string };

export interface Example {
  readonly name: string;
  /** The heading and the first paragraph of its README. */
  readonly title: string;
  readonly summary: string;
}

/** Each method rejects with an `Error` whose message can be shown. */
export interface Folder {
  /** `key` is the same at every launch on this folder, and differs between folders. `file` is one to open first. */
  describe(): Promise<{ readonly name: string; readonly key: string; readonly file?: string }>;
  list(): Promise<readonly FileEntry[]>;
  /** Undefined if there is no such file. */
  read(path: string): Promise<FileContent | undefined>;
  /** Atomic. `base` is the version that was edited, or undefined for a new file. */
  write(path: string, bytes: Uint8Array<ArrayBuffer>, base: string | undefined): Promise<Saved>;
  /** Calls back with the paths that changed, appeared or went, until the returned function is called. */
  watch(onChange: (paths: readonly string[]) => void, onConnection: (connected: boolean) => void): () => void;
  examples(): Promise<readonly Example[]>;
  /** Copies an example, and any that it imports, without overwriting. Gives the path of its main file. */
  addExample(name: string): Promise<string>;
}
