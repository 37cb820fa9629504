// Bundles the workbench into dist/workbench/. Monaco, the page and the workers are bundled apart, and each only when a
// file that went into it has changed.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";
import { COMMON } from "./bundle.js";
import { DIST, readJson, ROOT } from "./project.js";

export const WORKBENCH = join(DIST, "workbench");
const SOURCE = "editor/workbench";

/** @type {import("esbuild").Plugin} */
const monacoApart = {
  name: "monaco-apart",
  setup: (bundler) =>
    bundler.onResolve({ filter: /^[./]+monaco\.js$/ }, () => ({ path: "./monaco.js", external: true })),
};

/** @type {Record<string, import("esbuild").BuildOptions>} */
const BUNDLES = {
  monaco: {
    entryPoints: { monaco: `${SOURCE}/monaco.ts`, "monaco-worker": "monaco-editor/editor/editor.worker.js" },
    loader: { ".ttf": "dataurl" },
  },
  page: {
    entryPoints: {
      main: `${SOURCE}/main.ts`,
      styles: `${SOURCE}/styles/index.css`,
      index: `${SOURCE}/index.html`,
      icon: `${SOURCE}/icon.svg`,
    },
    loader: { ".html": "copy", ".svg": "copy" },
    plugins: [...COMMON.plugins, monacoApart],
  },
  workers: {
    entryPoints: { "service-worker": `${SOURCE}/workers/service.ts`, "run-worker": `${SOURCE}/workers/run.ts` },
    splitting: true,
    chunkNames: "part-[hash]",
  },
};

/** The lock file stands for all that is in node_modules. */
function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const path of ["package-lock.json", "scripts/bundle-workbench.js", ...sources]) {
    if (existsSync(join(ROOT, path))) hash.update(`${path}\0`).update(readFileSync(join(ROOT, path)));
  }
  return hash.digest("hex");
}

async function refresh(name, options, write) {
  const recordPath = join(DIST, `.fingerprint-${name}`);
  const before = existsSync(recordPath) ? readJson(recordPath) : { sources: [], outputs: [] };
  const isWhole = before.outputs.every((path) => existsSync(join(WORKBENCH, path)));
  if (isWhole && before.fingerprint === fingerprint(before.sources)) return before.inputs;

  const started = Date.now();
  const settings = { ...COMMON, outdir: WORKBENCH, platform: "browser", splitting: false, minify: true };
  const { outputFiles, metafile } = await build({ ...settings, ...options });
  const sources = Object.keys(metafile.inputs).flatMap((path) =>
    path.includes("node_modules/") ? [] : path.replace(/^raw:/, ""),
  );
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const outputs = outputFiles.map(({ path }) => relative(WORKBENCH, path));
  for (const { path, text } of outputFiles) write(path, text);
  for (const path of before.outputs) if (!outputs.includes(path)) rmSync(join(WORKBENCH, path), { force: true });
  // A file that was saved during the build may have gone in as it was before.
  const isSettled = sources.every(
    (path) => (statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0) < started,
  );
  write(recordPath, JSON.stringify({ fingerprint: isSettled && fingerprint(sources), sources, inputs, outputs }));
  return inputs;
}

/**
 * Returns the paths of all that is in the workbench.
 * @param {(path: string, text: string) => void} write
 */
export async function bundleWorkbench(write) {
  const inputs = await Promise.all(Object.entries(BUNDLES).map(([name, options]) => refresh(name, options, write)));
  return inputs.flat();
}
