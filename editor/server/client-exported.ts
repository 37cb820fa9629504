// In the page: an exported folder. Its files come from the web server, and saves lie over them in IndexedDB.

import type { Store } from "./client.js";
import type { FileContent, Saved } from "./protocol.js";
import { CONTENTS, faultOf, type Exported, type ExportedFile } from "./wire.js";

type Kept = FileContent & { readonly path: string };

const FILES = "files";

const outcomeOf = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function openDatabase(name: string): Promise<IDBDatabase> {
  const request = indexedDB.open(name);
  request.onupgradeneeded = () => request.result.createObjectStore(FILES, { keyPath: "path" });
  return outcomeOf(request);
}

/** Two multiplicative hashes and the length. A page on plain HTTP has no `crypto.subtle`. */
function versionOf(bytes: Uint8Array): string {
  let [a, b] = [0x811c9dc5, 0x9e3779b9];
  for (const byte of bytes) {
    a = Math.imul(a ^ byte, 0x01000193);
    b = Math.imul((b ^ (b >>> 15)) + byte, 0x85ebca6b);
  }
  return [bytes.length, a >>> 0, b >>> 0].map((part) => part.toString(16)).join("-");
}

async function download(files: readonly ExportedFile[], path: string): Promise<FileContent | undefined> {
  const version = files.find((file) => file.path === path)?.version;
  if (version === undefined) return undefined;
  const response = await fetch(`${CONTENTS}/${version}.bin`).catch(() => undefined);
  if (!response?.ok) throw new Error(`Cannot open ${path}: the web server does not send it. Reload the page.`);
  return { bytes: new Uint8Array(await response.arrayBuffer()), version };
}

export async function exportedStore({ description, files, gallery, exampleFiles }: Exported): Promise<Store> {
  // Where it is hosted, not where it was made: a build machine may export many folders from one path.
  const key = new URL(".", location.href).pathname + description.name;
  const name = `duress.export.${key}`;
  // Where storage is forbidden, the files can still be read and run.
  const database = await (async () => openDatabase(name))().catch(() => undefined);
  const kept = async <T>(ask: (store: IDBObjectStore) => IDBRequest<T>): Promise<T | undefined> =>
    database && outcomeOf(ask(database.transaction(FILES).objectStore(FILES)));
  const announcer = new BroadcastChannel(name);

  /** The comparison and the write are one transaction, so another tab cannot come between them. */
  async function save(path: string, bytes: Uint8Array<ArrayBuffer>, base: string | undefined): Promise<Saved> {
    const fault = faultOf(path);
    if (fault) throw new Error(fault);
    if (!database) throw new Error("this browser does not let the page keep files");
    const transaction = database.transaction(FILES, "readwrite", { durability: "strict" });
    const store = transaction.objectStore(FILES);
    const paths = [...files.map((file) => file.path), ...((await outcomeOf(store.getAllKeys())) as string[])];
    if (paths.some((other) => other.startsWith(`${path}/`))) throw new Error("it is a folder");
    if (paths.some((other) => path.startsWith(`${other}/`))) throw new Error("a part of its path is a file");
    const current = (await outcomeOf<Kept | undefined>(store.get(path))) ?? files.find((file) => file.path === path);
    if (current?.version !== base) return { saved: false, version: current?.version };
    const version = versionOf(bytes);
    store.put({ path, bytes: bytes.slice(), version } satisfies Kept);
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(new Error("the browser's storage is full or unavailable"));
    });
    announcer.postMessage(path);
    return { saved: true, version };
  }

  return {
    describe: async () => ({ ...description, key }),
    async list() {
      const sizes = new Map(files.map(({ path, size }) => [path, size]));
      for (const { path, bytes } of (await kept<Kept[]>((store) => store.getAll())) ?? [])
        sizes.set(path, bytes.length);
      return [...sizes.keys()].toSorted().map((path) => ({ path, size: sizes.get(path)! }));
    },
    async read(path) {
      const fault = faultOf(path);
      if (fault) throw new Error(`Cannot open ${path}: ${fault}`);
      const found = await kept<Kept | undefined>((store) => store.get(path));
      return found ? { bytes: found.bytes, version: found.version } : download(files, path);
    },
    write: (path, bytes, base) =>
      save(path, bytes, base).catch(({ message }: Error) =>
        Promise.reject(new Error(`Cannot save ${path}: ${message}`)),
      ),
    watch(onChange, onConnection) {
      const listener = new BroadcastChannel(name);
      listener.onmessage = ({ data }: MessageEvent<string>) => onChange([data]);
      queueMicrotask(() => onConnection(true));
      return () => listener.close();
    },
    gallery: async () => gallery,
    readExample: (path) => download(exampleFiles, path),
  };
}
