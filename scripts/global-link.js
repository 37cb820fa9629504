// Makes `npm install --global GIT_URL` work. npm prepares a git dependency by running `npm install` in a temporary clone,
// and wrongly hands `--global` down, so the clone is linked where the package is to go. The package is then unpacked
// through that link, and deleted with the clone.

import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { readJson, ROOT } from "./project.js";

/** Puts back the empty folder that the link replaced. Does nothing outside that one situation. */
export function undoGlobalLink() {
  const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix } = process.env;
  if (!preparingClone || !prefix) return;
  const { name } = readJson(join(ROOT, "package.json"));
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", name);
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || !existsSync(place)) return;
  if (realpathSync(place) !== realpathSync(ROOT)) return;
  unlinkSync(place);
  mkdirSync(place);
}
