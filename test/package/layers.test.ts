// The lint rules that keep imports one-way, and Node out of what the browser runs, do catch an offender.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../cli/support.js";
import { ROOT } from "../support.js";

const FORBIDDEN = {
  "grammar/a.ts": "../compiler/x.js",
  "diagnostics/a.ts": "../report/x.js",
  "compiler/plan/a.ts": "../../runtime/x.js",
  "runtime/a.ts": "../report/x.js",
  "runtime/data/read/a.ts": "node:fs",
  "report/a.ts": "../api/x.js",
  "report/b.ts": "node:path",
  "api/a.ts": "../cli/x.js",
  "api/node.ts": "node:os",
  "report/c.ts": "../editor/x.js",
  "api/b.ts": "../editor/x.js",
  "editor/server/a.ts": "../../cli/x.js",
  "editor/server/client.ts": "node:fs",
  "editor/service/a.ts": "node:fs",
  "editor/workbench/a.ts": "node:fs",
};
const ALLOWED = {
  "runtime/b.ts": "../compiler/x.js",
  "api/node-host.ts": "node:fs",
  "cli/a.ts": "node:fs",
  "editor/server/b.ts": "node:fs",
  "editor/lsp/a.ts": "node:fs",
  "editor/service/b.ts": "../../report/x.js",
};

test("each forbidden import is reported, and no allowed one", () => {
  const sources = Object.entries({ ...FORBIDDEN, ...ALLOWED }).map(([file, from]) => [
    file,
    `import { x } from "${from}";\nx();\n`,
  ]);
  const { path } = folderWith({
    ...Object.fromEntries(sources),
    ".oxlintrc.json": readFileSync(join(ROOT, ".oxlintrc.json")),
  });
  const { stdout } = spawnSync(process.execPath, [join(ROOT, "node_modules/oxlint/bin/oxlint"), "--format", "json"], {
    cwd: path,
    encoding: "utf8",
  });
  expect(
    JSON.parse(stdout)
      .diagnostics.map(({ filename }) => filename)
      .toSorted(),
  ).toEqual(Object.keys(FORBIDDEN).toSorted());
});
