// Bundles the executable, the two APIs and the Prettier plugin. Parts that are imported on demand, such as the workbook
// reader, become files of their own and cost nothing at start-up.

import { readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { build, transform } from "esbuild";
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
 * that is imported on demand imports the whole core, the core is cut into far fewer files. The bimets importer
 * is left out, so that it starts without the compiler.
 * @type {import("esbuild").Plugin}
 */
const wholeCore = {
  name: "whole-core",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) =>
      kind === "dynamic-import" && !/^node:|bimets/.test(path) && !resolveDir.includes(join(ROOT, "node_modules"))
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

/** @type {import("esbuild").BuildOptions} */
const FOR_NODE = { ...COMMON, platform: "node", plugins: [wholeCore, rawText], minifyWhitespace: true };

/** esbuild leaves regular expressions as they are, and one character beyond ASCII makes a whole file slow to decode. */
const inAscii = (code) =>
  code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** The executable's parts are scripts, each a function that cli/launch.ts calls, since a module's bytecode cannot be kept. */
async function bundleExecutable() {
  const { outputFiles, metafile } = await build({
    ...FOR_NODE,
    entryPoints: ["cli/main.ts"],
    entryNames: "parts/cli-[name]-[hash]",
    chunkNames: "parts/cli-[name]-[hash]",
  });
  const parts = outputFiles.map(async ({ path, text }) => {
    const { code } = await transform(text, {
      format: "cjs",
      target: COMMON.target,
      supported: { "dynamic-import": false },
      minifyWhitespace: true,
      logLevel: "warning",
    });
    return { path, text: `(function (module, require) {"use strict";${inAscii(code)}})` };
  });
  const main = Object.keys(metafile.outputs).find((path) => metafile.outputs[path].entryPoint === "cli/main.ts");
  const launcher = await build({
    ...FOR_NODE,
    entryPoints: { cli: "cli/launch.ts" },
    define: { MAIN_PART: JSON.stringify(basename(main)) },
  });
  return { outputFiles: [...(await Promise.all(parts)), ...launcher.outputFiles], metafile };
}

/** Returns the files to write, and the paths of all that went into them. */
export async function bundle() {
  const results = await Promise.all([
    bundleExecutable(),
    build({
      ...FOR_NODE,
      entryPoints: { node: "api/node.ts" },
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
