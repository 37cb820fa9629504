// Reads files as they were at a commit. Only git's read-only plumbing is used, so the checkout and index stay as they are.

import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { nodeHost } from "../../api/node.js";
import { DuressError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/library.js";
import { fileOf } from "../../runtime/files.js";
import { FileError, type Host, type OpenFile } from "../../runtime/host.js";

const LFS_POINTER = /^version https:\/\/git-lfs[^]*?^oid sha256:([0-9a-f]{64})\r?$/m;
const MOST_POINTER_BYTES = 1024;

function git(folder: string, args: readonly string[], input = ""): SpawnSyncReturns<Buffer> {
  const env = { ...process.env, LC_ALL: "C", GIT_OPTIONAL_LOCKS: "0" };
  const outcome = spawnSync("git", args, { cwd: folder, env, input, maxBuffer: Infinity });
  const failure = outcome.error as NodeJS.ErrnoException | undefined;
  if (!failure) return outcome;
  throw new DuressError(messages.gitFailed(failure.code === "ENOENT" ? "it is not installed" : failure.message));
}

const lineOf = (output: Buffer): string => output.toString().replace(/\r?\n$/, "");
const complaintOf = ({ stderr }: SpawnSyncReturns<Buffer>): DuressError =>
  new DuressError(messages.gitFailed(stderr.toString().replaceAll(/\s+/g, " ").trim()));

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A program's folder may be gone from the working tree. */
const nearestFolder = (path: string): string => (isFolder(path) ? path : nearestFolder(dirname(path)));

export class Repository {
  /** About the files that were read from the disk in place of a commit. */
  readonly warnings = new Map<string, Diagnostic>();
  private readonly root: string;
  /** The program's path from the current folder, through no link. */
  readonly main: string;

  constructor(path: string) {
    const folder = nearestFolder(dirname(resolve(path)));
    const real = realpathSync.native(folder);
    const found = git(real, ["rev-parse", "--show-toplevel"]);
    if (found.status !== 0)
      throw found.stderr.includes("not a git repository")
        ? new DuressError(messages.notInRepository(path))
        : complaintOf(found);
    this.root = realpathSync.native(lineOf(found.stdout));
    this.main = relative(".", join(real, relative(folder, resolve(path))));
  }

  commitOf(revision: string): string {
    const parse = (name: string): string =>
      name.startsWith("-") ? "" : lineOf(git(this.root, ["rev-parse", "--verify", "--quiet", name]).stdout);
    // In two steps, since `:/text` would take the suffix for part of its text.
    const object = parse(revision);
    const commit = /^[0-9a-f]+$/.test(object) && parse(`${object}^{commit}`);
    if (commit) return commit;
    const shallow = lineOf(git(this.root, ["rev-parse", "--is-shallow-repository"]).stdout) === "true";
    throw new DuressError(messages.noSuchRevision(revision, shallow));
  }

  /** Attribution runs a program many times, so each file is fetched once. */
  hostAt(commit: string): Host {
    const blobs = new Map<string, Buffer | string>();
    const open = async (path: string): Promise<OpenFile> => {
      const inside = this.placeOf(path);
      if (inside === undefined) return this.fromDisk(path, "is outside the repository");
      if (!blobs.has(inside)) blobs.set(inside, this.blobAt(commit, inside));
      const blob = blobs.get(inside)!;
      if (blob === "symlink") return this.fromDisk(path, "is a link that leaves the repository");
      if (blob === "tree") throw new FileError("it is a folder");
      if (typeof blob === "string") {
        if (git(this.root, ["check-ignore", "--quiet", "--", `./${inside}`]).status === 0)
          return this.fromDisk(path, "is ignored by git");
        throw new FileError("the commit has no such file");
      }
      const hash = blob.length <= MOST_POINTER_BYTES && LFS_POINTER.exec(blob.toString())?.[1];
      return hash ? this.largeFile(path, hash) : fileOf(path, new Uint8Array(blob));
    };
    return { ...nodeHost, open };
  }

  /** Whether a commit holds a file itself. */
  holds(commit: string, path: string): boolean {
    const blob = this.blobAt(commit, this.placeOf(path)!);
    return typeof blob !== "string" || blob === "symlink";
  }

  /** The path from the root, if it leads into the repository, be it through a link from outside. */
  private placeOf(path: string): string | undefined {
    const folder = dirname(resolve(path));
    const real = isFolder(folder) ? join(realpathSync.native(folder), basename(path)) : path;
    return [path, real]
      .map((one) => relative(this.root, one).split(sep).join("/"))
      .find((inside) => !/^\.\.(\/|$)/.test(inside) && !isAbsolute(inside));
  }

  /** A file's bytes, or git's word for what is there in its place. */
  private blobAt(commit: string, inside: string): Buffer | string {
    if (/[\r\n]/.test(inside)) return "missing";
    const found = git(this.root, ["cat-file", "--batch", "--follow-symlinks"], `${commit}:${inside}\n`);
    if (found.status !== 0) throw complaintOf(found);
    const end = found.stdout.indexOf("\n");
    const [, kind = "missing"] = /^(?:[0-9a-f]+ )?(\w+) \d+$/.exec(found.stdout.toString("utf8", 0, end)) ?? [];
    return kind === "blob" ? found.stdout.subarray(end + 1, -1) : kind;
  }

  private async fromDisk(path: string, why: string): Promise<OpenFile> {
    const file = await nodeHost.open(path);
    this.warnings.set(path, messages.withoutHistory(path, why));
    return file;
  }

  /** What an LFS pointer stands for: in the local store, or in the checkout if that has the same content. */
  private async largeFile(path: string, hash: string): Promise<OpenFile> {
    const common = resolve(this.root, lineOf(git(this.root, ["rev-parse", "--git-common-dir"]).stdout));
    const stored = join(common, "lfs", "objects", hash.slice(0, 2), hash.slice(2, 4), hash);
    for (const candidate of [stored, path].filter((one) => existsSync(one))) {
      const file = await nodeHost.open(candidate);
      if ((await nodeHost.hash(file)) === hash) return { ...file, name: path };
      file.close();
    }
    throw new FileError("it is in Git LFS and not on this machine; `git lfs fetch origin REVISION` gets it");
  }
}
