// The files on disk, for the service. It remembers what was read, so that a change is noticed even where the editor
// watches no files, or the file lies outside the editor's folders.

import { stat } from "node:fs/promises";
import { nodeHost } from "../../api/node-host.js";
import { isAbsolute } from "../../compiler/paths.js";
import { openSheet } from "../../runtime/data/read/open.js";
import { settingsOf } from "../../runtime/data/read/settings.js";
import { readSource } from "../../runtime/files.js";
import { Disk, stampOf } from "../server/disk.js";
import type { Workspace } from "../service/protocol.js";

const stampAt = (path: string): Promise<string> => stat(path).then(stampOf, () => "");

async function filesUnder(root: string): Promise<string[]> {
  try {
    return (await new Disk(root).list()).files.map(({ path }) => root + path);
  } catch {
    return [];
  }
}

async function headersOf(path: string): Promise<readonly string[]> {
  const file = await nodeHost.open(path);
  try {
    return (await openSheet(file, settingsOf({}, path))).headers;
  } finally {
    file.close();
  }
}

export class DiskWorkspace implements Workspace {
  /** Each ends in `/`. */
  private readonly roots = new Set<string>();
  private readonly stamps = new Map<string, string>();

  addRoot(folder: string): void {
    this.roots.add(folder.replace(/\/?$/, "/"));
  }

  removeRoot(folder: string): void {
    this.roots.delete(folder.replace(/\/?$/, "/"));
  }

  /** A file that is opened by itself brings its folder along. */
  include(path: string): void {
    if (isAbsolute(path) && ![...this.roots].some((root) => path.startsWith(root)))
      this.addRoot(path.slice(0, path.lastIndexOf("/")));
  }

  private async reading<T>(path: string, read: () => Promise<T>): Promise<T | undefined> {
    // A document that was never saved has no folder to start from.
    if (!isAbsolute(path)) return undefined;
    if (!this.stamps.has(path)) this.stamps.set(path, await stampAt(path));
    return read().catch(() => undefined);
  }

  read(path: string): Promise<string | undefined> {
    return this.reading(path, async () => (await readSource(nodeHost, path)).text);
  }

  async headers(path: string): Promise<readonly string[]> {
    return (await this.reading(path, () => headersOf(path))) ?? [];
  }

  async list(): Promise<string[]> {
    return [...new Set((await Promise.all([...this.roots].map(filesUnder))).flat())];
  }

  /** The files that have changed since they were read. Each is given once. */
  async changes(): Promise<string[]> {
    const changed: string[] = [];
    for (const [path, stamp] of this.stamps) if ((await stampAt(path)) !== stamp) changed.push(path);
    for (const path of changed) this.stamps.delete(path);
    return changed;
  }
}
