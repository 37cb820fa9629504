// `duress merge`: finishes a run from its parts. It loads the program and its data again, for the labels and for all that
// comes after the shards' work.

import { existsSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { DuressError, nodeHost, run, VERSION, type Host, type RunResult } from "../../api/node.js";
import * as messages from "../../diagnostics/shards.js";
import { divide } from "../../runtime/shards.js";
import { protecting } from "../destination.js";
import { changedOnDisk, manifestDifferences } from "../locks/differences.js";
import { statusOf } from "../paths.js";
import { mainFile } from "../programs.js";
import { watched } from "../progress.js";
import { compileFor, deliver, outputFile, type RunFlags } from "../run.js";
import { wrongCall, type Status } from "../status.js";
import { sayDiagnostics } from "../terminal.js";
import { withValues, type Part } from "./part.js";
import { readParts, usersOwn } from "./together.js";

export interface MergeFlags extends Pick<RunFlags, "threads" | "format" | "out"> {
  readonly program?: string;
}

/** A host that reads relative paths from another working folder. */
function workingIn(folder: string, host: Host): Host {
  return { ...host, open: async (path) => ({ ...(await host.open(resolve(folder, path))), name: path }) };
}

/** The program, and a host that finds it. The folder may have moved with its parts, or they without it. */
async function locate({ call, path, manifest }: Part, host: Host, named?: string): Promise<[string, Host]> {
  const folders = [call.folder, resolve(dirname(realpathSync(path)), call.folderFromPart), "."];
  const places = (named === undefined ? folders : ["."])
    .map((folder) => ({ folder, main: named === undefined ? call.main : mainFile(named) }))
    .filter(({ folder, main }) => existsSync(resolve(folder, main)));
  if (places.length === 0)
    throw wrongCall(`cannot find ${call.main}, which ${path} was computed from`, "name it with --program FILE");
  // Data are hashed as they are loaded, but a changed source may no longer compile.
  const sources = Object.entries(manifest.files).filter(([name]) => name.endsWith(".dur"));
  let first: string[] | undefined;
  for (const { folder, main } of places) {
    const there = workingIn(folder, host);
    const changes = await changedOnDisk(main, { ...manifest, files: Object.fromEntries(sources) }, there);
    if (changes.length === 0) return [main, there];
    first ??= changes;
  }
  throw new DuressError(messages.inputsChanged(first!));
}

export async function mergeCommand(paths: readonly string[], flags: MergeFlags): Promise<Status> {
  const out = outputFile(flags.out);
  const guarded = protecting(nodeHost, out);
  for (const path of paths) {
    if (statusOf(path).isDirectory()) throw wrongCall(`${path} is a folder`, "name the parts in it");
    (await guarded.open(path)).close();
  }
  const parts = await readParts(paths);
  const [saved] = parts;
  const [main, host] = await locate(saved, guarded, flags.program);
  const program = await compileFor(main, saved.call, out, host);
  const result = await watched(async (watching): Promise<RunResult> => {
    const options = { scenarios: saved.scenarios, threads: flags.threads, host, ...watching };
    const { identity, merge } = await divide(program, options);
    const own = manifestDifferences(usersOwn(saved.manifest), usersOwn(identity.manifest));
    const changes = own.filter((line) => !line.startsWith("parameter"));
    if (changes.length > 0) throw new DuressError(messages.inputsChanged(changes));
    const fits = identity.plan === saved.plan && manifestDifferences(saved.manifest, identity.manifest).length === 0;
    if (!fits || saved.manifest.version !== VERSION)
      sayDiagnostics([messages.olderParts(saved.manifest.version, fits)]);
    return fits ? withValues(parts, merge) : run(program, options);
  });
  return deliver(result, program, flags.format, out);
}
