// The API, given a host. node.ts and browser.ts each bind it to theirs.

import { compileSource, type Program } from "../compiler/compile.js";
import { normalise } from "../compiler/paths.js";
import type { Settings } from "../compiler/resolve/settings.js";
import type { Source } from "../diagnostics/diagnostic.js";
import { fileOf, readSource } from "../runtime/files.js";
import type { Host } from "../runtime/host.js";
import type { RunResult } from "../runtime/result.js";
import { emitStage, runProgram, type RunOptions as Inner, type Stage } from "../runtime/run.js";

export interface CompileOptions extends Settings {
  /** Files by path, which are used in place of any that the host has. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly host?: Host;
}

export type RunOptions = Pick<Inner, "scenarios" | "threads" | "signal" | "onProgress">;

/** A checked program, which remembers where its data are to come from. */
export interface CompiledProgram extends Program {
  readonly host: Host;
}

function withFiles(host: Host, files: NonNullable<CompileOptions["files"]>): Host {
  const given = new Map(Object.entries(files).map(([path, content]) => [normalise(path), content]));
  return {
    ...host,
    async open(path) {
      const content = given.get(path);
      if (content === undefined) return host.open(path);
      return fileOf(path, typeof content === "string" ? new TextEncoder().encode(content) : content);
    },
  };
}

export async function compileWith(
  platform: Host,
  main: string | Source,
  options: CompileOptions,
): Promise<CompiledProgram> {
  const host = withFiles(options.host ?? platform, options.files ?? {});
  const source =
    typeof main === "string" ? await readSource(host, normalise(main)) : { ...main, path: normalise(main.path) };
  return { ...(await compileSource(source, (path, span) => readSource(host, path, span), options)), host };
}

/** Rejects with a `DuressError` for bad data or a result that is not a number. A failed check is part of the result. */
export function run(program: CompiledProgram, options: RunOptions = {}): Promise<RunResult> {
  const { threads = 1 } = options;
  if (!Number.isInteger(threads) || threads < 1)
    return Promise.reject(new RangeError("threads must be a whole number from 1 up"));
  return runProgram(program, { ...options, host: program.host });
}

/** The optimised graph or the plan, as text. */
export function emit(program: CompiledProgram, stage: Stage, options: RunOptions = {}): Promise<string> {
  return emitStage(program, stage, { ...options, host: program.host });
}
