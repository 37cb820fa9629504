// The workbench's HTTP server, on the loopback address only.

import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { Access, LOOPBACK } from "./access.js";
import { codeOf, Refusal } from "./refusal.js";
import { router, type Reply } from "./routes.js";
import { descriptionOf, type Site } from "./site.js";
import { CONTENT_POLICY, TOKEN_PARAMETER } from "./wire.js";

export interface Serving {
  readonly url: string;
  /** Works once. */
  readonly launchUrl: string;
  /** Whether the folder's usual port was taken. */
  readonly displaced: boolean;
  close(): Promise<void>;
}

const HEADERS = {
  "content-security-policy": `${CONTENT_POLICY}; frame-ancestors 'none'`,
  // Only an isolated page may share memory between threads.
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-embedder-policy": "require-corp",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

/** Above the ports that browsers block, and below those that systems hand out. */
const [FIRST_PORT, PORTS] = [20_000, 12_000];

/** The browser keeps unsaved text by origin, so a folder has the same port at each launch. */
const usualPort = (site: Site): number =>
  FIRST_PORT + (Number.parseInt(descriptionOf(site).key.slice(0, 8), 16) % PORTS);

function replyTo(failure: unknown): Reply {
  const headers = { "content-type": "text/plain; charset=utf-8" };
  if (failure instanceof Refusal) return { status: failure.status, headers, body: failure.message };
  return { status: 500, headers, body: `This is a fault in Duress: ${failure}` };
}

async function listen(server: Server, port: number): Promise<void> {
  await once(server.listen(port, LOOPBACK), "listening");
}

/** A port that is given must be free; 0 means any. */
export async function serve(site: Site, port?: number): Promise<Serving> {
  const access = new Access();
  const answer = router(site, access);
  const server = createServer(async (request, response) => {
    const { status = 200, headers, body } = await answer(request).catch(replyTo);
    response.writeHead(status, { ...HEADERS, ...headers }).end(body);
  });

  let displaced = false;
  await listen(server, port ?? usualPort(site)).catch((failure) => {
    if (port !== undefined || !["EADDRINUSE", "EACCES"].includes(codeOf(failure))) throw failure;
    displaced = true;
    return listen(server, 0);
  });

  const start = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?${TOKEN_PARAMETER}=`;
  return {
    url: start + access.token,
    launchUrl: start + access.ticket,
    displaced,
    async close() {
      const closed = once(server.close(), "close");
      await site.folder.settle();
      server.closeAllConnections();
      await closed;
    },
  };
}
