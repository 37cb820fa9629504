// `duress edit`: serves the workbench on a folder until Ctrl-C, or writes it as static files.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { counted } from "../diagnostics/wording.js";
import { Disk } from "../editor/server/disk.js";
import { exportSite } from "../editor/server/export.js";
import { codeOf, Refusal } from "../editor/server/refusal.js";
import { serve } from "../editor/server/server.js";
import type { Site } from "../editor/server/site.js";
import { printable } from "../report/diagnostics.js";
import { interruptible, isInterruption } from "./interrupt.js";
import { statusOf } from "./paths.js";
import { CommandError, explained, STATUS, wrongCall, type Status } from "./status.js";
import { printLines, say } from "./terminal.js";

export interface EditFlags {
  readonly port?: number;
  readonly open: boolean;
  readonly export?: string;
}

const OPENERS: Readonly<Record<string, readonly string[]>> = {
  darwin: ["open"],
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

function openBrowser(url: string): void {
  const [command, ...args] = process.env.BROWSER ? [process.env.BROWSER] : (OPENERS[process.platform] ?? ["xdg-open"]);
  const failed = (): void => say("No browser could be started. Open the address above in one.");
  spawn(command, [...args, url], { stdio: "ignore", detached: true })
    .on("error", failed)
    .on("exit", (status) => status && failed())
    .unref();
}

function siteAt(path: string, executable: string): Site {
  const isFolder = statusOf(path).isDirectory();
  const dist = dirname(fileURLToPath(executable));
  const [workbench, examples] = [join(dist, "workbench"), join(dist, "../examples")];
  for (const part of [join(workbench, "index.html"), examples])
    if (!existsSync(part)) throw new CommandError(STATUS.error, `${part} is missing`, "install or build Duress again");
  return {
    folder: new Disk(isFolder ? path : dirname(path)),
    file: isFolder ? undefined : basename(path),
    workbench: new Disk(workbench),
    examples: new Disk(examples),
  };
}

async function exportTo(destination: string, site: Site): Promise<void> {
  const action = `cannot export to ${destination}`;
  const count = await exportSite(site, destination).catch((failure) => {
    if (failure instanceof Refusal) throw wrongCall(`${action}: ${failure.message}`);
    throw explained(failure, STATUS.error, action);
  });
  say(`Wrote the workbench to ${printable(destination)}, with ${counted(count, "file")} of the folder.`);
  say("Whoever can open it can read those files.");
}

async function serveUntilStopped(site: Site, { port, open }: EditFlags): Promise<void> {
  const server = await serve(site, port).catch((failure) => {
    const action = `cannot listen on port ${port ?? "0"}`;
    if (codeOf(failure) === "EADDRINUSE")
      throw wrongCall(`${action}: it is in use`, "leave --port out, or name another");
    throw explained(failure, STATUS.error, action);
  });
  await interruptible(async ({ signal, listen }) => {
    const stopped = once(signal, "abort");
    listen();
    try {
      say(`Editing ${printable(site.folder.root)}. Ctrl-C stops the server.`);
      if (server.displaced) say("This folder's usual port is taken, so text left unsaved there will not show here.");
      await printLines(server.url);
      if (open) openBrowser(server.launchUrl);
      await stopped;
    } finally {
      await server.close();
    }
  }).catch((failure) => (isInterruption(failure) ? undefined : Promise.reject(failure)));
}

/** `executable` is the URL of dist/cli.js, beside which the workbench lies. */
export async function editCommand(path: string, flags: EditFlags, executable: string): Promise<Status> {
  const site = siteAt(path, executable);
  await (flags.export === undefined ? serveUntilStopped(site, flags) : exportTo(flags.export, site));
  return STATUS.success;
}
