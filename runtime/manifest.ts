// Records what a run was made from, so that it can be repeated.

import { constantsOf } from "../compiler/check/constants.js";
import type { Program } from "../compiler/compile.js";
import { relativePath } from "../compiler/paths.js";
import { textOf } from "../diagnostics/diagnostic.js";
import { STANDARD_LIBRARY } from "../stdlib/index.js";
import { fileOf } from "./files.js";
import type { Host } from "./host.js";
import type { Manifest } from "./result.js";
import { VERSION } from "./version.js";

export async function manifestOf(
  { model, sources }: Program,
  dataHashes: ReadonlyMap<string, string>,
  host: Host,
): Promise<Manifest> {
  const files: [string, string][] = [];
  for (const { path, text } of sources) {
    const isLibrary = STANDARD_LIBRARY.get(path.replace(/\.dur$/, "")) === text;
    files.push([
      isLibrary ? path : relativePath(sources[0].path, path),
      await host.hash(fileOf(path, new TextEncoder().encode(text))),
    ]);
  }
  for (const [path, hash] of dataHashes) files.push([relativePath(sources[0].path, path), hash]);
  const { domain } = model.path;
  const paths = domain.kind === "range" ? domain.last : null;
  const seed = model.seed ? (constantsOf(model.scenarios[0])(model.seed) as number) : 0;
  const parameters = model.variables
    .filter((variable) => variable.role === "param")
    .map(({ name, definition }) => [
      name,
      definition.kind === "text" ? JSON.stringify(definition.value) : textOf(definition.span),
    ]);
  return {
    format: 1,
    version: VERSION,
    seed: paths === null ? null : seed,
    paths,
    parameters: Object.fromEntries(parameters),
    files: Object.fromEntries(files),
  };
}
