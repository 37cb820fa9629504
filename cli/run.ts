// `duress run`: runs one program, and prints its outputs or writes them to a file.

import { extname } from "node:path";
import {
  emit,
  nodeHost,
  type CompiledProgram,
  type Host,
  type RunResult,
  type Source,
  type Span,
} from "../api/node.js";
import { draftOf, rehearsed, type Draft, type Program } from "../compiler/compile.js";
import { normalise } from "../compiler/paths.js";
import { listed } from "../diagnostics/wording.js";
import { csvText } from "../report/csv.js";
import { printable } from "../report/diagnostics.js";
import { FILE_FORMATS, toFile, type FileFormat } from "../report/formats.js";
import { jsonText } from "../report/json.js";
import { tableText, tally } from "../report/tables.js";
import { readSource } from "../runtime/files.js";
import { prepare, prepareAtOnce, runPrepared, type Stage } from "../runtime/run.js";
import { destinationAt, protectData, protecting, replace, type Destination } from "./destination.js";
import type { PRINTED_FORMATS } from "./flags.js";
import { mainFile } from "./programs.js";
import { watched } from "./progress.js";
import { STATUS, wrongCall, type Status } from "./status.js";
import { print, printLines, say, sayDiagnostics, styleOf } from "./terminal.js";

const PRINTERS = {
  table: (result: RunResult) => tableText(result, styleOf(process.stdout)),
  json: jsonText,
  csv: csvText,
} satisfies Record<(typeof PRINTED_FORMATS)[number], unknown>;

export interface RunFlags {
  readonly scenario?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
  readonly paths?: number;
  readonly seed?: number;
  readonly threads?: number;
  readonly format?: keyof typeof PRINTERS;
  readonly out?: string;
  readonly emit?: Stage;
}

function formatOf(path: string): FileFormat {
  const format = FILE_FORMATS.find((name) => `.${name}` === extname(path).toLowerCase());
  if (format) return format;
  const endings = FILE_FORMATS.map((name) => `.${name}`);
  throw wrongCall(`cannot tell the format of --out ${path}`, `end the name in ${listed(endings, Infinity, "or")}`);
}

export type OutputFile = Destination & { readonly format: FileFormat };

export const outputFile = (path?: string): OutputFile | undefined =>
  path === undefined ? undefined : { format: formatOf(path), ...destinationAt(path) };

/** Prints or writes a result, and says which checks failed. The program's own warnings have been said already. */
export async function deliver(
  result: RunResult,
  program: CompiledProgram,
  format: RunFlags["format"],
  out?: OutputFile,
): Promise<Status> {
  sayDiagnostics(result.warnings.filter((warning) => !program.warnings.includes(warning)));
  if (result.outputs.length + result.checks.length === 0)
    say(`${printable(program.sources[0].path)} has no \`output\` and no \`check\`.`);
  const printed = format ?? (out ? undefined : "table");
  if (printed && printed !== out?.format) await print(PRINTERS[printed](result));
  const failures = result.checks.flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0 && printed === "table") say("");
  sayDiagnostics(failures);
  if (out) {
    await replace(out, toFile(result, out.format, program));
    say(`Wrote ${printable(out.path)}${result.checks.length > 0 ? `; ${tally(result.checks)}` : ""}.`);
  }
  return result.checks.every(({ passed }) => passed) ? STATUS.success : STATUS.checkFailed;
}

type Compiling = Pick<RunFlags, "set" | "paths" | "seed">;

/** Checks as the flags say, and refuses to go on if `out` is one of the inputs. */
async function draftFor(main: string, { set, paths, seed }: Compiling, host: Host, out?: Destination): Promise<Draft> {
  const read = (path: string, span?: Span): Promise<Source> => readSource(host, path, span);
  const draft = await draftOf(await read(normalise(main)), read, { set, paths, seed });
  protectData(draft.model, out);
  return draft;
}

/** What the compiler has to say is worth knowing before a long run. */
function announced(program: Program, host: Host): CompiledProgram {
  sayDiagnostics(program.warnings);
  return { ...program, host };
}

export async function compileFor(
  main: string,
  flags: Compiling,
  out?: Destination,
  platform = nodeHost,
): Promise<CompiledProgram> {
  const host = protecting(platform, out);
  return announced(rehearsed(await draftFor(main, flags, host, out)).program, host);
}

/** With fewer, a rehearsal of its own is quick, and finds a mistake without waiting for the data. */
const MANY_VARIABLES = 500;

export async function runCommand(path: string, flags: RunFlags): Promise<Status> {
  const { scenario: scenarios, threads } = flags;
  const main = mainFile(path);
  const out = outputFile(flags.out);
  if (flags.emit) {
    await printLines((await emit(await compileFor(main, flags), flags.emit, { scenarios, threads })).trimEnd());
    return STATUS.success;
  }
  const host = protecting(nodeHost, out);
  const draft = await draftFor(main, flags, host, out);
  const [result, program] = await watched(async (watching) => {
    const options = { scenarios, threads, host, ...watching };
    const atOnce = draft.model.variables.length >= MANY_VARIABLES ? await prepareAtOnce(draft, options) : undefined;
    const compiled = announced(atOnce?.session.program ?? rehearsed(draft).program, host);
    return [await runPrepared(atOnce ?? (await prepare(compiled, options)), host), compiled] as const;
  });
  return deliver(result, program, flags.format, out);
}
