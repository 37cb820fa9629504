// The server's answers. The page's own files are the same for everyone; all under /api/ needs the token.

import type { IncomingMessage } from "node:http";
import { extname } from "node:path";
import { requireOwnOrigin, type Access } from "./access.js";
import { hashOf, MOST_BYTES, TOO_LARGE, type Disk } from "./disk.js";
import { galleryOf } from "./gallery.js";
import { Refusal } from "./refusal.js";
import { descriptionOf, type Site } from "./site.js";
import { MANIFEST, VERSION_HEADER, type Manifest, type StampedEntry } from "./wire.js";

export interface Reply {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Uint8Array | string;
}

type Route = (query: URLSearchParams, request: IncomingMessage) => Reply | Promise<Reply>;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".ttf": "font/ttf",
  ".woff2": "font/woff2",
};
const BYTES = "application/octet-stream";
/** Not 404, which a browser would log as an error at every half-typed import. */
const NOTHING: Reply = { status: 204 };
/** Looking for changes takes at most about one part in this many of the time. */
const REST_PER_SCAN = 20;

const json = (value: unknown): Reply => ({ headers: { "content-type": TYPES[".json"] }, body: JSON.stringify(value) });

async function fileFrom(disk: Disk, query: URLSearchParams): Promise<Reply> {
  const content = await disk.read(query.get("path") ?? "");
  if (!content) return NOTHING;
  return { headers: { "content-type": BYTES, [VERSION_HEADER]: content.version }, body: content.bytes };
}

async function bodyOf(request: IncomingMessage, path: string): Promise<Uint8Array> {
  const length = request.headers["content-length"];
  if (length === undefined) throw new Refusal(411, `Cannot save ${path}: its length is not given`);
  if (Number(length) > MOST_BYTES) throw new Refusal(413, `Cannot save ${path}: ${TOO_LARGE}`);
  // This rejects if the connection breaks, so a part of a file is never saved.
  return Buffer.concat(await request.toArray());
}

async function pageFile(workbench: Disk, pathname: string, request: IncomingMessage): Promise<Reply> {
  const path = pathname.slice(1) || "index.html";
  if (path === MANIFEST) return json({ kind: "duress-server" } satisfies Manifest);
  const content = await workbench.read(path).catch(() => undefined);
  if (!content) {
    if (path === "favicon.ico") return NOTHING;
    throw new Refusal(404, "There is no such page.");
  }
  const etag = `"${content.version}"`;
  const headers = { "content-type": TYPES[extname(path)] ?? BYTES, "cache-control": "no-cache", etag };
  return request.headers["if-none-match"] === etag ? { status: 304, headers } : { headers, body: content.bytes };
}

/** The page asks for changes again and again, which unlike the system's notices also works on a network drive. */
function listings(folder: Disk): (fresh: boolean) => Promise<{ digest: string; files: StampedEntry[] }> {
  let latest: ReturnType<typeof scan> | undefined;
  let goodUntil = 0;
  async function scan(): Promise<{ digest: string; files: StampedEntry[] }> {
    const start = performance.now();
    goodUntil = Infinity;
    const { files } = await folder.list();
    goodUntil = start + REST_PER_SCAN * (performance.now() - start);
    return { digest: hashOf(JSON.stringify(files)), files };
  }
  return (fresh) => (!latest || fresh || performance.now() > goodUntil ? (latest = scan()) : latest);
}

export function router(site: Site, access: Access): (request: IncomingMessage) => Promise<Reply> {
  const description = descriptionOf(site);
  const listing = listings(site.folder);
  const routes: Readonly<Record<string, Route>> = {
    "GET /api/description": () => json(description),
    "GET /api/files": async (query) => {
      const found = await listing(!query.has("since"));
      return found.digest === query.get("since") ? NOTHING : json(found);
    },
    "GET /api/file": (query) => fileFrom(site.folder, query),
    "PUT /api/file": async (query, request) => {
      const path = query.get("path") ?? "";
      return json(await site.folder.write(path, await bodyOf(request, path), query.get("base") ?? undefined));
    },
    "GET /api/gallery": async () => json(await galleryOf(site.examples)),
    "GET /api/example": (query) => fileFrom(site.examples, query),
  };

  return async (request) => {
    requireOwnOrigin(request);
    if (!request.url?.startsWith("/")) throw new Refusal(400, "The request has no path.");
    const { pathname, searchParams } = new URL(`http://localhost${request.url}`);
    if (!pathname.startsWith("/api/")) {
      if (request.method !== "GET" && request.method !== "HEAD") throw new Refusal(405, "A page can only be read.");
      return pageFile(site.workbench, pathname, request);
    }
    const name = `${request.method} ${pathname}`;
    if (name === "POST /api/token") return json(access.admit(request));
    access.require(request);
    if (searchParams.has("folder") && searchParams.get("folder") !== description.key)
      throw new Refusal(409, "This address now serves another folder. Reload the page.");
    if (!Object.hasOwn(routes, name)) throw new Refusal(404, "There is no such request.");
    return routes[name](searchParams, request);
  };
}
