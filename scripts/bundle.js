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

/**
 * esbuild makes a file for each set of parts that share code, and Node takes a millisecond to load each. If every part
 * that is imported on demand imports the whole core, the core is cut into far fewer files.
 * @type {import("esbuild").Plugin}
 */
const wholeCore = {
  name: "whole-core",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import" && !path.startsWith("node:") && !resolveDir.includes(join(ROOT, "node_modules"))
        ? {
            path: path.startsWith(".") ? `./${relative(ROOT, join(resolveDir, path)).replaceAll("\\", "/")}` : path,
            namespace: "part",
          }
        : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "part" }, ({ path }) => ({
      contents: `import "./api/node.js"; export * from ${JSON.stringify(path)};`,
      resolveDir: ROOT,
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
      plugins: [wholeCore, rawText],
      minifyWhitespace: true,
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
