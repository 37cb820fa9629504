// `duress init`: starts a small scenario library. It writes all of its files or none, and never over another.

import { lstatSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { listed } from "../diagnostics/wording.js";
import { printable } from "../report/diagnostics.js";
import readme from "./starter/README.md?raw";
import loans from "./starter/loans.csv?raw";
import macro from "./starter/macro.csv?raw";
import main from "./starter/main.dur?raw";
import model from "./starter/model.dur?raw";
import scenarios from "./starter/scenarios.dur?raw";
import { explained, STATUS, wrongCall, type Status } from "./status.js";
import { say } from "./terminal.js";

const FILES: Readonly<Record<string, string>> = {
  "README.md": readme,
  "main.dur": main,
  "model.dur": model,
  "scenarios.dur": scenarios,
  "loans.csv": loans,
  "macro.csv": macro,
};

function makeRoom(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw wrongCall(`cannot start a library in ${folder}: it is not a folder`);
  const taken = Object.keys(FILES).filter((name) => lstatSync(join(folder, name), { throwIfNoEntry: false }));
  if (taken.length > 0) {
    throw wrongCall(
      `cannot start a library in ${folder}: it already has ${listed(taken, Infinity)}`,
      "name a new folder, as in `duress init stress-tests`",
    );
  }
  mkdirSync(folder, { recursive: true });
}

export function initCommand(folder: string): Status {
  const written: string[] = [];
  try {
    makeRoom(folder);
    for (const [name, text] of Object.entries(FILES)) {
      const path = join(folder, name);
      writeFileSync(path, "", { flag: "wx" });
      written.push(path);
      writeFileSync(path, text);
    }
  } catch (failure) {
    for (const path of written) rmSync(path, { force: true });
    throw explained(failure, STATUS.error, `cannot start a library in ${folder}`);
  }
  const shown = printable(folder);
  say(`Wrote ${listed(Object.keys(FILES), Infinity)}${folder === "." ? "" : ` in ${shown}`}.`);
  say(`Run it with: duress run ${/^[\w./\\:-]+$/.test(shown) ? shown : `"${shown}"`}`);
  return STATUS.success;
}
