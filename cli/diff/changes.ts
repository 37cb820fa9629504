// Lists what differs between the files that two runs read: statements in sources, and data files as wholes.

import type { Host, RunResult, Source } from "../../api/node.js";
import { relativePath } from "../../compiler/paths.js";
import { counted } from "../../diagnostics/wording.js";
import { parse } from "../../grammar/parse.js";
import type { Change } from "../../report/changes/diff.js";
import { editsBetween, without, type Patch } from "./edits.js";

/** One revision, once it has run. It is empty if the program is not in that revision. */
export interface Side extends Pick<RunResult, "outputs" | "checks"> {
  readonly host: Host;
  /** The user's own, by path. */
  readonly sources: ReadonlyMap<string, Source>;
  /** The hash of each data file, by path. */
  readonly data: ReadonlyMap<string, string>;
}

/** A change that can be made to the earlier revision: by its patches, or without any by taking the later file. */
export interface Step {
  readonly change: Change;
  readonly path: string;
  readonly patches?: readonly Patch[];
  readonly declares?: string;
}

const MOST_COMPARED_BYTES = 20e6;

async function linesIn(host: Host, path: string): Promise<string[] | undefined> {
  const file = await host.open(path);
  try {
    if (file.size > MOST_COMPARED_BYTES) return undefined;
    const bytes = Buffer.alloc(file.size);
    file.read(bytes, 0);
    return bytes.includes(0) ? undefined : bytes.toString("latin1").split(/\r?\n/);
  } finally {
    file.close();
  }
}

/** Says how a data file differs, or nothing if only its line ends do, as they may between a commit and its checkout. */
async function dataNote(before: Side, after: Side, path: string): Promise<string | undefined> {
  const [old, now] = [await linesIn(before.host, path), await linesIn(after.host, path)];
  if (!old || !now) return "other content";
  if (old.length === now.length && old.every((line, at) => line === now[at])) return undefined;
  const [added, removed] = [without(now, old, String).length, without(old, now, String).length];
  return added + removed === 0 ? "lines in another order" : `${counted(added, "line")} in, ${removed} out`;
}

/** A file that only one side reads is a change but no step: it acts through the statement that names it. */
export async function changesBetween(main: string, before: Side, after: Side): Promise<[Change[], Step[]]> {
  const changes: Change[] = [];
  const steps: Step[] = [];
  function add(path: string, about: Omit<Change, "id" | "file">): Change {
    changes.push({ id: changes.length + 1, file: relativePath(main, path), ...about });
    return changes.at(-1)!;
  }
  const addFile = (path: string, kind: string, status: Change["status"], note?: string): Change =>
    add(path, { kind, name: relativePath(main, path), status, before: [], after: [], note });

  for (const path of new Set([...after.sources.keys(), ...before.sources.keys()])) {
    const [old, now] = [before.sources.get(path), after.sources.get(path)];
    if (!old || !now) addFile(path, "source file", now ? "added" : "removed");
    else if (old.text !== now.text) {
      for (const { patches, declares, ...about } of editsBetween(parse(old).file, parse(now).file))
        steps.push({ change: add(path, about), path, patches, declares });
    }
  }
  for (const path of new Set([...after.data.keys(), ...before.data.keys()])) {
    const [old, now] = [before.data.get(path), after.data.get(path)];
    if (!old || !now) addFile(path, "data file", now ? "added" : "removed");
    else if (old !== now) {
      const note = await dataNote(before, after, path);
      if (note) steps.push({ change: addFile(path, "data file", "changed", note), path });
    }
  }
  return [changes, steps];
}
