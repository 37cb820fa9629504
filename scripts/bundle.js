// Bundles the executable, the two APIs and the Prettier plugin. Parts that are imported on demand, such as the workbook
// reader, become files of their own and cost nothing at start-up.

import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { DIST, ROOT } from "./project.js";

/** @type {import("esbuild").Plugin} */
const rawText = {
  name: "raw-text",
  setup(bundler) {
    bundler.onResolve({ filter: /\?raw$/ }, ({ path, resolveDir }) => ({
      path: relative(ROOT, join(resolveDir, path.slice(0, -"?raw".length))),
      namespace: "raw",
    }));
    bundler.onLoad({ filter: /./, namespace: "raw" }, ({ path }) => ({
      contents: readFileSync(join(ROOT, path)),
      loader: "text",
    }));
  },
};

/** @type {import("esbuild").BuildOptions} */
export const COMMON = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2023",
  write: false,
  metafile: true,
  logLevel: "warning",
  plugins: [rawText],
};

/** Commander is CommonJS, and asks for Node's modules with `require`. */
export const REQUIRE =
  'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);';

/** Returns the files to write, and the paths of all that went into them. */
export async function bundle() {
  const results = await Promise.all([
    build({
      ...COMMON,
      platform: "node",
      entryPoints: { cli: "cli/main.ts", node: "api/node.ts" },
      chunkNames: "parts/node-[name]-[hash]",
      banner: { js: REQUIRE },
    }),
    build({
      ...COMMON,
      platform: "browser",
      entryPoints: { browser: "api/browser.ts", prettier: "api/prettier.ts" },
      chunkNames: "parts/browser-[name]-[hash]",
      minify: true,
    }),
  ]);
  return {
    files: results.flatMap(({ outputFiles }) => outputFiles),
    inputs: results.flatMap(({ metafile }) =>
      Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs)),
    ),
  };
}
