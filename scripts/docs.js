// Writes the standard library's reference pages, and removes those of modules that are gone.

import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { install } from "./install.js";
import { ROOT } from "./project.js";

install();

// Node 20 cannot import TypeScript. The bundle lies in node_modules, from where it finds the packages that it imports.
const { build } = await import("esbuild");
const outfile = join(ROOT, "node_modules/.cache/duress/library-pages.mjs");
const entryPoints = [join(ROOT, "scripts/library-pages.ts")];
await build({ entryPoints, outfile, bundle: true, packages: "external", platform: "node", format: "esm" });
const { libraryPages, PAGES_FOLDER } = await import(pathToFileURL(outfile).href);

const pages = await libraryPages(ROOT);
mkdirSync(join(ROOT, PAGES_FOLDER), { recursive: true });
for (const name of readdirSync(join(ROOT, PAGES_FOLDER))) {
  if (!pages.has(`${PAGES_FOLDER}/${name}`)) rmSync(join(ROOT, PAGES_FOLDER, name));
}
for (const [path, text] of pages) writeFileSync(join(ROOT, path), text);
console.error(`wrote ${pages.size} pages`);
