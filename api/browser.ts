// The package's entry point in the browser.

import type { Source } from "../diagnostics/diagnostic.js";
import { compileWith, type CompiledProgram, type CompileOptions } from "./api.js";
import { browserHost } from "./browser-host.js";

export * from "./common.js";
export { browserHost };

/** As in Node, but files come only from `options.files` or `options.host`. */
export function compile(main: string | Source, options: CompileOptions = {}): Promise<CompiledProgram> {
  return compileWith(browserHost, main, options);
}
