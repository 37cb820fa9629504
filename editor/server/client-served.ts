// In the page: the folder that `duress edit` serves.

import type { Store } from "./client.js";
import type { FileContent } from "./protocol.js";
import { TOKEN_PARAMETER, VERSION_HEADER, type StampedEntry } from "./wire.js";

interface Listing {
  readonly digest: string;
  readonly files: readonly StampedEntry[];
}

const TOKEN_KEY = "duress.token";
const POLL_MILLISECONDS = 600;
const NO_CONTENT = 204;

async function send(token: string, route: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(`api/${route}`, { ...init, headers: { authorization: `Bearer ${token}` } }).catch(() => {
    throw new Error("The folder cannot be reached. Is `duress edit` still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** The tabs of an origin share the token, so those of an earlier launch carry on once a new one has been opened. */
async function signIn(): Promise<() => string> {
  const address = new URL(location.href);
  const offered = address.searchParams.get(TOKEN_PARAMETER);
  address.searchParams.delete(TOKEN_PARAMETER);
  history.replaceState(history.state, "", address);

  const stored = (): string | null => {
    try {
      return localStorage.getItem(TOKEN_KEY);
    } catch {
      return null;
    }
  };
  const exchange = async (token: string | null): Promise<string> =>
    (await send(encodeURIComponent(token ?? ""), "token", { method: "POST" })).json();
  const token = await (offered === null ? exchange(stored()) : exchange(offered).catch(() => exchange(stored())));
  try {
    localStorage.setItem(TOKEN_KEY, token);
    return () => stored() ?? token;
  } catch {
    // Storage is full or forbidden. The page works until it is reloaded.
    return () => token;
  }
}

function changesBetween(before: Listing, after: Listing): string[] {
  const stamps = new Map(before.files.map(({ path, stamp }) => [path, stamp]));
  const changed = after.files.filter(({ path, stamp }) => stamps.get(path) !== stamp).map(({ path }) => path);
  for (const { path } of after.files) stamps.delete(path);
  return [...changed, ...stamps.keys()];
}

export async function servedStore(): Promise<Store> {
  const token = await signIn();
  const description = await (await send(token(), "description")).json();
  /** With each request goes the folder's key, since a later launch on this port may serve another folder. */
  const ask = (route: string, query: Record<string, string> = {}, init?: RequestInit): Promise<Response> =>
    send(token(), `${route}?${new URLSearchParams({ ...query, folder: description.key })}`, init);

  async function content(route: string, path: string): Promise<FileContent | undefined> {
    const response = await ask(route, { path });
    if (response.status === NO_CONTENT) return undefined;
    return { bytes: new Uint8Array(await response.arrayBuffer()), version: response.headers.get(VERSION_HEADER)! };
  }

  const listing = async (): Promise<Listing> => (await ask("files")).json();
  // Taken before anything is read, so that no change can fall between a read and the start of a watch.
  const first = await listing();

  return {
    describe: async () => description,
    list: async () => (await listing()).files.map(({ path, size }) => ({ path, size })),
    read: (path) => content("file", path),
    write: async (path, body, base) =>
      (await ask("file", { path, ...(base !== undefined && { base }) }, { method: "PUT", body })).json(),
    gallery: async () => (await ask("gallery")).json(),
    readExample: (path) => content("example", path),

    watch(onChange, onConnection) {
      let known = first;
      let connected: boolean | undefined;
      let [busy, stopped] = [false, false];
      async function poll(): Promise<void> {
        if (busy) return;
        busy = true;
        const latest: Listing | undefined = await ask("files", { since: known.digest })
          .then((response) => (response.status === NO_CONTENT ? known : response.json()))
          .catch(() => undefined);
        busy = false;
        if (stopped) return;
        if (connected !== (latest !== undefined)) onConnection((connected = latest !== undefined));
        if (!latest || latest === known) return;
        const paths = changesBetween(known, latest);
        known = latest;
        onChange(paths);
      }
      const timer = setInterval(poll, POLL_MILLISECONDS);
      void poll();
      return () => {
        stopped = true;
        clearInterval(timer);
      };
    },
  };
}
