// `duress import`: turns a file of another kind into Duress source.

import { dirname, extname, isAbsolute, relative } from "node:path";
import { nodeHost } from "../api/node-host.js";
import type { Horizon } from "../compiler/bimets/translate.js";
import { normalise } from "../compiler/paths.js";
import { declarationFor } from "../report/declaration.js";
import { printable } from "../report/diagnostics.js";
import { encoded } from "../report/encode.js";
import { describeFile } from "../runtime/data/read/index.js";
import type { ReadOptions } from "../runtime/data/table.js";
import { openFile, readSource } from "../runtime/files.js";
import type { Host, OpenFile } from "../runtime/host.js";
import { destinationAt, protecting, replace } from "./destination.js";
import { statusOf } from "./paths.js";
import { STATUS, wrongCall, type Status } from "./status.js";
import { print, say } from "./terminal.js";

export interface ImportFlags {
  readonly sheet?: string;
  readonly with?: ReadOptions;
  readonly data?: string;
  readonly time?: Horizon;
  readonly track?: boolean;
  readonly out?: string;
}

/** `path` is how the new program is to refer to the data file. */
type Translator = (file: OpenFile, path: string, options: ReadOptions) => Promise<string>;

const declareData: Translator = async (file, path, options) => declarationFor(await describeFile(file, options), path);

/** A file that comes with a database is a bimets model. Any other is data, whose format its content tells. */
function translatorOf(host: Host, path: string, { data, time, track = false }: ImportFlags): Translator {
  const extension = extname(path).toLowerCase();
  if (extension === ".dur") throw wrongCall(`${path} is a Duress program already`);
  if (extension !== ".mdl" && data === undefined && !time && !track) return declareData;
  if (data === undefined || !time)
    throw wrongCall("a bimets model needs --data and --time", "as in --data database.csv --time 2026Q1..2030Q4");
  return async (file, written, options) => {
    const { translateBimets } = await import("../compiler/bimets/translate.js");
    const model = await readSource(host, path);
    const database = { ...(await describeFile(file, options, true)), name: file.name, path: written };
    return translateBimets(model, database, time, track);
  };
}

export async function importCommand(path: string, flags: ImportFlags): Promise<Status> {
  const { sheet, with: options, data = path, out } = flags;
  for (const input of [path, data])
    if (statusOf(input).isDirectory()) throw wrongCall(`cannot import ${input}: it is a folder`);
  if (out !== undefined && extname(out) !== ".dur") throw wrongCall(`--out ${out} must end in .dur`);
  const destination = out === undefined ? undefined : destinationAt(out);
  // A program's paths start from its own folder.
  const written = normalise(out === undefined || isAbsolute(data) ? data : relative(dirname(out), data));
  const host = protecting(nodeHost, destination);
  const translate = translatorOf(host, path, flags);
  const file = await openFile(host, [data]);
  const source = await translate(file, written, { ...options, ...(sheet !== undefined && { sheet }) }).finally(() =>
    file.close(),
  );
  if (destination) {
    await replace(destination, encoded([source]));
    say(`Wrote ${printable(destination.path)}.`);
  } else await print([source]);
  return STATUS.success;
}
