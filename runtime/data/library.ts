// Reads each file once for each distinct request, however many scenarios use it, and keeps its hash for the manifest.

import type { Constants } from "../../compiler/check/constants.js";
import { visit, type DataFile, type Term } from "../../compiler/model.js";
import { normalise, resolvePath, SETTING } from "../../compiler/paths.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { openFile } from "../files.js";
import type { Host } from "../host.js";
import { readTable } from "./read/index.js";
import type { Shelf } from "./shelf.js";
import { requestKey, type Table as Reading, type TableRequest } from "./table.js";

function wasSet(path: Term): boolean {
  let set = false;
  visit(
    path,
    (part) => (set ||= part.kind === "variable" && part.variable.definition.span.source.path.startsWith(SETTING)),
  );
  return set;
}

export class Library {
  readonly hashes = new Map<string, string>();
  readonly warnings: Diagnostic[] = [];
  private readonly readings = new Map<string, Promise<{ name: string; reading: Reading }>>();

  constructor(
    private readonly host: Host,
    private readonly threads = 1,
    private readonly shelf?: Shelf,
  ) {}

  /** A path is relative to the file that declares it. One given by `--set` may also be relative to the working folder. */
  read(file: DataFile, constant: Constants, request: TableRequest): Promise<{ name: string; reading: Reading }> {
    const written = constant(file.path) as string;
    const paths = [resolvePath(file.declaredIn, written), ...(wasSet(file.path) ? [normalise(written)] : [])];
    const key = requestKey(paths, request);
    if (!this.readings.has(key)) this.readings.set(key, this.open(paths, file, request));
    return this.readings.get(key)!;
  }

  private async open(
    paths: string[],
    { path }: DataFile,
    request: TableRequest,
  ): Promise<{ name: string; reading: Reading }> {
    const file = await openFile(this.host, paths, path.span);
    const aside = this.threads > 1 && !this.hashes.has(file.name) ? file.hashAside?.() : undefined;
    const hashOf = async (): Promise<string> => {
      if (!this.hashes.has(file.name)) this.hashes.set(file.name, (await aside) ?? (await this.host.hash(file)));
      return this.hashes.get(file.name)!;
    };
    try {
      const reading = await (this.shelf ? this.shelf.read(file, await hashOf(), request) : readTable(file, request));
      this.warnings.push(...reading.warnings);
      await hashOf();
      return { name: file.name, reading };
    } finally {
      await aside;
      file.close();
    }
  }
}
