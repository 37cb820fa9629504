// What the .vsix holds. VS Code itself is not run: the extension is loaded against a stand-in for its client library.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { fileURLToPath } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import { expect, test, vi } from "vitest";
import { textMateGrammar } from "../../editor/highlighting.js";
import { activate } from "../../editor/vscode/extension.js";
import { version } from "../../package.json";
import { folderWith } from "../cli/support.js";
import { editorOn, textIn } from "../lsp/support.js";
import { ROOT } from "../support.js";

vi.mock("vscode-languageclient/node", () => ({
  TransportKind: { stdio: "stdio" },
  LanguageClient: class {
    constructor(_id, _name, server, options) {
      Object.assign(this, { server, options });
    }
    start = vi.fn();
  },
}));

test("the archive holds all that its manifests name, and the server that the extension starts works", async () => {
  const vsix = join(folderWith({}).path, "duress.vsix");
  execFileSync("npm", ["run", "--silent", "vsix", "--", vsix], { cwd: ROOT });
  const files = unzipSync(readFileSync(vsix));
  const text = (name) => strFromU8(files[posix.normalize(name)]);
  const json = (name) => JSON.parse(text(`extension/${name}`));

  const { main, contributes, name, publisher, engines, ...manifest } = json("package.json");
  expect([manifest.version, engines.vscode]).toEqual([
    version,
    JSON.parse(readFileSync(`${ROOT}node_modules/vscode-languageclient/package.json`, "utf8")).engines.vscode,
  ]);
  expect(text("extension.vsixmanifest")).toContain(`Id="${name}" Version="${version}" Publisher="${publisher}"`);
  const assets = [...text("extension.vsixmanifest").matchAll(/Path="(.*?)"/g)].map(([, path]) => path);
  expect(assets).toContain("extension/package.json");
  expect(Object.keys(files)).toEqual(expect.arrayContaining(assets));
  for (const path of Object.keys(files).filter((one) => one.startsWith("extension")))
    expect(text("[Content_Types].xml")).toContain(`Extension="${posix.extname(path)}"`);
  expect(json(contributes.grammars[0].path)).toEqual(textMateGrammar);
  const [language] = contributes.languages;
  expect(language.extensions).toEqual([".dur"]);
  expect(json(language.configuration)).toMatchObject({
    comments: { lineComment: "#" },
    wordPattern: expect.any(String),
  });
  expect(text("extension/THIRD-PARTY-NOTICES.txt")).toContain("=\nvscode-languageclient ");

  const required = [...text(`extension/${main}`).matchAll(/\brequire\("(.*?)"\)/g)].map(([, module]) => module);
  expect(new Set(required.filter((module) => !isBuiltin(module)))).toEqual(new Set(["vscode"]));
  expect(text(`extension/${main}`)).toMatch(/activate: \(\) => activate/);

  const { path } = folderWith(files);
  const subscriptions = [];
  await activate({ subscriptions, asAbsolutePath: (file) => join(path, "extension", file) });
  const [{ server, options, start }] = subscriptions;
  expect(start).toHaveBeenCalledOnce();
  expect(options.documentSelector).toContainEqual({ scheme: "file", language: language.id });

  const { open, ask, diagnostics } = await editorOn([server.module, `--${server.transport}`]);
  const uri = await open("untitled:1", 'import "std/basel"\noutput a = basel.size_adjustment(b)\n');
  await diagnostics(uri, 1);
  const definition = await ask("definition", uri, "size_|adjustment");
  expect(fileURLToPath(definition.uri)).toContain(join("extension", "stdlib", "basel.dur"));
  expect(textIn(readFileSync(fileURLToPath(definition.uri), "utf8"), definition.range)).toBe("size_adjustment");
});
