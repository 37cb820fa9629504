// A newcomer's ways in: a fresh clone, a packed tarball and a git URL, each used outside the checkout.

import { execFile, spawn } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { compile, run, toJson } from "../../api/node.js";
import { version } from "../../package.json";
import { editorOn } from "../lsp/support.js";
import { clientOf, urlOf } from "../server/support.js";
import { ROOT } from "../support.js";
import { SIMULATION } from "./simulation.js";

const SLOW = 600_000;
const home = mkdtempSync(join(tmpdir(), "duress-install-"));
const clone = join(home, "clone");
const tarball = join(home, `duress-${version}.tgz`);
const gitUrl = `git+${pathToFileURL(clone)}`;

/** Without what an outer `npm test` or git hook says about the checkout. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(GIT_|npm_(package|lifecycle|config_.*prefix))/.test(name)),
  ),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_update_notifier: "false",
};

async function call(cwd: string, command: string, ...args: string[]): Promise<string> {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((failure) => {
    throw new Error(`${failure.message}\n${failure.stdout}`);
  });
  return stdout;
}

const COUNT_WORKERS = `
let workers = 0;
process.on("worker", () => workers++);
process.on("exit", () => require("node:fs").writeFileSync("workers.txt", String(workers)));`;

const CONSUMER = `
import { compile, DuressError, run, toJson, type JsonResult, type RunResult } from "duress";
import type * as browser from "duress/browser";

const program: browser.CompiledProgram = await compile({ path: "a.dur", text: "param a = 1\\noutput b = 2 * a" }, { set: { a: "21" } });
const result: RunResult = await run(program, { threads: 1 });
const json: JsonResult = toJson(result);
const refused = await compile("absent.dur").catch((failure: unknown) => failure instanceof DuressError);
console.log(json.outputs.b.rows[0].value, refused);

// @ts-expect-error The types are real ones, not \`any\`.
export const wrong = () => run(program, { threads: "two" });
`;

function project(name: string): string {
  const folder = join(home, name);
  mkdirSync(folder);
  const files = {
    ...SIMULATION,
    "package.json": '{ "type": "module" }',
    "count.cjs": COUNT_WORKERS,
    "use.ts": CONSUMER,
  };
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text);
  return folder;
}

async function expectToRun(folder: string, executable: string): Promise<void> {
  expect(await call(folder, executable, "--version")).toBe(`${version}\n`);
  const flags = ["--threads", "2", "--format", "json", "--out", "r.xlsx"];
  const printed = await call(folder, process.execPath, "-r", "./count.cjs", executable, "run", ".", ...flags);
  expect(JSON.parse(printed).outputs).toEqual(
    toJson(await run(await compile("main.dur", { files: SIMULATION }))).outputs,
  );
  expect(readFileSync(join(folder, "workers.txt"), "utf8")).toBe("1");
}

async function expectToEdit(folder: string, executable: string): Promise<void> {
  const server = spawn(executable, ["edit", "--no-open", "--port", "0"], { cwd: folder, env });
  onTestFinished(() => void server.kill("SIGKILL"));
  const { send, get, json } = clientOf(await urlOf(server));
  const assets = [...(await send("/")).text.matchAll(/(?:src|href)="(?:\.\/)?([^":]+)"/g)].map(([, path]) => path);
  expect(assets.some((path) => path.endsWith(".js"))).toBe(true);
  for (const path of assets) expect((await send(`/${path}`)).status, path).toBe(200);
  expect((await get("main.dur")).text).toBe(SIMULATION["main.dur"]);
  expect(await json("/api/gallery")).toContainEqual(expect.objectContaining({ name: "supervisory-loan-book" }));

  const { open, ask, diagnostics, uriOf } = await editorOn([executable, "lsp", "--stdio"], folder);
  const uri = await open(uriOf("new.dur"), 'import "std/basel"\noutput a = basel.size_adjustment(b)\n');
  await diagnostics(uri, 1);
  const library = fileURLToPath((await ask("definition", uri, "size_|adjustment")).uri);
  expect(library).toContain(join("node_modules", "duress"));
  expect(readFileSync(library, "utf8")).toContain("fn size_adjustment");
}

beforeAll(async () => {
  cpSync(ROOT, clone, {
    recursive: true,
    filter: (path) => !["node_modules", "dist", ".git"].includes(basename(path)),
  });
  await call(clone, "git", "init", "--quiet");
  await call(clone, "git", "add", ".");
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  await call(clone, "git", ...identity, "commit", "--quiet", "--message", "A copy to install");
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test("the lock file names no registry", () => {
  expect(readFileSync(join(ROOT, "package-lock.json"), "utf8")).not.toContain('"resolved"');
});

test("`npm start` in a fresh clone runs the example, and builds only once", { timeout: SLOW }, async () => {
  const first = await call(clone, "npm", "start", "--silent");
  expect(first).toMatch(/^cet1_ratio \(%\).*2018.*\d+ checks passed\n$/s);
  const built = statSync(join(clone, "dist/cli.js")).mtimeMs;
  expect(await call(clone, "npm", "start", "--silent")).toBe(first);
  expect(statSync(join(clone, "dist/cli.js")).mtimeMs).toBe(built);
  expect(await call(clone, "git", "status", "--porcelain")).toBe("");
});

test(
  "a packed tarball runs and edits, has its types and notices, and needs no other package",
  { timeout: SLOW },
  async () => {
    await call(clone, "npm", "pack", "--pack-destination", home);
    const folder = project("packed");
    await call(folder, "npm", "install", "--ignore-scripts", tarball);
    await expectToRun(folder, join(folder, "node_modules/.bin/duress"));
    await expectToEdit(folder, join(folder, "node_modules/.bin/duress"));
    expect(readdirSync(join(folder, "node_modules")).filter((name) => !name.startsWith("."))).toEqual(["duress"]);

    const installed = join(folder, "node_modules/duress");
    const shipped = ["LICENSE", "stdlib/basel.dur", "docs/command-line.md", "examples/supervisory-loan-book/loans.csv"];
    expect(readdirSync(installed, { recursive: true })).toEqual(expect.arrayContaining(shipped));
    const notices = readFileSync(join(installed, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
    for (const name of ["chevrotain", "commander", "@e965/xlsx", "seedrandom"])
      expect(notices).toContain(`=\n${name} `);

    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    await call(folder, process.execPath, tsc, "--strict", "--module", "nodenext", "--target", "es2022", "use.ts");
    expect(await call(folder, process.execPath, "use.js")).toBe("42 true\n");
  },
);

test.concurrent("a git URL installs in a project", { timeout: SLOW }, async () => {
  const folder = project("local");
  await call(folder, "npm", "install", gitUrl);
  await expectToRun(folder, join(folder, "node_modules/.bin/duress"));
});

test.concurrent("a git URL installs globally", { timeout: SLOW }, async () => {
  const folder = project("global");
  await call(folder, "npm", "install", "--global", "--prefix", join(folder, "prefix"), gitUrl);
  await expectToRun(folder, join(folder, "prefix/bin/duress"));
});
