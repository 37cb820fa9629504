// Starts the server on a folder of the test's own, and speaks to it without a client's tidying of paths and headers.

import { request } from "node:http";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { Disk } from "../../editor/server/disk.js";
import { serve } from "../../editor/server/server.js";
import { folderWith } from "../cli/support.js";
import { ROOT } from "../support.js";

export const OUTSIDE = "text from outside the folder";

/** The folder is `project`, and beside it lies `project-other`. */
export function siteWith(files, page = { "index.html": "<!doctype html><title>Page</title>" }) {
  const under = (folder, list) => Object.entries(list).map(([name, content]) => [`${folder}/${name}`, content]);
  const home = folderWith(
    Object.fromEntries([...under("project", files), ...under("page", page), ["project-other/notes.txt", OUTSIDE]]),
  );
  const [folder, workbench] = ["project", "page"].map((name) => new Disk(join(home.path, name)));
  const site = { folder, workbench, examples: new Disk(`${ROOT}examples`) };
  return { home, site, at: (name) => join(folder.root, name), read: (name) => home.read(`project/${name}`) };
}

/** A port is always named, so that tests never meet a workbench that someone has open. */
export async function served(site, port = 0) {
  const server = await serve(site, port);
  let closing;
  const close = () => (closing ??= server.close());
  onTestFinished(close);
  return { ...server, close, ...clientOf(server.url) };
}

export function clientOf(url) {
  const { hostname, port, searchParams } = new URL(url);
  const authorization = `Bearer ${searchParams.get("token")}`;
  const send = (path, { method = "GET", headers = { authorization }, body } = {}) =>
    new Promise((resolve, reject) => {
      const options = { hostname, port, path, method, headers, agent: false };
      request(options, async (response) => {
        const bytes = Buffer.concat(await response.toArray());
        resolve({ status: response.statusCode, headers: response.headers, bytes, text: `${bytes}` });
      })
        .on("error", reject)
        .end(body);
    });
  const get = (path) => send(`/api/file?${new URLSearchParams({ path })}`);
  return {
    port: Number(port),
    authorization,
    send,
    get,
    versionOf: async (path) => (await get(path)).headers["duress-version"],
    put: (path, body, base) =>
      send(`/api/file?${new URLSearchParams({ path, ...(base && { base }) })}`, { method: "PUT", body }),
    json: async (path) => JSON.parse((await send(path)).text),
  };
}

/** The address that a `duress edit` prints. */
export async function urlOf(child) {
  for await (const line of createInterface(child.stdout)) return line;
  throw new Error(`duress edit printed no address: ${await child.stderr.toArray()}`);
}
