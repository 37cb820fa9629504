// What the page and the server, or the page and an exported copy, both know.

import type { Example, FileEntry, Folder } from "./protocol.js";

export type Description = Awaited<ReturnType<Folder["describe"]>>;

export interface StampedEntry extends FileEntry {
  /** Differs whenever the file may have changed. */
  readonly stamp: string;
}

export interface GalleryEntry extends Example {
  /** Its files and those of the examples that it needs, each starting with its example's name. */
  readonly files: readonly string[];
}

/** An exported file lies in `CONTENTS`, named by its version, so that no web server stumbles over its name. */
export interface ExportedFile extends FileEntry {
  readonly version: string;
}

export interface Exported {
  readonly kind: "duress-export";
  readonly description: Description;
  readonly files: readonly ExportedFile[];
  readonly gallery: readonly GalleryEntry[];
  readonly exampleFiles: readonly ExportedFile[];
}

/** The file beside the page that tells it where its folder is. */
export const MANIFEST = "folder.json";
export type Manifest = Exported | { readonly kind: "duress-server" };

export const CONTENTS = "contents";
export const TOKEN_PARAMETER = "token";
export const VERSION_HEADER = "duress-version";

export const CONTENT_POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "connect-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "font-src 'self' data:",
  "img-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** Windows and macOS take several spellings for this one folder. */
const GIT_FOLDER = /^(\.git|git~\d+)[. ]*(:.*)?$/i;
const IGNORED_BY_MACOS = /[\u200c-\u200f\u202a-\u202e\u206a-\u206f\ufeff]/g;

/** Why no file of a folder may have this path, if that is so. */
export function faultOf(path: string): string | undefined {
  const names = path.split("/");
  if (/^(\/|[A-Za-z]:)/.test(path) || names.includes("..")) return "it is outside the folder";
  if (/[\0-\x1f\\]/.test(path) || names.some((name) => name === "" || name === ".")) return "it is not a file's name";
  if (names.some((name) => GIT_FOLDER.test(name.replace(IGNORED_BY_MACOS, "")))) return "it belongs to git";
  return undefined;
}
