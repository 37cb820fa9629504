// The file that `--out` names. It is replaced in one step, so a failed or interrupted run leaves the old one whole.

import { randomBytes } from "node:crypto";
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  promises,
  readlinkSync,
  realpathSync,
  statSync,
  type Stats,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { constantsOf } from "../compiler/check/constants.js";
import type { Model } from "../compiler/model.js";
import { resolvePath } from "../compiler/paths.js";
import type { Host } from "../runtime/host.js";
import { interruptible } from "./interrupt.js";
import { explained, STATUS, wrongCall } from "./status.js";

export interface Destination {
  /** As the user wrote it. */
  readonly path: string;
  /** Where its links lead. */
  readonly target: string;
  readonly existing?: Stats;
}

/** Unlike `realpath`, this also follows a link to a file that is yet to be made. */
function followLinks(path: string): string {
  const folder = realpathSync.native(dirname(path));
  const target = join(folder, basename(path));
  if (!lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink()) return target;
  const link = readlinkSync(target);
  return followLinks(isAbsolute(link) ? link : folder + sep + link);
}

/** Finds out now whether the file can be written, and not after a long run. */
export function destinationAt(path: string): Destination {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw wrongCall(`cannot write ${path}: it is a folder`);
    if (existing && !existing.isFile()) throw wrongCall(`cannot write ${path}: it is not an ordinary file`);
    if (!statSync(dirname(path), { throwIfNoEntry: false })?.isDirectory())
      throw wrongCall(`cannot write ${path}: there is no folder ${dirname(path)}`);
    const target = followLinks(path);
    accessSync(dirname(target), constants.W_OK);
    if (existing) accessSync(target, constants.W_OK);
    return { path, target, existing };
  } catch (failure) {
    throw explained(failure, STATUS.wrongCall, `cannot write ${path}`);
  }
}

/** Refuses to go on if `path` is the destination, under whatever name. */
function protect(path: string, { target }: Destination): void {
  if (!existsSync(path)) return;
  const [input, output] = [path, target].map((name) => statSync(name, { bigint: true }));
  if (input.dev === output.dev && input.ino === output.ino)
    throw wrongCall(`--out would overwrite ${path}, which is one of the inputs`, "choose another name");
}

/** A host that ends the run as soon as it would read the file that is to be replaced. */
export function protecting(host: Host, destination?: Destination): Host {
  if (!destination?.existing) return host;
  return {
    ...host,
    async open(path) {
      protect(path, destination);
      return host.open(path);
    },
  };
}

/** The data of a scenario that is not being run are never opened, but they are inputs all the same. */
export function protectData({ scenarios, tables }: Model, destination?: Destination): void {
  if (!destination?.existing) return;
  for (const scenario of scenarios) {
    const constant = constantsOf(scenario);
    for (const { path, declaredIn } of [...tables, ...scenario.swaps].flatMap(({ files }) => files)) {
      const written = constant(path);
      if (typeof written === "string") protect(resolvePath(declaredIn, written), destination);
    }
  }
}

/** Writes a temporary file beside the destination, and renames it once all is on the disk. */
export function replace(
  { path, target, existing }: Destination,
  blocks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): Promise<void> {
  const temporary = join(dirname(target), `.duress-${randomBytes(6).toString("hex")}.tmp`);
  return interruptible(async ({ signal, listen }) => {
    listen();
    try {
      const file = await promises.open(temporary, "wx", existing?.mode);
      try {
        if (existing) {
          // Only some users may keep the owner and group, and some disks have no modes at all.
          await file
            .chown(existing.uid, existing.gid)
            .catch(() => file.chown(-1, existing.gid))
            .catch(() => {});
          await file.chmod(existing.mode).catch(() => {});
        }
        for await (const block of blocks) {
          signal.throwIfAborted();
          await file.writeFile(block);
        }
        await file.sync();
      } finally {
        await file.close();
      }
      signal.throwIfAborted();
      await promises.rename(temporary, target);
    } catch (failure) {
      await promises.rm(temporary, { force: true });
      throw explained(failure, STATUS.error, `cannot write ${path}`);
    }
  });
}
