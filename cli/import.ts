// `duress import`: turns a file of another kind into Duress source.

import { dirname, extname, isAbsolute, relative } from "node:path";
import { nodeHost } from "../api/node.js";
import { normalise } from "../compiler/paths.js";
import { declarationFor } from "../report/declaration.js";
import { printable } from "../report/diagnostics.js";
import { encoded } from "../report/encode.js";
import { describeFile } from "../runtime/data/read/index.js";
import type { ReadOptions } from "../runtime/data/table.js";
import { openFile } from "../runtime/files.js";
import type { OpenFile } from "../runtime/host.js";
import { destinationAt, protecting, replace } from "./destination.js";
import { statusOf } from "./programs.js";
import { STATUS, wrongCall, type Status } from "./status.js";
import { print, say } from "./terminal.js";

export interface ImportFlags {
  readonly sheet?: string;
  readonly with?: ReadOptions;
  readonly out?: string;
}

/** `path` is how the new program is to refer to the file. */
type Translator = (file: OpenFile, path: string, options: ReadOptions) => Promise<string>;

/** By extension. Any other file is data, whose format its content tells. */
const TRANSLATORS: ReadonlyMap<string, Translator> = new Map([
  [".dur", (file) => Promise.reject(wrongCall(`${file.name} is a Duress program already`))],
]);

const declareData: Translator = async (file, path, options) => declarationFor(await describeFile(file, options), path);

export async function importCommand(path: string, { sheet, with: options, out }: ImportFlags): Promise<Status> {
  if (statusOf(path).isDirectory()) throw wrongCall(`cannot import ${path}: it is a folder`);
  if (out !== undefined && extname(out) !== ".dur") throw wrongCall(`--out ${out} must end in .dur`);
  const destination = out === undefined ? undefined : destinationAt(out);
  // A program's paths start from its own folder.
  const written = normalise(out === undefined || isAbsolute(path) ? path : relative(dirname(out), path));
  const translate = TRANSLATORS.get(extname(path).toLowerCase()) ?? declareData;
  const file = await openFile(protecting(nodeHost, destination), [path]);
  const source = await translate(file, written, { ...options, ...(sheet !== undefined && { sheet }) }).finally(() =>
    file.close(),
  );
  if (destination) {
    await replace(destination, encoded([source]));
    say(`Wrote ${printable(destination.path)}.`);
  } else await print([source]);
  return STATUS.success;
}
