// The language server as the extension carries it, with the library's source beside it.

import { fileURLToPath } from "node:url";
import { startServer } from "../lsp/server.js";

startServer(fileURLToPath(new URL("stdlib", import.meta.url)));
