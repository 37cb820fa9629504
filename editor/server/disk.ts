// A folder on disk, and the only way by which the server reaches a file. A path is judged as written and again where
// its links lead, so nothing outside the folder or inside .git is read or written.

import { createHash, randomBytes } from "node:crypto";
import { constants, realpathSync, type Stats } from "node:fs";
import { access, lstat, mkdir, open, readdir, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join, relative, sep } from "node:path";
import type { FileContent, Saved } from "./protocol.js";
import { codeOf, Refusal, refusalOf } from "./refusal.js";
import { faultOf, type StampedEntry } from "./wire.js";

export const MOST_BYTES = 2 ** 30;
export const TOO_LARGE = "it is larger than 1 GiB";
/** Keeps a launch in a home folder from reading the whole disk. */
export const MOST_ENTRIES = 20_000;

export const hashOf = (content: Uint8Array | string): string => createHash("sha256").update(content).digest("hex");

export const stampOf = ({ ino, size, mtimeMs, ctimeMs }: Stats): string => [ino, size, mtimeMs, ctimeMs].join(":");

const isAbsent = (failure: unknown): boolean => ["ENOENT", "ENOTDIR"].includes(codeOf(failure));

const unlessAbsent = <T>(attempt: Promise<T>): Promise<T | undefined> =>
  attempt.catch((failure) => (isAbsent(failure) ? undefined : Promise.reject(failure)));

/** Unlike `realpath`, this takes a file whose folders are yet to be made. */
export async function whereLinksLead(path: string): Promise<string> {
  const real = await unlessAbsent(realpath(path));
  if (real !== undefined) return real;
  if (await unlessAbsent(lstat(path))) throw new Refusal(403, "it is a link that leads nowhere");
  return dirname(path) === path ? path : join(await whereLinksLead(dirname(path)), basename(path));
}

async function contentOf(target: string): Promise<FileContent | undefined> {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  const flags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0) | (constants.O_NOFOLLOW ?? 0);
  const file = await unlessAbsent(open(target, flags));
  if (!file) return undefined;
  try {
    const status = await file.stat();
    if (!status.isFile())
      throw new Refusal(422, status.isDirectory() ? "it is a folder" : "it is not an ordinary file");
    if (status.size > MOST_BYTES) throw new Refusal(413, TOO_LARGE);
    const bytes = (await file.readFile()) as Uint8Array<ArrayBuffer>;
    return { bytes, version: hashOf(bytes) };
  } finally {
    await file.close();
  }
}

async function writeLike(path: string, bytes: Uint8Array, like: Stats | undefined): Promise<void> {
  const file = await open(path, "wx", like?.mode);
  try {
    if (like) {
      // Only some users may keep the owner and group, and some disks have no modes at all.
      await file
        .chown(like.uid, like.gid)
        .catch(() => file.chown(-1, like.gid))
        .catch(() => {});
      await file.chmod(like.mode).catch(() => {});
    }
    await file.writeFile(bytes);
    await file.sync();
  } finally {
    await file.close();
  }
}

async function replace(target: string, bytes: Uint8Array, base: string | undefined): Promise<Saved> {
  const existing = await unlessAbsent(stat(target));
  if (existing && base !== undefined) await access(target, constants.W_OK);
  if (!existing && base !== undefined) return { saved: false };
  const current = async (): Promise<string | undefined> => (await contentOf(target))?.version;
  if (existing && base === undefined) return { saved: false, version: await current() };

  await mkdir(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.duress-${randomBytes(6).toString("hex")}.tmp`);
  try {
    await writeLike(temporary, bytes, existing);
    // Compared after the slow part, to leave another program the least time to slip a change in.
    const version = await current();
    if (version !== base) return { saved: false, version };
    await rename(temporary, target);
    return { saved: true, version: hashOf(bytes) };
  } finally {
    await rm(temporary, { force: true });
  }
}

export class Disk {
  readonly root: string;
  private writes: Promise<unknown> = Promise.resolve();

  constructor(folder: string) {
    this.root = realpathSync.native(folder);
  }

  private async locate(path: string): Promise<string> {
    const oddOnWindows = sep === "\\" && /[:*?"<>|]|[. ](\/|$)|(^|\/)(con|prn|aux|nul|com\d|lpt\d)([./]|$)/i.test(path);
    const written = faultOf(path) ?? (oddOnWindows ? "it is not a file's name" : undefined);
    if (written) throw new Refusal(403, written);
    const target = await whereLinksLead(join(this.root, path));
    const reached = faultOf(relative(this.root, target).replaceAll(sep, "/"));
    if (reached) throw new Refusal(403, reached);
    return target;
  }

  private async entryAt(path: string, isLink: boolean): Promise<StampedEntry[]> {
    try {
      const status = await stat(isLink ? await this.locate(path) : join(this.root, path));
      return status.isFile() ? [{ path, size: status.size, stamp: stampOf(status) }] : [];
    } catch {
      return [];
    }
  }

  /**
   * Passes over hidden names, `node_modules` and links to folders, as `duress check` does. If there are too many
   * entries, the deepest are left out.
   */
  async list(): Promise<{ files: StampedEntry[]; complete: boolean }> {
    const found: Promise<StampedEntry[]>[] = [];
    const folders = [""];
    let room = MOST_ENTRIES;
    for (const folder of folders) {
      if (room < 0) break;
      for (const entry of await readdir(join(this.root, folder), { withFileTypes: true }).catch(() => [])) {
        const path = folder + entry.name;
        if (entry.name.startsWith(".") || entry.name === "node_modules" || faultOf(path)) continue;
        if (--room < 0) break;
        if (entry.isDirectory()) folders.push(`${path}/`);
        else found.push(this.entryAt(path, entry.isSymbolicLink()));
      }
    }
    const files = (await Promise.all(found)).flat().toSorted((a, b) => (a.path < b.path ? -1 : 1));
    return { files, complete: room >= 0 };
  }

  async read(path: string): Promise<FileContent | undefined> {
    try {
      return await contentOf(await this.locate(path));
    } catch (failure) {
      throw refusalOf(failure, `Cannot open ${path}`);
    }
  }

  /** One at a time, so that of two saves from one version only the first succeeds. */
  write(path: string, bytes: Uint8Array, base: string | undefined): Promise<Saved> {
    const saving = this.writes
      .then(async () => replace(await this.locate(path), bytes, base))
      .catch((failure) => Promise.reject(refusalOf(failure, `Cannot save ${path}`)));
    this.writes = saving.catch(() => {});
    return saving;
  }

  /** Waits for the saves that have begun. */
  async settle(): Promise<void> {
    await this.writes;
  }
}
