// The package's entry point in Node.

import type { Source } from "../diagnostics/diagnostic.js";
import { compileWith, type CompiledProgram, type CompileOptions } from "./api.js";
import { nodeHost } from "./node-host.js";

export * from "./common.js";
export { nodeHost };

/** Checks a file, or a text with a path, and all that it imports. Rejects with a `DuressError` that lists every error. */
export function compile(main: string | Source, options: CompileOptions = {}): Promise<CompiledProgram> {
  return compileWith(nodeHost, main, options);
}
