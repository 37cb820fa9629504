// Writes the workbench, a folder's files and the examples as static files, which any web server can host.

import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { MOST_ENTRIES, whereLinksLead, type Disk } from "./disk.js";
import { galleryOf } from "./gallery.js";
import { codeOf, Refusal } from "./refusal.js";
import { descriptionOf, type Site } from "./site.js";
import { CONTENT_POLICY, CONTENTS, faultOf, MANIFEST, type Exported, type ExportedFile } from "./wire.js";

/** `written` lets the next export remove what this one leaves, and nothing else. */
type Ledger = Exported & { readonly written: readonly string[] };

const isWithin = (folder: string, path: string): boolean => (path + sep).startsWith(join(folder, sep));

/** The files of an earlier export. A folder that holds anything else instead is refused. */
async function earlierFiles(target: string): Promise<readonly string[]> {
  const names = await readdir(target).catch((failure) => (codeOf(failure) === "ENOENT" ? [] : Promise.reject(failure)));
  if (names.length === 0) return [];
  const earlier: Partial<Ledger> | undefined = await readFile(join(target, MANIFEST), "utf8")
    .then(JSON.parse)
    .catch(() => undefined);
  if (earlier?.kind !== "duress-export") throw new Refusal(409, "it is neither empty nor an earlier export");
  return earlier.written?.filter((path) => !faultOf(path)) ?? [];
}

/** A static host sends no policy of ours, so the page carries it. */
const withPolicy = (page: Uint8Array): string =>
  new TextDecoder()
    .decode(page)
    .replace(
      /<head\b[^>]*>|<!doctype html>(?![^]*<head\b)/i,
      `$&<meta http-equiv="Content-Security-Policy" content="${CONTENT_POLICY}">`,
    );

/** Gives the count of the folder's files that were written. */
export async function exportSite(site: Site, destination: string): Promise<number> {
  const target = await whereLinksLead(resolve(destination));
  if (isWithin(target, site.folder.root)) throw new Refusal(409, "it holds the folder that is being exported");
  const earlier = await earlierFiles(target);
  const written = new Set<string>();

  async function write(path: string, content: Uint8Array | string): Promise<void> {
    await mkdir(dirname(join(target, path)), { recursive: true });
    await writeFile(join(target, path), content);
    written.add(path);
  }

  async function copy(disk: Disk, place: (file: ExportedFile) => string): Promise<ExportedFile[]> {
    const { files, complete } = await disk.list();
    if (!complete) throw new Refusal(409, `${disk.root} has more than ${MOST_ENTRIES} files and folders`);
    const copied: ExportedFile[] = [];
    for (const { path } of files) {
      const content = isWithin(target, join(disk.root, path)) ? undefined : await disk.read(path);
      if (!content) continue;
      const file = { path, size: content.bytes.length, version: content.version };
      await write(place(file), place(file) === "index.html" ? withPolicy(content.bytes) : content.bytes);
      copied.push(file);
    }
    return copied;
  }

  const byVersion = ({ version }: ExportedFile): string => `${CONTENTS}/${version}.bin`;
  let files: ExportedFile[];
  try {
    files = await copy(site.folder, byVersion);
    const exampleFiles = await copy(site.examples, byVersion);
    await copy(site.workbench, ({ path }) => path);
    const gallery = await galleryOf(site.examples);
    const description = descriptionOf(site);
    const ledger: Ledger = { kind: "duress-export", description, files, gallery, exampleFiles, written: [...written] };
    await writeFile(join(target, MANIFEST), JSON.stringify(ledger));
  } catch (failure) {
    for (const path of written) if (!earlier.includes(path)) await rm(join(target, path), { force: true });
    if (earlier.length === 0) await rm(join(target, CONTENTS), { recursive: true, force: true });
    throw failure;
  }
  // A file that has left the folder must not stay published.
  for (const path of earlier) if (!written.has(path)) await rm(join(target, path), { force: true });
  return files.length;
}
