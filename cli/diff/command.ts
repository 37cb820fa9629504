// `duress diff`: runs a program at two revisions, and says what changed and what that did to the results.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { compile, DuressError, nodeHost, type Host } from "../../api/node.js";
import { relativePath } from "../../compiler/paths.js";
import * as messages from "../../diagnostics/library.js";
import { compare } from "../../report/changes/compare.js";
import type { Diff, Revision } from "../../report/changes/diff.js";
import { diffJson } from "../../report/changes/json.js";
import { diffMarkdown } from "../../report/changes/markdown.js";
import { diffText } from "../../report/changes/text.js";
import { revisionText } from "../../report/changes/wording.js";
import { mainFile } from "../programs.js";
import { runWatched } from "../progress.js";
import { STATUS, type Status } from "../status.js";
import { print, say, sayDiagnostics, styleOf } from "../terminal.js";
import { attribute, ROUNDING } from "./attribution.js";
import { changesBetween, type Side } from "./changes.js";
import { Repository } from "./repository.js";

const PRINTERS = {
  table: (diff: Diff) => diffText(diff, styleOf(process.stdout)),
  markdown: diffMarkdown,
  json: diffJson,
} as const;

export interface DiffFlags {
  readonly format?: keyof typeof PRINTERS;
  readonly top?: number;
  readonly attribution: boolean;
  readonly set?: Readonly<Record<string, string>>;
  readonly paths?: number;
  readonly seed?: number;
  readonly threads?: number;
}

const CELLS_SHOWN = 5;
/** From this many runs on, the user is told what takes the time. */
const MANY_CHANGES = 20;

async function runSide(main: string, host: Host, { set, paths, seed, threads }: DiffFlags): Promise<Side> {
  const opened = new Set<string>();
  const open: Host["open"] = (path) => host.open(path).then((file) => (opened.add(path), file));
  const program = await compile(main, { set, paths, seed, host: { ...host, open } });
  const sources = new Map(
    program.sources.filter(({ path }) => opened.has(path)).map((source) => [source.path, source]),
  );
  opened.clear();
  const { outputs, checks, manifest } = await runWatched(program, { threads });
  const data = new Map([...opened].map((path) => [path, manifest.files[relativePath(program.sources[0].path, path)]]));
  return { host, sources, data, outputs, checks };
}

/** The program need not be in the working tree. */
const mainAt = (path: string): string =>
  existsSync(path) ? mainFile(path) : path.endsWith(".dur") ? path : join(path, "main.dur");

export async function diffCommand(
  path: string,
  from: string,
  to: string | undefined,
  flags: DiffFlags,
): Promise<Status> {
  const repository = new Repository(mainAt(path));
  const { main } = repository;
  const revisions: Revision[] = [from, to].map((name) =>
    name === undefined ? { name: "the working tree" } : { name, commit: repository.commitOf(name) },
  );
  const present = revisions.map(({ commit }) => (commit ? repository.holds(commit, main) : existsSync(main)));
  if (!present.includes(true)) throw new DuressError(messages.inNeitherRevision(main, from, revisions[1].name));

  async function sideAt(at: number): Promise<Side> {
    const { commit } = revisions[at];
    const host = commit ? repository.hostAt(commit) : nodeHost;
    if (!present[at]) return { host, sources: new Map(), data: new Map(), outputs: [], checks: [] };
    return runSide(main, host, flags).catch((failure: unknown) => {
      if (!(failure instanceof DuressError)) throw failure;
      throw new DuressError(...failure.diagnostics.map((one) => messages.atRevision(one, revisionText(revisions[at]))));
    });
  }
  const [before, after] = [await sideAt(0), await sideAt(1)];
  sayDiagnostics([...repository.warnings.values()]);

  const { format = "table", top: most = format === "json" ? Infinity : CELLS_SHOWN } = flags;
  const [changes, steps] = await changesBetween(main, before, after);
  const comparison = compare(before, after, { most, tolerance: () => ({ cell: ROUNDING, series: 0 }) });
  const attributes = flags.attribution && comparison.outputs.some(({ moved }) => moved.count > 0);
  if (attributes && steps.length >= MANY_CHANGES)
    say(`Running the program for each of ${steps.length} changes; --no-attribution skips this.`);
  const trial = { before, after, run: (host: Host) => runSide(main, host, flags) };
  const attribution = attributes ? await attribute(trial, steps, comparison) : undefined;
  await print(
    PRINTERS[format]({ file: main, before: revisions[0], after: revisions[1], changes, attribution, ...comparison }),
  );
  return STATUS.success;
}
