// The page's way to its folder: through the server that `duress edit` runs, or in an exported copy through the browser.

import { exportedStore } from "./client-exported.js";
import { servedStore } from "./client-served.js";
import type { FileContent, Folder } from "./protocol.js";
import { MANIFEST, type GalleryEntry, type Manifest } from "./wire.js";

export type * from "./protocol.js";

export interface Store extends Omit<Folder, "examples" | "addExample"> {
  gallery(): Promise<readonly GalleryEntry[]>;
  readExample(path: string): Promise<FileContent | undefined>;
}

/** Examples lie side by side here, as their imports of each other expect. */
const EXAMPLES = "examples";

async function manifestOf(): Promise<Manifest> {
  try {
    return await (await fetch(MANIFEST, { cache: "no-store" })).json();
  } catch {
    throw new Error("The folder cannot be reached. Start `duress edit`, or put an exported copy on a web server.");
  }
}

/** Rejects with an `Error` whose message can be shown. */
export async function connect(): Promise<Folder> {
  const manifest = await manifestOf();
  const { gallery, readExample, ...store } = await (manifest.kind === "duress-export"
    ? exportedStore(manifest)
    : servedStore());
  return {
    ...store,
    examples: async () => (await gallery()).map(({ name, title, summary }) => ({ name, title, summary })),
    async addExample(name) {
      const example = (await gallery()).find((one) => one.name === name);
      if (!example) throw new Error(`There is no example called ${name}.`);
      await Promise.all(
        example.files.map(async (path) => {
          const content = await readExample(path);
          if (!content) throw new Error(`The example's file ${path} is missing.`);
          // Where there is a file already this is a conflict, which leaves it as it is.
          await store.write(`${EXAMPLES}/${path}`, content.bytes, undefined);
        }),
      );
      return `${EXAMPLES}/${name}/main.dur`;
    },
  };
}
