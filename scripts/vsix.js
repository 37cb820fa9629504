// Packs the VS Code extension, by default as duress-VERSION.vsix in the checkout. The ordinary build has no part in it.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { install } from "./install.js";
import { noticesFor } from "./notices.js";
import { readJson, ROOT } from "./project.js";

install();
const { build } = await import("esbuild");
const { zipSync } = await import("fflate");
const { COMMON, REQUIRE } = await import("./bundle.js");

/**
 * @param {string} name a file of editor/vscode
 * @param {import("esbuild").BuildOptions} [options]
 */
async function bundled(name, options) {
  const entryPoints = [`editor/vscode/${name}`];
  const { outputFiles, metafile } = await build({
    ...COMMON,
    platform: "node",
    splitting: false,
    entryPoints,
    ...options,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(Object.values(metafile.outputs)[0].inputs) };
}

const [extension, server, contents] = await Promise.all([
  bundled("extension.ts", { format: "cjs", external: ["vscode"] }),
  bundled("server.ts", { banner: { js: REQUIRE } }),
  bundled("contents.ts"),
]);
const { DESCRIPTIONS } = await import(`data:text/javascript;base64,${Buffer.from(contents.text).toString("base64")}`);
const library = readdirSync(join(ROOT, "stdlib")).filter((name) => name.endsWith(".dur"));

const files = {
  ...DESCRIPTIONS,
  "extension/extension.cjs": extension.text,
  "extension/server.mjs": server.text,
  "extension/LICENSE.txt": readFileSync(join(ROOT, "LICENSE")),
  "extension/THIRD-PARTY-NOTICES.txt": noticesFor([...extension.inputs, ...server.inputs]),
  ...Object.fromEntries(library.map((name) => [`extension/stdlib/${name}`, readFileSync(join(ROOT, "stdlib", name))])),
};

const path = process.argv[2] ?? join(ROOT, `duress-${readJson(join(ROOT, "package.json")).version}.vsix`);
writeFileSync(
  path,
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)]))),
);
console.log(path);
