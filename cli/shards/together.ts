// Whether some parts make one run, and whether that is still the run that the files describe.

import { DuressError, type Diagnostic, type Manifest } from "../../api/node.js";
import * as messages from "../../diagnostics/shards.js";
import type { RunIdentity } from "../../runtime/shards.js";
import { manifestDifferences } from "../locks/differences.js";
import { readPart, type Part } from "./part.js";

/** What is other in `now` than in `before`, a line each. */
export function differencesOf(before: RunIdentity, now: RunIdentity): string[] {
  const changed = (name: string, old: string, text: string): string[] =>
    old === text ? [] : [`${name}: ${old} in one, and ${text} in the other`];
  const inputs = [
    ...manifestDifferences(before.manifest, now.manifest),
    ...changed("scenarios", before.scenarios.join(", "), now.scenarios.join(", ")),
    ...changed("Duress", before.manifest.version, now.manifest.version),
  ];
  return inputs.length === 0 && before.plan !== now.plan ? ["the work was divided otherwise"] : inputs;
}

/** The standard library belongs to the version of Duress, and is none of the user's inputs. */
export function usersOwn(manifest: Manifest): Manifest {
  const files = Object.entries(manifest.files).filter(([name]) => !/^std\/[^/]+\.dur$/.test(name));
  return { ...manifest, files: Object.fromEntries(files) };
}

function faultsAmong(parts: readonly Part[]): Diagnostic[] {
  const [first] = parts;
  const { count } = first.shard;
  const strangers = parts.flatMap((part) => {
    const shards = part.shard.count === count ? [] : [`the numbers of shards were ${count} and ${part.shard.count}`];
    const differences = [...shards, ...differencesOf(first, part)];
    return differences.length > 0 ? [messages.strangePart(part.path, first.path, differences)] : [];
  });
  if (strangers.length > 0) return strangers;
  const given = Array.from({ length: count }, (): string[] => []);
  for (const { shard, path } of parts) given[shard.index - 1].push(path);
  const missing = given.flatMap((paths, at) => (paths.length === 0 ? [at + 1] : []));
  return [
    ...given.flatMap((paths, at) => (paths.length > 1 ? [messages.repeatedPart(at + 1, count, paths)] : [])),
    ...(missing.length > 0 ? [messages.missingParts(missing, count)] : []),
  ];
}

/** The parts of one whole run, in order. Throws a `DuressError` that names every part at fault. */
export async function readParts(paths: readonly string[]): Promise<Part[]> {
  const parts: Part[] = [];
  const faults: Diagnostic[] = [];
  for (const path of paths) {
    try {
      parts.push(await readPart(path));
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      faults.push(...failure.diagnostics);
    }
  }
  if (faults.length === 0) faults.push(...faultsAmong(parts));
  if (faults.length > 0) throw new DuressError(...faults);
  return parts.toSorted((a, b) => a.shard.index - b.shard.index);
}
