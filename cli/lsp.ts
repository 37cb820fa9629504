// `duress lsp`: the language server, for an editor to start.

import { fileURLToPath } from "node:url";
import { startServer } from "../editor/lsp/server.js";

/** `executable` is the URL of dist/cli.js, from which the library's source is found. */
export function lspCommand(executable: string): void {
  startServer(fileURLToPath(new URL("../stdlib", executable)));
}
