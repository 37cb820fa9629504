// Says how the inputs of a run differ from those that a manifest records.

import { DuressError, type Host, type Manifest } from "../../api/node.js";
import { resolvePath } from "../../compiler/paths.js";
import { fileOf, openFile, readSource } from "../../runtime/files.js";

export function manifestDifferences(saved: Manifest, now: Manifest): string[] {
  function over(part: "files" | "parameters", tell: (name: string, old?: string, now?: string) => string): string[] {
    const [olds, nows] = [saved, now].map((manifest) => new Map(Object.entries(manifest[part])));
    return [...new Set([...olds.keys(), ...nows.keys()])]
      .filter((name) => olds.get(name) !== nows.get(name))
      .map((name) => tell(name, olds.get(name), nows.get(name)));
  }
  return [
    ...over(
      "files",
      (name, old, hash) => `file ${name} ${!old ? "was not read" : hash ? "has changed" : "is no longer read"}`,
    ),
    ...over("parameters", (name, old, text) => `parameter ${name} was ${old ?? "absent"} and is ${text ?? "absent"}`),
    ...(["paths", "seed"] as const)
      .filter((name) => saved[name] !== now[name])
      .map((name) => `${name} was ${saved[name] ?? "absent"} and is ${now[name] ?? "absent"}`),
  ];
}

/** For a run that has no manifest of its own, as when it fails. */
export async function changedOnDisk(main: string, { files }: Manifest, host: Host): Promise<string[]> {
  const lines: string[] = [];
  for (const [name, hash] of Object.entries(files)) {
    if (name.startsWith("std/") && name.endsWith(".dur")) continue;
    const path = resolvePath(main, name);
    try {
      const file = name.endsWith(".dur")
        ? fileOf(path, new TextEncoder().encode((await readSource(host, path)).text))
        : await openFile(host, [path]);
      if ((await host.hash(file).finally(() => file.close())) !== hash) lines.push(`file ${name} has changed`);
    } catch (failure) {
      if (!(failure instanceof DuressError)) throw failure;
      lines.push(`file ${name} ${/no such file/.test(failure.message) ? "is missing" : "cannot be read"}`);
    }
  }
  return lines;
}
